//! The timing table of a report, and how it is measured.

mod measure;
mod table;

pub use measure::{add_to, fails};
pub use table::{Measurement, TimingTable};
