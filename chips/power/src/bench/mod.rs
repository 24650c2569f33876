//! The handle through which a test sets the supply and the load, and watches the chip.

mod controls;
mod pin;
mod power_bench;
mod probe;
mod shared;

pub use controls::Controls;
pub use power_bench::PowerBench;
pub use probe::Value;
pub(crate) use shared::lock;
