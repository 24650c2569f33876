//! The settings of a lock-step run.

use std::num::NonZero;
use std::sync::Arc;
use std::thread;

use regtwin_map::Map;
use regtwin_verilator::Design;

use crate::bus::Limits;
use crate::dut::DutAccess;
use crate::harness::LockstepHarness;
use crate::parallel::in_parallel;
use crate::prepared::{OwnSuite, SuiteResult};
use crate::rule::Rules;
use crate::stimulus::{Choices, SUITES, StimulusPlan};
use crate::wiring::Wiring;
use crate::{Bus, Error, Mutation, Prepared, Report, Rtl, Rule, Waiver, campaign, mutate};

/// Runs a map's byte-level model, its pin-level model and any number of RTLs in lock-step.
///
/// docs/guides/verification.md describes the stimulus. The same settings give the same [`Report`] on
/// any machine, whatever its number of cores.
#[must_use]
pub struct Testbench {
    map: Arc<Map>,
    model: Option<Arc<Map>>,
    rtls: Vec<Rtl>,
    choices: Choices,
    own_suites: Vec<OwnSuite>,
    jobs: usize,
    /// The number of this shard, from 1, and how many there are.
    shard: (u64, u64),
    progress: Box<dyn Fn(u64, u64) + Send + Sync>,
    line_coverage: bool,
    keeps_going: bool,
    strict_timing: bool,
    only: Vec<String>,
    waived: Vec<(Rule, String)>,
}

impl Testbench {
    /// The number of random transactions unless [`transactions`](Self::transactions) sets another.
    pub const TRANSACTIONS: u64 = 10_000;

    /// The names of the built-in suites, in the order in which they run.
    pub const SUITES: &[&str] = &SUITES;

    /// A testbench with no RTL yet.
    pub fn new(map: &Map) -> Self {
        Self {
            map: Arc::new(map.clone()),
            model: None,
            rtls: Vec::new(),
            choices: Choices {
                seed: 1,
                transactions: Self::TRANSACTIONS,
                quick: false,
                mode: &Limits::FAST,
                skipped: Vec::new(),
            },
            own_suites: Vec::new(),
            jobs: thread::available_parallelism().map_or(1, NonZero::get),
            shard: (1, 1),
            progress: Box::new(|_, _| {}),
            line_coverage: false,
            keeps_going: false,
            strict_timing: false,
            only: Vec::new(),
            waived: Vec::new(),
        }
    }

    /// Adds an RTL. With none, the testbench takes the one generated from the map.
    pub fn rtl(mut self, rtl: impl Into<Rtl>) -> Self {
        self.rtls.push(rtl.into());
        self
    }

    /// Seeds the stimulus, and the RTL's registers before reset. The default is 1.
    pub fn seed(mut self, seed: u64) -> Self {
        self.choices.seed = seed;
        self
    }

    /// Sets the number of random transactions that follow the directed suites.
    pub fn transactions(mut self, count: u64) -> Self {
        self.choices.transactions = count;
        self
    }

    /// Takes small samples in every suite, and a thousand random transactions.
    pub fn quick(mut self) -> Self {
        self.choices.quick = true;
        self.transactions(1000)
    }

    /// Keeps SCL at 100 kHz and sends no spikes, for a slave without Fast-mode.
    pub fn standard_mode(mut self) -> Self {
        self.choices.mode = &Limits::STANDARD;
        self
    }

    /// Runs SCL at 1 MHz too, for a slave with Fast-mode Plus.
    pub fn fast_mode_plus(mut self) -> Self {
        self.choices.mode = &Limits::FAST_PLUS;
        self
    }

    /// Fails RTL that does not bridge the falling edge of SCL, which is otherwise a warning.
    pub fn strict_timing(mut self) -> Self {
        self.strict_timing = true;
        self
    }

    /// Goes on after a failure, and reports each distinct fault once in [`Report::failures`].
    pub fn keep_going(mut self) -> Self {
        self.keeps_going = true;
        self
    }

    /// Leaves out one rule and keeps all other checks. The report gives the reason, and says
    /// whether the waiver was needed.
    pub fn waive(mut self, rule: Rule, reason: &str) -> Self {
        match self.waived.iter_mut().find(|waived| waived.0 == rule) {
            Some(_) if reason.is_empty() => {}
            Some(earlier) => earlier.1 = reason.into(),
            None => self.waived.push((rule, reason.into())),
        }
        self
    }

    /// Runs only the suites that are named so. The report lists the others as not checked.
    pub fn only(mut self, suite: &str) -> Self {
        self.only.push(suite.into());
        self
    }

    /// Whether a suite is left out whose kind of stimulus the accessor test has too.
    pub(crate) fn skips_register_rules(&self) -> bool {
        let suites = [
            "power-on",
            "fields",
            "resets",
            "addresses",
            "watchdog",
            "values",
        ];
        suites.iter().any(|suite| !self.choices.wants(suite))
    }

    /// Leaves out one of [`SUITES`](Self::SUITES), and its kind of stimulus in the random traffic.
    /// The report lists it as not checked.
    pub fn skip(mut self, suite: &str) -> Self {
        self.choices.skipped.push(suite.into());
        self
    }

    /// Adds a suite that drives the lock-step bus through embedded-hal, as a driver does.
    pub fn suite(
        mut self,
        name: &str,
        what: &str,
        run: impl Fn(Bus) -> SuiteResult + Send + Sync + 'static,
    ) -> Self {
        self.own_suites.push(OwnSuite {
            name: name.into(),
            what: what.into(),
            run: Box::new(run),
        });
        self
    }

    /// Uses at most this many threads. The default is one for each core.
    pub fn jobs(mut self, jobs: usize) -> Self {
        self.jobs = jobs.max(1);
        self
    }

    /// Runs only part `index` of `count`, from 1. Together the parts are exactly the whole run.
    pub fn shard(mut self, index: u64, count: u64) -> Self {
        self.shard = (index, count);
        self
    }

    /// Also measures Verilator's line coverage, which takes a slower build of the RTL.
    pub fn line_coverage(mut self) -> Self {
        self.line_coverage = true;
        self
    }

    /// Calls `report` with the pieces of work done and their total, from any thread.
    pub fn progress(mut self, report: impl Fn(u64, u64) + Send + Sync + 'static) -> Self {
        self.progress = Box::new(report);
        self
    }

    /// Builds the models from another map of the same shape, to seed a fault in them.
    #[doc(hidden)]
    pub fn model(mut self, map: &Map) -> Self {
        self.model = Some(Arc::new(map.clone()));
        self
    }

    /// Runs every suite, up to the first disagreement unless it [keeps going](Self::keep_going).
    ///
    /// # Errors
    /// If a setting is unusable, the RTL does not build, or Verilator is missing.
    pub fn run(&self) -> Result<Report, Error> {
        campaign::run(&self.prepare()?, self.shard)
    }

    /// Verifies the map, then changes each of its facts in turn and verifies again. A shard takes
    /// its part of the mutants. Suites of the caller's run only on the unchanged map.
    ///
    /// # Errors
    /// As [`run`](Self::run).
    pub fn mutate(&self) -> Result<Mutation, Error> {
        mutate::run(&self.prepare()?, self.shard, None)
    }

    /// As [`mutate`](Self::mutate), for the mutants of one [`kind`](crate::Mutant::kind).
    #[doc(hidden)]
    pub fn mutate_only(&self, kind: &str) -> Result<Mutation, Error> {
        mutate::run(&self.prepare()?, self.shard, Some(kind))
    }

    /// Verifies the RTL, then changes its operators, constants, conditions and assignments in turn
    /// and verifies again. It takes one RTL, and builds it once for all mutants.
    ///
    /// # Errors
    /// As [`run`](Self::run).
    pub fn mutate_source(&self) -> Result<Mutation, Error> {
        if self.rtls.len() > 1 {
            return Err(Error::new(
                "the source of only one RTL can be mutated at a time",
            ));
        }
        let prepared = self.prepare_with(|design| design.mutants(true))?;
        mutate::run_on_source(&prepared, self.shard)
    }

    fn check_settings(&self) -> Result<(), Error> {
        let (index, count) = self.shard;
        if !(1..=count).contains(&index) {
            return Err(Error::new(format!(
                "there is no shard {index} of {count}; count from 1"
            )));
        }
        let own = self.own_suites.iter().map(|suite| suite.name.as_str());
        let all: Vec<_> = SUITES.into_iter().chain(own).collect();
        for (names, known) in [(&self.choices.skipped, &SUITES[..]), (&self.only, &all)] {
            if let Some(name) = names.iter().find(|name| !known.contains(&name.as_str())) {
                let known = known.join(", ");
                return Err(Error::new(format!(
                    "there is no suite `{name}`; use one of: {known}"
                )));
            }
        }
        Ok(())
    }

    /// Checks the settings and builds the RTL.
    pub(crate) fn prepare(&self) -> Result<Prepared<'_>, Error> {
        self.prepare_with(|design| design.coverage(self.line_coverage))
    }

    fn prepare_with(&self, variant: impl Fn(Design) -> Design) -> Result<Prepared<'_>, Error> {
        self.check_settings()?;
        let waivers = self
            .waived
            .iter()
            .map(|(rule, why)| Waiver::new(*rule, why));
        let waivers = waivers.collect::<Result<Vec<_>, _>>()?;
        let mut rtls = self.rtls.clone();
        if rtls.is_empty() {
            rtls.push(Rtl::generated(&self.map));
        }
        for rtl in &mut rtls {
            *rtl = rtl.for_mode(self.choices.mode).with(&variant);
        }
        let map = &self.map;
        let built = in_parallel(rtls.len(), |index| Wiring::new(map, &rtls[index]));
        let wirings = built.into_iter().collect::<Result<Vec<_>, _>>()?;
        let mut harness = LockstepHarness::new(
            DutAccess::new(map, wirings),
            self.model.as_ref().unwrap_or(map),
        );
        harness.waived = waivers
            .iter()
            .map(|w| w.rule)
            .fold(Rules::NONE, Rules::with);
        if harness
            .dut
            .wirings
            .iter()
            .any(|wiring| wiring.library.clock_hz() != harness.clock_hz)
        {
            return Err(Error::new("the RTLs of one bench need the same clock rate"));
        }
        for rtl in &rtls {
            rtl.check_clock(harness.clock_hz, self.choices.mode)?;
        }
        let plan = StimulusPlan::new(harness.dut.clone(), self.choices.clone(), harness.clock_hz);
        let is_chosen = |suite: &&OwnSuite| self.only.is_empty() || self.only.contains(&suite.name);
        Ok(Prepared {
            rtls,
            harness,
            plan,
            own_suites: self.own_suites.iter().filter(is_chosen).collect(),
            only: &self.only,
            suite_gaps: Default::default(),
            waivers,
            keeps_going: self.keeps_going,
            strict_timing: self.strict_timing,
            jobs: self.jobs,
            measures_coverage: self.model.is_none(),
            progress: &*self.progress,
        })
    }
}

impl std::fmt::Debug for Testbench {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let mut fields = f.debug_struct("Testbench");
        fields
            .field("map", &self.map.name)
            .field("choices", &self.choices);
        fields.finish_non_exhaustive()
    }
}
