//! C has one namespace, so every name is claimed here before it is used.

use std::collections::HashSet;

use regtwin_map::FieldId;
use regtwin_map::names::snake;

/// The names that a header has used so far.
pub struct CNames {
    /// What starts each function and type.
    pub lower: String,
    /// What starts each constant.
    pub upper: String,
    /// What the next names are made for.
    pub part: NameOwner,
    /// Every name so far, in order.
    pub claims: Vec<Claim>,
    /// The claims of the same header with former names, which has the same items in the same order.
    former: Vec<Claim>,
    taken: HashSet<String>,
}

/// The part of a map that a name is made for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NameOwner {
    Device,
    Register(usize),
    Field(FieldId),
}

/// One name of the header.
#[derive(Clone, Debug)]
pub struct Claim {
    pub part: NameOwner,
    pub wanted: String,
    /// `wanted`, with `_Alt2` or the like if something else had taken that.
    pub name: String,
}

impl CNames {
    pub fn new(device: &str, former: Vec<Claim>) -> Self {
        let mut lower = snake(device);
        if !lower.starts_with(|c: char| c.is_ascii_alphabetic()) {
            lower.insert_str(0, "chip_");
        }
        Self {
            upper: lower.to_ascii_uppercase(),
            lower,
            part: NameOwner::Device,
            claims: Vec::new(),
            taken: former.iter().map(|claim| claim.name.clone()).collect(),
            former,
        }
    }

    /// Puts the device's name into a fixed part of the header, and claims the names in it.
    pub fn adopt(&mut self, template: &str) -> String {
        let is_word = |c: char| c.is_ascii_alphanumeric() || c == '_';
        let mut text = String::with_capacity(template.len());
        for piece in template.split_inclusive(|c| !is_word(c)) {
            let named = match piece.split_once('_') {
                Some(("prefix", rest)) => format!("{}_{rest}", self.lower),
                Some(("PREFIX", rest)) => format!("{}_{rest}", self.upper),
                _ => {
                    text += piece;
                    continue;
                }
            };
            let name = named.trim_end_matches(|c| !is_word(c));
            self.taken.insert(name.to_owned());
            self.record(name.to_owned(), name.to_owned());
            text += &named;
        }
        text
    }

    /// A new name for a function or a type.
    pub fn item(&mut self, words: &str) -> String {
        self.claim(format!("{}_{words}", self.lower))
    }

    /// A new name for a constant.
    pub fn constant(&mut self, words: &str) -> String {
        self.claim(format!("{}_{}", self.upper, words.to_ascii_uppercase()))
    }

    fn claim(&mut self, wanted: String) -> String {
        let former = self.former.get(self.claims.len());
        if let Some(same) = former.filter(|former| former.wanted == wanted) {
            return self.record(wanted, same.name.clone());
        }
        let mut name = wanted.clone();
        let mut number = 1;
        while is_standard(&name) || !self.taken.insert(name.clone()) {
            number += 1;
            // No name from a map comes out in mixed case, so this takes no other's place.
            name = format!("{}_Alt{number}", wanted.trim_end_matches('_'));
        }
        self.record(wanted, name)
    }

    fn record(&mut self, wanted: String, name: String) -> String {
        self.claims.push(Claim {
            part: self.part,
            wanted,
            name: name.clone(),
        });
        name
    }

    /// Macros that keep the former names working. Only a comment marks them as deprecated, because
    /// a warning would stop a build with `-Werror`.
    pub fn aliases(&self) -> String {
        let mut out = String::new();
        for (Claim { name: former, .. }, Claim { name, .. }) in self.former.iter().zip(&self.claims)
        {
            if former != name && !name.ends_with('_') {
                out += &format!("\n/** @deprecated Use {name}. */\n#define {former} {name}\n");
            }
        }
        out
    }
}

/// A variant's name in words: `ChargeDone` gives `charge_done`.
pub fn variant(name: &str) -> String {
    let mut spaced = String::new();
    for (at, c) in name.char_indices() {
        // A small letter ends a word, unless it stands alone as in `200mA` or `kHz`.
        let ends_word = matches!(
            name.as_bytes()[..at],
            [.., b'A'..=b'Z' | b'a'..=b'z', b'a'..=b'z']
        );
        if c.is_ascii_uppercase() && ends_word {
            spaced.push(' ');
        }
        spaced.push(c);
    }
    snake(&spaced)
}

/// Whether `stdint.h` may define a name of three words, such as `INT_LEAST8_MAX`.
fn is_standard(name: &str) -> bool {
    let Some((stem, "MIN" | "MAX" | "WIDTH")) = name.rsplit_once('_') else {
        return false;
    };
    let kind = stem.trim_start_matches('U');
    let kind = kind.trim_end_matches(|c: char| c.is_ascii_digit());
    matches!(kind, "INT_LEAST" | "INT_FAST" | "SIG_ATOMIC")
}
