//! Queues behind registers.

use regtwin_tables::{Bits, Fifo, Register, Tables};

use super::{Engine, EngineState, Memory, Observer, RegisterCell};

impl<M: Memory> EngineState<M> {
    /// How many entries the FIFO of a register holds; 0 if it has none.
    pub fn entries(&self, tables: &Tables<'_>, cell: RegisterCell) -> u32 {
        fifo(tables, &tables.registers[cell.register])
            .map_or(0, |fifo| self.oldest_and_count(fifo).1)
    }

    /// The entry that would be taken next from the FIFO of a register.
    #[cold]
    pub(super) fn oldest(&self, tables: &Tables<'_>, register: &Register) -> Option<u64> {
        let fifo = fifo(tables, register)?;
        let (oldest, entries) = self.oldest_and_count(fifo);
        (entries > 0).then(|| self.memory.get(entry_word(fifo, oldest)))
    }

    /// The index of the oldest entry, and the number of entries.
    fn oldest_and_count(&self, fifo: &Fifo) -> (u32, u32) {
        let word = fifo.word as usize;
        (
            self.memory.get(word) as u32,
            self.memory.get(word + 1) as u32,
        )
    }
}

#[inline]
fn fifo<'a>(tables: &Tables<'a>, register: &Register) -> Option<&'a Fifo> {
    tables.fifos.get(usize::from(register.fifo?))
}

#[inline]
fn entry_word(fifo: &Fifo, index: u32) -> usize {
    (fifo.word + 2 + index % fifo.depth) as usize
}

impl<M: Memory, O: Observer> Engine<'_, M, O> {
    /// Adds an entry to the FIFO of a register. Gives whether there was room.
    pub fn push(&mut self, cell: RegisterCell, value: u64) -> bool {
        let Some(fifo) = fifo(self.tables, &self.tables.registers[cell.register]) else {
            return false;
        };
        let (oldest, entries) = self.state.oldest_and_count(fifo);
        let has_room = entries < fifo.depth;
        if has_room || fifo.overwrites {
            self.state
                .memory
                .set(entry_word(fifo, oldest + entries), value);
            self.set_oldest_and_count(
                fifo,
                oldest + u32::from(!has_room),
                entries + u32::from(has_room),
            );
        }
        if let Some(Bits(register, mask)) = fifo.overflow.filter(|_| !has_room) {
            self.load(RegisterCell::of(register as usize), mask, mask);
        }
        has_room
    }

    /// Takes the oldest entry from the FIFO of a register.
    pub fn pop(&mut self, cell: RegisterCell) -> Option<u64> {
        let fifo = fifo(self.tables, &self.tables.registers[cell.register])?;
        let (oldest, entries) = self.state.oldest_and_count(fifo);
        self.set_oldest_and_count(fifo, oldest + 1, entries.checked_sub(1)?);
        Some(self.take_entry(fifo, oldest))
    }

    /// Leaves 0 in the entry's word, which frees that word in a model on a host.
    fn take_entry(&mut self, fifo: &Fifo, index: u32) -> u64 {
        let value = self.state.memory.get(entry_word(fifo, index));
        self.state.memory.set(entry_word(fifo, index), 0);
        value
    }

    pub(super) fn empty_fifo(&mut self, register: &Register) {
        if let Some(fifo) = fifo(self.tables, register) {
            let (oldest, entries) = self.state.oldest_and_count(fifo);
            for index in oldest..oldest + entries {
                self.take_entry(fifo, index);
            }
            self.set_oldest_and_count(fifo, 0, 0);
        }
    }

    pub(super) fn set_oldest_and_count(&mut self, fifo: &Fifo, oldest: u32, entries: u32) {
        let (memory, word) = (&mut self.state.memory, fifo.word as usize);
        memory.set(word, (oldest % fifo.depth).into());
        memory.set(word + 1, entries.into());
        if let Some(Bits(register, mask)) = fifo.count {
            let lsb = mask.trailing_zeros();
            let shown = u64::from(entries).min(mask >> lsb);
            self.load(RegisterCell::of(register as usize), mask, shown << lsb);
        }
    }
}
