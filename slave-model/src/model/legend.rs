//! The names and units that a log needs and the engine's tables lack.
//!
//! Generated code that users check in names [`Names`], [`Named`] and [`Meaning`], so they only grow.

use regtwin_map::{Field, Map};

/// What the codes of a field mean.
pub trait Codes: Sync {
    /// Whether the datasheet gives a code a meaning.
    fn is_valid(&self, code: u64) -> bool;

    /// Whether some codes have none.
    fn has_invalid_codes(&self) -> bool;

    /// A valid code in the datasheet's terms.
    fn describe(&self, code: u64) -> String;
}

/// One field.
pub struct Entry<'a> {
    /// Its name in the map.
    pub name: &'a str,
    /// Its bits within the register.
    pub mask: u64,
    /// Their meaning.
    pub codes: &'a dyn Codes,
}

impl Entry<'_> {
    /// Its code within a register's value.
    pub fn code(&self, value: u64) -> u64 {
        (value & self.mask) >> self.mask.trailing_zeros()
    }

    /// Its meaning within a register's value.
    pub fn describe(&self, value: u64) -> String {
        match self.code(value) {
            code if self.codes.is_valid(code) => self.codes.describe(code),
            code => format!("invalid code {code}"),
        }
    }
}

/// The names of one chip, numbered as its map numbers them.
pub trait Legend: Send + Sync {
    /// The chip's name.
    fn chip(&self) -> &str;

    /// A register's name.
    fn register(&self, register: usize) -> &str;

    /// A field, or `None` beyond the last of its register.
    fn field(&self, register: usize, field: usize) -> Option<Entry<'_>>;

    /// A reset domain's name.
    fn domain(&self, domain: usize) -> &str;
}

impl dyn Legend {
    /// The fields of a register, from the highest bit down.
    pub fn fields(&self, register: usize) -> impl Iterator<Item = Entry<'_>> {
        (0..).map_while(move |field| self.field(register, field))
    }
}

impl Legend for Map {
    fn chip(&self) -> &str {
        &self.name
    }

    fn register(&self, register: usize) -> &str {
        &self.registers[register].name
    }

    fn field(&self, register: usize, field: usize) -> Option<Entry<'_>> {
        let field = self.registers[register].fields.get(field)?;
        Some(Entry {
            name: &field.name,
            mask: field.mask(),
            codes: field,
        })
    }

    fn domain(&self, domain: usize) -> &str {
        &self.domains[domain].name
    }
}

impl Codes for Field {
    fn is_valid(&self, code: u64) -> bool {
        Field::is_valid(self, code)
    }

    fn has_invalid_codes(&self) -> bool {
        Field::has_invalid_codes(self)
    }

    fn describe(&self, code: u64) -> String {
        Field::describe(self, code)
    }
}

/// A legend as generated code holds it.
#[derive(Clone, Copy)]
pub struct Names {
    /// The chip's name.
    pub chip: &'static str,
    /// Each register's name and fields.
    pub registers: &'static [(&'static str, &'static [Named])],
    /// Each reset domain's name.
    pub domains: &'static [&'static str],
}

/// A field's name, mask and meaning.
pub struct Named(pub &'static str, pub u64, pub Meaning);

/// What the codes of a generated field mean.
pub enum Meaning {
    /// Each is its own number.
    Plain,
    /// Each range of codes, in ascending order, has this text. Any other code is invalid.
    Texts(&'static [(u64, u64, &'static str)]),
    /// The typed field decodes them.
    Typed(&'static dyn Codes),
}

impl Legend for Names {
    fn chip(&self) -> &str {
        self.chip
    }

    fn register(&self, register: usize) -> &str {
        self.registers[register].0
    }

    fn field(&self, register: usize, field: usize) -> Option<Entry<'_>> {
        let named = self.registers[register].1.get(field)?;
        Some(Entry {
            name: named.0,
            mask: named.1,
            codes: named,
        })
    }

    fn domain(&self, domain: usize) -> &str {
        self.domains[domain]
    }
}

fn text_of(texts: &[(u64, u64, &'static str)], code: u64) -> Option<&'static str> {
    let (first, _, text) = texts.get(texts.partition_point(|&(_, last, _)| last < code))?;
    (*first <= code).then_some(text)
}

impl Codes for Named {
    fn is_valid(&self, code: u64) -> bool {
        match self.2 {
            Meaning::Plain => true,
            Meaning::Texts(texts) => text_of(texts, code).is_some(),
            Meaning::Typed(codes) => codes.is_valid(code),
        }
    }

    fn has_invalid_codes(&self) -> bool {
        match self.2 {
            Meaning::Plain => false,
            Meaning::Texts(texts) => {
                let sizes = texts
                    .iter()
                    .map(|&(first, last, _)| u128::from(last - first) + 1);
                sizes.sum::<u128>() < 1 << self.1.count_ones()
            }
            Meaning::Typed(codes) => codes.has_invalid_codes(),
        }
    }

    fn describe(&self, code: u64) -> String {
        match self.2 {
            Meaning::Plain => code.to_string(),
            Meaning::Texts(texts) => text_of(texts, code).unwrap_or_default().into(),
            Meaning::Typed(codes) => codes.describe(code),
        }
    }
}
