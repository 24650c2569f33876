//! Typed registers on a model that someone else owns.

use regtwin_model::Model;
use regtwin_model::engine::{Engine, EngineOwner, EngineState};
use regtwin_model::tables::Tables;

use crate::slave::Backing;

/// The model of a twin, while its behaviour runs.
#[doc(hidden)]
pub struct BorrowedModel<'a>(pub(super) &'a mut Model);

impl EngineOwner for BorrowedModel<'_> {
    type Memory = <Model as EngineOwner>::Memory;
    type Observer = <Model as EngineOwner>::Observer;

    fn tables(&self) -> &Tables<'_> {
        self.0.tables()
    }

    fn state(&self) -> &EngineState<Self::Memory> {
        self.0.state()
    }

    fn engine(&mut self) -> Engine<'_, Self::Memory, Self::Observer> {
        self.0.engine()
    }
}

impl Backing for BorrowedModel<'_> {
    fn find_domain(&self, name: &str) -> Option<usize> {
        self.0.find_domain(name)
    }
}
