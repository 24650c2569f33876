//! The event engine.

mod course;
mod glide;
mod logic;
mod moment;
mod outside;
mod repeat;
mod runner;
mod timers;

pub use logic::{Digital, Logic};
pub(crate) use outside::Wire;
pub(crate) use runner::{Runner, Running, Watch};
pub use timers::{Context, Rate};
