//! The scenario language of regtwin: one step a line, as docs/reference/scenarios.md describes.
//!
//! [`Scenario`] parses a file into plain [`ScenarioStep`]s, and a step's `Display` writes its line back.
//! [`Runner`] checks the steps and runs them on any [`Backend`], and gives a [`Played`].
//!
//! This crate is internal to regtwin: its API may change in any release.

mod backend;
mod condition;
mod derived;
mod differ;
mod error;
mod grammar;
mod injection;
mod names;
mod played;
mod runner;
mod scenario;
mod step;
mod task;
mod time;
mod tokens;
mod word;

pub use backend::{Backend, Received, RegisterByte, Reply, Transaction};
pub use condition::{Relation, StepCondition};
pub use differ::{describe_code, differing_fields, shift_of};
pub use error::{Problem, StepError};
pub use injection::Injection;
pub use names::NameResolver;
pub use played::{FailedStep, Played};
pub use runner::{Addressed, Runner};
pub use scenario::{Scenario, ScenarioLine};
pub use step::{BytePattern, RegisterRef, ScenarioStep, StepLine, Timing};
pub use time::{parse_time, show_time};
pub use word::PlacedWord;

/// Limits on a scenario, besides the size of its file. docs/reference/limits.md states them.
pub mod limits {
    use std::time::Duration;

    /// The most steps, both as written and as repeated.
    pub const STEPS: usize = 2_000_000;
    /// The longest line, in bytes: room for a burst over 65,536 bytes with masks.
    pub const LINE_BYTES: usize = 1 << 20;
    /// The most time that its waits add up to, which keeps nanoseconds within 64 bits.
    pub const WAIT: Duration = Duration::from_secs(10 * 366 * 24 * 3600);
}
