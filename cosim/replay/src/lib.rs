//! Decodes logic-analyser captures and replays them against a regtwin model.
//!
//! This crate is internal to regtwin: its API may change in any release.

mod capture;
mod decode;
mod error;
mod spikes;
mod transaction;

pub use capture::{Options, read};
pub use error::Error;
pub use transaction::{Byte, End, Totals, Transaction, Transfer};
