//! What the C library and `regtwin exec` share: a [`Twin`] that is a whole chip or a bare register
//! map, and a [`Script`] that plays a scenario on it while someone else uses the bus.
//!
//! This crate is internal to regtwin: its API may change in any release.

mod script;
mod task;
mod twin;

pub use script::Script;
pub use twin::Twin;
