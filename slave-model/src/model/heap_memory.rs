//! The memory of a model, in which a FIFO takes room only for the entries that it holds.

use std::collections::BTreeMap;

use regtwin_tables::Tables;

use crate::engine::Memory;

/// The words of the registers, and those words of the FIFOs that are not 0.
#[derive(Debug, Default)]
pub struct HeapMemory {
    registers: Box<[u64]>,
    fifos: BTreeMap<usize, u64>,
}

impl HeapMemory {
    /// Memory for one chip, all zero.
    pub(super) fn new(tables: &Tables<'_>) -> Self {
        let ends = tables.registers.iter().map(|r| r.word_of(r.count));
        Self {
            registers: vec![0; ends.max().unwrap_or(0)].into(),
            fifos: BTreeMap::new(),
        }
    }

    #[cold]
    fn fifo_word(&self, word: usize) -> u64 {
        self.fifos.get(&word).copied().unwrap_or(0)
    }

    #[cold]
    fn set_fifo_word(&mut self, word: usize, value: u64) {
        match value {
            0 => self.fifos.remove(&word),
            _ => self.fifos.insert(word, value),
        };
    }
}

impl Memory for HeapMemory {
    #[inline]
    fn get(&self, word: usize) -> u64 {
        match self.registers.get(word) {
            Some(&value) => value,
            None => self.fifo_word(word),
        }
    }

    #[inline]
    fn set(&mut self, word: usize, value: u64) {
        match self.registers.get_mut(word) {
            Some(place) => *place = value,
            None => self.set_fifo_word(word, value),
        }
    }
}

impl Clone for HeapMemory {
    fn clone(&self) -> Self {
        Self {
            registers: self.registers.clone(),
            fifos: self.fifos.clone(),
        }
    }

    // The derived method would allocate the registers again, and lock-step copies a model often.
    fn clone_from(&mut self, other: &Self) {
        self.registers.clone_from(&other.registers);
        self.fifos.clone_from(&other.fifos);
    }
}

#[cfg(test)]
mod tests {
    use regtwin_map::Lowered;

    use super::*;
    use crate::engine::{Engine, EngineState, RegisterCell};

    #[test]
    fn a_fifo_takes_memory_for_what_it_holds() {
        let yaml = "{format: 1, device: {name: q, address: 0x20, burst: single, undefined: nack},
            registers: {
            DATA: {address: 0, access: ro, fifo: {depth: 65536, when_full: drop_oldest}},
            MODE: {address: 1, access: rw, reset: 0}}}";
        let lowered = Lowered::new(&regtwin_map::parse("q", yaml.as_bytes()).unwrap().map);
        let (tables, data) = (lowered.tables(), RegisterCell::of(0));
        let mut state = EngineState::new(&tables, HeapMemory::new(&tables), 0);
        let words = |state: &EngineState<HeapMemory>| {
            let memory = state.memory();
            memory.registers.len() + memory.fifos.len()
        };
        let empty = words(&state);
        assert!(empty < 8, "{empty}");
        for value in 1..=100_000 {
            let mut nobody = ();
            let mut engine = Engine::new(&tables, &mut state, &mut nobody);
            engine.push(data, value);
            assert_eq!(
                (value > 3).then(|| engine.pop(data).unwrap()),
                value.checked_sub(3).filter(|&v| v > 0)
            );
        }
        // Three entries, their number, and the index of the oldest.
        assert_eq!(words(&state), empty + 5);
        Engine::new(&tables, &mut state, &mut ()).power_cycle();
        assert_eq!(words(&state), empty);
    }
}
