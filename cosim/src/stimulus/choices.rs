//! The options of a run that shape its stimulus.

use crate::bus::{Limits, Op};

/// What the user chose.
#[derive(Clone, Debug)]
pub struct Choices {
    pub seed: u64,
    pub transactions: u64,
    pub quick: bool,
    /// The fastest mode that is tried.
    pub mode: &'static Limits,
    pub skipped: Vec<String>,
}

impl Choices {
    pub fn is_standard_mode(&self) -> bool {
        *self.mode == Limits::STANDARD
    }

    /// The op that starts a case, unless the master's own 400 kHz is right.
    pub fn first_op(&self) -> Option<Op> {
        (*self.mode != Limits::FAST).then_some(Op::Timing(self.mode.usual))
    }

    pub fn wants(&self, suite: &str) -> bool {
        // Only Fast-mode inputs have to suppress spikes.
        !(self.skipped.iter().any(|name| name == suite)
            || self.is_standard_mode() && suite == "spikes")
    }
}
