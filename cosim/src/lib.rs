//! Lock-step co-simulation of a regtwin model and RTL, as a library for `cargo test`.
//!
//! A [`Testbench`] puts the two models of a register map and any RTL on one I2C bus, and compares SDA
//! at every bit and the output ports after every STOP. It is what `regtwin verify` and
//! `regtwin mutate` run. Verilator and a C++ compiler are needed at run time only.
//!
//! ```no_run
//! use regtwin_cosim::{Testbench, Design, load_map};
//!
//! let map = load_map("my-chip.yaml")?;
//! let rtl = Design::new().file("rtl/slave.sv").top("slave");
//! Testbench::new(&map).rtl(rtl).run()?.assert_passed();
//! # Ok::<(), regtwin_cosim::Error>(())
//! ```
//!
//! A [`Player`] runs a scenario on a model or on RTL, and a [`Bus`] lets an embedded-hal driver
//! talk to RTL.

#[cfg(doctest)]
#[doc = include_str!("../../docs/guides/verification.md")]
mod manual {}

mod accessors;
mod bench;
mod bus;
mod campaign;
mod case;
mod coverage;
mod dut;
mod error;
mod failure;
mod hal;
mod harness;
mod in_one_call;
mod lockstep;
mod mutate;
mod parallel;
mod player;
mod prepared;
mod report;
mod rtl;
mod rule;
mod saved;
mod stimulus;
mod timing;
mod waiver;
mod watchdog_bounds;
mod wiring;
mod words;

pub use accessors::CCompiler;
pub use bench::Testbench;
/// Another name for [`Testbench`].
pub use bench::Testbench as Bench;
pub use coverage::{Coverage, Tally};
pub use error::Error;
pub use failure::Failure;
pub use hal::Bus;
/// Another name for [`MutantResult`].
pub use mutate::MutantResult as Fate;
pub use mutate::{Mutant, MutantResult, Mutation};
pub use player::{FailedStep, Played, Player};
use prepared::Prepared;
pub use prepared::SuiteResult;
/// A checked register map, from [`load_map`]. What it holds is internal.
///
pub use regtwin_map::Map;
pub use regtwin_model::BusError;
pub use regtwin_verilator::Design;
pub use report::{Outcome, Report, SuiteReport};
#[doc(hidden)]
pub use report::{error_html, error_junit};
pub use rtl::{Origin, Rtl};
pub use rule::Rule;
#[doc(hidden)]
pub use saved::Saved;
pub use timing::{Measurement, TimingTable};
pub use waiver::Waiver;

/// Reads the map at a path or, if there is none, the bundled map of that name.
///
/// # Errors
/// With every mistake in the map.
pub fn load_map(name_or_path: impl AsRef<std::path::Path>) -> Result<Map, Error> {
    Ok(regtwin_map::load(name_or_path)?.map)
}
