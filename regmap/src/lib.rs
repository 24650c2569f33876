//! YAML in; one checked, plain-data [`Map`] out, or diagnostics.
//!
//! This crate is internal to regtwin: its API may change in any release.

mod addressing;
mod amount;
mod bundled;
mod code_set;
mod derived;
mod derived_lookup;
mod diagnostic;
pub mod diff;
mod dimension;
mod field;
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
mod register;
mod source;
mod steps;
mod suggest;
pub mod text;
mod unit;
pub mod unit_text;
mod value;
#[doc(hidden)]
pub mod yaml;

pub use addressing::{
    Alias, BurstMode, BurstRule, Condition, FifoSpec, RegisterAddressing, Undefined, View,
    WriteLock,
};
pub use amount::Amount;
pub use bundled::BUNDLED;
pub use code_set::CodeSet;
pub use derived::{Derived, ScaleCase, Slice};
pub use diagnostic::{Diagnostic, Diagnostics, Severity};
pub use dimension::{CustomSymbol, Dimension};
pub use field::{Access, Field, FieldId};
pub use fraction::Fraction;
pub use load::{bundled, load, parse};
pub use lookup::Index;
pub use lower::Lowered;
pub use map::{AddressField, Map, Period, ResetDomain, WatchdogSpec, WatchdogStart};
pub use quantity_text::holds_quantity;
pub use read::Checked;
pub use register::{ByteOrder, Register};
pub use regtwin_tables as tables;
pub use source::SourceFile;
#[doc(hidden)]
pub use steps::{StepOrigin, StepRule};
pub use suggest::suggest;
pub use unit::FieldUnit;
pub use value::{Encoding, FieldValues, Number, ScalePiece, Variant};

/// The JSON Schema of maps, for completion in editors.
pub const SCHEMA: &str = include_str!("../map.schema.json");
