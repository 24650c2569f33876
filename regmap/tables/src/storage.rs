//! What the bits of each register do, and what resets them.

use crate::{Bits, Span};

/// The masks of one register, or of each element of an array.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Register {
    /// Its own address, or that of element 0.
    pub address: u16,
    /// The distance between the addresses of two elements.
    pub stride: u16,
    /// The number of elements.
    pub count: u32,
    /// Its length on the bus. A command has none: its pointer alone fires its pulse bits.
    pub bytes: u8,
    /// Its least significant byte comes first.
    pub little_endian: bool,
    /// When a read samples it.
    pub snapshot: Snapshot,
    /// Each byte is stored as it arrives, not all with the last.
    pub byte_writes: bool,
    /// The word of memory that holds the value of element 0.
    pub word: u32,
    /// The words of each element: its value, then those of the next four that it needs.
    pub words: u8,
    /// Which word holds the live conditions of latched bits; 0 for none.
    pub conditions_at: u8,
    /// Which word marks the bits whose value is unknown; 0 for none.
    pub unknown_at: u8,
    /// Which word holds a sample, with one after it that says whether it is held; 0 for none.
    pub sample_at: u8,
    /// Which word marks the bits that were unknown when the sample was taken; 0 for none.
    pub sample_unknown_at: u8,
    /// The power-on value.
    pub reset: u64,
    /// Bits that have no power-on value.
    pub unknown: u64,
    /// Bits that a write stores.
    pub stored: u64,
    /// Bits that read 0 whatever they hold.
    pub hidden: u64,
    /// Bits that fire when 1 is written.
    pub pulse: u64,
    /// Bits that follow a hardware level.
    pub live: u64,
    /// Bits that a hardware level sets.
    pub latched: u64,
    /// Stored bits that hardware clears.
    pub cleared_by_hardware: u64,
    /// Bits that a read clears.
    pub cleared_by_read: u64,
    /// Bits that writing 1 clears.
    pub cleared_by_one: u64,
    /// Bits that writing 0 clears.
    pub cleared_by_zero: u64,
    /// Bits that hardware drives, sets or clears.
    pub inputs: u64,
    /// Bits that a host must leave at their power-on value.
    pub reserved: u64,
    /// Bits that, while 1, let the other fields hold any code.
    pub masking: u64,
    /// Its write locks.
    pub locks: Span,
    /// An index into the FIFOs, if it is one.
    pub fifo: Option<u16>,
    /// For how many microseconds after the STOP that follows a write the bus address is NACKed.
    pub busy_micros: u32,
}

impl Register {
    /// One byte that holds nothing.
    pub const DEFAULT: Self = Self {
        address: 0,
        stride: 1,
        count: 1,
        bytes: 1,
        little_endian: false,
        snapshot: Snapshot::Register,
        byte_writes: false,
        word: 0,
        words: 1,
        conditions_at: 0,
        unknown_at: 0,
        sample_at: 0,
        sample_unknown_at: 0,
        reset: 0,
        unknown: 0,
        stored: 0,
        hidden: 0,
        pulse: 0,
        live: 0,
        latched: 0,
        cleared_by_hardware: 0,
        cleared_by_read: 0,
        cleared_by_one: 0,
        cleared_by_zero: 0,
        inputs: 0,
        reserved: 0,
        masking: 0,
        locks: Span::EMPTY,
        fifo: None,
        busy_micros: 0,
    };

    /// How far the `index`th byte on the bus lies from bit 0.
    #[inline]
    pub const fn shift(&self, index: u8) -> u8 {
        8 * if self.little_endian {
            index
        } else {
            self.bytes - 1 - index
        }
    }

    /// The word of memory that holds the value of an element.
    #[inline]
    pub const fn word_of(&self, element: u32) -> usize {
        (self.word + element * self.words as u32) as usize
    }

    /// The own address of an element.
    #[inline]
    pub const fn address_of(&self, element: u32) -> u16 {
        (self.address as u32 + element * self.stride as u32) as u16
    }
}

/// When a read samples a register.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Snapshot {
    /// At the first of its bytes that a transfer reaches.
    Register,
    /// Anew for each byte, so that a value can tear.
    None,
    /// When the read transfer begins, together with all others of this kind.
    Transfer,
    /// At the first byte that is read, and not again until its last byte has been read.
    Held,
}

/// Bits of a register that a write changes only while a condition holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Lock(pub u64, pub Span);

/// A queue behind one register.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fifo {
    /// Its words of memory: the index of the oldest entry, the number of entries, and the entries.
    pub word: u32,
    /// How many entries it holds.
    pub depth: u32,
    /// When it is full, a new entry replaces the oldest and is not dropped.
    pub overwrites: bool,
    /// The field that shows the number of entries.
    pub count: Option<Bits>,
    /// The flag that is set when an entry is lost.
    pub overflow: Option<Bits>,
}

impl Fifo {
    /// One entry, with no flags.
    pub const DEFAULT: Self = Self {
        word: 0,
        depth: 1,
        overwrites: false,
        count: None,
        overflow: None,
    };
}

/// A group of bits that return to their power-on values together.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Domain {
    /// The bits.
    pub resets: Span,
    /// Writing this code to this pulse field triggers it.
    pub key: Option<(Bits, u64)>,
    /// The ranges of other codes that trigger it too.
    pub key_ranges: Span,
    /// Watchdog expiry triggers it.
    pub by_watchdog: bool,
    /// Hardware triggers it.
    pub by_hardware: bool,
    /// It also returns the watchdog to its power-on state.
    pub stops_watchdog: bool,
}

impl Domain {
    /// Nothing triggers it, and it resets nothing.
    pub const DEFAULT: Self = Self {
        resets: Span::EMPTY,
        key: None,
        key_ranges: Span::EMPTY,
        by_watchdog: false,
        by_hardware: false,
        stops_watchdog: false,
    };
}

/// An index into the registers, and the bits of each of its elements that a domain resets.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Reset(pub u32, pub u64);

/// A timer that the host must keep restarting.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Watchdog {
    /// The field that chooses the period. Without one it is the first.
    pub period: Option<Bits>,
    /// The pulse bit that restarts it.
    pub kick: Option<Bits>,
    /// What else restarts it.
    pub feed: Feed,
    /// The flag that expiry sets.
    pub fault: Option<Bits>,
    /// The read-only bit that is 1 from an expiry to the next ACKed data byte.
    pub status: Option<Bits>,
    /// Its power-on state counts as expired.
    pub faulted_at_power_on: bool,
    /// What starts it.
    pub start: Start,
    /// It does not count while all these tests hold, unless there are none.
    pub paused_while: Span,
}

impl Watchdog {
    /// It always runs, and nothing restarts it.
    pub const DEFAULT: Self = Self {
        period: None,
        kick: None,
        feed: Feed::Kick,
        fault: None,
        status: None,
        faulted_at_power_on: false,
        start: Start::PowerOn,
        paused_while: Span::EMPTY,
    };
}

/// What restarts a running watchdog.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Feed {
    /// Only its kick bit.
    Kick,
    /// Any ACKed data byte too.
    Write,
    /// Any ACKed address byte too.
    Access,
}

/// What starts a stopped watchdog.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Start {
    /// It is never stopped: it runs from power-on and again from each expiry.
    PowerOn,
    /// Any ACKed data byte.
    Write,
    /// A kick.
    Kick,
}
