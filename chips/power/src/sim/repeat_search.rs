//! Proves that an oscillation goes on, and finds for how many periods.

use super::logic::ChargerLogic;
use super::moment::Moment;
use super::repeat::{Oscillation, OscillationPattern, OscillationStep};
use super::totals::{Flows, RunningTotals, slopes};
use crate::setup::Setup;

/// How far the charge gained in a period may be from a straight line, as a share of itself.
const TOLERANCE: f64 = 1e-4;

/// Fewer periods are not worth a jump.
const FEWEST_PERIODS: u64 = 4;

/// The steps of one period, and the state after them.
pub(super) type OscillationPeriod<L> = (Vec<OscillationStep<L>>, Moment<L>);

pub(super) struct RepeatSearch<'a, L> {
    pub setup: &'a Setup,
    pub pattern: OscillationPattern,
    /// Works out the period that starts at a moment.
    pub run_period: &'a dyn Fn(Moment<L>) -> Option<OscillationPeriod<L>>,
}

impl<L: ChargerLogic> RepeatSearch<'_, L> {
    /// The oscillation of at most `most` periods that starts at `from`, if there is one.
    pub fn find(&self, from: &Moment<L>, most: u64) -> Option<Oscillation<L>> {
        let mut repeat = self.one_period(from.clone())?;
        repeat.count = most.min((u64::MAX - from.at) / repeat.period);
        // No timer may expire on the way.
        for timer in repeat.steps.iter().flat_map(|step| &step.from().timers) {
            let gain = repeat.gain(timer.name).filter(|&gain| gain > 0);
            if let Some(gain) = gain.filter(|_| timer.count < timer.limit) {
                let periods = (timer.limit - timer.count) / gain;
                repeat.count = repeat.count.min(periods.saturating_sub(1));
            }
        }
        if repeat.drift != 0.0 {
            let longest = repeat.count.min(self.periods_worth_trying(&repeat));
            (repeat.count, repeat.slope, repeat.flow_slopes) =
                std::iter::successors(Some(longest), |count| Some(count / 2))
                    .take_while(|&count| count >= FEWEST_PERIODS)
                    .find_map(|count| self.fit(&repeat, count))?;
        }
        (repeat.count >= FEWEST_PERIODS).then_some(repeat)
    }

    fn periods_worth_trying(&self, repeat: &Oscillation<L>) -> u64 {
        let (battery, charge) = (&self.setup.battery, repeat.from.charge);
        let periods = |coulombs: f64| (coulombs / repeat.drift).abs() as u64;
        match battery.next_bend(charge, repeat.drift > 0.0) {
            // Nested periods cost too much to go in small steps, or to find the next bend by trial.
            Some(bend) if self.pattern.level > 0 => periods(bend - charge).saturating_sub(2),
            _ => periods(battery.small_charge()),
        }
    }

    fn one_period(&self, from: Moment<L>) -> Option<Oscillation<L>> {
        let mut start = from.clone();
        start.totals = RunningTotals::default();
        let (steps, last) = (self.run_period)(start)?;
        let drift = last.charge - from.charge;
        let is_noise = drift.abs() <= from.charge_noise(self.setup);
        let gains = (from.timers.iter().zip(&last.timers))
            .filter(|(a, b)| a.started == b.started)
            .map(|(a, b)| (a.name, b.count.saturating_sub(a.count)))
            .collect();
        from.recurs_as(&last).then_some(Oscillation {
            pattern: self.pattern,
            steps,
            period: last.at - from.at,
            count: 1,
            drift: if is_noise { 0.0 } else { drift },
            slope: 0.0,
            totals: last.totals,
            flow_slopes: Flows::default(),
            gains,
            from,
        })
    }

    /// The count (at most `count`) and the slopes, if a straight line fits for that long.
    fn fit(&self, repeat: &Oscillation<L>, count: u64) -> Option<(u64, f64, Flows)> {
        let (first, span) = (repeat.drift, count as f64 * repeat.drift);
        let late = self.period_after(repeat, span)?;
        let flow_slopes = slopes(repeat.totals.flows, late.totals.flows, span);
        let noise = repeat.from.charge_noise(self.setup);
        let change = (late.drift - first).abs();
        let small = self.setup.battery.small_charge();
        if change <= noise / 16.0 && span.abs() <= small * (1.0 + 1e-9) {
            return Some((count, 0.0, flow_slopes));
        }
        // Within a period the charge moves as in the first, which must stay nearly true.
        if change > first.abs() / 2.0 || change > small * TOLERANCE {
            return None;
        }
        let middle = self.period_after(repeat, span / 2.0)?;
        let error = (middle.drift - first.midpoint(late.drift)).abs();
        let slope = (late.drift - first) / span;
        let periods = match slope > 0.0 {
            true => ((slope * count as f64).ln_1p() / slope.ln_1p()) as u64,
            false => count,
        };
        let straight = error <= TOLERANCE * first.abs() + noise;
        straight.then_some((count.min(periods), slope, flow_slopes))
    }

    /// A period worked out with `gained` more charge, if it has the same events as the first.
    fn period_after(&self, repeat: &Oscillation<L>, gained: f64) -> Option<Oscillation<L>> {
        let mut start = repeat.from.clone();
        start.charge += gained;
        let late = self.one_period(start.refreshed(self.setup))?;
        same_events(&late.steps, &repeat.steps).then_some(late)
    }
}

fn same_events<L: ChargerLogic>(
    these: &[OscillationStep<L>],
    those: &[OscillationStep<L>],
) -> bool {
    let same = |(this, that): (&OscillationStep<L>, &OscillationStep<L>)| match (this, that) {
        (OscillationStep::Repeat(a), OscillationStep::Repeat(b)) => {
            a.count == b.count && same_events(&a.steps, &b.steps)
        }
        (OscillationStep::Segment(a), OscillationStep::Segment(b)) => {
            a.duration == b.duration
                && a.from.point.equations() == b.from.point.equations()
                && a.from.logic == b.from.logic
        }
        _ => false,
    };
    these.len() == those.len() && these.iter().zip(those).all(same)
}
