//! Decodes logic-analyser captures and replays them against a regtwin model.
//!
//! [`read`] streams a capture as [`CapturedTransaction`]s. A [`Checker`] turns each into [`TransferFindings`], a
//! [`Listing`] prints both, and a [`ScenarioRecorder`] saves them as a scenario. [`Replay`] joins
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

pub use capture::{CaptureOptions, read, unreadable_format};
pub use check::{BitTally, Checker, StartingState, TransferFindings};
pub use error::CaptureError;
pub use record::ScenarioRecorder;
pub use report::{Listing, ListingFormat};
pub use run::Replay;
pub use transaction::{CaptureTotals, CapturedByte, CapturedTransaction, CapturedTransfer, End};
