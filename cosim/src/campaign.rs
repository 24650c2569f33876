//! Shares a testbench's cases among threads and gathers the report.
//!
//! Cases are numbered through all suites. Each starts from power-on with a seed of its own, and
//! is judged on its own. A run that stops reports the failure with the lowest number, so threads
//! and shards change nothing.

use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use crate::bus::Op;
use crate::coverage::{Compared, CoverageObserver, Tally};
use crate::failure::{DistinctFailures, Explainer, MOST_IN_A_CASE};
use crate::harness::Counts;
use crate::parallel::in_parallel;
use crate::prepared::OwnSuite;
use crate::report::{Outcome, SuiteReport};
use crate::rule::Rules;
use crate::stimulus::Suite;
use crate::wiring::Wiring;
use crate::words::counted;
use crate::{Bus, Error, Failure, Prepared, Report, Rule, case, timing};

/// A built-in suite, or one that the caller wrote.
enum AnySuite<'a> {
    BuiltIn(Suite),
    Own(&'a OwnSuite),
}

impl AnySuite<'_> {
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
enum CaseFailure {
    /// The ops that fail on the bus, and their seed.
    Bus(Vec<Op>, u64),
    Suite(String),
}

/// What one thread did.
#[derive(Default)]
struct ThreadResults {
    /// For each suite, how many cases passed and how much they compared.
    counts: Vec<(u64, Counts)>,
    observer: Option<Box<CoverageObserver>>,
    /// The case that stopped the thread: its number, the index of its suite, and why it failed.
    failed: Option<(u64, usize, CaseFailure)>,
    /// The faults that the thread found, if the run keeps going.
    faults: DistinctFailures,
    /// The cases that had more faults than are looked for.
    cut_short: u64,
    /// For each waived rule and suite, the cases that needed the waiver.
    needed: BTreeMap<(Rule, usize), u64>,
}

struct Campaign<'a> {
    prepared: &'a Prepared<'a>,
    explainer: Explainer<'a>,
    suites: Vec<AnySuite<'a>>,
    shard: (u64, u64),
    /// The number of cases in this shard, how many of them have been taken, and finished.
    total: u64,
    taken: AtomicU64,
    done: AtomicU64,
    /// The lowest number of a case that has failed.
    limit: AtomicU64,
}

/// Runs one shard of the cases, up to the first failure unless it keeps going.
pub fn run(prepared: &Prepared<'_>, shard: (u64, u64)) -> Result<Report, Error> {
    let mut suites: Vec<_> = prepared
        .suites()
        .into_iter()
        .map(AnySuite::BuiltIn)
        .collect();
    let before_random = suites
        .iter()
        .take_while(|suite| suite.names().0 != "random")
        .count();
    suites.splice(
        before_random..before_random,
        prepared.own_suites.iter().copied().map(AnySuite::Own),
    );
    let (all, (index, shards)) = (suites.iter().map(AnySuite::cases).sum::<u64>(), shard);
    let campaign = Campaign {
        prepared,
        explainer: Explainer::new(&prepared.harness, &prepared.rtls, &prepared.plan),
        suites,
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
    fn work(&self) -> Result<ThreadResults, Error> {
        let (Prepared { harness, plan, .. }, (shard, shards)) = (self.prepared, self.shard);
        let watching = self.prepared.measures_coverage;
        let mut work = ThreadResults {
            counts: vec![Default::default(); self.suites.len()],
            observer: watching.then(|| Box::new(CoverageObserver::new(&harness.dut))),
            ..ThreadResults::default()
        };
        let mut ops = Vec::new();
        loop {
            let turn = self.taken.fetch_add(1, Relaxed);
            let number = turn.saturating_mul(shards).saturating_add(shard - 1);
            if turn >= self.total || number > self.limit.load(Relaxed) {
                return Ok(work);
            }
            let (mut index, mut case) = (0, number);
            while case >= self.suites[index].cases() {
                case -= self.suites[index].cases();
                index += 1;
            }
            let name = self.suites[index].names().0;
            let seed = plan.seed(name, case);
            let ended = match &self.suites[index] {
                AnySuite::BuiltIn(suite) => {
                    plan.fill(suite, case, &mut ops);
                    case::run_strictly_first(harness, &mut ops, seed, &mut work.observer)?
                        .ok_or_else(|| CaseFailure::Bus(ops.clone(), seed))
                }
                AnySuite::Own(suite) => self.run_own(suite, seed, &mut work.observer)?,
            };
            match ended {
                Ok((counts, needed)) => {
                    work.counts[index].0 += 1;
                    work.counts[index].1 += counts;
                    for rule in needed.iter() {
                        *work.needed.entry((rule, index)).or_default() += 1;
                    }
                }
                Err(cause) if self.prepared.keeps_going => {
                    let failures = match cause {
                        CaseFailure::Bus(ops, seed) => {
                            self.explainer.all_faults(name, ops, seed)?
                        }
                        CaseFailure::Suite(message) => vec![Failure::of_suite(name, message)],
                    };
                    work.cut_short += u64::from(failures.len() == MOST_IN_A_CASE);
                    work.faults.add_case(number, failures);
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
        observer: &mut Option<Box<CoverageObserver>>,
    ) -> Result<Result<(Counts, Rules), CaseFailure>, Error> {
        let Prepared { harness, plan, .. } = self.prepared;
        let mut master = harness.master(harness.all(), seed)?;
        if !harness.waived.has(Rule::ReadData) {
            master.slave.observe(observer.take());
        }
        let bus = Bus::over(master, harness.dut.clone());
        {
            let mut session = bus.0.borrow_mut();
            session.quick = plan.choices.quick;
            session.repeats_pointer = harness.waived.has(Rule::PointerRest);
            _ = plan.choices.first_op().map(|op| session.apply(op));
        }
        // An `unwrap` of the bus's error must not hide the disagreement behind it.
        let result = catch_unwind(AssertUnwindSafe(|| (suite.run)(bus.clone())));
        let mut session = bus.0.borrow_mut();
        *observer = session.master.slave.observer.take().or(observer.take());
        let mut ops = [&session.history[..], &[Op::Stop]].concat();
        let is_faulty = session.fault.is_some();
        self.prepared
            .suite_gaps
            .lock()
            .extend(session.gaps.drain(..));
        let mut needed = Rules::NONE;
        if harness.waived != Rules::NONE {
            match case::run_strictly_first(harness, &mut ops, seed, &mut None)? {
                // A waived fault has ended the suite early.
                Some(passed) if is_faulty => return Ok(Ok(passed)),
                Some((_, rules)) => needed = rules,
                None => {}
            }
        }
        Ok(match result {
            _ if is_faulty => Err(CaseFailure::Bus(ops, seed)),
            Ok(Ok(())) => Ok((Counts::of(&session.master), needed)),
            Ok(Err(error)) => Err(CaseFailure::Suite(error.to_string())),
            Err(panic) => resume_unwind(panic),
        })
    }

    /// Returns the faults, and the index of the suite at which the run stopped if it did.
    fn failures(&self, work: &mut [ThreadResults]) -> Result<(Vec<Failure>, usize), Error> {
        let failed = work.iter_mut().filter_map(|work| work.failed.take());
        let Some((number, index, cause)) = failed.min_by_key(|failed| failed.0) else {
            let mut faults = DistinctFailures::default();
            for work in work {
                faults.merge(std::mem::take(&mut work.faults));
            }
            return Ok((faults.list(), usize::MAX));
        };
        let (harness, name) = (&self.prepared.harness, self.suites[index].names().0);
        let mut failure = match cause {
            CaseFailure::Bus(ops, seed) => self.explainer.explain(harness, name, &ops, seed)?,
            CaseFailure::Suite(message) => Failure::of_suite(name, message),
        };
        failure.first_case = number;
        Ok((vec![failure], index))
    }

    fn suite(&self, index: usize, work: &[ThreadResults], failures: &[Failure]) -> SuiteReport {
        let (mut cases, mut counts) = (0, Counts::default());
        for work in work {
            cases += work.counts[index].0;
            counts += work.counts[index].1;
        }
        let (name, what) = self.suites[index].names();
        let outcome = match cases {
            _ if failures.iter().any(|f| f.suites.contains(name)) => Outcome::Failed,
            0 => Outcome::NotRun,
            _ => Outcome::Passed,
        };
        SuiteReport {
            name: name.into(),
            what: what.into(),
            outcome,
            cases,
            transactions: counts.transactions,
            bits: counts.bits,
            ports: counts.ports,
        }
    }

    fn report(&self, mut work: Vec<ThreadResults>) -> Result<Report, Error> {
        let prepared = self.prepared;
        let Prepared { harness, plan, .. } = prepared;
        let (map, wirings) = (&harness.dut.map, &harness.dut.wirings);
        let (failures, stopped_at) = self.failures(&mut work)?;
        // How far other threads got beyond a failure is chance, so it is not reported.
        let suites = (0..self.suites.len()).map(|index| {
            self.suite(
                index,
                if index < stopped_at { &work } else { &[] },
                &failures,
            )
        });
        let mut waivers = prepared.waivers.to_vec();
        for (&(rule, index), cases) in work.iter().flat_map(|work| &work.needed) {
            for waiver in waivers
                .iter_mut()
                .filter(|w| w.rule == rule && index < stopped_at)
            {
                waiver.cases += cases;
            }
        }
        let coverage = (stopped_at == usize::MAX && prepared.measures_coverage).then(|| {
            let mut compared = Compared::new(map);
            for observer in work.iter().flat_map(|work| &work.observer) {
                compared.merge(&observer.compared);
            }
            let mut coverage = compared.tally(map);
            coverage.lines = wirings.iter().filter_map(|wiring| lines(wiring)).collect();
            coverage
        });
        let mut not_checked = [harness.dut.gaps(), plan.gaps(), prepared.gaps()].concat();
        if let cases @ 1.. = work.iter().map(|work| work.cut_short).sum() {
            let cases = counted(cases, "case");
            not_checked.push(format!(
                "{cases} beyond their first {MOST_IN_A_CASE} faults"
            ));
        }
        let mut wrong_ports: Vec<_> = wirings.iter().flat_map(|w| w.wrong_ports.clone()).collect();
        if let Some(waiver) = waivers.iter_mut().find(|w| w.rule == Rule::PortShape) {
            waiver.cases = u64::from(!wrong_ports.is_empty() && self.shard.0 == 1);
            wrong_ports.clear();
        }
        let models = ["byte-level model", "pin-level model"].map(String::from);
        let names = wirings.iter().map(|wiring| wiring.name());
        let mut report = Report {
            map: map.name.clone(),
            compared: models.into_iter().chain(names).collect(),
            seed: plan.choices.seed,
            shard: self.shard,
            suites: suites.collect(),
            wrong_ports,
            not_checked,
            notes: wirings.iter().flat_map(|w| w.notes.clone()).collect(),
            coverage,
            failures,
            waivers,
            kept_going: prepared.keeps_going,
            settings: prepared.settings(),
            ..Report::default()
        };
        if self.shard.0 == 1 && prepared.measures_coverage && prepared.runs("timing") {
            timing::add_to(&mut report, prepared)?;
        }
        report.conclude();
        Ok(report)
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
        ..Tally::default()
    })
}
