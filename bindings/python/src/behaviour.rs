//! Python functions as a chip's behaviour.

use std::sync::{Arc, Mutex};

use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use regtwin_board::PlacedChip;
use regtwin_model::Model;
use regtwin_model::behaviour::{Circuit, ModelBehaviour, Trigger};

use crate::finding::{BEHAVIOUR_ERROR, PyFinding};
use crate::hardware::PyHardware;
use crate::state::{BoardState, Errors, lock};
use crate::trigger::TriggerFilter;

/// A decorator that attaches a function to a chip.
#[pyclass(frozen, module = "regtwin._native")]
pub struct Hook {
    pub state: Arc<BoardState>,
    pub chip: PlacedChip,
    pub when: TriggerFilter,
}

#[pymethods]
impl Hook {
    fn __call__<'py>(&self, function: Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
        attach(&self.state, &self.chip, self.when.clone(), function)
    }
}

/// Adds `function` to the chip's behaviours, and gives it back.
pub fn attach<'py>(
    state: &BoardState,
    chip: &PlacedChip,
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
    let model = state.call(py, |_| Ok(Model::clone(&*chip.hardware()?)))?;
    let logic = Callback {
        when,
        function: function.clone().unbind(),
        hardware: Py::new(py, PyHardware::new(model))?,
        chip_name: chip.name().into(),
        errors: state.errors.clone(),
    };
    let behaviour = ModelBehaviour::new(move |model, circuit, why| logic.run(model, circuit, why));
    state.call(py, |_| {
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
