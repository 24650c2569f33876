//! The rules of registers and transfers, over the tables of a map. It never allocates.
//!
//! Each byte gives a [`ByteReport`] that says where it went and why, and each change of a register an
//! [`RegisterEvent`]. Logs, findings, coverage, failure messages and replay all work from those.

mod addressing;
mod cells;
mod fifo;
mod memory;
mod report;
mod transfer;
mod watchdog;
mod whole;

use regtwin_tables::{Bits, Span, Tables};

pub use memory::Memory;
pub use report::{
    BytePlace, ByteReport, ByteRole, ByteRule, Observer, RegisterCell, RegisterEvent,
};
use transfer::TransferState;
use watchdog::WatchdogTimer;
pub use whole::{SingleStepRegister, SingleStepTable};

/// Owns all that an [`Engine`] needs.
pub trait EngineOwner {
    /// Where the registers are.
    type Memory: Memory;
    /// Who is told what happens.
    type Observer: Observer;

    /// The chip's tables.
    fn tables(&self) -> &Tables<'_>;

    /// Its state.
    fn state(&self) -> &EngineState<Self::Memory>;

    /// The engine, to change the state.
    fn engine(&mut self) -> Engine<'_, Self::Memory, Self::Observer>;
}

/// Everything that changes in a chip. [`Engine`] changes it; the methods here only look.
#[derive(Clone, Debug)]
pub struct EngineState<M> {
    memory: M,
    now: u64,
    /// The bus address, but for the bits that a field supplies.
    address: u8,
    pointer: u16,
    /// The bits of the last pointer that are not decoded.
    pointer_flags: u16,
    transfer: TransferState,
    /// The check byte of what has been on the bus so far.
    crc: u8,
    timer: WatchdogTimer,
    /// The busy time that the next STOP begins.
    busy_micros: u32,
    busy_until: u64,
}

impl<M: Memory> EngineState<M> {
    /// A chip that is powered on at time `ns`. The memory must be zero.
    pub fn new(tables: &Tables<'_>, memory: M, ns: u64) -> Self {
        let mut state = Self {
            memory,
            now: ns,
            address: tables.address,
            pointer: 0,
            pointer_flags: 0,
            transfer: TransferState::IDLE,
            crc: 0,
            timer: WatchdogTimer::default(),
            busy_micros: 0,
            busy_until: 0,
        };
        Engine::new(tables, &mut state, &mut ()).power_on(false);
        state
    }

    #[cfg(test)]
    pub(crate) fn memory(&self) -> &M {
        &self.memory
    }

    /// The time that it has reached, in nanoseconds.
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

    /// The value of a register, write-only fields included. That of a FIFO is its oldest entry.
    #[inline]
    pub fn stored(&self, tables: &Tables<'_>, cell: RegisterCell) -> u64 {
        let register = &tables.registers[cell.register];
        let own = || self.memory.get(register.word_of(cell.element)) & !register.pulse;
        self.oldest(tables, register).unwrap_or_else(own)
    }

    /// The levels of a register's read-only and latched inputs.
    pub fn levels(&self, tables: &Tables<'_>, cell: RegisterCell) -> u64 {
        let register = &tables.registers[cell.register];
        let word = register.word_of(cell.element);
        (self.memory.get(word) & register.live) | self.beside(word, register.conditions_at)
    }

    /// The bits of a register that nothing has given a value yet.
    pub fn unknown(&self, tables: &Tables<'_>, cell: RegisterCell) -> u64 {
        let register = &tables.registers[cell.register];
        self.beside(register.word_of(cell.element), register.unknown_at)
    }

    /// One of the words that follow a register's value, or 0 if it has no such word.
    #[inline]
    fn beside(&self, word: usize, offset: u8) -> u64 {
        match offset {
            0 => 0,
            _ => self.memory.get(word + usize::from(offset)),
        }
    }

    /// Gives the bits of `mask` in one word these values.
    #[inline]
    fn put(&mut self, word: usize, mask: u64, bits: u64) {
        let kept = self.memory.get(word) & !mask;
        self.memory.set(word, kept | (bits & mask));
    }

    /// The same in a word that follows a register's value, if it has that word.
    #[inline]
    fn put_beside(&mut self, word: usize, offset: u8, mask: u64, bits: u64) {
        if offset != 0 {
            self.put(word + usize::from(offset), mask, bits);
        }
    }

    #[inline]
    fn code(&self, tables: &Tables<'_>, Bits(register, mask): Bits) -> u64 {
        let word = tables.registers[register as usize].word_of(0);
        (self.memory.get(word) & mask) >> mask.trailing_zeros()
    }

    #[inline]
    fn holds(&self, tables: &Tables<'_>, condition: Span) -> bool {
        let mut tests = (condition.0 as usize..).zip(condition.of(tables.tests));
        tests.all(|(at, test)| tables.passes(at, self.code(tables, test.0)))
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

/// Runs the tables of a chip on its state, and tells an observer what happens.
pub struct Engine<'a, M, O> {
    tables: &'a Tables<'a>,
    state: &'a mut EngineState<M>,
    observer: &'a mut O,
}

impl<'a, M: Memory, O: Observer> Engine<'a, M, O> {
    /// The state must have been made from these tables.
    #[inline]
    pub fn new(tables: &'a Tables<'a>, state: &'a mut EngineState<M>, observer: &'a mut O) -> Self {
        Self {
            tables,
            state,
            observer,
        }
    }

    /// Gives the chip another bus address, as its address pins would.
    pub fn set_address(&mut self, address: u8) {
        self.state.address = address;
        if let Some((Bits(register, mask), lsb)) = self.tables.address_field {
            let bits = u64::from(address >> lsb) << mask.trailing_zeros();
            self.load(RegisterCell::of(register as usize), mask, bits);
        }
    }

    /// A copy, for a call that is rare. To lend `self` would keep it in memory on the usual way too.
    #[inline(always)]
    fn again(&mut self) -> Engine<'_, M, O> {
        Engine::new(self.tables, self.state, self.observer)
    }

    #[inline(always)]
    fn report(&mut self, event: RegisterEvent) {
        self.observer.event(self.state.now, event);
    }
}
