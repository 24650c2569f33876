//! A suite: how many cases it has, and the function that writes each.

use super::script::StimulusScript;

/// Cases of one kind.
pub struct Suite {
    pub name: &'static str,
    /// For the report: what the suite does, and what it only samples.
    pub what: String,
    pub cases: u64,
    /// Writes the case of a number, from 0.
    pub(super) fill: fn(&mut StimulusScript<'_>, usize),
}

impl Suite {
    /// The name is left for [`StimulusPlan::suites`](super::StimulusPlan::suites) to set.
    pub(super) fn new(
        what: impl Into<String>,
        cases: usize,
        fill: fn(&mut StimulusScript<'_>, usize),
    ) -> Self {
        Self {
            name: "",
            what: what.into(),
            cases: cases as u64,
            fill,
        }
    }
}
