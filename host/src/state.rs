//! What a driver does apart from talking to the bus. The blocking and the async one share it.

use crate::chip::State;
use crate::register::Word;
use crate::route::AddressingState;
use crate::{Chip, Register, RegisterValue};

/// A pointer and the bytes of one register that is not routed, and so has at most four.
#[doc(hidden)]
pub struct Frame {
    bytes: [u8; 6],
}

impl Frame {
    /// The pointer of `register`, followed by `bits` in its byte order.
    #[inline(always)]
    pub fn new<R: RegisterValue>(register: Register<R>, bits: u32) -> Self {
        let [high, low] = register.__pointer().to_be_bytes();
        let [a, b, c, d] = if R::LAYOUT.little_endian {
            bits.to_le_bytes()
        } else {
            (bits << 32usize.saturating_sub(8 * R::LAYOUT.bytes)).to_be_bytes()
        };
        Self {
            bytes: if R::Chip::POINTER_BYTES == 2 {
                [high, low, a, b, c, d]
            } else {
                [low, a, b, c, d, 0]
            },
        }
    }

    /// What a write sends.
    #[inline(always)]
    pub fn whole<R: RegisterValue>(&self) -> &[u8] {
        self.bytes
            .get(..R::Chip::POINTER_BYTES + R::LAYOUT.bytes)
            .unwrap_or_default()
    }

    /// What a read sends, and where it puts the answer.
    #[inline(always)]
    pub fn halves<R: RegisterValue>(&mut self) -> (&[u8], &mut [u8]) {
        let whole = self
            .bytes
            .get_mut(..R::Chip::POINTER_BYTES + R::LAYOUT.bytes)
            .unwrap_or_default();
        let (pointer, data) = whole
            .split_at_mut_checked(R::Chip::POINTER_BYTES)
            .unwrap_or_default();
        (pointer, data)
    }

    #[inline(always)]
    pub fn bits<R: RegisterValue>(&self) -> u32 {
        let [_, a, b, c, d, e] = self.bytes;
        let data = if R::Chip::POINTER_BYTES == 2 {
            [b, c, d, e]
        } else {
            [a, b, c, d]
        };
        let spare = 32usize.saturating_sub(8 * R::LAYOUT.bytes);
        if R::LAYOUT.little_endian {
            u32::from_le_bytes(data) & u32::MAX >> spare
        } else {
            u32::from_be_bytes(data) >> spare
        }
    }
}

/// A change to some bits of a register of `N` bytes, at most 2.
///
/// The first byte on the bus is the low byte of each member. They are not arrays, which the
/// compiler would pack into one argument, at a cost in every caller.
#[doc(hidden)]
pub struct Patch<const N: usize> {
    keep: u32,
    bits: u32,
}

impl<const N: usize> Patch<N> {
    /// Whether a change to `R` is one read and one write, which leave nothing to remember.
    pub const fn suits<R: RegisterValue>() -> bool {
        let layout = R::LAYOUT;
        let remembered = layout.cleared_by_read | layout.write_only != 0 || R::FOLLOWED;
        layout.bytes == N && layout.settings != 0 && !remembered && !layout.routed
    }

    /// Puts `bits` in the place of `mask`.
    #[inline(always)]
    pub fn new<R: RegisterValue>(mask: u64, bits: u64) -> Self {
        let in_bus_order = |bits: u64| match N == 1 || R::LAYOUT.little_endian {
            true => bits as u32,
            false => (bits as u16).swap_bytes().into(),
        };
        Self {
            keep: in_bus_order(R::LAYOUT.settings & !mask),
            bits: in_bus_order(Word::new(bits).to_wire(&R::LAYOUT)),
        }
    }

    /// The new first and last byte of a register that held `old`.
    #[inline(always)]
    pub fn apply(self, old: [u8; N]) -> (u8, u8) {
        let byte = |index: usize| {
            let (keep, bits) = (self.keep >> (8 * index), self.bits >> (8 * index));
            (old[index] & keep as u8) | bits as u8
        };
        (byte(0), byte(N - 1))
    }
}

impl<C: Chip> State<C> {
    /// Notes that a write changed some bits of the mode word.
    pub fn set_modes(&mut self, mask: u32, bits: u32) {
        let known = AddressingState::load(C::ADDRESSING, self.memory());
        let modes = (known.modes & !mask) | (bits & mask);
        AddressingState { modes, ..known }.save(C::ADDRESSING, self.memory());
    }

    /// Replaces the memory of one element with `change` of it, and gives the old content.
    #[inline(always)]
    fn update<R: RegisterValue>(&mut self, element: u16, change: impl FnOnce(u64) -> u64) -> u64 {
        let layout = R::LAYOUT;
        if layout.cleared_by_read | layout.write_only == 0 {
            return 0;
        }
        let start = layout
            .memory
            .wrapping_add(usize::from(element).wrapping_mul(layout.bytes));
        let Some(bytes) = self
            .memory
            .as_mut()
            .get_mut(start..start.wrapping_add(layout.bytes))
        else {
            return 0;
        };
        let old = bytes
            .iter()
            .rev()
            .fold(0, |all, &byte| all << 8 | u64::from(byte));
        for (byte, new) in bytes.iter_mut().zip(change(old).to_le_bytes()) {
            *byte = new;
        }
        old
    }

    /// The value of a register from which these bits were read. Clear-on-read fields outside
    /// `delivered` are kept for a later read.
    ///
    /// Two codes of one field are never mixed. A kept code is shown in the place of a new one. If
    /// it is delivered, a new code that differs is kept in its turn; if not, the new one is dropped.
    #[inline(always)]
    pub fn after_read<R: RegisterValue>(
        &mut self,
        register: Register<R>,
        bits: u64,
        delivered: u64,
    ) -> R {
        let layout = R::LAYOUT;
        let read = bits & !(layout.pulse | layout.write_only);
        let with_kept = |memory: u64| {
            let kept = memory & layout.cleared_by_read;
            kept | (read & !layout.whole_fields(kept))
        };
        let memory = self.update::<R>(register.element(), |old| {
            let shown = with_kept(old);
            let hidden = read & layout.whole_fields(read ^ shown);
            let kept = (shown & !delivered) | (hidden & delivered);
            (old & layout.write_only) | (kept & layout.cleared_by_read)
        });
        let write_only = (memory ^ layout.reset) & layout.write_only;
        R::from_wide(Word::new(with_kept(memory) | write_only))
    }

    /// What a change starts from if it needs nothing from the chip.
    #[inline(always)]
    pub fn without_read<R: RegisterValue>(&mut self, register: Register<R>) -> R {
        self.after_read(register, R::LAYOUT.reset & R::LAYOUT.fixed, 0)
    }

    /// The frame that writes a value.
    #[inline(always)]
    pub fn before_write<R: RegisterValue>(register: Register<R>, value: R) -> Frame {
        Frame::new(register, value.wide().to_wire(&R::LAYOUT) as u32)
    }

    /// Follows a write that the chip has taken.
    #[inline(always)]
    pub fn after_write<R: RegisterValue<Chip = C>>(&mut self, register: Register<R>, value: R) {
        let (layout, bits) = (R::LAYOUT, value.wide().bits);
        if layout.write_only != 0 {
            self.update::<R>(register.element(), |old| {
                (old & !layout.write_only) | ((bits ^ layout.reset) & layout.write_only)
            });
        }
        R::follow(bits, self);
    }

    /// Notes that some write-only bits of every element are back at their power-on values.
    #[inline]
    pub fn restore<R: RegisterValue>(&mut self, bits: u64) {
        for element in 0..R::LAYOUT.count {
            self.update::<R>(element as u16, |old| old & !bits);
        }
    }

    /// Notes that a write changed some bits of the bus address.
    #[inline(always)]
    pub fn readdress(&mut self, mask: u8, bits: u32) {
        self.address = (self.address & !mask) | (bits as u8 & mask);
    }
}
