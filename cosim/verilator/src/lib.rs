//! Builds an I2C slave with Verilator and drives it through cxx.
//!
//! This crate is internal to regtwin; `regtwin-cosim` is the public way in. It knows no chip
//! and needs no map.
//!
//! A [`Design`] names RTL. Building it wraps the RTL's top module in an open-drain bus,
//! verilates that into a shared library, caches it and loads it as a [`Library`]. Each
//! [`Simulator`] is one instance. Verilator and a C++ compiler are run only at that time.
//!
//! ```
//! use regtwin_verilator::Design;
//!
//! let rtl = "module echo(input clk, rst_n, scl, sda_i, output reg sda_oe);
//!     always @(posedge clk) sda_oe <= rst_n & ~scl;
//! endmodule";
//! let mut slave = Design::new().source("echo.v", rtl).build()?.instantiate(1)?;
//! slave.reset();
//! assert!(slave.step(false, true, 2).sda_pulled());
//! # Ok::<(), regtwin_verilator::Error>(())
//! ```

mod bridge;
mod build;
mod coverage;
mod delay;
mod design;
mod error;
mod file_list;
mod inputs;
mod interface;
mod library;
mod mutants;
mod pinout;
mod pins;
mod port;
mod roles;
mod shortcut;
mod simulator;
mod slices;
mod waveform;

pub use coverage::{Hole, LineCoverage};
pub use design::Design;
pub use error::Error;
pub use library::Library;
pub use mutants::SourceChange;
pub use pins::RtlPins;
pub use port::{DataPort, PortDirection, PortId};
pub use shortcut::Shortcut;
pub use simulator::{RESET_CLOCKS, Simulator};
