//! The data that changes in a chip, and ways to look at it.
//!
//! A register's value is one word of the [`Memory`]. Some registers have *side words* after it: the
//! conditions that set its latches, its unknown bits, and a sample that a read has taken.

use regtwin_tables::{Bits, Register, Span, Tables};

use super::report::AddressTarget;
use super::{ByteReport, Memory, RegisterCell};

/// Everything that changes in a chip. [`Engine`](super::Engine) changes it; the methods here only look.
#[derive(Clone, Debug)]
pub struct EngineState<M> {
    pub(super) memory: M,
    pub(super) now: u64,
    /// The bus address, but for the bits that a field supplies.
    pub(super) address: u8,
    pub(super) pointer: u16,
    /// The bits of the last pointer that are not decoded.
    pub(super) pointer_flags: u16,
    pub(super) transfer: TransferState,
    /// The check byte of what has been on the bus so far.
    pub(super) crc: u8,
    /// An unknown bit has gone into `crc`.
    pub(super) crc_is_unknown: bool,
    pub(super) timer: WatchdogTimer,
    /// The busy time that the next STOP begins.
    pub(super) busy_micros: u32,
    pub(super) busy_until: u64,
}

/// What the slave expects next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum TransferPhase {
    Idle,
    PointerHigh,
    PointerLow,
    Writing,
    Reading,
    /// The transfer may have one register or command, and that has been written.
    Written,
    /// The transfer may have one register, and that has been read.
    Read,
}

/// How far the transfer since the last START has come.
#[derive(Clone, Copy, Debug)]
pub(super) struct TransferState {
    pub(super) phase: TransferPhase,
    /// The register that is partly transferred, with the index of its next byte.
    pub(super) partial: Option<AddressTarget>,
    /// The pointer or register being received, or the sample being sent.
    pub(super) buffer: u64,
    /// In a write, the bits of `buffer` that have been received. In a read, its unknown bits.
    pub(super) buffer_mask: u64,
    /// A check byte comes next.
    pub(super) check_due: bool,
    /// The write that the check byte will complete.
    pub(super) unchecked: Option<AddressTarget>,
    /// The next element of a block.
    pub(super) element: u32,
    /// The registers and undefined addresses passed so far.
    pub(super) nth: u32,
    /// The pointer at the first data byte, and at the latest.
    pub(super) reached: Option<(u16, u16)>,
    /// A byte that has been loaded and not yet sent.
    pub(super) ahead: Option<ByteReport>,
}

impl TransferState {
    pub const IDLE: Self = Self {
        phase: TransferPhase::Idle,
        partial: None,
        buffer: 0,
        buffer_mask: 0,
        check_due: false,
        unchecked: None,
        element: 0,
        nth: 0,
        reached: None,
        ahead: None,
    };
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct WatchdogTimer {
    pub(super) started: bool,
    /// Nanoseconds counted so far.
    pub(super) count: u64,
    /// The watchdog has expired, and no data byte has been ACKed since.
    pub(super) faulted: bool,
    pub(super) expiries: u64,
    /// The chip keeps the count at zero.
    pub(super) held: bool,
}

impl<M: Memory> EngineState<M> {
    /// A chip at time `ns` whose registers have not been given their power-on values.
    pub(super) fn unpowered(tables: &Tables<'_>, memory: M, ns: u64) -> Self {
        Self {
            memory,
            now: ns,
            address: tables.address,
            pointer: 0,
            pointer_flags: 0,
            transfer: TransferState::IDLE,
            crc: 0,
            crc_is_unknown: false,
            timer: WatchdogTimer::default(),
            busy_micros: 0,
            busy_until: 0,
        }
    }

    #[cfg(feature = "std")]
    pub(crate) fn memory(&self) -> &M {
        &self.memory
    }

    /// The time that the chip has reached, in nanoseconds.
    #[inline]
    pub fn now(&self) -> u64 {
        self.now
    }

    /// The register pointer.
    #[inline]
    pub fn pointer(&self) -> u16 {
        self.pointer
    }

    /// Moves the register pointer, as if it had been there all along.
    pub fn set_pointer(&mut self, pointer: u16) {
        self.pointer = pointer;
    }

    /// The bus address in force.
    #[inline]
    pub fn address(&self, tables: &Tables<'_>) -> u8 {
        let Some((field @ Bits(_, mask), lsb)) = tables.address_field else {
            return self.address;
        };
        let given = ((mask >> mask.trailing_zeros()) as u8) << lsb;
        (self.address & !given) | ((self.code(tables, field) as u8) << lsb)
    }

    /// Until when the bus address is NACKed.
    pub fn busy_until(&self) -> u64 {
        self.busy_until
    }

    /// NACKs the bus address until time `ns`, or ends a busy time.
    pub fn set_busy_until(&mut self, ns: u64) {
        self.busy_until = ns;
    }

    /// The value of a register, write-only fields included. For a FIFO, its oldest entry.
    #[inline(always)]
    pub fn stored(&self, tables: &Tables<'_>, cell: RegisterCell) -> u64 {
        let register = &tables.registers[cell.register];
        let own = self.memory.get(register.word_of(cell.element)) & !register.pulse;
        match register.fifo {
            None => own,
            Some(_) => self.oldest(tables, register).unwrap_or(own),
        }
    }

    /// The levels of a register's read-only and latched inputs.
    pub fn levels(&self, tables: &Tables<'_>, cell: RegisterCell) -> u64 {
        let register = &tables.registers[cell.register];
        let word = register.word_of(cell.element);
        (self.memory.get(word) & register.live) | self.side_word(word, register.conditions_at)
    }

    /// The bits of a register that nothing has given a value yet.
    pub fn unknown(&self, tables: &Tables<'_>, cell: RegisterCell) -> u64 {
        let register = &tables.registers[cell.register];
        self.side_word(register.word_of(cell.element), register.unknown_at)
    }

    /// The side word at `offset` from a register's `word`. An offset of 0 means that the register
    /// has no such word, and gives 0.
    #[inline]
    pub(super) fn side_word(&self, word: usize, offset: u8) -> u64 {
        match offset {
            0 => 0,
            _ => self.memory.get(word + usize::from(offset)),
        }
    }

    /// Gives the bits of `mask` in one word these values.
    #[inline]
    pub(super) fn set_bits(&mut self, word: usize, mask: u64, bits: u64) {
        let kept = self.memory.get(word) & !mask;
        self.memory.set(word, kept | (bits & mask));
    }

    /// Gives the bits of `mask` in a side word these values, if the register has that word.
    #[inline]
    pub(super) fn set_side_bits(&mut self, word: usize, offset: u8, mask: u64, bits: u64) {
        if offset != 0 {
            self.set_bits(word + usize::from(offset), mask, bits);
        }
    }

    /// Copies the value of the register at `word` into its sample, with the bits that are unknown.
    #[inline]
    pub(super) fn take_sample(&mut self, register: &Register, word: usize) {
        let (value, unknown) = (
            self.memory.get(word),
            self.side_word(word, register.unknown_at),
        );
        self.set_side_bits(word, register.sample_at, !0, value);
        self.set_side_bits(word, register.sample_unknown_at, !0, unknown);
    }

    /// The code that a field holds.
    #[inline]
    pub(super) fn code(&self, tables: &Tables<'_>, Bits(register, mask): Bits) -> u64 {
        let word = tables.registers[register as usize].word_of(0);
        (self.memory.get(word) & mask) >> mask.trailing_zeros()
    }

    /// Whether every test of a condition passes.
    #[inline(always)]
    pub(super) fn holds(&self, tables: &Tables<'_>, condition: Span) -> bool {
        let mut tests = condition.0 as usize..condition.1 as usize;
        tests.all(|at| tables.passes(at, self.code(tables, tables.tests[at].0)))
    }
}

impl<M: Clone + Default> EngineState<M> {
    /// Becomes a copy of another state of the same chip, in its own memory.
    pub fn copy_from(&mut self, other: &Self) {
        let mut memory = core::mem::take(&mut self.memory);
        memory.clone_from(&other.memory);
        *self = Self { memory, ..*other };
    }
}
