//! Which register and byte a transfer reaches next.

use crate::Span;

/// Addresses at which a register, or each element of an array, appears.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Window {
    /// An index into the registers.
    pub register: u32,
    /// The first address.
    pub first: u16,
    /// The last address.
    pub last: u16,
    /// The highest last address of this window and those before it, which bounds a search.
    pub furthest: u16,
    /// The distance between two elements. At 0 they follow each other at one address.
    pub stride: u16,
    /// The transfers that see it.
    pub direction: Direction,
    /// What a write here does.
    pub write: WriteKind,
    /// It is open while this holds. Of two open windows, the one with more tests is reached.
    pub when: Span,
}

impl Window {
    /// The first register at address 0.
    pub const DEFAULT: Self = Self {
        register: 0,
        first: 0,
        last: 0,
        furthest: 0,
        stride: 1,
        direction: Direction::Both,
        write: WriteKind::Store,
        when: Span::EMPTY,
    };
}

/// Reads, writes or both.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    /// Both.
    Both,
    /// Reads only.
    Read,
    /// Writes only.
    Write,
}

impl Direction {
    /// Whether some transfer has both directions.
    #[inline]
    pub fn meets(self, other: Self) -> bool {
        self == other || self == Self::Both || other == Self::Both
    }
}

/// What a write does to the settings of a register. Except in a store, bits that are 0 do nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum WriteKind {
    /// It replaces them.
    Store,
    /// It sets the bits that are 1.
    Set,
    /// It clears the bits that are 1.
    Clear,
    /// It inverts the bits that are 1.
    Toggle,
}

/// What follows the last byte at one address.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    /// Nothing: a further written byte is NACKed, a further read byte is 0xFF.
    Single,
    /// The pointer stays at its address.
    Hold,
    /// The next address, except that the second follows the first.
    Increment(u16, u16),
    /// The next address within an aligned page; this is the page's size less 1.
    Page(u16),
    /// A new pointer. Only for writes.
    Pointer,
}

impl Step {
    /// The pointer after this step. `mask` has the bits of the pointer that are decoded.
    #[inline]
    pub const fn pointer_after(self, pointer: u16, mask: u16) -> u16 {
        let above = pointer.wrapping_add(1) & mask;
        match self {
            Self::Single | Self::Hold | Self::Pointer => pointer,
            Self::Increment(after, to) if pointer == after => to,
            Self::Increment(..) => above,
            Self::Page(within) => (pointer & !within) | (above & within),
        }
    }

    /// The address of the transfer's next byte, unless the transfer must end or send a new pointer.
    #[inline]
    pub const fn next_address(self, pointer: u16, mask: u16) -> Option<u16> {
        match self {
            Self::Single | Self::Pointer => None,
            _ => Some(self.pointer_after(pointer, mask)),
        }
    }
}

/// A [`Step`] for some transfers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Burst {
    /// The lowest address to which it applies.
    pub first: u16,
    /// The highest.
    pub last: u16,
    /// The transfers to which it applies.
    pub direction: Direction,
    /// It applies only on leaving this register.
    pub register: Option<u32>,
    /// Bits that the master must have set in the pointer.
    pub pointer_bits: u16,
    /// It applies while this holds.
    pub when: Span,
    /// How the pointer moves.
    pub step: Step,
}

impl Burst {
    /// No transfer goes past one register.
    pub const DEFAULT: Self = Self {
        first: 0,
        last: u16::MAX,
        direction: Direction::Both,
        register: None,
        pointer_bits: 0,
        when: Span::EMPTY,
        step: Step::Single,
    };

    /// Whether it applies, as long as `when` holds, to a transfer that leaves `register` at
    /// `pointer`. `flags` are the bits that the master has set above the address.
    #[inline]
    pub fn covers(
        &self,
        pointer: u16,
        flags: u16,
        direction: Direction,
        register: Option<usize>,
    ) -> bool {
        (self.first..=self.last).contains(&pointer)
            && self.direction.meets(direction)
            && flags & self.pointer_bits == self.pointer_bits
            && self
                .register
                .is_none_or(|own| register == Some(own as usize))
    }
}

/// What an address without a register gets.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Undefined {
    /// Its pointer is NACKed.
    Nack,
    /// It acts as a one-byte register that drops writes and reads as this value.
    Reads(u8),
    /// The map leaves it open. The model acts as for `Reads(0xFF)`, and says that it does not know.
    Any,
}

/// The choices on which datasheets differ.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Habits {
    /// Where the pointer rests after a write with data.
    pub after_write: Rest,
    /// Where it rests after a read.
    pub after_read: Rest,
    /// A STOP returns it to 0.
    pub stop_clears_pointer: bool,
    /// A data byte is taken as SCL rises in its eighth bit, not as it falls.
    pub takes_on_rise: bool,
    /// A read loads each byte, with its side effects, together with the byte before it.
    pub reads_ahead: bool,
}

impl Habits {
    /// The choices that most chips make.
    pub const DEFAULT: Self = Self {
        after_write: Rest::Next,
        after_read: Rest::Next,
        stop_clears_pointer: false,
        takes_on_rise: false,
        reads_ahead: false,
    };
}

/// Where the pointer rests when a transfer ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rest {
    /// Where the next byte of the transfer would have gone.
    Next,
    /// At the address of the last byte.
    Last,
    /// At the address of the first byte.
    First,
    /// Beyond the byte that a read has fetched ahead.
    Ahead,
}

/// The check bytes within a transfer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Check {
    /// There are none.
    None,
    /// SMBus packet error checking: a CRC of the whole transaction after each register or command.
    Pec,
    /// A CRC-8 after every `every` bytes of a register, and after its last.
    Crc {
        /// Without the highest term.
        polynomial: u8,
        /// The value before the first byte.
        initial: u8,
        /// How many bytes each covers.
        every: u8,
    },
}

impl Check {
    /// The CRC before any byte.
    #[inline]
    pub const fn initial(self) -> u8 {
        match self {
            Self::Crc { initial, .. } => initial,
            Self::None | Self::Pec => 0,
        }
    }

    /// The CRC after one more byte, highest bit first.
    pub const fn add(self, crc: u8, byte: u8) -> u8 {
        let polynomial = match self {
            Self::Crc { polynomial, .. } => polynomial,
            Self::None | Self::Pec => 0x07,
        };
        let (mut crc, mut bit) = (crc ^ byte, 0);
        while bit < 8 {
            crc = (crc << 1) ^ if crc & 0x80 == 0 { 0 } else { polynomial };
            bit += 1;
        }
        crc
    }
}
