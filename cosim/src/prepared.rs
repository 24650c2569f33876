//! A testbench with its RTL built, ready to run.

use std::hash::{DefaultHasher, Hash, Hasher};

use crate::harness::LockstepHarness;
use crate::stimulus::{StimulusPlan, Suite};
use crate::{Bus, Rtl, Waiver};

/// What a suite that the caller wrote returns.
pub type SuiteResult = Result<(), Box<dyn std::error::Error>>;

/// A suite that the caller wrote.
pub struct OwnSuite {
    pub name: String,
    pub what: String,
    pub run: Box<dyn Fn(Bus) -> SuiteResult + Send + Sync>,
}

pub struct Prepared<'a> {
    pub rtls: Vec<Rtl>,
    pub harness: LockstepHarness,
    pub plan: StimulusPlan,
    pub own_suites: Vec<&'a OwnSuite>,
    /// The suites to run; all if it is empty.
    pub only: &'a [String],
    pub waivers: Vec<Waiver>,
    /// What the accessor suites could not check.
    pub suite_gaps: regtwin_model::Shared<std::collections::BTreeSet<String>>,
    pub keeps_going: bool,
    pub strict_timing: bool,
    pub jobs: usize,
    /// Off if the models have a seeded fault, since their map is then not the one to cover.
    pub measures_coverage: bool,
    pub progress: &'a (dyn Fn(u64, u64) + Send + Sync),
}

impl Prepared<'_> {
    /// Whether a built-in suite is chosen and not skipped.
    pub fn runs(&self, suite: &str) -> bool {
        let is_chosen = self.only.is_empty() || self.only.iter().any(|name| name == suite);
        is_chosen && self.plan.choices.wants(suite)
    }

    /// The built-in suites that run.
    pub fn suites(&self) -> Vec<Suite> {
        let mut suites = self.plan.suites();
        suites.retain(|suite| self.runs(suite.name));
        suites
    }

    /// What the choice of suites, and the suites themselves, leave unchecked.
    pub fn gaps(&self) -> Vec<String> {
        let others = (!self.only.is_empty())
            .then(|| format!("every suite but {}: not chosen", self.only.join(", ")));
        others
            .into_iter()
            .chain(self.suite_gaps.lock().iter().cloned())
            .collect()
    }

    /// A digest of all that decides the result, apart from the shard.
    pub fn settings(&self) -> String {
        let (dut, mut hasher) = (&self.harness.dut, DefaultHasher::new());
        let options = (
            &self.plan.choices,
            self.only,
            self.harness.waived,
            self.strict_timing,
        );
        format!("{:?}", (&dut.map, options, self.harness.clock_hz)).hash(&mut hasher);
        for wiring in &dut.wirings {
            (wiring.library.digest(), &wiring.notes).hash(&mut hasher);
        }
        format!("{:016x}", hasher.finish())
    }
}
