//! Oscillations (hiccup, retry, blinking, chatter): one period stands for many.

use super::Logic;
use super::glide::Glide;
use super::moment::Moment;
use crate::setup::Setup;

/// Anything slower, such as daily recharging, is cheap to follow and worth seeing in the log.
pub(super) const LONGEST_PERIOD_NS: u64 = 60_000_000_000;

/// How much the charge moved in a period may differ between the first and the last.
const STEADY: f64 = 1e-3;

/// Fewer periods are not worth a jump.
const FEWEST: u64 = 4;

/// Whether `later` is `earlier` again, but for the charge and for timers that ran all along.
pub(super) fn comes_round<L: Logic>(earlier: &Moment<L>, later: &Moment<L>) -> bool {
    earlier.point.limit == later.point.limit
        && earlier.timers.len() == later.timers.len()
        && earlier.timers.iter().zip(&later.timers).all(|(a, b)| {
            (a.started == b.started || a.count == b.count)
                && (a.name, a.limit, a.rate) == (b.name, b.limit, b.rate)
        })
        && earlier.logic == later.logic
}

pub(super) struct Repeat<L> {
    /// The events of the first period.
    pub steps: Vec<(Moment<L>, Glide)>,
    pub period: u64,
    /// How many periods it is known to last.
    pub count: u64,
    /// The charge gained in a period.
    drift: f64,
    /// The timers that run all along, and what each counts in a period.
    gains: Vec<(&'static str, u64)>,
}

impl<L: Logic> Repeat<L> {
    /// The oscillation that starts at `from` and has so many `events` a period, if there is one.
    pub fn find(from: &Moment<L>, events: usize, most: u64, setup: &Setup) -> Option<Self> {
        let mut repeat = Self::one_period(from, events, setup)?;
        let mut count = most.min((u64::MAX - from.at) / repeat.period);
        for timer in repeat.steps.iter().flat_map(|(moment, _)| &moment.timers) {
            let gain = repeat.gain(timer.name).filter(|&gain| gain > 0);
            if let Some(gain) = gain.filter(|_| timer.count < timer.limit) {
                count = count.min(((timer.limit - timer.count) / gain).saturating_sub(1));
            }
        }
        if repeat.drift != 0.0 {
            count = count.min((setup.battery.small_charge() / repeat.drift.abs()) as u64);
            while count >= FEWEST && !repeat.holds_in(count, setup) {
                count /= 2;
            }
        }
        repeat.count = count;
        (count >= FEWEST).then_some(repeat)
    }

    fn one_period(from: &Moment<L>, events: usize, setup: &Setup) -> Option<Self> {
        let mut steps = Vec::with_capacity(events);
        let mut last = from.clone();
        for _ in 0..events {
            let glide = Glide::plan(&last, setup);
            let next = glide.end(&last, setup)?;
            steps.push((std::mem::replace(&mut last, next), glide));
        }
        let (period, drift) = (last.at - from.at, last.charge - from.charge);
        let gains = (from.timers.iter().zip(&last.timers))
            .filter(|(a, b)| a.started == b.started)
            .map(|(a, b)| (a.name, b.count.saturating_sub(a.count)))
            .collect();
        (period <= LONGEST_PERIOD_NS && comes_round(from, &last)).then_some(Self {
            steps,
            period,
            count: 1,
            drift: if drift.abs() > noise(from) {
                drift
            } else {
                0.0
            },
            gains,
        })
    }

    /// Whether the period with this number, worked out afresh, is still like the first.
    fn holds_in(&self, number: u64, setup: &Setup) -> bool {
        let start = self.shifted(0, number).settled(setup);
        Self::one_period(&start, self.steps.len(), setup).is_some_and(|late| {
            (late.drift - self.drift).abs() <= STEADY * self.drift.abs() + noise(&start)
                && late.steps.iter().zip(&self.steps).all(|(a, b)| {
                    a.1.duration == b.1.duration
                        && (a.0.point.limit, a.0.point.regime)
                            == (b.0.point.limit, b.0.point.regime)
                        && a.0.logic == b.0.logic
                })
        })
    }

    fn gain(&self, timer: &str) -> Option<u64> {
        let found = self.gains.iter().find(|gain| gain.0 == timer);
        found.map(|gain| gain.1)
    }

    /// An event of the first period, so many periods later. Its point is still the first one's.
    pub fn shifted(&self, step: usize, periods: u64) -> Moment<L> {
        let mut moment = self.steps[step].0.clone();
        moment.at += periods * self.period;
        moment.charge += periods as f64 * self.drift;
        for timer in &mut moment.timers {
            match self.gain(timer.name) {
                Some(gain) => {
                    timer.count = timer.count.saturating_add(periods.saturating_mul(gain))
                }
                None => timer.started += periods * self.period,
            }
        }
        moment
    }

    pub fn end(&self) -> u64 {
        self.steps[0].0.at + self.count * self.period
    }

    /// The step and the number of the period that `time` falls in.
    fn place(&self, time: u64) -> (usize, u64) {
        let periods = (time - self.steps[0].0.at) / self.period;
        let in_first = time - periods * self.period;
        let begun = self.steps.partition_point(|step| step.0.at <= in_first);
        (begun - 1, periods)
    }

    pub fn view(&self, time: u64, setup: &Setup) -> Moment<L> {
        let (step, periods) = self.place(time);
        let from = self.shifted(step, periods);
        self.steps[step].1.after(&from, time - from.at, setup)
    }

    pub fn next_after(&self, time: u64) -> u64 {
        let (step, periods) = self.place(time);
        match self.steps.get(step + 1) {
            Some((next, _)) => next.at + periods * self.period,
            None => self.steps[0].0.at + (periods + 1) * self.period,
        }
    }
}

/// The rounding error that a period can leave in the charge.
fn noise<L>(moment: &Moment<L>) -> f64 {
    64.0 * f64::EPSILON * moment.charge.abs()
}
