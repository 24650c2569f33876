//! Registers: their names, their values, and the bytes that a value becomes.

use core::fmt;
use core::marker::PhantomData;

use crate::ValueError;
use crate::state::State;

/// One map. Only generated code implements it.
pub trait Chip: Sized + 'static {
    /// The bus address at power-on.
    const ADDRESS: u8;
    #[doc(hidden)]
    const POINTER_BYTES: usize;
    /// Room for what a driver must remember between calls.
    #[doc(hidden)]
    type Memory: AsMut<[u8]>;
    #[doc(hidden)]
    const MEMORY: Self::Memory;
}

/// The value of one register. Only generated code implements it.
pub trait RegisterValue: Copy + 'static {
    /// The map that it belongs to.
    type Chip: Chip;
    #[doc(hidden)]
    const LAYOUT: Layout;
    /// Whether `written` does anything.
    #[doc(hidden)]
    const FOLLOWED: bool = false;
    #[doc(hidden)]
    fn from_word(word: Word) -> Self;
    #[doc(hidden)]
    fn word(&mut self) -> &mut Word;

    /// Follows what a successful write of these bits did to the chip.
    #[doc(hidden)]
    #[inline(always)]
    fn written(_bits: u32, _state: &mut State<Self::Chip>) {}
}

/// The value of a register in which a write can change something.
#[diagnostic::on_unimplemented(message = "`{Self}` has no field that can be written")]
pub trait WritableRegister: RegisterValue {}

/// Names a register whose value is an `R`.
pub struct Register<R> {
    element: u16,
    value: PhantomData<fn() -> R>,
}

impl<R: RegisterValue> Register<R> {
    #[doc(hidden)]
    pub const FIRST: Self = Self {
        element: 0,
        value: PhantomData,
    };

    /// An element of a register array. The generated constant names element 0.
    ///
    /// # Errors
    /// [`ValueError::NoSuchElement`] beyond the end.
    #[inline]
    pub const fn at(self, index: usize) -> Result<Self, ValueError> {
        if index as u64 >= R::LAYOUT.count as u64 {
            return Err(ValueError::NoSuchElement);
        }
        Ok(Self {
            element: index as u16,
            ..self
        })
    }

    /// The number of elements: 1 unless it is an array.
    pub const fn count(self) -> usize {
        R::LAYOUT.count as usize
    }

    /// Its address.
    #[inline(always)]
    pub const fn address(self) -> u16 {
        R::LAYOUT
            .address
            .wrapping_add(self.element().wrapping_mul(R::LAYOUT.stride))
    }

    #[inline(always)]
    pub(crate) const fn element(self) -> u16 {
        // A constant for the optimiser, unless it is an array.
        if R::LAYOUT.count > 1 { self.element } else { 0 }
    }
}

impl<R> Clone for Register<R> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<R> Copy for Register<R> {}

impl<R: RegisterValue> fmt::Debug for Register<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Register({:#04X})", self.address())
    }
}

/// Prints a register value: its bits, and these fields.
#[doc(hidden)]
pub fn debug<R: RegisterValue>(
    f: &mut fmt::Formatter<'_>,
    name: &str,
    mut value: R,
    fields: &[(&str, &dyn fmt::Debug)],
) -> fmt::Result {
    let (bits, digits) = (value.word().bits, 2 * R::LAYOUT.bytes);
    let mut out = f.debug_struct(name);
    out.field("bits", &format_args!("0x{bits:0digits$X}"));
    for (name, field) in fields {
        out.field(name, field);
    }
    out.finish()
}

/// A register's place and masks. Generated code names what differs from [`Layout::BYTE`], so
/// members can be added.
#[derive(Clone, Copy, Debug)]
#[doc(hidden)]
pub struct Layout {
    pub address: u16,
    pub count: u32,
    pub stride: u16,
    pub bytes: usize,
    pub little_endian: bool,
    pub reset: u32,
    /// Settings that can be read back.
    pub settings: u32,
    /// Read-only and constant bits.
    pub read_only: u32,
    pub write_only: u32,
    pub pulse: u32,
    pub cleared_by_read: u32,
    /// The clear-on-read bits that are in one field with the next higher bit.
    pub joined: u32,
    pub cleared_by_one: u32,
    pub cleared_by_zero: u32,
    /// Constant and reserved bits.
    pub fixed: u32,
    /// Where its part of the driver's memory starts.
    pub memory: usize,
}

impl Layout {
    pub const BYTE: Self = Self {
        address: 0,
        count: 1,
        stride: 1,
        bytes: 1,
        little_endian: false,
        reset: 0,
        settings: 0,
        read_only: 0,
        write_only: 0,
        pulse: 0,
        cleared_by_read: 0,
        joined: 0,
        cleared_by_one: 0,
        cleared_by_zero: 0,
        fixed: 0,
        memory: 0,
    };

    /// Whether a value of the register has a getter, which must show what the chip sent.
    #[inline(always)]
    pub const fn is_readable(&self) -> bool {
        let flags = self.cleared_by_read | self.cleared_by_one | self.cleared_by_zero;
        (self.settings | self.read_only | flags) != 0
    }

    /// All bits of each clear-on-read field that has one of `bits`.
    #[inline(always)]
    pub(crate) const fn whole_fields(&self, mut bits: u32) -> u32 {
        loop {
            let wider = bits | ((bits & self.joined) << 1) | ((bits >> 1) & self.joined);
            if wider == bits {
                return bits;
            }
            bits = wider;
        }
    }
}

/// A register value. What was read is kept apart from what a write should do, so that writing back
/// a value that was read fires nothing and clears nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[doc(hidden)]
pub struct Word {
    pub bits: u32,
    /// The flags that a write should clear.
    pub clears: u32,
}

impl Word {
    #[inline(always)]
    pub const fn new(bits: u32) -> Self {
        Self { bits, clears: 0 }
    }

    /// The bits that a write sends.
    #[inline(always)]
    pub(crate) const fn to_wire(self, layout: &Layout) -> u32 {
        (self.bits & (layout.settings | layout.write_only | layout.pulse))
            | (layout.reset & layout.fixed)
            | (self.clears & layout.cleared_by_one)
            | (!self.clears & layout.cleared_by_zero)
    }
}
