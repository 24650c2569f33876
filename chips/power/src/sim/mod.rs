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

pub use logic::{ChargerLogic, Digital};
pub(crate) use runner::{AnyChargerSimulator, ChargerSimulator, PinHistory, Watch};
pub use timers::{Context, Rate};
