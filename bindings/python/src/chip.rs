//! The class `Chip`.

use std::sync::Arc;

use embedded_hal::digital::InputPin;
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::PyBool;
use regtwin_board::PlacedChip;
use regtwin_model::behaviour::Trigger;
use regtwin_power::Value;

use crate::behaviour::{Hook, attach};
use crate::convert::{FieldOrRegister, Given, refused, setting};
use crate::state::BoardState;
use crate::trigger::TriggerFilter;

/// A chip on a board. Names ignore letter case.
#[pyclass(name = "Chip", frozen, module = "regtwin")]
#[derive(Clone)]
pub struct PyChip {
    pub state: Arc<BoardState>,
    chip: PlacedChip,
}

#[pymethods]
impl PyChip {
    /// The chip's name.
    #[getter]
    pub fn name(&self) -> &str {
        self.chip.name()
    }

    /// The bus address in force.
    #[getter]
    fn address(&self, py: Python<'_>) -> PyResult<u8> {
        self.call(py, PlacedChip::address)
    }

    /// Sets a part of the bench, an input or a pin, as a scenario's `set` does: ("vin", "5V").
    /// A number is in volts, amps, ohms or Celsius, or in an input's own unit. A pin takes a bool.
    fn set(&self, py: Python<'_>, name: &str, value: &Bound<'_, PyAny>) -> PyResult<()> {
        let (text, number) = (setting(value)?, value.extract::<f64>().ok());
        let is_level = value.is_instance_of::<PyBool>();
        self.call(py, |chip| {
            if let (Some(number), Ok(bench), false) = (number, chip.bench(), is_level) {
                return bench
                    .set_number(name, number)
                    .map_err(|why| why.to_string());
            }
            if let (Some(number), Ok(mut model)) = (number, chip.hardware())
                && model.circuit().quantity(name).is_some()
            {
                return model.set_input(name, number);
            }
            chip.set(name, &text)
        })
    }

    /// Reads a meter, in volts, amps, Celsius or percent; or the word for a state or a pin.
    fn probe(&self, py: Python<'_>, name: &str) -> PyResult<Py<PyAny>> {
        match self.call(py, |chip| chip.probe(name))? {
            Value::Number(number, _) => number.into_py_any(py),
            word => word.to_string().into_py_any(py),
        }
    }

    /// The names that `probe` takes.
    fn probes(&self, py: Python<'_>) -> PyResult<Vec<String>> {
        self.call(py, |chip| Ok(chip.probes()))
    }

    /// Whether a pin is high. An open-drain output has a pull-up.
    fn pin(&self, py: Python<'_>, name: &str) -> PyResult<bool> {
        self.call(py, |chip| Ok(chip.pin(name)?.is_high() == Ok(true)))
    }

    /// How often a pin has gone low, however briefly.
    fn pin_falls(&self, py: Python<'_>, name: &str) -> PyResult<u64> {
        self.call(py, |chip| Ok(chip.pin(name)?.falling_edges()))
    }

    /// Drives a field's hardware input with a number, or with text: "ChargeDone", "12mV".
    fn drive(&self, py: Python<'_>, field: &str, value: &Bound<'_, PyAny>) -> PyResult<()> {
        let value = Given::new(value)?;
        self.call(py, |chip| {
            // Text also serves for a derived value, which is no field.
            if let Given::Text(text) = &value {
                return chip.drive(field, text);
            }
            let map = chip.require_map()?;
            chip.drive(field, &value.text(map.field(map.find_field(field)?)))
        })
    }

    /// The bits of a pulse field that the host has fired since the last call.
    fn take_pulses(&self, py: Python<'_>, field: &str) -> PyResult<u64> {
        self.call(py, |chip| chip.take_pulses(field))
    }

    /// Triggers a reset domain that has `hardware: true`.
    fn reset(&self, py: Python<'_>, domain: &str) -> PyResult<()> {
        self.call(py, |chip| chip.reset(domain))
    }

    /// Removes and restores its power.
    fn power_cycle(&self, py: Python<'_>) -> PyResult<()> {
        self.call(py, |chip| {
            chip.power_cycle();
            Ok(())
        })
    }

    /// The number that a field or a register holds. It uses no bus and clears nothing.
    fn peek(&self, py: Python<'_>, part: &str) -> PyResult<Py<PyAny>> {
        let map = self.chip.require_map().map_err(refused)?;
        let (part, mut bits) = (FieldOrRegister::find(map, part).map_err(refused)?, 0);
        self.call(py, |chip| {
            chip.visit_model(&mut |model| bits = part.stored(model));
            Ok(())
        })?;
        part.number(py, map, bits)
    }

    /// What a read of the register at this address would give.
    fn peek_register(&self, py: Python<'_>, address: u32) -> PyResult<u64> {
        self.call(py, |chip| chip.peek_register(address))
    }

    /// The value of a field in the datasheet's terms: "128 mA", "ChargeDone".
    fn describe(&self, py: Python<'_>, field: &str) -> PyResult<String> {
        self.call(py, |chip| {
            let (map, code) = (chip.require_map()?, chip.peek_field(field)?);
            Ok(map.field(map.find_field(field)?).describe(code))
        })
    }

    /// The chip's latest traffic and events, one a line. The wording may change.
    fn log(&self, py: Python<'_>) -> PyResult<String> {
        self.call(py, |chip| Ok(chip.log()))
    }

    /// Gives it a pin, which is high until a behaviour or the test drives it.
    fn add_pin(&self, py: Python<'_>, name: &str) -> PyResult<()> {
        self.call(py, |chip| {
            chip.hardware()?.circuit_mut().add_pin(name);
            Ok(())
        })
    }

    /// Gives it a quantity that the test sets. `unit` is a symbol such as "V", "A", "C" or "%".
    #[pyo3(signature = (name, unit = "", value = 0.0))]
    fn add_input(&self, py: Python<'_>, name: &str, unit: &str, value: f64) -> PyResult<()> {
        self.call(py, |chip| {
            chip.hardware()?
                .circuit_mut()
                .try_add_input(name, unit, value)
        })
    }

    /// Gives it a quantity that a behaviour sets and the test probes.
    #[pyo3(signature = (name, unit = ""))]
    fn add_output(&self, py: Python<'_>, name: &str, unit: &str) -> PyResult<()> {
        self.call(py, |chip| {
            chip.hardware()?.circuit_mut().add_output(name, unit);
            Ok(())
        })
    }

    /// Decorates a function that runs at once, and whenever power comes back.
    fn on_power_up<'py>(&self, function: Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
        attach(
            &self.state,
            &self.chip,
            TriggerFilter::Is(Trigger::PowerOn),
            function,
        )
    }

    /// Decorates a function that runs when the host has written this field or register, or sent this command.
    fn on_write(&self, py: Python<'_>, part: &str) -> PyResult<Hook> {
        self.hook(py, |chip| Ok(TriggerFilter::Write(part_of(chip, part)?)))
    }

    /// Decorates a function that runs when the host has fired this pulse field.
    fn on_pulse(&self, py: Python<'_>, field: &str) -> PyResult<Hook> {
        self.hook(py, |chip| TriggerFilter::pulse(chip.require_map()?, field))
    }

    /// Decorates a function that runs when the host has read the register of this part; a change comes too
    /// late for that read.
    fn on_read(&self, py: Python<'_>, part: &str) -> PyResult<Hook> {
        self.hook(py, |chip| Ok(TriggerFilter::Read(part_of(chip, part)?)))
    }

    /// Decorates a function that runs when the host sends the chip's address in order to read; what it sets
    /// is what the host gets.
    fn on_read_start<'py>(&self, function: Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
        attach(
            &self.state,
            &self.chip,
            TriggerFilter::Is(Trigger::Start { read: true }),
            function,
        )
    }

    /// Decorates a function that runs when the host sends the chip's address in order to write.
    fn on_write_start<'py>(&self, function: Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
        attach(
            &self.state,
            &self.chip,
            TriggerFilter::Is(Trigger::Start { read: false }),
            function,
        )
    }

    /// Decorates a function that runs when a transaction with the chip has ended.
    fn on_stop<'py>(&self, function: Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
        attach(
            &self.state,
            &self.chip,
            TriggerFilter::Is(Trigger::Stop),
            function,
        )
    }

    /// Decorates a function that runs when this domain has been reset.
    fn on_reset(&self, py: Python<'_>, domain: &str) -> PyResult<Hook> {
        self.hook(py, |chip| TriggerFilter::reset(chip.require_map()?, domain))
    }

    /// Decorates a function that runs when the test has driven this field or register.
    fn on_drive(&self, py: Python<'_>, part: &str) -> PyResult<Hook> {
        self.hook(py, |chip| Ok(TriggerFilter::Drive(part_of(chip, part)?)))
    }

    /// Decorates a function that runs when the test has set this input or pin.
    fn on_input(&self, py: Python<'_>, name: &str) -> PyResult<Hook> {
        self.hook(py, |chip| {
            TriggerFilter::input(chip.hardware()?.circuit(), name)
        })
    }

    /// Decorates a function that runs when this timer or counter is due.
    fn on_timer(&self, py: Python<'_>, name: &str) -> PyResult<Hook> {
        self.hook(py, |_| Ok(TriggerFilter::Timer(name.into())))
    }

    fn __repr__(&self) -> String {
        format!("<Chip {}>", self.name())
    }
}

impl PyChip {
    pub fn new(state: &Arc<BoardState>, chip: PlacedChip) -> Self {
        let state = state.clone();
        Self { state, chip }
    }

    pub fn call<T: Send>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&PlacedChip) -> Result<T, String> + Send,
    ) -> PyResult<T> {
        self.state.call(py, |_| work(&self.chip))
    }

    fn hook(
        &self,
        py: Python<'_>,
        when: impl FnOnce(&PlacedChip) -> Result<TriggerFilter, String> + Send,
    ) -> PyResult<Hook> {
        let (state, chip, when) = (self.state.clone(), self.chip.clone(), self.call(py, when)?);
        Ok(Hook { state, chip, when })
    }
}

fn part_of(chip: &PlacedChip, name: &str) -> Result<FieldOrRegister, String> {
    FieldOrRegister::find(chip.require_map()?, name)
}
