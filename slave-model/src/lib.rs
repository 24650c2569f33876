//! Register file, watchdog, I2C slave, virtual bus and virtual clock.

mod clock;

pub use clock::{Clock, Sleep, block_on, nanos};
