//! Runs scenarios on a whole chip, and writes the recording as CSV or as a plot.
//!
//! [`run`] does a whole scenario. A tool that lets time pass in its own way uses [`prepare`] and
//! [`Action::perform`] instead.
//!
//! This crate is internal to regtwin: its API may change in any release.

mod action;
mod csv;
mod expect;
mod master;
mod plot;
mod run;

pub use action::{Action, prepare};
pub use csv::csv;
pub use expect::Expectation;
pub use master::DirectMaster;
pub use plot::svg;
pub use run::{Report, run};
