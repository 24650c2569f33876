//! Registers: their names, their values, and the bytes that a value becomes.

use core::fmt;
use core::marker::PhantomData;

use crate::ValueError;
use crate::chip::{Chip, State};
use crate::route::{BLIND, CLEAR, CLEARS, COMMAND, Item, Port, Route, SET, SETS};

/// The value of one register. Only generated code implements it.
pub trait RegisterValue: Copy + 'static {
    /// The map that it belongs to.
    type Chip: Chip;
    #[doc(hidden)]
    const LAYOUT: Layout;
    #[doc(hidden)]
    const PORT: &'static Port = &Self::LAYOUT.port();
    /// Whether `follow` does anything.
    #[doc(hidden)]
    const FOLLOWED: bool = false;

    // A register of up to 32 bits has the next two methods, and a wider one the two after them.
    #[doc(hidden)]
    #[inline(always)]
    fn from_word(word: Word) -> Self {
        Self::from_wide(word.convert())
    }

    #[doc(hidden)]
    fn word(&mut self) -> &mut Word {
        unreachable!("nothing calls this for a wide register")
    }

    #[doc(hidden)]
    #[inline(always)]
    fn from_wide(word: Word<u64>) -> Self {
        Self::from_word(word.convert())
    }

    #[doc(hidden)]
    #[inline(always)]
    fn wide(mut self) -> Word<u64> {
        self.word().convert()
    }

    /// Follows what a successful write of these bits did to the chip.
    #[doc(hidden)]
    #[inline(always)]
    fn follow(bits: u64, state: &mut State<Self::Chip>) {
        Self::written(bits as u32, state);
    }

    /// `follow`, as checked-in code may name it.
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

    /// What a plain transaction sends as its pointer.
    #[doc(hidden)]
    #[inline(always)]
    pub const fn __pointer(self) -> u16 {
        self.address() | R::LAYOUT.flags
    }

    pub(crate) fn item(self) -> Item {
        Item {
            port: R::PORT,
            element: self.element(),
        }
    }

    /// The element so many further on, if it is an array.
    pub(crate) fn later(self, elements: usize) -> Self {
        Self {
            element: self.element.wrapping_add(elements as u16),
            ..self
        }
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

/// Changes a register value of any width.
#[doc(hidden)]
#[inline(always)]
pub fn edit<R: RegisterValue>(value: &mut R, change: impl FnOnce(&mut Word<u64>)) {
    let mut word = value.wide();
    change(&mut word);
    *value = R::from_wide(word);
}

/// Prints a register value: its bits, and these fields.
#[doc(hidden)]
pub fn debug<R: RegisterValue>(
    f: &mut fmt::Formatter<'_>,
    name: &str,
    value: R,
    fields: &[(&str, &dyn fmt::Debug)],
) -> fmt::Result {
    let (bits, digits) = (value.wide().bits, 2 * R::LAYOUT.bytes);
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
    /// Its position in the map. Checked-in code may not give it.
    pub index: u32,
    pub address: u16,
    pub count: u32,
    pub stride: u16,
    pub bytes: usize,
    pub little_endian: bool,
    pub reset: u64,
    /// Settings that can be read back.
    pub settings: u64,
    /// Read-only and constant bits.
    pub read_only: u64,
    pub write_only: u64,
    pub pulse: u64,
    pub cleared_by_read: u64,
    /// The clear-on-read bits that are in one field with the next higher bit.
    pub joined: u64,
    pub cleared_by_one: u64,
    pub cleared_by_zero: u64,
    /// Constant and reserved bits.
    pub fixed: u64,
    /// If it has a write lock: the bits that a write can change while that is shut.
    pub unlocked: u64,
    /// Where its part of the driver's memory starts.
    pub memory: usize,
    /// The bits above the address in its pointer.
    pub flags: u16,
    /// It takes more than one plain transaction of up to four bytes.
    pub routed: bool,
    pub traits: u16,
    /// Without any, it is read and stored at its address.
    pub routes: &'static [Route],
    /// The write-back masks: for each byte, the bits to keep and the bits to set in a write that
    /// changes nothing. Checked-in code gives the member this name.
    pub refill: &'static [(u8, u8)],
}

impl Layout {
    pub const BYTE: Self = Self {
        index: u32::MAX,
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
        unlocked: 0,
        memory: 0,
        flags: 0,
        routed: false,
        traits: 0,
        routes: &[],
        refill: &[],
    };

    const fn port(&self) -> Port {
        Port {
            index: self.index,
            address: self.address,
            count: self.count,
            stride: self.stride,
            bytes: if self.traits & COMMAND == 0 {
                self.bytes as u8
            } else {
                0
            },
            little_endian: self.little_endian,
            traits: self.traits,
            routes: self.routes,
            write_back_masks: self.refill,
        }
    }

    /// Whether a change to one field must read the others first.
    #[inline(always)]
    pub const fn has_settings_to_read(&self) -> bool {
        self.settings != 0 && self.traits & BLIND == 0
    }

    /// The alias that puts `bits` in the place of `mask` without a read, if there is one.
    #[inline(always)]
    pub const fn alias(&self, mask: u64, bits: u64) -> Option<u8> {
        if mask & !self.settings != 0 {
            None
        } else if bits == mask && self.traits & SETS != 0 {
            Some(SET)
        } else if bits == 0 && self.traits & CLEARS != 0 {
            Some(CLEAR)
        } else {
            None
        }
    }

    /// Whether a value of the register has a getter, which must show what the chip sent.
    #[inline(always)]
    pub const fn is_readable(&self) -> bool {
        let flags = self.cleared_by_read | self.cleared_by_one | self.cleared_by_zero;
        (self.settings | self.read_only | flags) != 0 && self.traits & BLIND == 0
    }

    /// All bits of each clear-on-read field that has one of `bits`.
    #[inline(always)]
    pub(crate) const fn whole_fields(&self, mut bits: u64) -> u64 {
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
pub struct Word<B = u32> {
    pub bits: B,
    /// The flags that a write should clear.
    pub clears: B,
}

/// What holds a register: `u32`, or `u64` if it is wider.
#[doc(hidden)]
pub trait Bits: Copy + Into<u64> {
    const ZERO: Self;
    /// The low bits.
    fn narrow(bits: u64) -> Self;
}

impl Bits for u32 {
    const ZERO: Self = 0;
    #[inline(always)]
    fn narrow(bits: u64) -> Self {
        bits as Self
    }
}

impl Bits for u64 {
    const ZERO: Self = 0;
    #[inline(always)]
    fn narrow(bits: u64) -> Self {
        bits
    }
}

impl<B: Bits> Word<B> {
    #[inline(always)]
    pub const fn new(bits: B) -> Self {
        Self {
            bits,
            clears: B::ZERO,
        }
    }

    #[inline(always)]
    fn convert<T: Bits>(self) -> Word<T> {
        Word {
            bits: T::narrow(self.bits.into()),
            clears: T::narrow(self.clears.into()),
        }
    }

    /// Puts `bits` in the place of `mask`.
    #[inline(always)]
    pub fn put(&mut self, mask: u64, bits: u64) {
        self.bits = B::narrow((self.bits.into() & !mask) | (bits & mask));
    }

    /// Makes a write clear these flags too.
    #[inline(always)]
    pub fn clear(&mut self, flags: u64) {
        self.clears = B::narrow(self.clears.into() | flags);
    }
}

impl Word<u64> {
    /// The bits that a write sends.
    #[inline(always)]
    pub(crate) const fn to_wire(self, layout: &Layout) -> u64 {
        (self.bits & (layout.settings | layout.write_only | layout.pulse))
            | (layout.reset & layout.fixed)
            | (self.clears & layout.cleared_by_one)
            | (!self.clears & layout.cleared_by_zero)
    }
}
