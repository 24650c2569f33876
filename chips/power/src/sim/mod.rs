//! The charger simulator. It has no time step: it jumps from one event to the next.
//!
//! | Word | Meaning | File |
//! |---|---|---|
//! | Logic | A chip's comparators and latches | `logic.rs` |
//! | Moment | The whole state at one instant: logic, timers and the battery's charge | `moment.rs` |
//! | Event | A timer expires, or the charge reaches a threshold or a bend of the cell's curve | |
//! | Segment | The time between two events, with the charge in closed form | `segment.rs` |
//! | Oscillation | Events that repeat, such as a hiccup. One period stands for all | `plan_step.rs` |
//! | Plan | What the chip does if left alone: a series of segments and oscillations | `planner.rs` |
//!
//! Start reading at `simulator.rs`. It follows the plan up to the clock's time, and drops it for a
//! new one whenever a register or the bench changes. The planner guesses that an oscillation has
//! begun when a state comes back; `oscillation_search.rs` checks the guess and counts the periods.

mod bench_state;
mod logic;
mod moment;
mod oscillation_search;
mod plan_step;
mod planner;
mod segment;
mod simulator;
mod timers;
mod totals;

pub use logic::{ChargerLogic, Digital};
pub(crate) use simulator::{AnyChargerSimulator, ChargerSimulator, PinHistory, Watch};
pub use timers::{Context, Rate};
