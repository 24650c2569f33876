//! The memory of a model. A FIFO takes room only for the entries that it holds, and decoded
//! addresses are kept until a field changes that a condition tests.

use std::collections::BTreeMap;
use std::fmt;

use regtwin_tables::Tables;

use crate::engine::{DecodeCache, Memory};

/// The words of the registers, and those words of the FIFOs that are not 0.
#[derive(Default)]
pub struct HeapMemory {
    registers: Box<[u64]>,
    fifos: BTreeMap<usize, u64>,
    /// How often a register's word has been given another value.
    pub(super) changes: u64,
    /// Bit `word % 64` is set for each word that a condition tests. It is 0 if no address or burst
    /// rule has a condition, and then there is no cache.
    tested_words: u64,
    /// Made on first use, since many copies of a model never need one.
    cache: Option<Box<DecodeCache>>,
}

impl HeapMemory {
    /// Memory for one chip, all zero.
    pub(super) fn new(tables: &Tables<'_>) -> Self {
        let ends = tables.registers.iter().map(|r| r.word_of(r.count));
        let has_conditions = tables.windows.iter().any(|window| !window.when.is_empty())
            || tables.bursts.iter().any(|rule| !rule.when.is_empty());
        let tests = tables.tests.iter().filter(|_| has_conditions);
        let words = tests.map(|test| tables.registers[test.0.0 as usize].word_of(0));
        Self {
            registers: vec![0; ends.max().unwrap_or(0)].into(),
            fifos: BTreeMap::new(),
            changes: 0,
            tested_words: words.fold(0, |all, word| all | (1 << (word % 64))),
            cache: None,
        }
    }

    #[inline]
    fn clear_cache(&mut self) {
        if let Some(cache) = &mut self.cache {
            cache.clear();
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
        let Some(place) = self.registers.get_mut(word) else {
            return self.set_fifo_word(word, value);
        };
        let differs = std::mem::replace(place, value) != value;
        self.changes += u64::from(differs);
        if (self.tested_words >> (word % 64)) & 1 == 1 && differs {
            self.clear_cache();
        }
    }

    #[inline(always)]
    fn decode_cache(&self) -> Option<&DecodeCache> {
        self.cache.as_deref()
    }

    fn decode_cache_mut(&mut self) -> Option<&mut DecodeCache> {
        (self.tested_words != 0).then(|| &mut **self.cache.get_or_insert_default())
    }
}

/// Shows the chip's words, without the cache and the count, which are no part of the chip.
impl fmt::Debug for HeapMemory {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("HeapMemory")
            .field("registers", &self.registers)
            .field("fifos", &self.fifos)
            .finish_non_exhaustive()
    }
}

impl Clone for HeapMemory {
    fn clone(&self) -> Self {
        Self {
            registers: self.registers.clone(),
            fifos: self.fifos.clone(),
            cache: None,
            ..*self
        }
    }

    // The derived method would allocate the registers again, and lock-step copies a model often.
    fn clone_from(&mut self, other: &Self) {
        self.registers.clone_from(&other.registers);
        self.fifos.clone_from(&other.fifos);
        (self.changes, self.tested_words) = (other.changes, other.tested_words);
        self.clear_cache();
    }
}

#[cfg(test)]
mod tests {
    use regtwin_map::Lowered;

    use super::*;
    use crate::engine::{Engine, EngineState, RegisterCell};

    /// An array has no cache, so the engine decodes each of its addresses afresh.
    #[test]
    fn cached_addresses_follow_each_change_of_bank() {
        const IOCON: [u8; 2] = [0x0A, 0x05];
        let yaml = include_bytes!("../../../regmap/maps/mcp23017.yaml");
        let lowered = Lowered::new(&regtwin_map::parse("mcp23017", yaml).unwrap().map);
        let tables = lowered.tables();
        let iocon = RegisterCell::of(tables.tests[0].0.0 as usize);
        let mut cached = EngineState::new(&tables, HeapMemory::new(&tables), 0);
        let mut plain = EngineState::new(&tables, [0u8; 32], 0);
        let mut saved = (cached.clone(), plain.clone());
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..20_000 {
            let (action, byte, pointer) = (random.u8(..64), random.u8(..), random.u8(..0x1C));
            macro_rules! act {
                ($state:ident, $saved:expr) => {{
                    let mut nobody = ();
                    let mut engine = Engine::new(&tables, &mut $state, &mut nobody);
                    let mut reports = Vec::new();
                    match action {
                        0 => engine.reset_domain(0),
                        1 => engine.load(iocon, 0xFF, byte.into()),
                        2 => $saved = $state.clone(),
                        3 => $state.copy_from(&$saved),
                        4..8 => reports.extend([
                            engine.start(0x20, false),
                            engine.write(IOCON[usize::from(action % 2)]),
                            engine.write(byte),
                        ]),
                        8..24 => reports.extend([engine.start(0x20, false), engine.write(pointer)]),
                        24..36 => reports.push(engine.write(byte)),
                        _ => {
                            reports.extend([engine.start(0x20, true), engine.read(), engine.read()])
                        }
                    }
                    reports
                }};
            }
            assert_eq!(act!(cached, saved.0), act!(plain, saved.1));
        }
        assert!(cached.memory().cache.is_some());
    }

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
