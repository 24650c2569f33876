//! The state of one run of the kit, in which the checks record their verdicts.

use std::time::Duration;

use super::chip::RealChip;
use super::report::Verdict;
use super::restore::FinalState;

/// One run of the kit.
pub struct Kit<'a> {
    pub(super) chip: RealChip<'a>,
    /// The name, verdict and evidence of each check of the current trial.
    pub(super) trial: Vec<(&'static str, Verdict, String)>,
    /// The watchdog's period at its setting of 40 s, once it has been measured.
    pub(super) period: Duration,
    /// WATCHDOG_FAULT read 0 after the last kick, so that a 1 means an expiry.
    pub(super) trusts_fault: bool,
    pub(super) final_state: FinalState,
}

impl Kit<'_> {
    /// Records what this trial showed of a check.
    pub(super) fn settle(&mut self, name: &'static str, holds: bool, evidence: impl Into<String>) {
        let verdict = match holds {
            true => Verdict::Confirmed,
            false => Verdict::Contradicted,
        };
        self.trial.push((name, verdict, evidence.into()));
    }

    /// Records a check that holds unless there are exceptions.
    pub(super) fn settle_unless(&mut self, name: &'static str, exceptions: &[String]) {
        self.settle(name, exceptions.is_empty(), exceptions.join("; "));
    }

    /// Records checks that a chip without the property could have passed too.
    pub(super) fn leave_open(&mut self, names: &[&'static str], why: &str) {
        for name in names {
            self.trial.push((name, Verdict::NotSettled, why.into()));
        }
    }
}
