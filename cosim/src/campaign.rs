//! Shares a bench's cases among threads and gathers the report.
//!
//! Cases are numbered through all suites. Each starts from power-on with a seed of its own, and
//! the failure reported is the one with the lowest number, so threads and shards change nothing.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use crate::bus::Op;
use crate::coverage::{Observer, Seen, Tally};
use crate::parallel::in_parallel;
use crate::report::{Outcome, SuiteReport};
use crate::rig::{Counts, Rig};
use crate::stimulus::{Plan, Suite};
use crate::wiring::Wiring;
use crate::{Bus, Error, Failure, Report, Rtl};

/// What a suite that the caller wrote returns.
pub type SuiteResult = Result<(), Box<dyn std::error::Error>>;

/// A suite that the caller wrote.
pub struct OwnSuite {
    pub name: String,
    pub what: String,
    pub run: Box<dyn Fn(Bus) -> SuiteResult + Send + Sync>,
}

/// A testbench with its RTL built, ready to run.
pub struct Prepared<'a> {
    pub rtls: Vec<Rtl>,
    pub rig: Rig,
    pub plan: Plan,
    pub own_suites: &'a [OwnSuite],
    pub jobs: usize,
    /// Off if the models have a seeded fault, since their map is then not the one to cover.
    pub measures_coverage: bool,
    pub progress: &'a (dyn Fn(u64, u64) + Send + Sync),
}

enum Part<'a> {
    BuiltIn(Suite),
    Own(&'a OwnSuite),
}

impl Part<'_> {
    fn cases(&self) -> u64 {
        match self {
            Self::BuiltIn(suite) => suite.cases,
            Self::Own(_) => 1,
        }
    }

    fn names(&self) -> (&str, &str) {
        match self {
            Self::BuiltIn(suite) => (suite.name, &suite.what),
            Self::Own(suite) => (&suite.name, &suite.what),
        }
    }
}

/// Why a case failed.
enum Cause {
    /// These ops, with this seed.
    Bus(Vec<Op>, u64),
    Suite(String),
}

/// What one thread did.
struct Work {
    /// For each part, its cases that passed and their sum.
    counts: Vec<(u64, Counts)>,
    observer: Option<Box<Observer>>,
    /// The number of the case, its part and why.
    failed: Option<(u64, usize, Cause)>,
}

struct Campaign<'a> {
    prepared: &'a Prepared<'a>,
    parts: Vec<Part<'a>>,
    shard: (u64, u64),
    /// The number of cases in this shard, how many of them have been taken, and finished.
    total: u64,
    taken: AtomicU64,
    done: AtomicU64,
    /// The lowest number that has failed.
    limit: AtomicU64,
}

/// Runs one shard of the cases, up to the first failure.
pub fn run(prepared: &Prepared<'_>, shard: (u64, u64)) -> Result<Report, Error> {
    let mut parts: Vec<_> = prepared
        .plan
        .suites()
        .into_iter()
        .map(Part::BuiltIn)
        .collect();
    let before_random = parts
        .iter()
        .take_while(|part| part.names().0 != "random")
        .count();
    parts.splice(
        before_random..before_random,
        prepared.own_suites.iter().map(Part::Own),
    );
    let (all, (index, shards)) = (parts.iter().map(Part::cases).sum::<u64>(), shard);
    let campaign = Campaign {
        prepared,
        parts,
        shard,
        total: all.saturating_sub(index - 1).div_ceil(shards),
        taken: AtomicU64::new(0),
        done: AtomicU64::new(0),
        limit: AtomicU64::new(u64::MAX),
    };
    if campaign.total == 0 {
        return Err(Error::new(format!(
            "nothing to run: shard {index}/{shards} of {all} cases"
        )));
    }
    let threads = campaign.total.min(prepared.jobs as u64) as usize;
    let work = in_parallel(threads, |_| {
        campaign
            .work()
            .inspect_err(|_| campaign.limit.store(0, Relaxed))
    });
    campaign.report(work.into_iter().collect::<Result<_, _>>()?)
}

impl Campaign<'_> {
    fn work(&self) -> Result<Work, Error> {
        let (Prepared { rig, plan, .. }, (shard, shards)) = (self.prepared, self.shard);
        let watching = self.prepared.measures_coverage;
        let mut work = Work {
            counts: vec![Default::default(); self.parts.len()],
            observer: watching.then(|| Box::new(Observer::new(&rig.reach))),
            failed: None,
        };
        let mut ops = Vec::new();
        loop {
            let turn = self.taken.fetch_add(1, Relaxed);
            let number = turn.saturating_mul(shards).saturating_add(shard - 1);
            if turn >= self.total || number > self.limit.load(Relaxed) {
                return Ok(work);
            }
            let (mut index, mut case) = (0, number);
            while case >= self.parts[index].cases() {
                case -= self.parts[index].cases();
                index += 1;
            }
            let seed = plan.seed(self.parts[index].names().0, case);
            let ended = match &self.parts[index] {
                Part::BuiltIn(suite) => {
                    plan.fill(suite, case, &mut ops);
                    let ended = rig.run(&ops, rig.all(), seed, &mut work.observer)?;
                    ended.map_err(|_| Cause::Bus(ops.clone(), seed))
                }
                Part::Own(suite) => self.run_own(suite, seed, &mut work.observer)?,
            };
            match ended {
                Ok(counts) => {
                    work.counts[index].0 += 1;
                    work.counts[index].1 += counts;
                }
                Err(cause) => {
                    self.limit.fetch_min(number, Relaxed);
                    work.failed = Some((number, index, cause));
                    return Ok(work);
                }
            }
            (self.prepared.progress)(self.done.fetch_add(1, Relaxed) + 1, self.total);
        }
    }

    fn run_own(
        &self,
        suite: &OwnSuite,
        seed: u64,
        observer: &mut Option<Box<Observer>>,
    ) -> Result<Result<Counts, Cause>, Error> {
        let rig = &self.prepared.rig;
        let mut master = rig.master(rig.all(), seed)?;
        master.slave.observe(observer.take());
        let bus = Bus::over(master, rig.reach.clone());
        bus.0.borrow_mut().quick = self.prepared.plan.choices.quick;
        if self.prepared.plan.choices.standard_mode {
            bus.standard_mode();
        }
        // An `unwrap` of the bus's error must not hide the disagreement behind it.
        let result = catch_unwind(AssertUnwindSafe(|| (suite.run)(bus.clone())));
        let mut session = bus.0.borrow_mut();
        *observer = session.master.slave.observer.take();
        Ok(match result {
            _ if session.fault.is_some() => Err(Cause::Bus(
                [&session.history[..], &[Op::Stop]].concat(),
                seed,
            )),
            Ok(Ok(())) => Ok(Counts::of(&session.master)),
            Ok(Err(error)) => Err(Cause::Suite(error.to_string())),
            Err(panic) => resume_unwind(panic),
        })
    }

    fn report(&self, mut work: Vec<Work>) -> Result<Report, Error> {
        let Prepared {
            rtls, rig, plan, ..
        } = self.prepared;
        let map = &rig.reach.map;
        let failed = work.iter_mut().filter_map(|work| work.failed.take());
        let failed = failed.min_by_key(|failed| failed.0);
        let failed_part = failed.as_ref().map_or(usize::MAX, |failed| failed.1);
        let suites = self.parts.iter().enumerate().map(|(index, part)| {
            let (mut cases, mut counts) = (0, Counts::default());
            // How far other threads got beyond a failure is chance, so it is not reported.
            for work in work.iter().filter(|_| index < failed_part) {
                cases += work.counts[index].0;
                counts += work.counts[index].1;
            }
            let outcome = match cases {
                _ if index == failed_part => Outcome::Failed,
                0 => Outcome::NotRun,
                _ => Outcome::Passed,
            };
            let (name, what) = part.names();
            SuiteReport {
                name: name.into(),
                what: what.into(),
                outcome,
                cases,
                transactions: counts.transactions,
                bits: counts.bits,
                ports: counts.ports,
            }
        });
        let suites: Vec<_> = suites.collect();
        let wirings = &rig.reach.wirings;
        let coverage = (failed.is_none() && self.prepared.measures_coverage).then(|| {
            let mut seen = Seen::new(map);
            for observer in work.iter().flat_map(|work| &work.observer) {
                seen.merge(&observer.seen);
            }
            let mut coverage = seen.tally(map);
            coverage.lines = wirings.iter().filter_map(|wiring| lines(wiring)).collect();
            coverage
        });
        let failure = failed.map(|(_, index, cause)| match cause {
            Cause::Bus(ops, seed) => Failure::of_case(&suites[index].name, rig, rtls, &ops, seed),
            Cause::Suite(message) => Ok(Failure::of_suite(&suites[index].name, message)),
        });
        let wrong_ports: Vec<_> = wirings.iter().flat_map(|w| w.misfits.clone()).collect();
        let models = ["byte-level model", "pin-level model"].map(String::from);
        Ok(Report {
            passed: failure.is_none() && wrong_ports.is_empty(),
            map: map.name.clone(),
            compared: models
                .into_iter()
                .chain(wirings.iter().map(|w| w.name()))
                .collect(),
            seed: plan.choices.seed,
            shard: self.shard,
            transactions: suites.iter().map(|suite| suite.transactions).sum(),
            suites,
            wrong_ports,
            not_checked: [rig.reach.gaps(), plan.gaps()].concat(),
            notes: wirings
                .iter()
                .flat_map(|wiring| wiring.notes.clone())
                .collect(),
            coverage,
            failure: failure.transpose()?,
        })
    }
}

fn lines(wiring: &Wiring) -> Option<Tally> {
    let found = wiring.library.line_coverage()?;
    let holes = found
        .holes
        .iter()
        .map(|hole| format!("{}:{}: {}", hole.file, hole.line, hole.what));
    Some(Tally {
        name: wiring.name(),
        covered: found.covered as u64,
        total: found.total as u64,
        holes: holes.collect(),
    })
}
