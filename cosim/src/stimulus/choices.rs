//! The options of a run that shape its stimulus.

use crate::bus::{Limits, Op};

/// The options of `regtwin verify` that shape stimulus.
#[derive(Clone, Debug)]
pub struct Choices {
    pub seed: u64,
    /// The number of transactions in the suite `random`.
    pub transactions: u64,
    /// Take smaller samples.
    pub quick: bool,
    /// The fastest mode that is tried.
    pub mode: &'static Limits,
    /// The names of the suites to leave out.
    pub skipped: Vec<String>,
}

impl Choices {
    pub fn is_standard_mode(&self) -> bool {
        *self.mode == Limits::STANDARD
    }

    /// The op that sets the bus speed at the start of a case, unless it is the master's default of
    /// 400 kHz.
    pub fn first_op(&self) -> Option<Op> {
        (*self.mode != Limits::FAST).then_some(Op::Timing(self.mode.usual))
    }

    /// Whether a suite is not skipped. Other suites ask too, and leave out its kind of stimulus.
    pub fn wants(&self, suite: &str) -> bool {
        // Only Fast-mode inputs have to suppress spikes.
        !(self.skipped.iter().any(|name| name == suite)
            || self.is_standard_mode() && suite == "spikes")
    }
}
