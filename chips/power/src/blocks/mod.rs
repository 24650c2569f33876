//! The parts that chargers are made of.

mod circuit;
mod comparator;
mod cycle;

pub use circuit::{Feed, Flow, Limit, Linear, Point, Source, first_root};
pub use comparator::{Lockout, Threshold};
pub use cycle::{Phase, Profile};
