//! The parts of a checked map that say how a transfer reaches storage.

use regtwin_tables::{Direction, Snapshot, WriteKind};

use crate::{CodeSet, FieldId};

/// Holds while each of these fields has one of its codes. An empty one always holds. Sorted by field.
pub type Condition = Vec<(FieldId, CodeSet)>;

/// What follows the last byte at one address.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BurstMode {
    /// Nothing: a further written byte is NACKed, a further read byte is 0xFF.
    Single,
    /// The pointer stays at its address.
    Hold,
    /// The next address.
    Increment {
        /// After this address the pointer goes to `wrap_to`.
        wrap_after: u16,
        /// Where it goes then.
        wrap_to: u16,
        /// Writes stay within aligned pages of this many addresses, a power of two.
        write_page: Option<u32>,
        /// Reads stay within aligned pages of this many addresses, a power of two.
        read_page: Option<u32>,
    },
    /// In a write, a new pointer. In a read it is `Single`.
    Pairs,
}

/// A [`BurstMode`] for some transfers. It is chosen anew at each address that a transfer leaves.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct BurstRule {
    /// The lowest and the highest address to which it applies.
    pub addresses: (u16, u16),
    /// The transfers to which it applies.
    pub direction: Direction,
    /// Bits above those that are decoded, which the master must have set in its last pointer.
    pub pointer_flags: u16,
    /// It applies while this holds.
    pub when: Condition,
    /// How the pointer moves.
    pub burst: BurstMode,
}

/// What an address without a register gets.
pub use regtwin_tables::Undefined;

/// A further address of a register, or of element 0 of an array.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Alias {
    /// The address.
    pub address: u16,
    /// The transfers that see it.
    pub direction: Direction,
    /// What a write here does to the register's settings.
    pub write: WriteKind,
    /// It is there while this holds.
    pub when: Condition,
}

/// A register at its own address or at an [`Alias`].
#[derive(Clone, Copy, Debug)]
pub struct View<'a> {
    /// The address, or that of element 0.
    pub address: u16,
    /// The transfers that see it.
    pub direction: Direction,
    /// What a write here does to the register's settings.
    pub write: WriteKind,
    /// It is there while this holds.
    pub when: &'a Condition,
}

/// How a register is reached, beyond its address. The default is a plain register.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct RegisterAddressing {
    /// The transfers that see it at its own address.
    pub direction: Direction,
    /// The register is at its own address while this holds. Where the conditions of two registers at
    /// one address both hold, the one that tests more fields is reached.
    pub when: Condition,
    /// Its further addresses.
    pub aliases: Vec<Alias>,
    /// When a read samples it.
    pub snapshot: Snapshot,
    /// Each byte is stored as it arrives, not all with the last. Only if it has several.
    pub byte_writes: bool,
    /// Its pointer alone fires its one `pulse` field, at bit 0, and it has no data.
    pub is_command: bool,
    /// Its write lock.
    pub lock: Option<WriteLock>,
    /// The queue behind it.
    pub fifo: Option<FifoSpec>,
    /// For how many microseconds after the STOP that follows a write the bus address is NACKed.
    pub busy_micros: u32,
}

impl Default for RegisterAddressing {
    fn default() -> Self {
        Self {
            direction: Direction::Both,
            when: Vec::new(),
            aliases: Vec::new(),
            snapshot: Snapshot::Register,
            byte_writes: false,
            is_command: false,
            lock: None,
            fifo: None,
            busy_micros: 0,
        }
    }
}

/// Bits that a write changes only while a condition holds. It is tested before the write.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct WriteLock {
    /// The bits of the locked fields.
    pub mask: u64,
    /// When they can be written.
    pub open_when: Condition,
}

/// A queue behind a register. If its fields are `ro`, hardware adds entries and reads take them; if
/// `wo`, writes add them and hardware takes them; if `rw`, writes add them and reads take them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct FifoSpec {
    /// How many entries it holds.
    pub depth: u32,
    /// When it is full, a new entry replaces the oldest and is not dropped.
    pub overwrites: bool,
    /// The `ro` field that shows the number of entries. Hardware cannot drive it.
    pub count: Option<FieldId>,
    /// The `rc`, `w1c` or `w0c` flag that is set when an entry is lost. Hardware cannot drive it.
    pub overflow: Option<FieldId>,
}
