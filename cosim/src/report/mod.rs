//! What a lock-step run found.

mod html;
mod junit;
mod merge;
mod text;
mod waveform;

use serde::{Deserialize, Serialize};

use crate::words::{counted, grouped};
use crate::{Coverage, Failure, TimingTable, Waiver};
pub use html::error_html;
pub use junit::error_junit;

/// How a suite ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Outcome {
    /// All agreed.
    Passed,
    /// The suite found a fault.
    Failed,
    /// An earlier suite failed, or its cases belong to other shards.
    NotRun,
}

/// One suite of a run. The counts are those of its cases that passed, and zero if it stopped the run.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SuiteReport {
    /// The name of the suite.
    pub name: String,
    /// What it does.
    pub what: String,
    /// How it ended.
    pub outcome: Outcome,
    /// Runs from power-on.
    pub cases: u64,
    /// Transactions, each ended by a STOP.
    pub transactions: u64,
    /// Clocks of SCL in which SDA was compared.
    pub bits: u64,
    /// Comparisons of one output port.
    pub ports: u64,
}

/// The result of [`Testbench::run`](crate::Testbench::run). `Display` gives a table for people.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[non_exhaustive]
#[must_use = "a report may hold a failure"]
pub struct Report {
    /// Whether all that was compared agreed.
    pub passed: bool,
    /// The name of the device.
    pub map: String,
    /// Who took part.
    pub compared: Vec<String>,
    /// The seed of the run.
    pub seed: u64,
    /// The number of this shard, from 1, and how many there are.
    pub shard: (u64, u64),
    /// The transactions of all suites that passed.
    pub transactions: u64,
    /// Each suite, in order.
    pub suites: Vec<SuiteReport>,
    /// Ports whose direction or width contradicts the map. Any fails the run.
    pub wrong_ports: Vec<String>,
    /// What the run says nothing about, and why.
    pub not_checked: Vec<String>,
    /// How the RTL was connected, where that took a guess.
    pub notes: Vec<String>,
    /// What was covered, unless a failure stopped the run.
    pub coverage: Option<Coverage>,
    /// The first disagreement.
    pub failure: Option<Failure>,
    /// Each distinct fault, if the run [keeps going](crate::Testbench::keep_going); else the first.
    pub failures: Vec<Failure>,
    /// The rules that were left out, and how often that was needed.
    pub waivers: Vec<Waiver>,
    /// The measured timing of each RTL.
    pub timing: Vec<TimingTable>,
    /// Margins that are too small, but do not fail the run.
    pub warnings: Vec<String>,
    pub(crate) kept_going: bool,
    /// A digest of the map, the RTL and the options, which the shards of one run share.
    pub(crate) settings: String,
}

impl Report {
    /// Fills in the fields that follow from the others.
    pub(crate) fn conclude(&mut self) {
        self.passed = self.failures.is_empty() && self.wrong_ports.is_empty();
        self.failure = self.failures.first().cloned();
        self.transactions = self.sum(|suite| suite.transactions);
    }

    fn sum(&self, count: fn(&SuiteReport) -> u64) -> u64 {
        self.suites.iter().map(count).fold(0, u64::saturating_add)
    }

    /// One line that starts with `PASSED` or `FAILED`.
    fn verdict(&self) -> String {
        if !self.passed {
            let faults = (self.failures.len() + self.wrong_ports.len()) as u64;
            return match self.kept_going || self.failures.is_empty() {
                true => format!("FAILED: {}", counted(faults, "distinct fault")),
                false => "FAILED: the run stopped at its first fault".into(),
            };
        }
        let is_whole = self.not_checked.is_empty() && self.waivers.iter().all(|w| w.cases == 0);
        let but = if is_whole { "" } else { " in what was checked" };
        let [transactions, bits, ports] = [
            self.transactions,
            self.sum(|s| s.bits),
            self.sum(|s| s.ports),
        ]
        .map(grouped);
        format!(
            "PASSED: no mismatch{but}: {transactions} transactions, {bits} SDA bits, {ports} port values"
        )
    }

    /// For tests.
    ///
    /// # Panics
    /// With the whole report, unless it passed.
    #[track_caller]
    pub fn assert_passed(&self) {
        assert!(self.passed, "\n{self}");
    }
}

/// Rounded down, so that 100% means all.
fn percent(covered: u64, total: u64) -> String {
    let tenths = covered
        .saturating_mul(1000)
        .checked_div(total)
        .unwrap_or(1000);
    format!("{}% ({covered} of {total} points)", tenths as f64 / 10.0)
}
