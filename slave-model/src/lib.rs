//! The I2C slave of a map, as a `no_std` [`engine`] and behind [`Pins`]. With the `std` feature:
//! the same slave with a log and findings, its behaviour, a virtual bus and a virtual clock.
//!
//! This crate is internal to regtwin: only what `regtwin` re-exports is stable.

#![cfg_attr(not(feature = "std"), no_std)]

mod device;
pub mod engine;
mod scl_sda;

pub use device::{BusError, Device};
pub use regtwin_tables as tables;
pub use scl_sda::Pins;

#[cfg(feature = "std")]
pub mod behaviour;
#[cfg(feature = "std")]
mod bus;
#[cfg(feature = "std")]
mod bus_findings;
#[cfg(feature = "std")]
mod clock;
#[cfg(feature = "std")]
mod device_handle;
#[cfg(feature = "std")]
mod direct;
#[cfg(feature = "std")]
mod fault;
#[cfg(feature = "std")]
mod gpio;
#[cfg(feature = "embedded-hal-02")]
mod hal_02;
#[cfg(feature = "std")]
mod model;
#[cfg(feature = "std")]
mod schedule;
#[cfg(feature = "std")]
mod shared;
#[cfg(feature = "std")]
mod sleep;
#[cfg(feature = "std")]
mod sleepers;
#[cfg(feature = "std")]
mod time_source;
#[cfg(feature = "std")]
mod wire;

#[cfg(feature = "std")]
pub use {
    bus::Bus,
    clock::{Clock, nanos},
    fault::{Fault, Point},
    gpio::{Pin, PinError, PinLevel, PinSource},
    model::{Blueprint, Finding, FindingKind, Log, LogEntry, Model, legend},
    schedule::EventSource,
    shared::{Guard, Shared},
    sleep::{Sleep, block_on},
};
