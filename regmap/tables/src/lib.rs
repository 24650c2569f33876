//! The storage and addressing of one chip as flat tables: what `regtwin-map` lowers a map to, the
//! macro emits as constants, and the engine runs. They hold no names, units or scales.
//!
//! Generated code that users check in names these items, and takes what it leaves out from a
//! `DEFAULT`. So members may be added, and none may be renamed or change its meaning.

#![no_std]

mod addressing;
mod references;
mod storage;

pub use addressing::{Burst, Check, Direction, Habits, Rest, Step, Undefined, Window, WriteKind};
pub use references::{Bits, Span, Test};
pub use storage::{Domain, Feed, Fifo, Lock, Register, Reset, Snapshot, Start, Watchdog};

/// All the tables of one chip.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Tables<'a> {
    /// The 7-bit bus address at power-on.
    pub address: u8,
    /// The field that supplies bits of the bus address, and the address bit of its lowest bit.
    pub address_field: Option<(Bits, u8)>,
    /// The length of the pointer: 0, 1 or 2.
    pub pointer_bytes: u8,
    /// The bits of the pointer that are decoded.
    pub pointer_mask: u16,
    /// Each byte of a register has an address of its own.
    pub byte_addressed: bool,
    /// What an address without a register gets.
    pub undefined: Undefined,
    /// The choices on which datasheets differ.
    pub habits: Habits,
    /// The check bytes within a transfer.
    pub check: Check,
    /// How the pointer moves where no rule of `bursts` applies.
    pub step: Step,
    /// The burst rules, which override `step`; the first that applies is taken.
    pub bursts: &'a [Burst],
    /// The registers, in the map's order.
    pub registers: &'a [Register],
    /// Where the registers appear, sorted by first address.
    pub windows: &'a [Window],
    /// For the lowest addresses: 0 for no window, 1 more than the index of the only window, if that
    /// is always open both ways, or else [`Tables::SEARCH`].
    pub index: &'a [u16],
    /// The parts of all conditions.
    pub tests: &'a [Test],
    /// For each test, the `ranges` of other codes that pass it. It ends with the last that has any.
    pub test_ranges: &'a [Span],
    /// The first and last codes of the runs that tests and keys accept.
    pub ranges: &'a [(u64, u64)],
    /// The write locks of all registers.
    pub locks: &'a [Lock],
    /// The FIFOs of all registers.
    pub fifos: &'a [Fifo],
    /// The reset domains, in the map's order.
    pub domains: &'a [Domain],
    /// The bits that all domains reset.
    pub resets: &'a [Reset],
    /// The registers that are sampled together when a read begins.
    pub sampled_at_start: &'a [u32],
    /// The watchdog, if there is one.
    pub watchdog: Option<Watchdog>,
    /// The watchdog's period in milliseconds for each code of its field; 0 is off.
    pub periods: &'a [u32],
    /// How many words of memory the chip needs.
    pub words: u32,
}

impl Tables<'_> {
    /// In `index`: the windows must be searched.
    pub const SEARCH: u16 = u16::MAX;

    /// Whether a code is in one of these `ranges`.
    #[inline]
    pub fn is_among(&self, ranges: Span, code: u64) -> bool {
        let mut ranges = ranges.of(self.ranges).iter();
        ranges.any(|&(first, last)| (first..=last).contains(&code))
    }

    /// Whether a code of its field passes the test at this index.
    #[inline]
    pub fn passes(&self, test: usize, code: u64) -> bool {
        let ranges = self.test_ranges.get(test);
        code == self.tests[test].1 || ranges.is_some_and(|&ranges| self.is_among(ranges, code))
    }

    /// A chip without registers.
    pub const DEFAULT: Tables<'static> = Tables {
        address: 0,
        address_field: None,
        pointer_bytes: 1,
        pointer_mask: 0xFF,
        byte_addressed: false,
        undefined: Undefined::Nack,
        habits: Habits::DEFAULT,
        check: Check::None,
        step: Step::Single,
        bursts: &[],
        registers: &[],
        windows: &[],
        index: &[],
        tests: &[],
        test_ranges: &[],
        ranges: &[],
        locks: &[],
        fifos: &[],
        domains: &[],
        resets: &[],
        sampled_at_start: &[],
        watchdog: None,
        periods: &[],
        words: 0,
    };

    /// How wide each word of memory must be: 8, 16, 32 or 64 bits.
    pub fn word_bits(&self) -> u32 {
        let registers = self.registers.iter().map(|r| 8 * u32::from(r.bytes));
        let counters = self.fifos.iter().map(|fifo| fifo.depth.ilog2() + 1);
        registers
            .chain(counters)
            .fold(8, u32::max)
            .next_power_of_two()
    }
}
