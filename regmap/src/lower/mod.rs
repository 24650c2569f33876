//! Lowers a checked map to the tables that the engine runs.

mod addressing;
mod storage;

use regtwin_tables::{self as tables, Bits, Span, Tables, Test, Window};

use crate::{CodeSet, FieldId, Map};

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
    test_ranges: Vec<Span>,
    ranges: Vec<(u64, u64)>,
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
            test_ranges: Vec::new(),
            ranges: Vec::new(),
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
            test_ranges: &self.test_ranges,
            ranges: &self.ranges,
            locks: &self.locks,
            fifos: &self.fifos,
            domains: &self.domains,
            resets: &self.resets,
            sampled_at_start: &self.sampled_at_start,
            periods: &self.periods,
            ..self.scalars
        }
    }

    /// The condition that each of some fields has one of its codes.
    fn condition(&mut self, map: &Map, tests: &[(FieldId, CodeSet)]) -> Span {
        for (at, (_, codes)) in (self.tests.len()..).zip(tests) {
            let ranges = self.add_ranges(codes);
            if !ranges.is_empty() {
                self.test_ranges.resize(at, Span::EMPTY);
                self.test_ranges.push(ranges);
            }
        }
        let tests = tests
            .iter()
            .map(|(id, codes)| Test(bits(map, *id), codes.first()));
        append(&mut self.tests, tests)
    }

    /// The runs of a set, if it has several codes.
    fn add_ranges(&mut self, codes: &CodeSet) -> Span {
        append(
            &mut self.ranges,
            codes.ends().filter(|_| codes.only().is_none()),
        )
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
