//! The result of mutation as text for a terminal.

use std::fmt::{self, Display, Formatter};

use super::{MutantResult, Mutation, count};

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
                "{baseline}\nThe unchanged map and RTL must pass first, so no mutant was run."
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
            "change", "killed", "survived", "unobservable"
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
        for waiver in &baseline.waivers {
            writeln!(f, "{waiver}")?;
        }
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
