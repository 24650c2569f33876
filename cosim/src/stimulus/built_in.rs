//! The list of the built-in suites, and the making of their cases.

use super::script::StimulusScript;
use super::{StimulusPlan, Suite, remove_unspecified_transactions};
use super::{addressing, bursts, protocol, random, registers, resets, watchdog};
use crate::bus::Op;

/// The built-in suites, in the order in which they run.
pub const SUITES: [&str; 14] = [
    "power-on",
    "fields",
    "resets",
    "pointers",
    "addresses",
    "bursts",
    "addressing",
    "watchdog",
    "values",
    "interruptions",
    "races",
    "timing",
    "spikes",
    "random",
];

impl StimulusPlan {
    /// The suites that apply to the map and are wanted.
    pub fn suites(&self) -> Vec<Suite> {
        let makers: [fn(&Self) -> Suite; SUITES.len()] = [
            resets::power_on,
            registers::fields,
            resets::domains,
            registers::pointers,
            protocol::addresses,
            bursts::suite,
            addressing::suite,
            watchdog::suite,
            registers::values,
            protocol::interruptions,
            protocol::races,
            protocol::timing,
            protocol::spikes,
            random::suite,
        ];
        let wanted = SUITES
            .into_iter()
            .zip(makers)
            .filter(|(name, _)| self.choices.wants(name));
        let suites = wanted.map(|(name, make)| Suite { name, ..make(self) });
        suites.filter(|suite| suite.cases > 0).collect()
    }

    /// Replaces `ops` with those of a case.
    pub fn fill(&self, suite: &Suite, case: u64, ops: &mut Vec<Op>) {
        ops.clear();
        ops.extend(self.choices.first_op());
        let mut script = StimulusScript::new(self, self.seed(suite.name, case), ops);
        (suite.fill)(&mut script, case as usize);
        remove_unspecified_transactions(&self.dut, &self.model, ops);
        crate::watchdog_bounds::remove_unsure_waits(&self.dut, ops);
    }
}
