//! A chip as a type, and what a driver remembers of that chip between calls.

use crate::route::Addressing;

/// One map. Only generated code implements it.
pub trait Chip: Sized + 'static {
    /// The bus address at power-on.
    const ADDRESS: u8;
    #[doc(hidden)]
    const POINTER_BYTES: usize;
    #[doc(hidden)]
    const ADDRESSING: &'static Addressing = &Addressing {
        pointer_bytes: Self::POINTER_BYTES as u8,
        ..Addressing::PLAIN
    };
    /// Room for what a driver must remember between calls.
    #[doc(hidden)]
    type Memory: AsMut<[u8]> + AsRef<[u8]>;
    #[doc(hidden)]
    const MEMORY: Self::Memory;
}

/// What a driver knows about its chip.
///
/// The memory has the bytes of each register with clear-on-read or write-only fields. The former
/// hold codes that were read and not yet delivered; the latter how the last written value differs
/// from the power-on one. So it starts as zeros. Before those, a chip with banks has an `AddressingState`.
#[doc(hidden)]
pub struct State<C: Chip> {
    pub address: u8,
    pub(crate) memory: C::Memory,
}

impl<C: Chip> State<C> {
    pub const fn new(address: u8) -> Self {
        Self {
            address,
            memory: C::MEMORY,
        }
    }

    pub fn unmet_condition(&self) -> Option<&'static str> {
        C::ADDRESSING.unmet(self.memory.as_ref())
    }

    pub(crate) fn memory(&mut self) -> &mut [u8] {
        self.memory.as_mut()
    }
}
