//! Mutation: would the bench notice RTL that differs from the map in one fact?
//!
//! The stimulus and the RTL stay as they are, and the models get the changed map. That is the
//! same disagreement as changed RTL against the true models, and it needs no rebuild.

mod addressing;
mod device;
mod fields;
mod visible;

use std::fmt::{self, Display, Formatter};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use regtwin_map::Map;
use serde::Serialize;

use crate::campaign::{self, Prepared};
use crate::parallel::in_parallel;
use crate::rig::Rig;
use crate::stimulus::Suite;
use crate::{Error, Report};

/// Whether verification noticed a mutant.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[serde(tag = "fate", rename_all = "snake_case")]
#[non_exhaustive]
pub enum MutantResult {
    /// Verification noticed it.
    #[non_exhaustive]
    Killed {
        /// The suite that did.
        suite: String,
    },
    /// Verification passed.
    Survived,
    /// No stimulus could show it on the pins of this RTL.
    #[non_exhaustive]
    Unobservable {
        /// Why not.
        reason: String,
    },
}

/// A map with one fact changed.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Mutant {
    /// The kind of fact, such as `power-on bit`.
    pub kind: String,
    /// The change.
    pub change: String,
    /// What became of it.
    #[serde(flatten)]
    pub fate: MutantResult,
}

/// The result of [`Testbench::mutate`](crate::Testbench::mutate). `Display` gives a table for people.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
#[must_use = "a mutant may have survived"]
pub struct Mutation {
    /// Whether the unchanged map passed and no mutant survived.
    pub passed: bool,
    /// How many mutants verification noticed.
    pub killed: usize,
    /// How many it did not.
    pub survived: usize,
    /// How many it could not.
    pub unobservable: usize,
    /// Each mutant; none if the unchanged map failed.
    pub mutants: Vec<Mutant>,
    /// The run of the unchanged map.
    pub baseline: Report,
}

type Edit = Box<dyn Fn(&mut Map) + Send + Sync>;

/// A mutant before it has run.
struct Change {
    kind: &'static str,
    text: String,
    edit: Edit,
    /// The register that it changes, if it changes one field.
    register: Option<usize>,
    /// Why it cannot be observed, if it cannot.
    excuse: Option<String>,
}

/// Runs the unchanged map, then one shard of its mutants.
pub fn run(prepared: &Prepared<'_>, (shard, shards): (u64, u64)) -> Result<Mutation, Error> {
    let baseline = campaign::run(prepared, (1, 1))?;
    let mut changes = Vec::new();
    if baseline.passed {
        changes.extend(fields::changes(&prepared.rig.reach));
        changes.extend(device::changes(&prepared.rig.reach));
    }
    let changes: Vec<_> = changes
        .iter()
        .skip(shard as usize - 1)
        .step_by(shards as usize)
        .collect();
    let (suites, taken, done) = (
        prepared.plan.suites(),
        AtomicUsize::new(0),
        AtomicUsize::new(0),
    );
    let work = in_parallel(prepared.jobs.min(changes.len()), |_| {
        let mut mutants = Vec::new();
        loop {
            let index = taken.fetch_add(1, Relaxed);
            let Some(change) = changes.get(index) else {
                return Ok(mutants);
            };
            let (kind, fate) = (change.kind.into(), judge(prepared, &suites, change)?);
            let change = change.text.clone();
            mutants.push((index, Mutant { kind, change, fate }));
            (prepared.progress)(done.fetch_add(1, Relaxed) as u64 + 1, changes.len() as u64);
        }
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

fn judge(
    prepared: &Prepared<'_>,
    suites: &[Suite],
    change: &Change,
) -> Result<MutantResult, Error> {
    match change.excuse.clone() {
        Some(reason) => Ok(MutantResult::Unobservable { reason }),
        None => run_mutant(prepared, suites, change),
    }
}

/// Runs cases on the models of the changed map until one fails.
fn run_mutant(
    Prepared { rig, plan, .. }: &Prepared<'_>,
    suites: &[Suite],
    change: &Change,
) -> Result<MutantResult, Error> {
    let mut map = Map::clone(&rig.reach.map);
    (change.edit)(&mut map);
    let (rig, mut ops) = (Rig::new(rig.reach.clone(), &Arc::new(map)), Vec::new());
    let cases = suites
        .iter()
        .flat_map(|suite| (0..suite.cases).map(move |case| (suite, case)));
    // The order only saves time: a survivor has met every case.
    let own_case = change.register.and_then(|register| plan.case_of(register));
    let is_likely = |&(suite, case): &(&Suite, u64)| match change.kind {
        "access kind" | "position" => suite.name == "fields" && Some(case) == own_case,
        "reset flag" => suite.name == "resets",
        "watchdog period" | "watchdog rule" => suite.name == "watchdog",
        _ => false,
    };
    for (suite, case) in cases
        .clone()
        .filter(is_likely)
        .chain(cases.filter(|case| !is_likely(case)))
    {
        plan.fill(suite, case, &mut ops);
        if rig
            .run(&ops, rig.all(), plan.seed(suite.name, case), &mut None)?
            .is_err()
        {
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

/// Each item once, in the order of first appearance.
fn distinct<'a>(items: impl Iterator<Item = &'a String>) -> Vec<&'a String> {
    let mut seen = std::collections::HashSet::new();
    items.filter(|item| seen.insert(*item)).collect()
}

impl Display for Mutation {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let baseline = &self.baseline;
        if !baseline.passed {
            return writeln!(
                f,
                "{baseline}\nThe unchanged map must pass first, so no mutant was run."
            );
        }
        writeln!(
            f,
            "{} mutated, against: {}\n",
            baseline.map,
            baseline.compared[2..].join(", ")
        )?;
        writeln!(
            f,
            "{:16}{:>8}{:>10}{:>14}",
            "fact", "killed", "survived", "unobservable"
        )?;
        for kind in distinct(self.mutants.iter().map(|mutant| &mutant.kind)) {
            let [killed, survived, hidden] = count(self.mutants.iter().filter(|m| m.kind == *kind));
            writeln!(f, "{kind:16}{killed:>8}{survived:>10}{hidden:>14}")?;
        }
        let hidden = self.mutants.iter().filter_map(|mutant| match &mutant.fate {
            MutantResult::Unobservable { reason } => Some((reason, &mutant.change)),
            _ => None,
        });
        for reason in distinct(hidden.clone().map(|(reason, _)| reason)) {
            writeln!(f, "\nunobservable: {reason}")?;
            let mut changes = hidden.clone().filter(|(own, _)| *own == reason);
            changes.try_for_each(|(_, change)| writeln!(f, "  {change}"))?;
        }
        writeln!(f)?;
        baseline
            .not_checked
            .iter()
            .try_for_each(|gap| writeln!(f, "not checked: {gap}"))?;
        let mut survivors = self
            .mutants
            .iter()
            .filter(|mutant| mutant.fate == MutantResult::Survived);
        survivors.try_for_each(|mutant| writeln!(f, "SURVIVED: {}", mutant.change))?;
        let verdict = if self.passed { "PASSED" } else { "FAILED" };
        let (all, killed, survived, hidden) = (
            self.mutants.len(),
            self.killed,
            self.survived,
            self.unobservable,
        );
        writeln!(
            f,
            "{verdict}: {all} mutants: {killed} killed, {survived} survived, {hidden} unobservable"
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Testbench;

    /// An excuse is a claim that no stimulus tells the mutant from the map. Try to refute each.
    #[test]
    fn no_excused_mutant_can_be_killed() {
        let map = crate::load_map(concat!(
            env!("CARGO_MANIFEST_DIR"),
            "/tests/maps/every_access.yaml"
        ));
        let bench = Testbench::new(&map.unwrap()).quick().transactions(300);
        let of_the_bus = [
            "pointers",
            "addresses",
            "interruptions",
            "races",
            "timing",
            "spikes",
        ];
        let bench = of_the_bus.into_iter().fold(bench, Testbench::skip);
        let prepared = bench.prepare().unwrap();
        let (reach, suites) = (&prepared.rig.reach, prepared.plan.suites());
        let changes = fields::changes(reach)
            .into_iter()
            .chain(device::changes(reach));
        let excused: Vec<_> = changes.filter(|change| change.excuse.is_some()).collect();
        assert!(excused.len() > 10);
        for change in &excused {
            assert_eq!(
                run_mutant(&prepared, &suites, change).unwrap(),
                MutantResult::Survived,
                "{}",
                change.text
            );
        }
    }
}
