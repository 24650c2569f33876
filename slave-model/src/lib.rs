//! Register file, watchdog, I2C slave, virtual bus and virtual clock.
//!
//! Register semantics are written once, here, over tables of masks built from a checked map.
//!
//! This crate is internal to regtwin: only what `regtwin::model` re-exports is stable.

mod bus;
mod clock;
mod device;
mod fault;
mod finding;
mod layout;
mod log;
mod model;
mod pins;
mod sleep;

pub use bus::Bus;
pub use clock::{Clock, nanos};
pub use device::{BusError, Device};
pub use fault::{Fault, Point};
pub use finding::{Finding, FindingKind};
pub use log::{Log, LogEntry};
pub use model::Model;
pub use pins::Pins;
pub use sleep::{Sleep, block_on};
