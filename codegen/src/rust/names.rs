//! Rust names and types for the things in a map.
//!
//! Generated modules refer to everything else by a lower-case path, which no type or constant from
//! a map can shadow.

use regtwin_map::names::{pascal, snake, upper};
use regtwin_map::{Access, Field, Register};

/// Keywords of every edition, and the methods that every register value has.
const TAKEN: &[&str] = &[
    "abstract",
    "as",
    "async",
    "await",
    "become",
    "bits",
    "box",
    "break",
    "clone",
    "const",
    "continue",
    "crate",
    "default",
    "do",
    "dyn",
    "else",
    "enum",
    "extern",
    "false",
    "final",
    "fn",
    "for",
    "from_bits",
    "from_word",
    "gen",
    "if",
    "impl",
    "in",
    "let",
    "loop",
    "macro",
    "match",
    "mod",
    "move",
    "mut",
    "override",
    "priv",
    "pub",
    "ref",
    "return",
    "self",
    "static",
    "struct",
    "super",
    "trait",
    "true",
    "try",
    "type",
    "typeof",
    "unsafe",
    "unsized",
    "use",
    "virtual",
    "where",
    "while",
    "yield",
];

fn identifier(mut name: String) -> String {
    if name.starts_with(|c: char| c.is_ascii_digit()) {
        name.insert(0, '_');
    } else if name == "Self" || TAKEN.binary_search(&name.as_str()).is_ok() {
        name.push('_');
    }
    name
}

pub fn constant(name: &str) -> String {
    identifier(upper(name))
}

pub fn type_name(name: &str) -> String {
    identifier(pascal(name))
}

/// The constant of a field.
pub fn field(field: &Field) -> String {
    constant(&field.code_ident)
}

pub fn getter(field: &Field) -> String {
    identifier(snake(&field.code_name.current))
}

/// `set_x` or `clear_x`, with a `_` if that is the getter of another field.
pub fn mutator(verb: &str, field: &Field, register: &Register) -> String {
    let name = format!("{verb}_{}", snake(&field.code_name.current));
    // The length is checked first, since this runs for every pair of fields.
    let gives_it = |other: &str| other.len() >= name.len() && snake(other) == name;
    let is_it = |other: &Field| {
        gives_it(&other.code_name.current) || other.code_name.alias().is_some_and(gives_it)
    };
    if register.fields.iter().any(is_it) {
        name + "_"
    } else {
        name
    }
}

/// The width of the smallest Rust integer with this many bits.
pub fn integer_bits(bits: u8) -> u8 {
    bits.next_power_of_two().max(8)
}

/// The marker in `regtwin::access`; reserved bits have no accessors.
pub fn access(access: Access) -> Option<&'static str> {
    Some(match access {
        Access::ReadWrite => "ReadWrite",
        Access::HardwareClear => "HardwareClear",
        Access::WriteOnly => "WriteOnly",
        Access::Pulse => "Pulse",
        Access::ReadOnly | Access::Latched | Access::ReadClear => "ReadOnly",
        Access::WriteOneClear | Access::WriteZeroClear => "Clearable",
        Access::Constant => "Constant",
        Access::Reserved => return None,
    })
}

#[test]
fn taken_names_are_sorted_for_the_search() {
    assert!(TAKEN.is_sorted());
}
