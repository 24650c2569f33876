//! What a host's driver offers of a bus.

use std::time::Duration;

/// Whole transactions, and time that passes by itself. An error is a cause, as text.
pub trait RealBus {
    /// Writes, then reads `reads` bytes after a repeated START; either may be absent. Gives the
    /// bytes read, or `None` if some byte was NACKed.
    fn transact(
        &mut self,
        address: u8,
        write: Option<&[u8]>,
        reads: usize,
    ) -> Result<Option<Vec<u8>>, String>;

    /// Lets at least this time pass.
    fn sleep(&mut self, time: Duration) -> Result<(), String>;

    /// The time since the bus was opened.
    fn now(&self) -> Duration;
}
