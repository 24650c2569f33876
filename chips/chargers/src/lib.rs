//! Status decoders and pin-level twins of four chargers that have no bus.
//!
//! Each chip's module turns its status pins into a `Status`, with no `std` and no allocation. The
//! `twin` feature adds the chips themselves, on a bench with a supply and a battery, in virtual time:
//!
//! ```
//! use std::time::Duration;
//!
//! use regtwin_chargers::twin::{AmpHours, Cell, Clock, Percent, Volts, Ws4508s};
//! use regtwin_chargers::ws4508s::{Status, StatusPins};
//!
//! let chip = Ws4508s::new(&Clock::new());
//! let mut pins = StatusPins::new(chip.chgb(), chip.stdbyb());
//! chip.attach(Cell::new(AmpHours::milli(1000.0), Percent(20.0)))?;
//! chip.plug(Volts(5.0))?;
//! assert_eq!(pins.read()?, Status::Charging);
//! chip.wait(Duration::from_hours(3));
//! assert_eq!(pins.read()?, Status::Full);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
#![no_std]

#[cfg(feature = "twin")]
extern crate std;

pub mod jw3903;
pub mod lm3658;
mod pair;
#[cfg(feature = "twin")]
#[allow(clippy::incompatible_msrv, reason = "it runs on hosts only")]
pub mod twin;
pub mod ws4508s;
pub mod ws4538q;

#[cfg(doctest)]
#[doc = include_str!("../../../docs/chips/supply-and-load.md")]
#[doc = include_str!("../../../docs/chips/chargers.md")]
struct Manual;
