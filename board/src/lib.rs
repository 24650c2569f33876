//! Chips that are chosen at run time, on one bus and one clock.
//!
//! A [`Board`] holds any number of [`PlacedChip`]s. Behind each is a [`BoardChip`]: the registers of
//! a map alone, or a chip with behaviour from the [`catalog`]. A [`TimedScenario`] runs a scenario on a
//! board, and [`svg`] and [`csv`] show what a bench has recorded. The command line, the C library
//! and `/dev/i2c-N` are built on this.
//!
//! This crate is internal to regtwin: its API may change in any release.

mod action;
mod allowed;
mod backend;
mod board;
pub mod catalog;
mod chip;
mod csv;
mod expectation;
mod master;
mod placed_chip;
mod plot;
mod script;
mod signals;

pub use board::Board;
pub use chip::{BoardChip, Charger, MapChip};
pub use csv::csv;
pub use placed_chip::{PlacedChip, parse_address};
pub use plot::svg;
pub use script::{Events, TimedScenario};
