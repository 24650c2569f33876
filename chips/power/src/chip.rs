//! Any whole chip, for tools that pick one by name.

use regtwin_model::{Device, Model};

use crate::bench::PowerBench;

/// A whole chip. Its name, clock, settings, probes, pins, state and log are on its [`PowerBench`].
pub trait Chip: Send + Sync {
    /// The chip on its bench.
    fn bench(&self) -> &PowerBench;

    /// Calls `act` with its I2C slave, if it has one. That follows the bench's clock.
    fn visit_slave(&self, _act: &mut dyn FnMut(&mut dyn Device)) {}

    /// Catches up and calls `look` with the registers, if the chip has any.
    fn visit_model(&self, _look: &mut dyn FnMut(&Model)) {}
}

impl Chip for PowerBench {
    fn bench(&self) -> &PowerBench {
        self
    }
}
