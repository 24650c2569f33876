//! What holds the engine of a slave.

use regtwin_model::engine::EngineOwner;

/// What a [`Slave`](super::Slave) runs on: constants alone, or a model with a log.
#[doc(hidden)]
pub trait Backing: EngineOwner {
    fn find_domain(&self, _name: &str) -> Option<usize> {
        None
    }
}
