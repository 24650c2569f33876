//! The result of a scenario, on any back end.

use std::fmt::{self, Display, Formatter};
use std::time::Duration;

use serde::{Serialize, Serializer};

/// The result of a scenario. `Display` shows each failed step and a summary.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
#[must_use = "a step may have failed"]
pub struct Played {
    /// Whether every step held.
    pub passed: bool,
    /// The name of the scenario.
    pub scenario: String,
    /// What it ran on.
    pub on: String,
    /// The number of its steps.
    pub steps: usize,
    /// How many of them ran. A run ends early at a failure of the bus, or after 20 failed steps.
    pub steps_run: usize,
    /// The steps that failed.
    pub failures: Vec<FailedStep>,
    /// How the RTL was connected, where that took a guess.
    pub notes: Vec<String>,
}

/// A step that did not hold. `Display` shows its place, its text and why.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct FailedStep {
    /// The name of the scenario.
    #[serde(skip)]
    pub(crate) file: String,
    /// The line of the step, from 1.
    pub line: usize,
    /// The step as written.
    pub step: String,
    /// When it failed, from the start of the scenario.
    #[serde(rename = "time_s", serialize_with = "as_seconds")]
    pub at: Duration,
    /// What happened instead.
    pub message: String,
    /// Further lines, such as one for each field that differs.
    pub details: Vec<String>,
}

fn as_seconds<S: Serializer>(time: &Duration, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_f64(time.as_secs_f64())
}

impl Played {
    /// For tests.
    ///
    /// # Panics
    /// With the failed steps, if there are any.
    #[track_caller]
    pub fn assert_passed(&self) {
        assert!(self.passed, "\n{self}");
    }
}

impl Display for Played {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        (self.failures.iter()).try_for_each(|failed| writeln!(f, "{failed}\n"))?;
        let (name, on, steps) = (&self.scenario, &self.on, self.steps);
        let verdict = if self.passed { "PASSED" } else { "FAILED" };
        // A real bus is named by its path.
        let article = if on.starts_with('/') { "" } else { "the " };
        write!(f, "{verdict}: {name} on {article}{on}: ")?;
        match (self.failures.len(), steps - self.steps_run) {
            (0, _) if self.passed => writeln!(f, "{steps} of {steps} steps held"),
            (0, _) => writeln!(f, "there are findings, though every step held"),
            (failed, 0) => writeln!(f, "{failed} of {steps} steps failed"),
            (failed, left) => writeln!(f, "{failed} of {steps} steps failed, {left} not run"),
        }
    }
}

impl Display for FailedStep {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}: {}", self.file, self.line, self.step)?;
        (self.message.lines()).try_for_each(|line| write!(f, "\n  {line}"))?;
        (self.details.iter()).try_for_each(|line| write!(f, "\n    {line}"))
    }
}
