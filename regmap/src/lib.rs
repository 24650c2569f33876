//! YAML in; one checked, plain-data [`Map`] out, or diagnostics.
//!
//! This crate is internal to regtwin: its API may change in any release.

mod map;
pub mod names;
mod unit;
mod value;

pub use map::{
    Access, AddressField, Burst, ByteOrder, Domain, Field, FieldId, Map, Period, Register,
    Undefined, Watchdog, WatchdogStart,
};
pub use unit::{Dimension, Unit};
pub use value::{Scale, Value, Variant};
