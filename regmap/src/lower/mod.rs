//! Lowers a checked map to the tables that the engine runs.

mod addressing;
mod storage;

use regtwin_tables::{self as tables, Bits, Span, Tables, Test, Window};

use crate::{FieldId, Map};

/// Owns the tables of one map.
#[derive(Clone, Debug)]
pub struct Lowered {
    /// All but the slices.
    scalars: Tables<'static>,
    bursts: Vec<tables::Burst>,
    registers: Vec<tables::Register>,
    windows: Vec<Window>,
    index: Vec<u16>,
    tests: Vec<Test>,
    locks: Vec<tables::Lock>,
    fifos: Vec<tables::Fifo>,
    domains: Vec<tables::Domain>,
    resets: Vec<tables::Reset>,
    sampled_at_start: Vec<u32>,
    periods: Vec<u32>,
}

impl Lowered {
    /// Lowers a map.
    pub fn new(map: &Map) -> Self {
        let mut lowered = Self {
            scalars: Tables::DEFAULT,
            bursts: Vec::new(),
            registers: Vec::new(),
            windows: Vec::new(),
            index: Vec::new(),
            tests: Vec::new(),
            locks: Vec::new(),
            fifos: Vec::new(),
            domains: Vec::new(),
            resets: Vec::new(),
            sampled_at_start: Vec::new(),
            periods: Vec::new(),
        };
        lowered.add_registers(map);
        lowered.add_domains(map);
        lowered.add_watchdog(map);
        lowered.add_transfers(map);
        lowered.add_windows(map);
        lowered
    }

    /// The tables.
    pub fn tables(&self) -> Tables<'_> {
        Tables {
            bursts: &self.bursts,
            registers: &self.registers,
            windows: &self.windows,
            index: &self.index,
            tests: &self.tests,
            locks: &self.locks,
            fifos: &self.fifos,
            domains: &self.domains,
            resets: &self.resets,
            sampled_at_start: &self.sampled_at_start,
            periods: &self.periods,
            ..self.scalars
        }
    }

    /// The condition that each of some fields has a code.
    fn condition(&mut self, map: &Map, codes: impl IntoIterator<Item = (FieldId, u64)>) -> Span {
        let tests = codes
            .into_iter()
            .map(|(id, code)| Test(bits(map, id), code));
        append(&mut self.tests, tests)
    }
}

fn bits(map: &Map, id: FieldId) -> Bits {
    Bits(id.register as u32, map.field(id).mask())
}

fn append<T>(table: &mut Vec<T>, entries: impl IntoIterator<Item = T>) -> Span {
    let start = table.len() as u32;
    table.extend(entries);
    match table.len() as u32 {
        end if end == start => Span::EMPTY,
        end => Span(start, end),
    }
}
