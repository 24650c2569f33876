//! The conditions of banks, and which of them wins an address.

use std::collections::{BTreeMap, BTreeSet};

use regtwin_map::{Condition, Map, Register, View};

/// The conditions of all banks, numbered.
pub(super) struct Banks<'a> {
    pub numbers: BTreeMap<&'a Condition, usize>,
    /// The lengths of the conditions that can hide a register with a shorter one.
    pub lengths: BTreeSet<usize>,
}

impl<'a> Banks<'a> {
    pub fn new(map: &'a Map) -> Self {
        let mut conditions = BTreeSet::from_iter(views(map).map(|(_, view)| view.when));
        let mut lengths = BTreeSet::from_iter(conditions.iter().map(|when| when.len()));
        lengths.pop_first();
        conditions.retain(|when| !when.is_empty());
        Self {
            lengths,
            numbers: conditions.into_iter().zip(0..).collect(),
        }
    }

    /// The terms that say that `when` holds, and that no longer condition claims the address.
    pub fn wins(&self, when: &Condition) -> Vec<String> {
        let longer = self.lengths.range(when.len() + 1..);
        let unclaimed = longer.map(|length| format!("!_claimed_{length}"));
        self.holds(when).into_iter().chain(unclaimed).collect()
    }

    pub fn holds(&self, when: &Condition) -> Option<String> {
        self.numbers.get(when).map(|n| format!("_bank_{n}"))
    }
}

pub fn views(map: &Map) -> impl Iterator<Item = (&Register, View<'_>)> {
    let registers = map.registers.iter();
    registers.flat_map(|register| register.views().map(move |view| (register, view)))
}
