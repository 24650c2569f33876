//! YAML in; one checked, plain-data [`Map`] out, or diagnostics.
//!
//! This crate is internal to regtwin: its API may change in any release.

mod addressing;
mod amount;
mod bundled;
mod code_set;
mod derived;
mod diagnostic;
pub mod diff;
mod field_codes;
mod former_names;
mod fraction;
mod keys;
pub mod limits;
pub mod literal;
mod load;
mod lookup;
mod lower;
mod map;
pub mod names;
mod parse_value;
mod quantity_text;
mod read;
mod source;
mod suggest;
pub mod text;
mod unit;
pub mod unit_text;
mod value;
mod write;
#[doc(hidden)]
pub mod yaml;

pub use addressing::{
    Alias, BurstMode, BurstRule, Condition, FifoSpec, RegisterAddressing, Undefined, View,
    WriteLock,
};
pub use amount::Amount;
pub use bundled::{BUNDLED, bundled};
pub use code_set::CodeSet;
pub use derived::{Derived, ScaleCase, Slice};
pub use diagnostic::{Diagnostic, Diagnostics, Severity};
pub use load::{load, parse};
pub use lookup::Index;
pub use lower::Lowered;
pub use map::{
    Access, AddressField, ByteOrder, Field, FieldId, Map, Period, Register, ResetDomain,
    WatchdogSpec, WatchdogStart,
};
pub use read::Checked;
pub use regtwin_tables as tables;
pub use source::SourceFile;
pub use suggest::suggest;
pub use unit::{CustomSymbol, Dimension, FieldUnit};
pub use value::{Encoding, FieldValues, Number, ScalePiece, Variant};

/// The JSON Schema of maps, for completion in editors.
pub const SCHEMA: &str = include_str!("../map.schema.json");
