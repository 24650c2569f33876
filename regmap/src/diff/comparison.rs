//! A comparison in progress, and the ways to record a difference.

use std::collections::BTreeSet;
use std::fmt::Display;

use super::change::{Impact, MapChange};
use super::pairing::Matches;
use crate::Map;
use crate::keys::Keys;
use crate::names::{pascal, snake, spell_out};

pub struct Diff<'a> {
    pub old: &'a Map,
    pub new: &'a Map,
    pub matches: &'a Matches,
    /// What the next changes are about.
    pub subject: String,
    pub changes: Vec<MapChange>,
}

impl Diff<'_> {
    pub fn note(&mut self, impact: Impact, message: impl Into<String>) {
        self.changes.push(MapChange {
            impact,
            subject: self.subject.clone(),
            message: message.into(),
        });
    }

    pub fn changed(&mut self, impact: Impact, what: &str, old: impl Display, new: impl Display) {
        self.note(impact, format!("{what} changed from {old} to {new}"));
    }

    /// Compares a fact that code depends on without the compiler knowing.
    pub fn fact<T: PartialEq + Display>(&mut self, what: &str, old: T, new: T) {
        if old != new {
            self.changed(Impact::Behaviour, what, old, new);
        }
    }

    /// Compares keys that say how storage is reached, each of which is such a fact.
    pub fn keys(&mut self, old: Keys, new: Keys) {
        let names: BTreeSet<_> = old.iter().chain(&new).map(|(key, _)| *key).collect();
        for name in names {
            let [old, new] = [&old, &new]
                .map(|keys| list(keys.iter().filter(|key| key.0 == name).map(|key| &key.1)));
            self.fact(name, old, new);
        }
    }

    pub fn name(&mut self, old: &str, new: &str) {
        if !same_in_code(old, new) {
            self.note(Impact::Build, format!("renamed to {new}"));
        } else if old != new {
            self.note(Impact::Harmless, format!("now spelt {new}"));
        }
    }

    pub fn description(&mut self, old: &str, new: &str) {
        if old != new {
            self.note(Impact::Harmless, "description changed");
        }
    }
}

/// Whether two names give the same names in generated code, and mean the same.
pub fn same_in_code(old: &str, new: &str) -> bool {
    // `1,5x` and `1_5x` give one name, but the symbol may be all that tells two meanings apart.
    let forms = |name: &str| {
        let symbols: String = name
            .chars()
            .filter(|&c| !c.is_ascii_alphanumeric() && !" _-".contains(c))
            .collect();
        let spelt = spell_out(name);
        [snake(&spelt), pascal(&spelt), symbols]
    };
    old == new || forms(old) == forms(new)
}

pub fn hex(value: impl Into<u64>) -> String {
    format!("{:#04X}", value.into())
}

/// `A, B`, or `none`.
pub fn list<T: Display>(items: impl IntoIterator<Item = T>) -> String {
    let items: Vec<_> = items.into_iter().map(|item| item.to_string()).collect();
    if items.is_empty() {
        return "none".into();
    }
    items.join(", ")
}
