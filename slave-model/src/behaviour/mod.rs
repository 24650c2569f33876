//! What a chip does beyond its registers, for any map and without types.
//!
//! A [`ModelBehaviour`] is a function that is called with each [`Trigger`]. It changes the registers in
//! a [`Model`](crate::Model), and the timers, pins and quantities in a [`Circuit`]. A [`LiveModel`] runs it.

mod circuit;
mod definition;
mod live_model;
mod pin_state;
mod shared_model;
mod timers;

pub use circuit::{AnalogSignal, Circuit};
pub use definition::{ModelBehaviour, Trigger};
pub use live_model::LiveModel;
