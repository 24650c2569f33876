//! Decides which part of the new map each part of the old one has become.

use std::collections::HashMap;
use std::hash::Hash;

use crate::names::snake;
use crate::{Field, FieldId, Map, ResetDomain};

/// Pairs the items of two lists.
pub struct Pairing {
    to_new: Vec<Option<usize>>,
    to_old: Vec<Option<usize>>,
}

impl Pairing {
    pub fn new(old: usize, new: usize) -> Self {
        Self {
            to_new: vec![None; old],
            to_old: vec![None; new],
        }
    }

    /// Pairs the unpaired items whose key occurs exactly once on each side.
    pub fn by<K: Hash + Eq>(
        mut self,
        old_key: impl Fn(usize) -> K,
        new_key: impl Fn(usize) -> K,
    ) -> Self {
        // For each key and side: how many items have it, and the last of them.
        let mut found: HashMap<K, [(usize, usize); 2]> = HashMap::new();
        let old = alone(&self.to_new).map(|at| (old_key(at), 0, at));
        let new = alone(&self.to_old).map(|at| (new_key(at), 1, at));
        for (key, side, at) in old.chain(new) {
            let (count, last) = &mut found.entry(key).or_default()[side];
            (*count, *last) = (*count + 1, at);
        }
        for sides in found.into_values() {
            if let [(1, old), (1, new)] = sides {
                (self.to_new[old], self.to_old[new]) = (Some(new), Some(old));
            }
        }
        self
    }

    /// What an old item has become.
    pub fn get(&self, old: usize) -> Option<usize> {
        self.to_new[old]
    }

    /// What a new item was.
    pub fn origin(&self, new: usize) -> Option<usize> {
        self.to_old[new]
    }

    /// The new items that were nothing before.
    pub fn added(&self) -> impl Iterator<Item = usize> {
        alone(&self.to_old)
    }
}

fn alone(partners: &[Option<usize>]) -> impl Iterator<Item = usize> {
    (0..partners.len()).filter(|&at| partners[at].is_none())
}

/// Parts are paired by name. One whose name is gone was renamed if a new name has its place.
pub struct Matches {
    pub registers: Pairing,
    pub domains: Pairing,
    pub fields: HashMap<FieldId, FieldId>,
    pub added_fields: Vec<FieldId>,
}

impl Matches {
    pub fn new(old: &Map, new: &Map) -> Self {
        let (a, b) = (&old.registers, &new.registers);
        let registers = Pairing::new(a.len(), b.len())
            .by(|i| snake(&a[i].name), |i| snake(&b[i].name))
            .by(|i| a[i].address, |i| b[i].address);

        let (a, b): (Vec<_>, Vec<_>) = (old.fields().collect(), new.fields().collect());
        let name = |(_, field): (FieldId, &Field)| snake(&field.code_name.former);
        let bits = |(_, field): (FieldId, &Field)| field.mask();
        let old_home = |i: usize| registers.get(a[i].0.register);
        let new_home = |i: usize| Some(b[i].0.register);
        let pairing = Pairing::new(a.len(), b.len())
            .by(|i| (old_home(i), name(a[i])), |i| (new_home(i), name(b[i])))
            .by(|i| &a[i].1.ident, |i| &b[i].1.ident)
            .by(|i| (old_home(i), bits(a[i])), |i| (new_home(i), bits(b[i])));
        let fields: HashMap<_, _> = (0..a.len())
            .filter_map(|i| Some((a[i].0, b[pairing.get(i)?].0)))
            .collect();
        let added_fields = pairing.added().map(|i| b[i].0).collect();

        let (a, b) = (&old.domains, &new.domains);
        let others = |domain: &ResetDomain| (domain.watchdog, domain.hardware);
        let domains = Pairing::new(a.len(), b.len())
            .by(|i| snake(&a[i].name), |i| snake(&b[i].name))
            .by(
                |i| (a[i].field.map(|id| fields.get(&id).copied()), others(&a[i])),
                |i| (b[i].field.map(Some), others(&b[i])),
            );
        Self {
            registers,
            domains,
            fields,
            added_fields,
        }
    }
}
