//! The slave model, its virtual bus and its virtual clock.
//!
//! A test makes a [`Twin`], gives its [`Bus`] to the driver and its [`Clock`] to whatever delays,
//! and keeps the twin to play the hardware's part, or gives that part to a [`Behaviour`]. Every
//! handle can go to another thread.

mod behaviour;
mod borrowed;
mod hardware;
mod part;
mod registers;
mod twin;

pub use crate::slave::Domain;
pub use behaviour::Behaviour;
pub use hardware::Hardware;
pub use part::Part;
pub use registers::{Modelled, Registers};
pub use regtwin_model::{
    Bus, BusError, Clock, Device, Fault, Finding, FindingKind, Guard, Log, LogEntry, Pin, PinError,
    Pins, Point, Shared, Sleep, block_on,
};
pub use twin::Twin;

#[doc(hidden)]
pub use registers::EmbeddedMap;
