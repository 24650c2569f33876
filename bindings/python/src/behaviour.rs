//! Python functions as a chip's behaviour.

use std::sync::{Arc, Mutex};

use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use regtwin_map::text::quote;
use regtwin_map::{Access, Map};
use regtwin_model::Model;
use regtwin_model::behaviour::{Circuit, ModelBehaviour, Trigger};

use crate::chip::PyChip;
use crate::convert::FieldOrRegister;
use crate::finding::{BEHAVIOUR_ERROR, PyFinding};
use crate::hardware::PyHardware;
use crate::state::{Errors, lock};

/// The triggers that a function is for. They are picked here, so that the others cost no GIL.
#[derive(Clone)]
pub enum TriggerFilter {
    Is(Trigger<'static>),
    Write(FieldOrRegister),
    Pulse(FieldOrRegister),
    Read(FieldOrRegister),
    Drive(FieldOrRegister),
    Input(String),
    Timer(String),
}

/// What a trigger brings with it.
#[derive(Clone, Copy)]
pub enum TriggerData {
    Plain,
    Written(FieldOrRegister, u64),
    Periods(u64),
}

impl TriggerFilter {
    pub fn pulse(map: &Map, name: &str) -> Result<Self, String> {
        let id = map.find_field(name)?;
        match map.field(id).access {
            Access::Pulse => FieldOrRegister::find(map, name).map(Self::Pulse),
            _ => Err(format!("{} is no pulse field", map.field_label(id))),
        }
    }

    pub fn reset(map: &Map, name: &str) -> Result<Self, String> {
        let names: Vec<_> = map.domains.iter().map(|domain| &*domain.name).collect();
        let index = names.iter().position(|own| own.eq_ignore_ascii_case(name));
        let index = index.ok_or_else(|| {
            let (name, names) = (quote(name), names.join(", "));
            format!("there is no reset domain {name}; the map has [{names}]")
        })?;
        Ok(Self::Is(Trigger::Reset(index)))
    }

    pub fn input(circuit: &Circuit, name: &str) -> Result<Self, String> {
        if circuit.pin(name).is_err() {
            circuit.input(name)?;
        }
        Ok(Self::Input(name.into()))
    }

    fn cause(&self, trigger: Trigger<'_>) -> Option<TriggerData> {
        let is_mine = match (self, trigger) {
            (&(Self::Write(part) | Self::Pulse(part)), Trigger::Written { cell, value, mask }) => {
                let bits = match self {
                    Self::Pulse(_) => value & mask,
                    _ => mask,
                };
                // A command has no bits.
                let is_hit = cell == part.cell && (part.field.is_none() || bits & part.mask != 0);
                return is_hit.then(|| TriggerData::Written(part, part.extract(value)));
            }
            (Self::Timer(own), Trigger::Timer(name)) if own == name => {
                return Some(TriggerData::Periods(1));
            }
            (Self::Timer(own), Trigger::Counted(name, periods)) if own == name => {
                return Some(TriggerData::Periods(periods));
            }
            (Self::Is(own), _) => *own == trigger,
            (Self::Read(part), Trigger::Read { cell }) => cell == part.cell,
            (Self::Drive(part), Trigger::Driven { cell, mask }) => {
                cell == part.cell && mask & part.mask != 0
            }
            (Self::Input(own), Trigger::Input(name)) => own.eq_ignore_ascii_case(name),
            _ => false,
        };
        is_mine.then_some(TriggerData::Plain)
    }
}

/// A decorator that attaches a function to a chip.
#[pyclass(frozen, module = "regtwin._native")]
pub struct Hook {
    pub chip: PyChip,
    pub when: TriggerFilter,
}

#[pymethods]
impl Hook {
    fn __call__<'py>(&self, function: Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
        attach(&self.chip, self.when.clone(), function)
    }
}

/// Adds `function` to the chip's behaviours, and gives it back.
pub fn attach<'py>(
    chip: &PyChip,
    when: TriggerFilter,
    function: Bound<'py, PyAny>,
) -> PyResult<Bound<'py, PyAny>> {
    let py = function.py();
    let inspect = py.import("inspect")?;
    let is = |test| inspect.call_method1(test, (&function,))?.is_truthy();
    if !function.is_callable() || is("iscoroutinefunction")? || is("isgeneratorfunction")? {
        let why = "a behaviour is a plain function; to act later, start a timer";
        return Err(PyTypeError::new_err(why));
    }
    let model = chip.call(py, |chip| Ok(Model::clone(&*chip.hardware()?)))?;
    let logic = Callback {
        when,
        function: function.clone().unbind(),
        hardware: Py::new(py, PyHardware::new(model))?,
        chip_name: chip.name().into(),
        errors: chip.state.errors.clone(),
    };
    let behaviour = ModelBehaviour::new(move |model, circuit, why| logic.run(model, circuit, why));
    chip.call(py, |chip| {
        chip.hardware()?.add_behaviour(behaviour);
        Ok(())
    })?;
    Ok(function)
}

struct Callback {
    when: TriggerFilter,
    function: Py<PyAny>,
    hardware: Py<PyHardware>,
    chip_name: String,
    errors: Arc<Mutex<Errors>>,
}

impl Callback {
    fn run(&self, model: &mut Model, circuit: &mut Circuit, trigger: Trigger<'_>) {
        let Some(cause) = self.when.cause(trigger) else {
            return;
        };
        if lock(&self.errors).pending.is_some() {
            // So that an exception, or Ctrl-C, ends a long wait at once.
            if let Trigger::Timer(name) = trigger {
                circuit.stop_timer(name);
            }
            return;
        }
        Python::attach(|py| {
            let call = || self.function.call1(py, (&self.hardware,));
            let Err(error) = self.hardware.get().lend(model, circuit, cause, call) else {
                return;
            };
            let text = format!("a behaviour of the {} raised {error}", self.chip_name);
            let mut errors = lock(&self.errors);
            errors.pending = Some(error);
            let finding = errors.finding.get_or_insert(PyFinding {
                kind: BEHAVIOUR_ERROR,
                name: BEHAVIOUR_ERROR.into(),
                time: circuit.now().as_secs_f64(),
                count: 0,
                text,
            });
            finding.count += 1;
        });
    }
}
