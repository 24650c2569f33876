//! Talks to real chips: a [`RealBusScenario`] runs a scenario on a [`LinuxBus`], and [`gd30ws8663`] has a
//! conformance kit. docs/guides/silicon.md describes both.
//!
//! This crate is internal to regtwin: its API may change in any release.

mod backend;
mod bus;
pub mod gd30ws8663;
mod linux;
mod script;

pub use bus::RealBus;
pub use linux::LinuxBus;
pub use script::RealBusScenario;
