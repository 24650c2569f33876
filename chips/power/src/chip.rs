//! Any whole chip, for tools that pick one by name.

use std::cell::RefCell;
use std::rc::Rc;

use regtwin_model::{Device, Model};

use crate::bench::PowerBench;

/// A whole chip. Its name, clock, settings, probes, pins, state and log are on its [`PowerBench`].
pub trait Chip {
    /// The chip on its bench.
    fn bench(&self) -> &PowerBench;

    /// Its I2C slave, if it has one, ready for `Bus::attach`. It follows the bench's clock.
    fn device(&self) -> Option<Rc<RefCell<dyn Device>>> {
        None
    }

    /// Catches up and calls `look` with the registers, if the chip has any.
    fn visit_model(&self, _look: &mut dyn FnMut(&Model)) {}
}

impl dyn Chip + '_ {
    /// What `look` makes of the registers, or `None` if the chip has none.
    pub fn with_model<T>(&self, look: impl FnOnce(&Model) -> T) -> Option<T> {
        let (mut look, mut result) = (Some(look), None);
        self.visit_model(&mut |model| result = look.take().map(|look| look(model)));
        result
    }
}

impl Chip for PowerBench {
    fn bench(&self) -> &PowerBench {
        self
    }
}
