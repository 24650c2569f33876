//! Modes and write locks: the conditions that a driver tests but never makes true.

use super::transfer::RegisterSpan;
use super::{Addressing, Item, RegisterGuard};

impl Addressing {
    /// A register's write lock, or else its mode, with the guard's number. Those count from 1.
    pub(super) fn guard(
        &self,
        item: &Item,
        is_lock: bool,
    ) -> Option<(u16, &'static RegisterGuard)> {
        let mut guards = (1..=u16::MAX).zip(self.guards);
        guards.find(|(_, guard)| {
            guard.register == item.port.index && guard.open.is_empty() != is_lock
        })
    }

    /// The number of the first lock that a write of `data` would find shut. An earlier register of
    /// the span may open or shut the lock of a later one.
    pub(super) fn shut_lock(
        &self,
        span: RegisterSpan<'_>,
        mut data: &[u8],
        mut modes: u32,
    ) -> Option<u16> {
        for item in span.elements() {
            match self.guard(&item, true) {
                Some((number, lock)) if !lock.open.iter().any(|when| when.holds(modes)) => {
                    return Some(number);
                }
                _ => {}
            }
            for selector in self
                .selectors
                .iter()
                .filter(|s| s.port.index == item.port.index)
            {
                modes = selector.extract(data).apply(modes);
            }
            data = data.get(item.port.size()..).unwrap_or_default();
        }
        None
    }

    /// Notes which guard has refused a call. A chip with guards has two bytes for that, at the end of
    /// the driver's memory.
    pub(super) fn note_unmet(number: u16, memory: &mut [u8]) {
        if let Some(bytes) = memory.last_chunk_mut() {
            *bytes = number.to_le_bytes();
        }
    }

    /// The condition of the guard that refused a call last.
    pub(crate) fn unmet(&self, memory: &[u8]) -> Option<&'static str> {
        let index = u16::from_le_bytes(*memory.last_chunk()?).checked_sub(1)?;
        Some(self.guards.get(usize::from(index))?.condition)
    }
}
