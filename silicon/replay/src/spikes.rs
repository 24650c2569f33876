//! Drops short pulses, as the input filter of an I2C chip does.

use crate::transaction::CapturedLevel;

/// Up to two changes that have lasted, in order: when each began, and both levels from then on.
pub(crate) type SettledEdges = [Option<(i64, [CapturedLevel; 2])>; 2];

pub(crate) struct SpikeFilter {
    widest: i64,
    settled: [CapturedLevel; 2],
    /// Each line's newest level, and since when.
    newest: [(CapturedLevel, i64); 2],
}

impl SpikeFilter {
    /// Drops pulses of up to `widest` ticks.
    pub fn new(widest: i64) -> Self {
        Self {
            widest,
            settled: [None; 2],
            newest: [(None, 0); 2],
        }
    }

    pub fn push(&mut self, time: i64, levels: [CapturedLevel; 2]) -> SettledEdges {
        let limit = time.saturating_sub(self.widest);
        let settled = [self.settle(limit), self.settle(limit)];
        for (newest, level) in self.newest.iter_mut().zip(levels) {
            if newest.0 != level {
                *newest = (level, time);
            }
        }
        settled
    }

    pub fn finish(mut self) -> SettledEdges {
        [self.settle(i64::MAX), self.settle(i64::MAX)]
    }

    /// Accepts the oldest change that began before `limit`.
    fn settle(&mut self, limit: i64) -> Option<(i64, [CapturedLevel; 2])> {
        let lines = self.newest.iter().zip(self.settled);
        let changed = lines.filter(|(newest, settled)| newest.0 != *settled);
        let oldest = changed.map(|(newest, _)| newest.1).min();
        let time = oldest.filter(|&time| time < limit)?;
        for (settled, (level, since)) in self.settled.iter_mut().zip(self.newest) {
            if since == time {
                *settled = level;
            }
        }
        Some((time, self.settled))
    }
}
