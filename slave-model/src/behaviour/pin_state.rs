//! One pin of a chip with behaviour: who drives it, and how often it has fallen.

use crate::PinLevel;

const SECOND: u128 = 1_000_000_000;

/// What the chip does with a pin.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Drive {
    /// It holds this level, whatever the test does.
    Level(bool),
    /// It lets go, and the pin has this level unless the test drives it.
    Released(bool),
    /// A square wave of this frequency, which begins with its low half.
    Wave(u32),
}

#[derive(Clone, Debug)]
pub struct PinState {
    pub name: String,
    pub chip: Drive,
    pub test: Option<bool>,
    /// When `chip` took its value.
    since: u64,
    /// The falls so far, but for those of the wave that is running.
    falls: u64,
}

impl PinState {
    pub fn new(name: &str) -> Self {
        Self {
            name: name.into(),
            chip: Drive::Released(true),
            test: None,
            since: 0,
            falls: 0,
        }
    }

    fn half_periods(&self, hertz: u32, now: u64) -> u128 {
        u128::from(now - self.since) * 2 * u128::from(hertz) / SECOND
    }

    pub fn level(&self, now: u64) -> PinLevel {
        let (high, of_wave) = match self.chip {
            Drive::Level(high) => (high, 0),
            Drive::Released(idle) => (self.test.unwrap_or(idle), 0),
            Drive::Wave(hertz) => {
                let halves = self.half_periods(hertz, now);
                (halves % 2 == 1, (halves / 2) as u64)
            }
        };
        PinLevel {
            low: !high,
            falls: self.falls.wrapping_add(of_wave),
        }
    }

    /// The next edge of its square wave.
    pub fn next_edge(&self, now: u64) -> Option<u64> {
        let Drive::Wave(hertz @ 1..) = self.chip else {
            return None;
        };
        let after = ((self.half_periods(hertz, now) + 1) * SECOND).div_ceil(2 * u128::from(hertz));
        self.since.checked_add(after.try_into().ok()?)
    }

    /// Gives the new level, if it differs.
    pub fn change(&mut self, now: u64, chip: Drive, test: Option<bool>) -> Option<bool> {
        let before = self.level(now);
        if chip != self.chip {
            (self.chip, self.since, self.falls) = (chip, now, before.falls);
        }
        self.test = test;
        let low = self.level(now).low;
        self.falls += u64::from(low && !before.low);
        (low != before.low).then_some(!low)
    }
}
