//! What changed between two versions of a map, and who will notice.
//!
//! Each struct of the map is taken apart without `..`, so that a new fact in it does not compile
//! until it is compared.

mod device;
mod field;
mod pairing;
mod register;
mod value;

use std::fmt::{self, Display};

use crate::Map;
use crate::names::{pascal, snake};

use pairing::Matches;

/// What a change does to code written for the old map.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Impact {
    /// Code that uses this part no longer compiles.
    Build,
    /// Code may still compile, and do something else.
    Behaviour,
    /// Code compiles and does the same.
    Harmless,
}

impl Impact {
    /// `build`, `behaviour` or `harmless`.
    pub fn keyword(self) -> &'static str {
        match self {
            Self::Build => "build",
            Self::Behaviour => "behaviour",
            Self::Harmless => "harmless",
        }
    }
}

/// One difference.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Change {
    /// Who will notice.
    pub impact: Impact,
    /// What changed, by its old name if it had one: `device`, `REG02H`, `REG02H.ICC`, `reset WTD`.
    pub subject: String,
    /// How, in the datasheet's terms.
    pub message: String,
}

impl Display for Change {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.subject, self.message)
    }
}

/// Every difference, sorted by impact. There are none exactly when the maps are equal.
pub fn compare(old: &Map, new: &Map) -> Vec<Change> {
    let matches = Matches::new(old, new);
    let mut diff = Diff {
        old,
        new,
        matches: &matches,
        subject: String::new(),
        changes: Vec::new(),
    };
    diff.device();
    diff.registers();
    diff.changes.sort_by_key(|change| change.impact);
    diff.changes
}

struct Diff<'a> {
    old: &'a Map,
    new: &'a Map,
    matches: &'a Matches,
    /// What the next changes are about.
    subject: String,
    changes: Vec<Change>,
}

impl Diff<'_> {
    fn note(&mut self, impact: Impact, message: impl Into<String>) {
        self.changes.push(Change {
            impact,
            subject: self.subject.clone(),
            message: message.into(),
        });
    }

    fn changed(&mut self, impact: Impact, what: &str, old: impl Display, new: impl Display) {
        self.note(impact, format!("{what} changed from {old} to {new}"));
    }

    /// Compares a fact that code depends on without the compiler knowing.
    fn fact<T: PartialEq + Display>(&mut self, what: &str, old: T, new: T) {
        if old != new {
            self.changed(Impact::Behaviour, what, old, new);
        }
    }

    fn name(&mut self, old: &str, new: &str) {
        if !same_in_code(old, new) {
            self.note(Impact::Build, format!("renamed to {new}"));
        } else if old != new {
            self.note(Impact::Harmless, format!("now spelt {new}"));
        }
    }

    fn description(&mut self, old: &str, new: &str) {
        if old != new {
            self.note(Impact::Harmless, "description changed");
        }
    }
}

fn same_in_code(old: &str, new: &str) -> bool {
    old == new || snake(old) == snake(new) && pascal(old) == pascal(new)
}

fn hex(value: impl Into<u32>) -> String {
    format!("{:#04X}", value.into())
}

/// `A, B`, or `none`.
fn list<T: Display>(items: impl IntoIterator<Item = T>) -> String {
    let items: Vec<_> = items.into_iter().map(|item| item.to_string()).collect();
    if items.is_empty() {
        return "none".into();
    }
    items.join(", ")
}
