//! Driver and twin of the GD30WS8663 Li-ion charger.
//!
//! [`Driver`] and [`AsyncDriver`] are `no_std` and run on any embedded-hal `I2c`. With the `twin`
//! feature, a test on the host gives them the whole chip, with a supply and a cell, in virtual time:
//!
//! ```
//! use gd30ws8663::{Config, Driver, Milliamps, Millivolts, Twin};
//! use std::time::Duration;
//!
//! let chip = Twin::new();
//! chip.plug(Millivolts(5000))?;
//! Driver::new(chip.bus()).configure(&Config::new(Millivolts(4200), Milliamps(200)))?;
//! chip.wait(Duration::from_secs(1));
//! assert_eq!(chip.read().ibat, Milliamps(200));
//!
//! // Nobody feeds the watchdog, so the chip stops charging and reboots the system.
//! chip.wait(Duration::from_secs(160));
//! assert_eq!(chip.sys_cuts(), 1);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! | Feature | What it adds |
//! |---|---|
//! | `twin` | `Twin` and the `twin` module. It needs `std`, so enable it under `[dev-dependencies]` |
//! | `defmt` | `defmt::Format` for registers, enums, units, errors, [`Config`], [`Status`] and [`Faults`] |
//!
//! The twin follows the datasheet, and has not been checked against silicon.

#![no_std]

#[cfg(feature = "twin")]
extern crate std;

mod config;
mod status;
mod tasks;
#[cfg(feature = "twin")]
#[allow(clippy::incompatible_msrv, reason = "it runs on hosts only")]
pub mod twin;

/// Private, because its `Twin` is only the registers.
mod generated {
    regtwin::device!("gd30ws8663");
}

pub use config::{Config, ConfigError};
pub use generated::{ADDRESS, AsyncDriver, Chip, Driver, enums, fields, registers};
pub use regtwin::units::{self, Milliamps, Millivolts};
pub use regtwin::{Error, ValueError};
pub use status::{Faults, Status};
#[cfg(feature = "twin")]
pub use twin::Twin;

#[cfg(doctest)]
#[doc = include_str!("../../../docs/chips/gd30ws8663.md")]
struct Manual;
