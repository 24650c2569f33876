//! The class `Finding`.

use pyo3::prelude::*;

/// The kind of finding for an exception in a behaviour.
pub const BEHAVIOUR_ERROR: &str = "behaviour-error";

/// Something that the host did and probably did not mean.
#[pyclass(name = "Finding", frozen, get_all, module = "regtwin")]
#[derive(Clone)]
pub struct PyFinding {
    /// The finding's kind, such as "settings-undone" or "no-device".
    pub kind: &'static str,
    /// The text with which `Board.allow` allows this finding alone.
    pub name: String,
    /// When it first happened, in seconds.
    pub time: f64,
    /// How often it has happened.
    pub count: u64,
    /// The first occurrence, in field names and units. The wording may change.
    pub text: String,
}

impl PyFinding {
    pub fn new((name, finding): (String, regtwin_model::Finding)) -> Self {
        Self {
            kind: finding.kind.name(),
            name,
            time: finding.time.as_secs_f64(),
            count: finding.count,
            text: finding.text,
        }
    }
}

#[pymethods]
impl PyFinding {
    fn __str__(&self) -> String {
        match self.count {
            1 => format!("at {}s: {}", self.time, self.text),
            count => format!("at {}s: {} ({count} times)", self.time, self.text),
        }
    }

    fn __repr__(&self) -> String {
        format!("<Finding {} {}>", self.name, self.__str__())
    }
}
