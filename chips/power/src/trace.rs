//! A recording of the meters, of bounded size however long it runs.

use std::time::Duration;

use crate::reading::{ChargeTotals, Reading};

/// The evenly spaced samples number between half of this and this.
const GRID: u64 = 1024;

/// Beyond this many samples, those at events are thinned out.
const CAPACITY: usize = 16_384;

/// The meters, the state and the outputs at one instant.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Sample {
    /// The time on the clock.
    pub at: Duration,
    /// The meters.
    pub reading: Reading,
    /// The charge that has flowed up to this instant.
    pub totals: ChargeTotals,
    /// The chip's state.
    pub state: &'static str,
    low: u32,
    on_grid: bool,
}

impl Sample {
    pub(crate) fn new(
        at: u64,
        reading: Reading,
        totals: ChargeTotals,
        state: &'static str,
        low: u32,
    ) -> Self {
        Self {
            at: Duration::from_nanos(at),
            reading,
            totals,
            state,
            low,
            on_grid: false,
        }
    }

    /// Whether the output at this place of [`PowerBench::outputs`](crate::PowerBench::outputs) is low.
    pub fn is_low(&self, output: usize) -> bool {
        output < 32 && (self.low >> output) & 1 == 1
    }
}

/// Samples on both sides of each event, and on a grid that gets coarser as time goes on.
pub(crate) struct SampleTrace {
    pub samples: Vec<Sample>,
    start: u64,
    interval: u64,
}

impl SampleTrace {
    pub fn new(start: u64) -> Self {
        Self {
            samples: Vec::new(),
            start,
            // A power of two times this is a whole number of seconds.
            interval: 15_625,
        }
    }

    pub fn add(&mut self, sample: Sample) {
        if self.samples.last() == Some(&sample) {
            return;
        }
        if self.samples.len() >= CAPACITY {
            self.thin(sample.at);
        }
        self.samples.push(sample);
    }

    /// Keeps the first and the last few samples of each burst, so that lone events stay sharp.
    fn thin(&mut self, now: Duration) {
        let start = Duration::from_nanos(self.start);
        let width = ((now - start).as_nanos() / u128::from(GRID)).max(1);
        let slot = |sample: &Sample| (sample.at - start).as_nanos() / width;
        let slots = self.samples.chunk_by(|a, b| slot(a) == slot(b));
        self.samples = slots
            .flat_map(|slot| {
                let at_edge = |n: usize| n < 4 || n + 2 >= slot.len();
                let kept = (slot.iter().enumerate()).filter(move |(n, s)| s.on_grid || at_edge(*n));
                kept.map(|(_, sample)| *sample)
            })
            .collect();
    }

    /// Adds the grid's samples after `from` and up to `to`.
    pub fn fill(&mut self, from: u64, to: u64, sample: impl Fn(u64) -> Sample) {
        let start = self.start;
        while (to - start) / self.interval > GRID {
            self.interval *= 2;
            let fits = |at: Duration| {
                (at.as_nanos() - u128::from(start)).is_multiple_of(u128::from(self.interval))
            };
            self.samples.retain(|s| !s.on_grid || fits(s.at));
        }
        for line in (from - start) / self.interval + 1..=(to - start) / self.interval {
            let mut sample = sample(start + line * self.interval);
            sample.on_grid = true;
            self.add(sample);
        }
    }
}
