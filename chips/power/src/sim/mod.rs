//! The event engine.

mod bench_state;
mod logic;
mod moment;
mod planner;
mod repeat;
mod repeat_search;
mod runner;
mod segment;
mod timers;
mod totals;

pub use logic::{Digital, Logic};
pub(crate) use runner::{Runner, Running, Watch, Wire};
pub use timers::{Context, Rate};
