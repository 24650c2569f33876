//! What the engine says about each byte and each register.

use regtwin_tables::WriteKind;

/// One register, or one element of an array.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct RegisterCell {
    /// An index into the map's registers.
    pub register: usize,
    /// The element of an array; otherwise 0.
    pub element: u32,
}

impl RegisterCell {
    /// A register that is no array, or element 0 of one.
    pub const fn of(register: usize) -> Self {
        Self {
            register,
            element: 0,
        }
    }
}

/// The register and byte that an address reaches.
#[derive(Clone, Copy, Debug)]
pub(super) struct AddressTarget {
    pub register: u32,
    pub element: u32,
    /// Which of its bytes the address names; 0 unless bytes have addresses.
    pub index: u8,
    pub write: WriteKind,
    /// The elements of the array follow each other at this one address.
    pub is_block: bool,
}

impl AddressTarget {
    #[inline(always)]
    pub fn cell(self) -> RegisterCell {
        RegisterCell {
            register: self.register as usize,
            element: self.element,
        }
    }
}

/// What a byte is to the slave.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum ByteRole {
    /// Nothing: the slave is not addressed.
    #[default]
    Idle,
    /// The bus address and the direction.
    Address,
    /// The pointer, or a part of it.
    Pointer,
    /// Data from the master, or its check byte.
    Write,
    /// Data for the master, or its check byte.
    Read,
}

/// The byte of a register that a data byte reached.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct BytePlace {
    /// The register.
    pub cell: RegisterCell,
    /// How far up the register the byte lies, in bits.
    pub shift: u8,
    /// The transfer comes to the register with this byte.
    pub first: bool,
    /// It is the register's last byte on the bus.
    pub last: bool,
}

/// Why a byte was refused or dropped, or did not come from a register.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ByteRule {
    /// The transfer is another device's, or has ended for this one.
    NotAddressed,
    /// The chip is in its busy time.
    Busy,
    /// There is no register at the pointer.
    Undefined,
    /// There is none, and the map leaves open what happens.
    LeftOpen,
    /// The transfer has had its one register or command.
    NoBurst,
    /// A write lock kept some bits from changing.
    Locked,
    /// The check byte is wrong.
    WrongCheck,
    /// The transfer ended before the check byte of a write.
    MissingCheck,
    /// The FIFO has no entry.
    FifoEmpty,
    /// The FIFO has no room, so an entry was lost.
    FifoFull,
}

/// What one byte on the bus did.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ByteReport {
    /// What it was to the slave.
    pub role: ByteRole,
    /// The byte itself.
    pub value: u8,
    /// The slave ACKed it. Never for a byte that is read.
    pub ack: bool,
    /// The pointer at which data was taken or loaded; for a pointer's last byte, that pointer.
    pub pointer: u16,
    /// The register's byte behind it, if any.
    pub place: Option<BytePlace>,
    /// It is a pointer that names a command.
    pub is_command: bool,
    /// It is a check byte.
    pub is_check: bool,
    /// How many registers and undefined addresses the transfer had passed before it.
    pub nth: u32,
    /// The bits of a byte that is read whose value the map does not give.
    pub unknown: u8,
    /// Why it did not do the usual thing.
    pub rule: Option<ByteRule>,
}

/// Something that happened to a chip's registers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum RegisterEvent {
    /// A read sampled a register.
    Read {
        /// The register.
        cell: RegisterCell,
        /// What the master gets.
        value: u64,
    },
    /// A write or a command has acted on a register. The resets that it triggers follow.
    Written {
        /// The register.
        cell: RegisterCell,
        /// The bits written, and the stored value in any others.
        value: u64,
        /// The bits written.
        mask: u64,
    },
    /// Hardware changed a register through its inputs.
    Driven {
        /// The register.
        cell: RegisterCell,
        /// The levels or strobes.
        value: u64,
        /// The inputs.
        mask: u64,
    },
    /// A rule stopped what the master asked for.
    Refused {
        /// Which.
        rule: ByteRule,
        /// The pointer.
        pointer: u16,
        /// The register there, if any.
        cell: Option<RegisterCell>,
    },
    /// The master restarted the watchdog.
    Kick,
    /// A domain was reset; this is its index.
    Reset(usize),
    /// The watchdog expired. The resets that it triggers follow.
    Expiry,
    /// The watchdog is about to reset settings that differ from their power-on values.
    Undone {
        /// The register.
        cell: RegisterCell,
        /// The bits that differ.
        bits: u64,
    },
    /// This many events of expiries that repeat each other are not reported.
    Skipped(u64),
    /// Power was removed and restored.
    PowerCycle,
}

/// Takes the events of an engine.
pub trait Observer {
    /// How many of a run of equal watchdog expiries it wants to see, counted from the last.
    const EXPIRIES: u64;

    /// An event at time `ns`.
    fn event(&mut self, ns: u64, event: RegisterEvent);
}

impl Observer for () {
    const EXPIRIES: u64 = 0;

    #[inline]
    fn event(&mut self, _: u64, _: RegisterEvent) {}
}
