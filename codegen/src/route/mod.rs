//! How a driver reaches each register, worked out once for Rust and C.
//!
//! Read the top of `host/src/route/mod.rs` first: it explains the words *operation*, *route*,
//! *selector*, *mode word*, *burst rule* and *trait*, and the tables that this plan becomes.
//!
//! [`AccessPlan::new`] takes these steps, one file each:
//!
//! 1. `views` finds the addresses at which a bank or a command hides a register.
//! 2. `selectors` decides how the driver knows each field that chooses a bank or a burst rule.
//! 3. `bursts` turns the engine's burst rules into tests of those fields.
//! 4. `routes` lists each register's addresses, in the order in which the driver tries them.
//! 5. `plan` adds each register's traits, and finds the registers that need no table at all.
//! 6. `guards` lists the modes and write locks that can make a call fail.
//!
//! Where the map leaves a driver no safe access, a register gets no route, and the driver returns an
//! error. `obstacles` says which calls therefore always fail.

mod bits;
mod bursts;
mod guards;
mod notes;
mod obstacles;
mod pages;
mod plan;
mod routes;
mod selectors;
mod views;

#[cfg(feature = "all")]
pub use bits::{BLIND, STEERS};
pub use bits::{CLEAR, READ, SET, STORE};
pub use bursts::{PlannedBurst, PlannedStep};
pub use notes::{call_warnings, notes};
pub use obstacles::Obstacle;
pub use pages::{busy_micros, page_size};
pub use plan::{AccessPlan, Feeder, RegisterAccess};
pub use routes::RouteKind;
pub use selectors::SelectorPattern;
#[cfg(feature = "all")]
pub use selectors::SelectorSource;
