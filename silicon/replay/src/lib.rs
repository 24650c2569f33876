//! Decodes logic-analyser captures and replays them against a regtwin model.
//!
//! [`read`] streams a capture as [`Transaction`]s. A [`Checker`] turns each into [`Findings`], a
//! [`Report`] prints both, and a [`Recorder`] saves them as a scenario. [`Replay`] joins
//! these. docs/guides/replay.md has the rules.
//!
//! This crate is internal to regtwin: its API may change in any release.

mod assemble;
mod capture;
mod check;
mod decode;
mod error;
mod record;
mod report;
mod run;
mod spikes;
mod transaction;

pub use capture::{Options, read, unreadable_format};
pub use check::{Checker, Findings, Start, Tally};
pub use error::Error;
pub use record::Recorder;
pub use report::{Format, Report};
pub use run::Replay;
pub use transaction::{Byte, End, Totals, Transaction, Transfer};
