//! The event engine.

mod course;
mod glide;
mod logic;
mod moment;
mod repeat;
mod runner;
mod timers;

pub use logic::{Digital, Logic};
pub(crate) use runner::{Runner, Running, Watch, Wire};
pub use timers::{Context, Rate};
