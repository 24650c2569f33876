//! The parts that chargers are made of.

mod comparator;
mod cycle;
mod linear;

pub use comparator::{Lockout, Threshold};
pub use cycle::{Phase, Profile};
pub use linear::{Flow, Linear};
