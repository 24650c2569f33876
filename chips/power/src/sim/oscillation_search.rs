//! Checks that a suspected oscillation goes on, and finds for how many periods.
//!
//! It works out the first period. If the battery's charge drifts, it also works out a period with
//! the charge that a late one would have and, unless both gain the same, one half way. They must
//! have the same events, and their gains must lie on a straight line. Otherwise it halves the number
//! of periods and tries again.

use super::logic::ChargerLogic;
use super::moment::Moment;
use super::plan_step::{Oscillation, OscillationPattern, PlanStep};
use super::totals::{Flows, RunningTotals, slopes};
use crate::setup::Setup;

/// How far the charge gained in a period may be from a straight line, as a share of itself.
const TOLERANCE: f64 = 1e-4;

/// Fewer periods are not worth a jump.
const FEWEST_PERIODS: u64 = 4;

/// The steps of one period, and the state after them.
pub(super) type OscillationPeriod<L> = (Vec<PlanStep<L>>, Moment<L>);

pub(super) struct OscillationSearch<'a, L> {
    pub setup: &'a Setup,
    pub pattern: OscillationPattern,
    /// Works out the period that starts at a moment.
    pub run_period: &'a dyn Fn(Moment<L>) -> Option<OscillationPeriod<L>>,
}

impl<L: ChargerLogic> OscillationSearch<'_, L> {
    /// The oscillation of at most `max_periods` periods that starts at `from`, if there is one.
    pub fn find(&self, from: &Moment<L>, max_periods: u64) -> Option<Oscillation<L>> {
        let mut oscillation = self.one_period(from.clone())?;
        oscillation.count = max_periods.min((u64::MAX - from.at) / oscillation.period);
        // No timer may expire on the way.
        for timer in oscillation
            .steps
            .iter()
            .flat_map(|step| &step.from().timers)
        {
            let gain = oscillation.timer_gain(timer.name).filter(|&gain| gain > 0);
            if let Some(gain) = gain.filter(|_| timer.count < timer.limit) {
                let periods = (timer.limit - timer.count) / gain;
                oscillation.count = oscillation.count.min(periods.saturating_sub(1));
            }
        }
        if oscillation.charge_gain != 0.0 {
            let longest = oscillation
                .count
                .min(self.periods_worth_trying(&oscillation));
            (
                oscillation.count,
                oscillation.slope,
                oscillation.flow_slopes,
            ) = std::iter::successors(Some(longest), |count| Some(count / 2))
                .take_while(|&count| count >= FEWEST_PERIODS)
                .find_map(|count| self.fit(&oscillation, count))?;
        }
        (oscillation.count >= FEWEST_PERIODS).then_some(oscillation)
    }

    /// The most periods to try in one go, so that the charge cannot pass a threshold unnoticed.
    fn periods_worth_trying(&self, oscillation: &Oscillation<L>) -> u64 {
        let (battery, charge) = (&self.setup.battery, oscillation.from.charge);
        let periods = |coulombs: f64| (coulombs / oscillation.charge_gain).abs() as u64;
        match battery.next_bend(charge, oscillation.charge_gain > 0.0) {
            // Nested periods cost too much to go in small steps, or to find the next bend by trial.
            Some(bend) if self.pattern.level > 0 => periods(bend - charge).saturating_sub(2),
            _ => periods(battery.small_charge()),
        }
    }

    /// Works out the period that starts at `from`, if it ends in the state in which it began.
    fn one_period(&self, from: Moment<L>) -> Option<Oscillation<L>> {
        let mut start = from.clone();
        start.totals = RunningTotals::default();
        let (steps, last) = (self.run_period)(start)?;
        let charge_gain = last.charge - from.charge;
        let is_noise = charge_gain.abs() <= from.charge_noise(self.setup);
        let timer_gains = (from.timers.iter().zip(&last.timers))
            .filter(|(a, b)| a.started == b.started)
            .map(|(a, b)| (a.name, b.count.saturating_sub(a.count)))
            .collect();
        from.recurs_as(&last).then_some(Oscillation {
            pattern: self.pattern,
            steps,
            period: last.at - from.at,
            count: 1,
            charge_gain: if is_noise { 0.0 } else { charge_gain },
            slope: 0.0,
            totals: last.totals,
            flow_slopes: Flows::default(),
            timer_gains,
            from,
        })
    }

    /// Fits a straight line to the gain of charge over `count` periods. Gives the oscillation's
    /// `count`, `slope` and `flow_slopes`, or `None` if no line fits for that long.
    fn fit(&self, oscillation: &Oscillation<L>, count: u64) -> Option<(u64, f64, Flows)> {
        let (first, span) = (
            oscillation.charge_gain,
            count as f64 * oscillation.charge_gain,
        );
        let late = self.period_after(oscillation, span)?;
        let flow_slopes = slopes(oscillation.totals.flows, late.totals.flows, span);
        let noise = oscillation.from.charge_noise(self.setup);
        let change = (late.charge_gain - first).abs();
        let small = self.setup.battery.small_charge();
        if change <= noise / 16.0 && span.abs() <= small * (1.0 + 1e-9) {
            return Some((count, 0.0, flow_slopes));
        }
        // Within a period the charge moves as in the first, which must stay nearly true.
        if change > first.abs() / 2.0 || change > small * TOLERANCE {
            return None;
        }
        let middle = self.period_after(oscillation, span / 2.0)?;
        let error = (middle.charge_gain - first.midpoint(late.charge_gain)).abs();
        let slope = (late.charge_gain - first) / span;
        // A gain that grows covers the checked span of charge in fewer periods.
        let periods = match slope > 0.0 {
            true => ((slope * count as f64).ln_1p() / slope.ln_1p()) as u64,
            false => count,
        };
        let straight = error <= TOLERANCE * first.abs() + noise;
        straight.then_some((count.min(periods), slope, flow_slopes))
    }

    /// A period worked out with `gained` more charge, if it has the same events as the first.
    fn period_after(&self, oscillation: &Oscillation<L>, gained: f64) -> Option<Oscillation<L>> {
        let mut start = oscillation.from.clone();
        start.charge += gained;
        let late = self.one_period(start.after_charge_jump(self.setup))?;
        same_events(&late.steps, &oscillation.steps).then_some(late)
    }
}

fn same_events<L: ChargerLogic>(these: &[PlanStep<L>], those: &[PlanStep<L>]) -> bool {
    let same = |(this, that): (&PlanStep<L>, &PlanStep<L>)| match (this, that) {
        (PlanStep::Oscillation(a), PlanStep::Oscillation(b)) => {
            a.count == b.count && same_events(&a.steps, &b.steps)
        }
        (PlanStep::Segment(a), PlanStep::Segment(b)) => {
            a.duration == b.duration
                && a.from.point.equations() == b.from.point.equations()
                && a.from.logic == b.from.logic
        }
        _ => false,
    };
    these.len() == those.len() && these.iter().zip(those).all(same)
}
