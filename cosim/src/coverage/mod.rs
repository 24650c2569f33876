//! Coverage of the map and the protocol, measured from what happened on the bus.
//!
//! A stimulus alone covers nothing. It leaves a mark that counts only once the bits in question
//! have been read back, or shown on a port, and compared.

mod observer;
mod points;
mod protocol;

use regtwin_map::Map;

pub use observer::CoverageObserver;
pub use points::{Coverage, Tally};

/// What last happened to some bits of a register. Reset domain `d` follows these as `DOMAINS + d`.
mod cause {
    pub const POWER_ON: usize = 0;
    pub const WROTE_0: usize = 1;
    pub const WROTE_1: usize = 2;
    /// By a read, a write or hardware, as the access kind has it.
    pub const CLEARED: usize = 3;
    /// A latch stayed set through a read.
    pub const HELD: usize = 4;
    pub const DOMAINS: usize = 5;
}

/// What has been compared in one register, or in any element of an array.
#[derive(Clone, Debug)]
struct RegisterCoverage {
    /// For each cause, the bits that were compared after it.
    after: Vec<u64>,
    zeros: u64,
    ones: u64,
    fired: u64,
    /// For each field, a set of the codes below 256.
    codes: Vec<[u64; 4]>,
}

/// All that has been compared.
#[derive(Clone, Debug)]
pub struct Compared {
    registers: Vec<RegisterCoverage>,
    protocol: u128,
    /// For each code of the watchdog's period, whether it was seen 1 ms before expiry, and at it.
    periods: Vec<[bool; 2]>,
}

impl Compared {
    pub fn new(map: &Map) -> Self {
        let register = |register: &regtwin_map::Register| RegisterCoverage {
            after: vec![0; cause::DOMAINS + map.domains.len()],
            zeros: 0,
            ones: 0,
            fired: 0,
            codes: vec![[0; 4]; register.fields.len()],
        };
        Self {
            registers: map.registers.iter().map(register).collect(),
            protocol: 0,
            periods: vec![[false; 2]; crate::stimulus::periods(map).len()],
        }
    }

    pub fn merge(&mut self, other: &Self) {
        fn unite<T: std::ops::BitOrAssign + Copy>(mine: &mut [T], theirs: &[T]) {
            mine.iter_mut().zip(theirs).for_each(|(a, b)| *a |= *b);
        }
        for (mine, theirs) in self.registers.iter_mut().zip(&other.registers) {
            unite(&mut mine.after, &theirs.after);
            unite(mine.codes.as_flattened_mut(), theirs.codes.as_flattened());
            mine.zeros |= theirs.zeros;
            mine.ones |= theirs.ones;
            mine.fired |= theirs.fired;
        }
        self.protocol |= other.protocol;
        unite(
            self.periods.as_flattened_mut(),
            other.periods.as_flattened(),
        );
    }
}
