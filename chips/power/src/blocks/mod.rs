//! The parts that chargers are made of.

mod comparator;
mod cycle;
mod linear;

pub use comparator::{Lockout, Threshold};
pub use cycle::{ChargePhase, Profile};
pub use linear::{ChargeFlow, Linear};
