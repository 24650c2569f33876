//! Mutation: would the testbench notice RTL that differs from the map in one fact?
//!
//! For a mutant of the map, the stimulus and the RTL stay as they are, and the models get the changed
//! map. That is the same disagreement as changed RTL against the true models, and it needs no
//! rebuild. Mutants of the source are all in one build, and an input chooses among them.

mod addressing;
mod device;
mod fields;
mod pending;
mod text;
mod visible;

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use regtwin_map::Map;
use serde::Serialize;

use crate::bus::{Op, SidebandAction};
use crate::harness::LockstepHarness;
use crate::parallel::in_parallel;
use crate::stimulus::Suite;
use crate::{Error, Prepared, Report, campaign, case, timing};

/// Whether verification noticed a mutant.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[serde(tag = "fate", rename_all = "snake_case")]
#[non_exhaustive]
pub enum MutantResult {
    /// Verification noticed it.
    #[non_exhaustive]
    Killed {
        /// The suite that noticed it.
        suite: String,
    },
    /// Verification passed.
    Survived,
    /// Verification passed, and no stimulus could show it on the pins of this RTL.
    #[non_exhaustive]
    Unobservable {
        /// Why no stimulus could show it.
        reason: String,
    },
}

/// A map or an RTL with one thing changed.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Mutant {
    /// The kind of fact, such as `power-on bit`.
    pub kind: String,
    /// The change. For RTL it starts with the file and the line.
    pub change: String,
    /// What became of it.
    #[serde(flatten)]
    pub fate: MutantResult,
}

/// The result of [`Testbench::mutate`](crate::Testbench::mutate). `Display` gives a table for
/// people.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
#[must_use = "a mutant may have survived"]
pub struct Mutation {
    /// Whether the unchanged map passed and no mutant survived.
    pub passed: bool,
    /// How many mutants verification noticed.
    pub killed: usize,
    /// How many mutants verification missed.
    pub survived: usize,
    /// How many mutants no stimulus could show.
    pub unobservable: usize,
    /// Each mutant; none if the unchanged map failed.
    pub mutants: Vec<Mutant>,
    /// The run of the unchanged map.
    pub baseline: Report,
}

/// One case of a suite.
type SuiteCase<'a> = (&'a Suite, u64);

fn cases(suites: &[Suite]) -> Vec<SuiteCase<'_>> {
    let each = suites
        .iter()
        .flat_map(|suite| (0..suite.cases).map(move |case| (suite, case)));
    each.collect()
}

/// Runs the unchanged map, then one shard of its mutants, or of those of one kind.
pub fn run(
    prepared: &Prepared<'_>,
    shard: (u64, u64),
    kind: Option<&str>,
) -> Result<Mutation, Error> {
    let (dut, suites) = (&prepared.harness.dut, prepared.suites());
    let mut changes = fields::changes(dut);
    changes.extend(device::changes(dut));
    changes.retain(|change| kind.is_none_or(|kind| change.kind == kind));
    judge_all(prepared, shard, changes.len(), |index| {
        let change = &changes[index];
        let mut map = Map::clone(&dut.map);
        (change.edit)(&mut map);
        // The order only saves time: a survivor has met every case.
        let own_case = change
            .register
            .and_then(|register| prepared.plan.case_of(register));
        let mut cases = cases(&suites);
        let is_likely = |&(suite, case): &SuiteCase<'_>| match change.kind {
            "access kind" | "position" => suite.name == "fields" && Some(case) == own_case,
            "reset flag" | "reset domain" => suite.name == "resets",
            "watchdog period" | "watchdog rule" => suite.name == "watchdog",
            "addressing" => suite.name == "addressing",
            _ => suite.name == "power-on",
        };
        cases.sort_by_key(|case| !is_likely(case));
        if change.excuse.is_some() && prepared.plan.choices.quick {
            cases.retain(is_likely);
        }
        let fate = match (
            judge(prepared, &prepared.harness.with_model(map), &cases)?,
            &change.excuse,
        ) {
            (MutantResult::Survived, Some(reason)) => MutantResult::Unobservable {
                reason: reason.clone(),
            },
            (fate, _) => fate,
        };
        let (kind, change) = (change.kind.into(), change.text.clone());
        Ok(Mutant { kind, change, fate })
    })
}

/// Runs the unchanged RTL, then one shard of the mutants of its source.
pub fn run_on_source(prepared: &Prepared<'_>, shard: (u64, u64)) -> Result<Mutation, Error> {
    let (wiring, suites) = (&prepared.harness.dut.wirings[0], prepared.suites());
    let (mut cases, mut ops) = (cases(&suites), Vec::new());
    // Short cases go first, since most mutants fail almost any.
    cases.sort_by_cached_key(|&(suite, case)| {
        prepared.plan.fill(suite, case, &mut ops);
        let length = |op: &Op| match *op {
            Op::Act(SidebandAction::Ticks(count)) => count / 50,
            Op::NearExpiry(_, limit) => u64::from(limit) / 200,
            _ => 1,
        };
        ops.iter().map(length).sum::<u64>()
    });
    let changes = wiring.library.source_changes();
    if changes.is_empty() {
        return Err(Error::new(
            "the RTL has no assignment or condition to change",
        ));
    }
    judge_all(prepared, shard, changes.len(), |index| {
        let (mut harness, change) = (prepared.harness.clone(), &changes[index]);
        Arc::make_mut(&mut harness.dut.wirings[0]).library = wiring.library.mutant(index);
        let mut fate = judge(prepared, &harness, &cases)?;
        if fate == MutantResult::Survived && timing::fails(prepared, &harness)? {
            let suite = "timing".into();
            fate = MutantResult::Killed { suite };
        }
        let (kind, change) = (change.kind.clone(), change.to_string());
        Ok(Mutant { kind, change, fate })
    })
}

/// If the unchanged run passes, judges this shard's part of `total` mutants on all threads.
fn judge_all(
    prepared: &Prepared<'_>,
    (shard, shards): (u64, u64),
    total: usize,
    judge_one: impl Fn(usize) -> Result<Mutant, Error> + Sync,
) -> Result<Mutation, Error> {
    let baseline = campaign::run(prepared, (1, 1))?;
    let total = if baseline.passed { total } else { 0 };
    let indexes: Vec<_> = (shard as usize - 1..total)
        .step_by(shards as usize)
        .collect();
    let (taken, done) = (AtomicUsize::new(0), AtomicUsize::new(0));
    let work = in_parallel(prepared.jobs.min(indexes.len()), |_| {
        let mut mutants = Vec::new();
        while let Some(&index) = indexes.get(taken.fetch_add(1, Relaxed)) {
            mutants.push((index, judge_one(index)?));
            (prepared.progress)(done.fetch_add(1, Relaxed) as u64 + 1, indexes.len() as u64);
        }
        Ok(mutants)
    });
    let mut mutants = work
        .into_iter()
        .collect::<Result<Vec<_>, Error>>()?
        .concat();
    mutants.sort_by_key(|numbered| numbered.0);
    let mutants: Vec<_> = mutants.into_iter().map(|numbered| numbered.1).collect();
    let [killed, survived, unobservable] = count(&mutants);
    Ok(Mutation {
        passed: baseline.passed && survived == 0,
        killed,
        survived,
        unobservable,
        mutants,
        baseline,
    })
}

/// Runs cases on a changed harness until one fails.
fn judge(
    prepared: &Prepared<'_>,
    harness: &LockstepHarness,
    cases: &[SuiteCase<'_>],
) -> Result<MutantResult, Error> {
    let (plan, mut ops) = (&prepared.plan, Vec::new());
    for &(suite, case) in cases {
        plan.fill(suite, case, &mut ops);
        if case::run(harness, &mut ops, plan.seed(suite.name, case), &mut None)?.is_err() {
            let suite = suite.name.into();
            return Ok(MutantResult::Killed { suite });
        }
    }
    Ok(MutantResult::Survived)
}

/// Killed, survived and unobservable.
fn count<'a>(mutants: impl IntoIterator<Item = &'a Mutant>) -> [usize; 3] {
    let mut counts = [0; 3];
    for mutant in mutants {
        counts[match mutant.fate {
            MutantResult::Killed { .. } => 0,
            MutantResult::Survived => 1,
            MutantResult::Unobservable { .. } => 2,
        }] += 1;
    }
    counts
}
