//! The class `Hardware`.

use std::mem::swap;
use std::sync::{Arc, Mutex};

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use regtwin_map::Map;
use regtwin_model::behaviour::Circuit;
use regtwin_model::engine::EngineOwner;
use regtwin_model::{Device, Model, nanos};

use crate::convert::{self, FieldOrRegister, Given, refused};
use crate::state::lock;
use crate::trigger::TriggerData;

/// A chip as its behaviour sees it. `hardware["NAME"]` gets or sets the number in any field or
/// register, whatever its access; a field also takes text such as "4.2V". Nothing done here is a
/// trigger.
#[pyclass(name = "Hardware", frozen, module = "regtwin")]
pub struct PyHardware {
    map: Arc<Map>,
    parts: Mutex<LentParts>,
}

/// Python cannot hold a borrow. So the chip's model and circuit change places with these while the
/// behaviour runs, and only then is there a `cause`.
struct LentParts {
    model: Model,
    circuit: Circuit,
    cause: Option<TriggerData>,
}

#[pymethods]
impl PyHardware {
    fn __getitem__(&self, py: Python<'_>, part: &str) -> PyResult<Py<PyAny>> {
        let part = self.part(part)?;
        part.number(py, &self.map, self.with(|p| Ok(part.stored(&p.model)))?)
    }

    fn __setitem__(&self, part: &str, value: &Bound<'_, PyAny>) -> PyResult<()> {
        let (part, bits) = self.encode(part, value)?;
        self.act(|p| p.model.engine().load(part.cell, part.mask, bits))
    }

    /// Drives a field's hardware input, so that it latches or counts as its access kind says.
    fn drive(&self, field: &str, value: &Bound<'_, PyAny>) -> PyResult<()> {
        let id = self.map.find_field(field);
        let id = id
            .and_then(|id| self.map.require_input(id))
            .map_err(refused)?;
        let (part, bits) = self.encode(field, value)?;
        self.act(|p| p.model.drive(id, part.extract(bits)))
    }

    /// Triggers a reset domain that has `hardware: true`.
    fn reset(&self, domain: &str) -> PyResult<()> {
        let domain = self.map.find_hardware_domain(domain).map_err(refused)?;
        self.act(|p| p.model.reset_domain(domain))
    }

    /// In `on_write` and `on_pulse`: the number that the host wrote, even to read-only bits.
    fn written(&self, py: Python<'_>) -> PyResult<Py<PyAny>> {
        match self.with(|p| Ok(p.cause))? {
            Some(TriggerData::Written(part, bits)) => part.number(py, &self.map, bits),
            _ => Err(PyRuntimeError::new_err("the trigger is no write")),
        }
    }

    /// In `on_timer`: how many periods have passed. It is 1 for all but a counter.
    fn periods(&self) -> PyResult<u64> {
        match self.with(|p| Ok(p.cause))? {
            Some(TriggerData::Periods(periods)) => Ok(periods),
            _ => Err(PyRuntimeError::new_err("the trigger is no timer")),
        }
    }

    /// Adds an entry to a FIFO. Gives whether there was room.
    fn push(&self, part: &str, value: &Bound<'_, PyAny>) -> PyResult<bool> {
        let (part, bits) = self.encode(part, value)?;
        self.with(|p| Ok(p.fifo(&self.map, part)?.push(part.cell, bits)))
    }

    /// Takes the oldest entry from a FIFO, or gives None.
    fn pop(&self, py: Python<'_>, part: &str) -> PyResult<Option<Py<PyAny>>> {
        let part = self.part(part)?;
        let entry = self.with(|p| Ok(p.fifo(&self.map, part)?.pop(part.cell)))?;
        let number = entry.map(|entry| part.number(py, &self.map, part.extract(entry)));
        number.transpose()
    }

    /// The virtual time in seconds.
    fn now(&self) -> PyResult<f64> {
        self.with(|p| Ok(p.circuit.now().as_secs_f64()))
    }

    /// Triggers once, after this time. It replaces any timer or counter of that name.
    fn start_timer(&self, name: &str, after: &Bound<'_, PyAny>) -> PyResult<()> {
        let after = convert::time(after)?;
        self.act(|p| p.circuit.start_timer(name, after))
    }

    /// Triggers at the end of each period.
    fn repeat_timer(&self, name: &str, period: &Bound<'_, PyAny>) -> PyResult<()> {
        let period = convert::time(period)?;
        self.act(|p| p.circuit.repeat_timer(name, period))
    }

    /// Counts periods, and reports many in one trigger, so that a long wait costs nothing.
    fn start_counter(&self, name: &str, period: &Bound<'_, PyAny>) -> PyResult<()> {
        let period = convert::time(period)?;
        self.act(|p| p.circuit.start_counter(name, period))
    }

    /// Stops a timer or a counter, if it runs.
    fn stop_timer(&self, name: &str) -> PyResult<()> {
        self.act(|p| p.circuit.stop_timer(name))
    }

    /// NACKs the chip's address for this time from now.
    fn set_busy(&self, time: &Bound<'_, PyAny>) -> PyResult<()> {
        let ns = nanos(convert::time(time)?);
        self.act(|p| p.model.set_busy_until(p.model.now_ns().saturating_add(ns)))
    }

    /// In `on_read_start` and `on_write_start`: NACKs the address.
    fn refuse(&self) -> PyResult<()> {
        self.act(|p| p.circuit.refuse())
    }

    /// In `on_read_start` and `on_write_start`: holds SCL low, so that this time passes.
    fn stretch_clock(&self, time: &Bound<'_, PyAny>) -> PyResult<()> {
        let time = convert::time(time)?;
        self.act(|p| p.circuit.stretch_clock(time))
    }

    /// Whether a pin is high.
    fn pin(&self, name: &str) -> PyResult<bool> {
        self.with(|p| p.circuit.pin(name))
    }

    /// Drives a pin high or low, whatever the test does with it.
    fn set_pin(&self, name: &str, high: &Bound<'_, PyAny>) -> PyResult<()> {
        let high = high.is_truthy()?;
        self.with(|p| p.circuit.set_pin(name, high))
    }

    /// Lets go of a pin. It has the level `idle_high` unless the test drives it.
    #[pyo3(signature = (name, idle_high = true))]
    fn release_pin(&self, name: &str, idle_high: bool) -> PyResult<()> {
        self.with(|p| p.circuit.release_pin(name, idle_high))
    }

    /// The value of an input.
    fn input(&self, name: &str) -> PyResult<f64> {
        self.with(|p| p.circuit.input(name))
    }

    /// Sets an output.
    fn set_output(&self, name: &str, value: f64) -> PyResult<()> {
        self.with(|p| p.circuit.set_output(name, value))
    }

    /// Adds a line to the chip's log.
    fn note(&self, text: &str) -> PyResult<()> {
        self.act(|p| p.model.note(text))
    }
}

impl PyHardware {
    /// `spare` is a model of the chip's map.
    pub fn new(spare: Model) -> Self {
        Self {
            map: spare.map().clone(),
            parts: Mutex::new(LentParts {
                model: spare,
                circuit: Circuit::default(),
                cause: None,
            }),
        }
    }

    /// Makes it this chip while `call` runs.
    pub fn lend<T>(
        &self,
        model: &mut Model,
        circuit: &mut Circuit,
        cause: TriggerData,
        call: impl FnOnce() -> T,
    ) -> T {
        let mut change_places = |cause| {
            let mut parts = lock(&self.parts);
            swap(&mut parts.model, model);
            swap(&mut parts.circuit, circuit);
            parts.cause = cause;
        };
        change_places(Some(cause));
        let result = call();
        change_places(None);
        result
    }

    /// `work` must not run Python code.
    fn with<T>(&self, work: impl FnOnce(&mut LentParts) -> Result<T, String>) -> PyResult<T> {
        let mut parts = lock(&self.parts);
        if parts.cause.is_none() {
            let why = "a Hardware works only while its behaviour runs";
            return Err(PyRuntimeError::new_err(why));
        }
        work(&mut parts).map_err(refused)
    }

    fn act(&self, work: impl FnOnce(&mut LentParts)) -> PyResult<()> {
        self.with(|parts| {
            work(parts);
            Ok(())
        })
    }

    fn part(&self, name: &str) -> PyResult<FieldOrRegister> {
        FieldOrRegister::find(&self.map, name).map_err(refused)
    }

    fn encode(&self, name: &str, value: &Bound<'_, PyAny>) -> PyResult<(FieldOrRegister, u64)> {
        let (part, value) = (self.part(name)?, Given::new(value)?);
        Ok((part, part.encode(&self.map, &value).map_err(refused)?))
    }
}

impl LentParts {
    /// The model, if the part's register has a FIFO.
    fn fifo(&mut self, map: &Map, part: FieldOrRegister) -> Result<&mut Model, String> {
        let register = part.cell.register;
        match self.model.tables().registers[register].fifo {
            Some(_) => Ok(&mut self.model),
            None => Err(format!("{} has no FIFO", map.registers[register].name)),
        }
    }
}
