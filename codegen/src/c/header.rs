//! The header while it is being written.

use std::ops::Range;

use regtwin_map::{FieldUnit, Map, Register};

use super::listing;
use super::names::{CNames, NameOwner};
use super::text::function;

/// A header as it grows.
pub struct CHeader {
    pub out: String,
    pub names: CNames,
    /// The name of the function that kicks the watchdog.
    pub kick: Option<String>,
    /// The [`word`] of the register that is being added.
    pub word: &'static str,
    /// The names of the functions that read and write a run, and of the type of its items.
    pub runs: Vec<String>,
    /// The accessors of each register so far.
    pub listing: Vec<listing::RegisterNames>,
    /// The accessors of each derived value.
    pub derived: Vec<listing::FieldNames>,
    /// The fields and derived values that wait for a name for their type.
    pub exact: Vec<ExactField>,
}

/// A field or derived value that counts fractions of a unit.
pub struct ExactField {
    pub owner: NameOwner,
    pub name: String,
    /// Its part of a name in C.
    pub ident: String,
    pub unit: FieldUnit,
    /// Where its accessors are in the header.
    pub text: Range<usize>,
}

impl CHeader {
    /// Adds a function that returns a status.
    pub fn fallible(&mut self, about: &str, name: &str, parameters: &[&str], body: &str) {
        let CNames { lower, upper, .. } = &self.names;
        let head = format!("{upper}_MUST_USE {lower}_status_t {name}");
        self.out += &function(about, &head, parameters, body);
    }

    /// The type of the bits of the register that is being added.
    pub fn bits_type(&self) -> &'static str {
        if self.word.is_empty() {
            "uint32_t"
        } else {
            "uint64_t"
        }
    }

    /// The start of function names, and that of constants.
    pub fn prefixes(&self) -> (String, String) {
        (self.names.lower.clone(), self.names.upper.clone())
    }
}

/// What ends the names of the runtime's functions for a register of this width.
pub fn word(register: &Register) -> &'static str {
    if register.bits > 32 { "64" } else { "" }
}

pub fn has_wide(map: &Map) -> bool {
    map.registers.iter().any(|register| register.bits > 32)
}
