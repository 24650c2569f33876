//! The slave model, its virtual bus and its virtual clock.
//!
//! A test makes a [`Twin`], gives its [`Bus`] to the driver and its [`Clock`] to whatever delays,
//! and keeps the twin to play the hardware's part. These handles stay on the thread that made them.

mod registers;
mod twin;

pub use registers::{Domain, Modelled, Registers};
pub use regtwin_model::{
    Bus, BusError, Clock, Device, Fault, Finding, FindingKind, Log, LogEntry, Pins, Point, Sleep,
    block_on,
};
pub use twin::Twin;

#[doc(hidden)]
pub use registers::EmbeddedMap;
