//! One pin of a chip with behaviour: who drives it, and how often it has fallen.

use crate::PinLevel;

const SECOND: u128 = 1_000_000_000;

/// What the chip does with a pin.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Drive {
    /// The chip holds this level, whatever the test does.
    Level(bool),
    /// The chip lets go, and the pin has this level unless the test drives it.
    Released(bool),
    /// A square wave that has had a falling edge at time `fell`.
    Wave { hertz: u32, fell: u64 },
    /// Low for `length` in each `period`, the first of which began at `fell`. `length < period`.
    Pulses { period: u64, length: u64, fell: u64 },
}

#[derive(Clone, Debug)]
pub struct PinState {
    pub name: String,
    pub chip: Drive,
    pub test: Option<bool>,
    /// All the pin's falling edges, less those that `level` computes for the running wave. The
    /// difference can be negative, so it wraps.
    falls: u64,
}

fn half_periods(hertz: u32, time: u64) -> u128 {
    u128::from(time) * 2 * u128::from(hertz) / SECOND
}

impl PinState {
    pub fn new(name: &str) -> Self {
        Self {
            name: name.into(),
            chip: Drive::Released(true),
            test: None,
            falls: 0,
        }
    }

    pub fn level(&self, now: u64) -> PinLevel {
        let (high, of_wave) = match self.chip {
            Drive::Level(high) => (high, 0),
            Drive::Released(idle) => (self.test.unwrap_or(idle), 0),
            Drive::Wave { hertz, fell } => {
                let halves = half_periods(hertz, now - fell);
                (halves % 2 == 1, (halves / 2) as u64)
            }
            Drive::Pulses {
                period,
                length,
                fell,
            } => ((now - fell) % period >= length, (now - fell) / period),
        };
        PinLevel {
            low: !high,
            falls: self.falls.wrapping_add(of_wave),
        }
    }

    /// The next edge of its square wave or its pulses.
    pub fn next_edge(&self, now: u64) -> Option<u64> {
        match self.chip {
            Drive::Level(_) | Drive::Released(_) => None,
            Drive::Wave { hertz, fell } => {
                let per_second = Some(2 * u128::from(hertz)).filter(|&edges| edges > 0)?;
                let after = ((half_periods(hertz, now - fell) + 1) * SECOND).div_ceil(per_second);
                fell.checked_add(after.try_into().ok()?)
            }
            Drive::Pulses {
                period,
                length,
                fell,
            } => {
                let phase = (now - fell) % period;
                now.checked_add(if phase < length { length } else { period } - phase)
            }
        }
    }

    /// Gives the new level, if it differs.
    pub fn change(&mut self, now: u64, chip: Drive, test: Option<bool>) -> Option<bool> {
        let before = self.level(now);
        (self.chip, self.test) = (chip, test);
        let low = self.level(now).low;
        self.set_falls(now, before.falls + u64::from(low && !before.low));
        (low != before.low).then_some(!low)
    }

    pub fn set_falls(&mut self, now: u64, falls: u64) {
        self.falls = 0;
        self.falls = falls.wrapping_sub(self.level(now).falls);
    }
}
