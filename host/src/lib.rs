//! Typed I2C accessors and a slave model from one YAML register map.
//!
//! `regtwin::device!("path/to/map.yaml")` puts these items in the module where it stands:
//!
//! | Item | What it is |
//! |---|---|
//! | `Driver`, `AsyncDriver` | The accessors, over embedded-hal's blocking or async `I2c` |
//! | `registers` | For each register, a constant that names it and a type for its value |
//! | `fields` | For each field, a [`Field`] constant |
//! | `enums` | For each field with named codes, an enum |
//! | `ADDRESS` | The bus address at power-on |
//! | `Chip` | The type that ties these to one map |
//! | `resets` | With the `slave` feature: the reset domains. The slave itself is `regtwin::slave::Slave<Chip>` |
//! | `Twin` | With the `model` feature: the slave with a log and findings, on a virtual bus |
//!
//! With the `model` feature, `accessor_test::assert_accessors` tests every accessor against the map.
//!
//! The accessors are `no_std`, never allocate and never panic.

#![no_std]

#[cfg(feature = "model")]
extern crate std;

pub mod access;
#[cfg(feature = "model")]
pub mod accessor_test;
mod busy_wait;
mod chip;
mod codec;
mod driver;
mod error;
mod field;
#[cfg(feature = "model")]
pub mod model;
mod operations;
mod register;
#[doc(hidden)]
pub mod route;
mod run;
#[cfg(feature = "slave")]
pub mod slave;
mod state;
pub mod units;
mod value;

/// The name by which generated code knows [`accessor_test`].
#[cfg(feature = "model")]
#[doc(hidden)]
pub use accessor_test as walk;

pub use busy_wait::{BusyWait, NoDelay};
pub use chip::Chip;
pub use error::{Change, Error, ValueError};
pub use field::Field;
pub use register::{Register, RegisterValue, WritableRegister};
#[cfg(feature = "macros")]
pub use regtwin_macros::device;
pub use run::{Run, WritableRun};
pub use value::Value;

/// What generated code needs. Generated code that users check in must keep building, so this only
/// ever grows.
#[doc(hidden)]
pub mod __private {
    #[cfg(feature = "defmt")]
    pub use defmt;
    pub use {embedded_hal, embedded_hal_async};

    #[cfg(feature = "model")]
    pub use regtwin_model::legend;
    #[cfg(feature = "slave")]
    pub use regtwin_model::tables;

    pub use crate::chip::State;
    pub use crate::codec::{Codec, Piece};
    pub use crate::operations::{Parts, plain, plain_async, routed, routed_async};
    pub use crate::register::{Bits, Layout, Word, debug, edit};
    pub use crate::route;
    pub use crate::state::{Frame, Patch};
}

/// Keeps its input only if this crate, not the caller, has the `slave` feature.
#[doc(hidden)]
#[macro_export]
#[cfg(feature = "slave")]
macro_rules! __if_slave { ($($item:tt)*) => { $($item)* } }

#[doc(hidden)]
#[macro_export]
#[cfg(not(feature = "slave"))]
macro_rules! __if_slave {
    ($($item:tt)*) => {};
}

/// Keeps its input only if this crate, not the caller, has the `model` feature.
#[doc(hidden)]
#[macro_export]
#[cfg(feature = "model")]
macro_rules! __if_model { ($($item:tt)*) => { $($item)* } }

#[doc(hidden)]
#[macro_export]
#[cfg(not(feature = "model"))]
macro_rules! __if_model {
    ($($item:tt)*) => {};
}

/// Keeps its input only if this crate, not the caller, has the `defmt` feature.
#[doc(hidden)]
#[macro_export]
#[cfg(feature = "defmt")]
macro_rules! __if_defmt { ($($item:tt)*) => { $($item)* } }

#[doc(hidden)]
#[macro_export]
#[cfg(not(feature = "defmt"))]
macro_rules! __if_defmt {
    ($($item:tt)*) => {};
}
