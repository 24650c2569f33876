//! The slave model, its virtual bus and its virtual clock.
//!
//! A test makes a [`Twin`], gives its [`Bus`] to the driver and its [`Clock`] to whatever delays,
//! and keeps the twin to play the hardware's part. Every handle can go to another thread.

mod registers;
mod twin;

pub use crate::slave::Domain;
pub use registers::{Modelled, Registers};
pub use regtwin_model::{
    Bus, BusError, Clock, Device, Fault, Finding, FindingKind, Guard, Log, LogEntry, Pins, Point,
    Shared, Sleep, block_on,
};
pub use twin::Twin;

#[doc(hidden)]
pub use registers::EmbeddedMap;
