//! Oscillations (hiccup, retry, blinking, chatter): one period stands for many.
//!
//! As in a glide, the charge gained in a period is taken as a straight line in the charge, so the
//! charge is linear or geometric in the number of periods.

use super::Logic;
use super::glide::Glide;
use super::moment::Moment;
use crate::setup::Setup;

/// Anything slower, such as daily recharging, is cheap to follow and worth seeing in the log.
pub(super) const LONGEST_PERIOD_NS: u64 = 60_000_000_000;

/// How far the charge gained in a period may be from a straight line, as a share of itself.
const STRAIGHT: f64 = 1e-4;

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
    /// The charge gained in the first period.
    drift: f64,
    /// The change of that for each coulomb.
    slope: f64,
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
            let small = setup.battery.small_charge() / repeat.drift.abs();
            let halved = |count: &u64| Some(count / 2);
            let counts = std::iter::successors(Some(count.min(small as u64)), halved);
            (count, repeat.slope) = counts
                .take_while(|&count| count >= FEWEST)
                .find_map(|count| repeat.fit(count, setup))?;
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
            slope: 0.0,
            drift: if drift.abs() > noise(from, setup) {
                drift
            } else {
                0.0
            },
            gains,
        })
    }

    /// The count (at most `count`) and the slope, if a straight line fits for that long.
    fn fit(&self, count: u64, setup: &Setup) -> Option<(u64, f64)> {
        let (first, reach) = (self.drift, count as f64 * self.drift);
        let last = self.drift_after(reach, setup)?;
        let noise = noise(&self.steps[0].0, setup);
        let change = (last - first).abs();
        if change <= noise / 16.0 {
            return Some((count, 0.0));
        }
        // Within a period the charge moves as in the first, which must stay nearly true.
        if change > first.abs() / 2.0 || change > setup.battery.small_charge() * STRAIGHT {
            return None;
        }
        let error = (self.drift_after(reach / 2.0, setup)? - first.midpoint(last)).abs();
        let slope = (last - first) / reach;
        let periods = (slope * count as f64).ln_1p() / slope.ln_1p();
        (error <= STRAIGHT * first.abs() + noise).then_some((count.min(periods as u64), slope))
    }

    /// The drift of a period worked out afresh with more charge, if it is still like the first.
    fn drift_after(&self, gained: f64, setup: &Setup) -> Option<f64> {
        let mut start = self.steps[0].0.clone();
        start.charge += gained;
        let late = Self::one_period(&start.refreshed(setup), self.steps.len(), setup)?;
        let alike = late.steps.iter().zip(&self.steps).all(|(a, b)| {
            let (this, that) = (&a.0.point, &b.0.point);
            a.1.duration == b.1.duration
                && (this.limit, this.regime) == (that.limit, that.regime)
                && a.0.logic == b.0.logic
        });
        alike.then_some(late.drift)
    }

    fn gain(&self, timer: &str) -> Option<u64> {
        let found = self.gains.iter().find(|gain| gain.0 == timer);
        found.map(|gain| gain.1)
    }

    /// An event of the first period, so many periods later. Its point is still the first one's.
    pub fn shifted(&self, step: usize, periods: u64) -> Moment<L> {
        let mut moment = self.steps[step].0.clone();
        moment.at += periods * self.period;
        moment.charge += match self.slope == 0.0 {
            true => self.drift * periods as f64,
            false => self.drift * (periods as f64 * self.slope.ln_1p()).exp_m1() / self.slope,
        };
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
fn noise<L>(moment: &Moment<L>, setup: &Setup) -> f64 {
    64.0 * f64::EPSILON * moment.charge.abs().max(setup.battery.small_charge())
}
