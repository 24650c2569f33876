//! The steps of a plan: segments, and oscillations, whose periods are again made of steps.
//!
//! In an oscillation (hiccup, retry, blinking, chatter, a pulsed load) one period stands for many.
//! As in a segment, the charge gained in a period is taken as a straight line in the charge, so the
//! charge is linear or geometric in the number of periods. A period can hold faster oscillations.

use super::logic::ChargerLogic;
use super::moment::Moment;
use super::segment::Segment;
use super::totals::{Flows, RunningTotals};
use crate::setup::Setup;

/// A part of what the chip will do.
pub(super) enum PlanStep<L> {
    Segment(Segment<L>),
    Oscillation(Oscillation<L>),
}

impl<L: ChargerLogic> PlanStep<L> {
    /// The state in which the step begins.
    pub fn from(&self) -> &Moment<L> {
        match self {
            Self::Segment(segment) => &segment.from,
            Self::Oscillation(oscillation) => &oscillation.from,
        }
    }

    /// The time at which the step ends, unless it never does.
    pub fn end(&self) -> Option<u64> {
        match self {
            Self::Segment(segment) => segment.end(),
            Self::Oscillation(oscillation) => {
                Some(oscillation.from.at + oscillation.count * oscillation.period)
            }
        }
    }

    pub fn as_oscillation(&self) -> Option<&Oscillation<L>> {
        match self {
            Self::Segment(_) => None,
            Self::Oscillation(oscillation) => Some(oscillation),
        }
    }

    /// The state at a time before the end.
    pub fn moment_at(&self, time: u64, setup: &Setup) -> Moment<L> {
        let mut moment = self.unsolved_at(time);
        moment.point = moment.point_with(setup, moment.charge);
        moment
    }

    /// The state at `time`, without solving the circuit again: its operating point is out of date.
    fn unsolved_at(&self, time: u64) -> Moment<L> {
        match self {
            Self::Segment(segment) => segment.unsolved_at(time),
            Self::Oscillation(oscillation) => {
                let (step, periods) = oscillation.step_at(time);
                oscillation.shifted(
                    step.unsolved_at(time - periods * oscillation.period),
                    periods,
                )
            }
        }
    }

    /// The steps that are under way at `time`, from this one inwards, each with the time by which
    /// it is delayed because it belongs to a later period. The last one is a segment.
    pub fn steps_under_way(&self, time: u64) -> impl Iterator<Item = (&Self, u64)> {
        std::iter::successors(Some((self, 0)), move |&(step, delay)| {
            let oscillation = step.as_oscillation()?;
            let (inner, periods) = oscillation.step_at(time - delay);
            Some((inner, delay + periods * oscillation.period))
        })
    }

    /// Whether `test` holds after any of its events.
    pub fn any(&self, test: &impl Fn(&Moment<L>) -> bool) -> bool {
        match self {
            Self::Segment(segment) => test(&segment.from),
            Self::Oscillation(oscillation) => oscillation.steps.iter().any(|step| step.any(test)),
        }
    }
}

/// How to work out a period of an oscillation.
#[derive(Clone, Copy)]
pub(super) struct OscillationPattern {
    /// 0 if a period holds only segments, or else one more than that of the oscillations in it.
    pub level: usize,
    /// How many checkpoints of that level a period has. `planner.rs` explains both words.
    pub checkpoints: usize,
}

pub(super) struct Oscillation<L> {
    pub from: Moment<L>,
    pub pattern: OscillationPattern,
    /// The first period. Its totals count from zero.
    pub steps: Vec<PlanStep<L>>,
    /// The length of a period, in ns.
    pub period: u64,
    /// How many periods it is known to last.
    pub count: u64,
    /// The charge that the battery gains in the first period, in coulombs.
    pub charge_gain: f64,
    /// How much that gain changes for each coulomb that the battery has gained since.
    pub slope: f64,
    /// What the first period adds to the totals, and the change of its flows for each coulomb.
    pub totals: RunningTotals,
    pub flow_slopes: Flows,
    /// The timers that run all along, and what each counts in a period.
    pub timer_gains: Vec<(&'static str, u64)>,
}

impl<L: ChargerLogic> Oscillation<L> {
    /// What a timer counts in each period, unless it starts again in each.
    pub fn timer_gain(&self, timer: &str) -> Option<u64> {
        let found = self.timer_gains.iter().find(|gain| gain.0 == timer);
        found.map(|gain| gain.1)
    }

    /// The state after the last period.
    pub fn finish(&self, setup: &Setup) -> Moment<L> {
        let start = self.steps[0].from().clone();
        self.shifted(start, self.count).after_charge_jump(setup)
    }

    /// The step that `time` falls in, and the number of periods before it.
    fn step_at(&self, time: u64) -> (&PlanStep<L>, u64) {
        let periods = (time - self.from.at) / self.period;
        let in_first = time - periods * self.period;
        let begun = (self.steps).partition_point(|step| step.from().at <= in_first);
        (&self.steps[begun - 1], periods)
    }

    /// Moves a moment of the first period so many periods on. Its operating point stays as it was.
    fn shifted(&self, mut moment: Moment<L>, periods: u64) -> Moment<L> {
        let n = periods as f64;
        let gained = match self.slope == 0.0 {
            true => self.charge_gain * n,
            false => self.charge_gain * (n * self.slope.ln_1p()).exp_m1() / self.slope,
        };
        // The sum over those periods of the charge gained before each.
        let sum = match (self.slope * n).abs() < 1e-5 {
            true => gained * (n - 1.0) / 2.0,
            false => (gained - self.charge_gain * n) / self.slope,
        };
        moment.at += periods * self.period;
        moment.charge += gained;
        moment.totals.add(&self.from.totals, 1);
        moment.totals.add(&self.totals, periods);
        moment.totals.add_flows(self.flow_slopes, sum);
        for timer in &mut moment.timers {
            match self.timer_gain(timer.name) {
                Some(gain) => {
                    timer.count = timer.count.saturating_add(periods.saturating_mul(gain));
                }
                None => timer.started += periods * self.period,
            }
        }
        moment
    }
}
