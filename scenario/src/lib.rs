//! The scenario language of regtwin: one step a line, as docs/scenarios.md describes.
//!
//! [`Scenario`] parses a file into plain [`Step`]s, and a step's `Display` writes its line back.
//! [`Runner`] runs the bus steps over any [`Master`].
//!
//! This crate is internal to regtwin: its API may change in any release.

mod cursor;
mod differ;
mod parse;
mod resolve;
mod runner;
mod scenario;
mod step;
mod words;

pub use differ::{describe_code, differing_fields, shift_of};
pub use resolve::Names;
pub use runner::{Failure, Master, Runner};
pub use scenario::{Line, Problem, Scenario};
pub use step::{Pattern, Step, Target, Timing, Wire, Word};

/// Limits on a scenario, besides the size of its file. docs/scenarios.md states them.
pub mod limits {
    use std::time::Duration;

    /// The most steps.
    pub const STEPS: usize = 2_000_000;
    /// The longest line, in bytes: room for a burst over 65,536 bytes with masks.
    pub const LINE_BYTES: usize = 1 << 20;
    /// The most time that its waits add up to, which keeps nanoseconds within 64 bits.
    pub const WAIT: Duration = Duration::from_secs(10 * 366 * 24 * 3600);
}
