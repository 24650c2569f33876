//! Works out what a chip will do if it is left alone, one step at a time.
//!
//! Each step is planned from the last event, never from the time of a look at the chip. That is why
//! the results do not depend on how time is sliced.
//!
//! Oscillations nest, and their *level* counts from the innermost. A pin that blinks is level 0: its
//! period holds only segments. If a timer stops the blinking and a retry starts it again, for ever,
//! that is level 1: its period holds an oscillation of level 0.
//!
//! To find them, the planner saves the state at *checkpoints*. Every event is a checkpoint of
//! level 0, and the end of an oscillation of level n is a checkpoint of level n + 1. When the state
//! equals that of k checkpoints ago, an oscillation of k checkpoints a period is tried.

use std::collections::{BTreeSet, VecDeque};

use regtwin_model::nanos;

use super::logic::ChargerLogic;
use super::moment::Moment;
use super::oscillation_search::{OscillationPeriod, OscillationSearch};
use super::plan_step::{Oscillation, OscillationPattern, PlanStep};
use super::segment::Segment;
use crate::setup::Setup;

/// How deep oscillations can be nested.
const LEVELS: usize = 4;

/// The most events in a period of level 0.
const MAX_EVENTS: usize = 128;

/// The most checkpoints, and the most steps, in a period of a higher level.
const MAX_CHECKPOINTS: usize = 2048;
const MAX_STEPS: usize = 20_000;

/// A slower oscillation of level 0, such as daily recharging, is cheap to follow and worth seeing
/// in the log.
const LONGEST_INNERMOST_PERIOD_NS: u64 = 60_000_000_000;

/// The checkpoints of one level since the last oscillation of that level or above.
struct History<L> {
    /// The latest checkpoints, newest first.
    checkpoints: VecDeque<Moment<L>>,
    /// How many checkpoints there have been, forgotten ones included.
    seen: u64,
    /// No nested oscillation is tried until `seen` reaches this. A try costs the work of many
    /// periods, so one that has failed is not made again at once.
    next_search: u64,
}

impl<L> Default for History<L> {
    fn default() -> Self {
        Self {
            checkpoints: VecDeque::new(),
            seen: 0,
            next_search: 0,
        }
    }
}

impl<L> History<L> {
    fn push(&mut self, checkpoint: Moment<L>, capacity: usize) {
        self.checkpoints.truncate(capacity - 1);
        self.checkpoints.push_front(checkpoint);
        self.seen += 1;
    }
}

/// Holds the current step of the plan, and works out the next.
pub(super) struct Planner<L> {
    /// The step that is under way.
    pub step: PlanStep<L>,
    /// The recent checkpoints of each level at which oscillations are looked for.
    histories: Vec<History<L>>,
}

impl<L: ChargerLogic> Planner<L> {
    /// Starts from a moment that has settled.
    pub fn new(from: Moment<L>, setup: &Setup) -> Self {
        Self::with_levels(from, LEVELS, setup)
    }

    /// Becomes a new planner that starts at `from`, in the memory that it has.
    pub fn restart(&mut self, from: &Moment<L>, setup: &Setup) {
        self.step = PlanStep::Segment(Segment::plan(from.clone(), setup));
        for history in self.histories.iter_mut().filter(|history| history.seen > 0) {
            *history = History::default();
        }
    }

    fn with_levels(from: Moment<L>, levels: usize, setup: &Setup) -> Self {
        Self {
            step: PlanStep::Segment(Segment::plan(from, setup)),
            histories: (0..levels).map(|_| History::default()).collect(),
        }
    }

    /// Goes on to the next step, unless this one never ends. Returns the finished step, and the
    /// level of the checkpoint at its end, which is `None` where an oscillation simply goes on.
    pub fn advance(&mut self, setup: &Setup) -> Option<(PlanStep<L>, Option<usize>)> {
        let (moment, oscillation, checkpoint) = match &self.step {
            PlanStep::Segment(segment) => {
                let moment = segment.finish(setup)?;
                self.histories[0].push(segment.from.clone(), MAX_EVENTS);
                let oscillation = self.find_innermost(&moment, setup);
                (moment, oscillation, Some(0))
            }
            PlanStep::Oscillation(last) => {
                let (moment, level) = (last.finish(setup), last.pattern.level + 1);
                // A search covers a limited stretch, so the oscillation may well go on. Try that
                // first, for up to four times as many periods.
                let max_periods = last.count.saturating_mul(4);
                match find_oscillation(&moment, last.pattern, last.period, max_periods, setup) {
                    Some(oscillation) => (moment, Some(oscillation), None),
                    None => {
                        let oscillation = self.find_nested(&moment, level, setup);
                        (moment, oscillation, Some(level))
                    }
                }
            }
        };
        let next = match oscillation {
            Some(oscillation) => {
                self.histories[..=oscillation.pattern.level].fill_with(History::default);
                PlanStep::Oscillation(oscillation)
            }
            None => PlanStep::Segment(Segment::plan(moment, setup)),
        };
        Some((std::mem::replace(&mut self.step, next), checkpoint))
    }

    /// Whether an oscillation that has just `ended` at `from` starts again within 32 periods, through
    /// the same states. Each bend of the cell's curve interrupts an oscillation, and the log should
    /// not announce it anew each time.
    pub fn resumes(ended: &Oscillation<L>, from: &Moment<L>, setup: &Setup) -> bool {
        let states = |oscillation: &Oscillation<L>| -> BTreeSet<_> {
            oscillation
                .steps
                .iter()
                .map(|step| step.from().state())
                .collect()
        };
        let mut ahead = Self::with_levels(from.clone(), 1, setup);
        for _ in 0..MAX_EVENTS {
            let soon = |end: u64| end - from.at <= ended.period.saturating_mul(32);
            if !ahead.step.end().is_some_and(soon) {
                break;
            }
            ahead.advance(setup);
            if let PlanStep::Oscillation(oscillation) = &ahead.step {
                return oscillation.period == ended.period && states(oscillation) == states(ended);
            }
        }
        false
    }

    /// The oscillation of level 0 that starts `now`, if any. It tries the three latest checkpoints
    /// whose state was the present one.
    fn find_innermost(&self, now: &Moment<L>, setup: &Setup) -> Option<Oscillation<L>> {
        let History {
            checkpoints, seen, ..
        } = &self.histories[0];
        // A search costs the work of many periods, so one that keeps failing is made less often.
        if !seen.is_multiple_of((seen / 16).clamp(1, 257)) {
            return None;
        }
        let restarted = |then: &Moment<L>| {
            let mut pairs = then.timers.iter().zip(&now.timers);
            then.timers.len() != now.timers.len() || pairs.any(|(a, b)| a.started != b.started)
        };
        let longest = longest_innermost_period(setup);
        (checkpoints.iter().zip(1..))
            .take_while(|(then, _)| now.at - then.at <= longest)
            // Passing along the cell's curve in one state is no oscillation.
            .skip_while(|(then, _)| !now.unsettled && !restarted(then) && then.logic == now.logic)
            .filter(|(then, _)| then.recurs_as(now))
            .take(3)
            .find_map(|(_, checkpoints)| {
                find_oscillation(
                    now,
                    OscillationPattern {
                        level: 0,
                        checkpoints,
                    },
                    0,
                    u64::MAX,
                    setup,
                )
            })
    }

    /// Records a checkpoint of a higher level, and returns the oscillation that starts there.
    fn find_nested(
        &mut self,
        now: &Moment<L>,
        level: usize,
        setup: &Setup,
    ) -> Option<Oscillation<L>> {
        let history = self.histories.get_mut(level)?;
        let noise = now.charge_noise(setup);
        // Only a likely period is tried: the charge is back where it was, or two periods were alike.
        let is_likely = |&(then, checkpoints): &(&Moment<L>, usize)| {
            let twice = history.checkpoints.get(2 * checkpoints - 1);
            let equal = twice.is_some_and(|before| then.at - before.at == now.at - then.at);
            (equal || (then.charge - now.charge).abs() <= noise) && then.recurs_as(now)
        };
        let due = history.seen >= history.next_search;
        let likely = due.then(|| history.checkpoints.iter().zip(1..).find(is_likely));
        let oscillation = likely.flatten().and_then(|(then, checkpoints)| {
            history.next_search = history.seen + (history.seen / 4).max(2 * checkpoints as u64);
            find_oscillation(
                now,
                OscillationPattern { level, checkpoints },
                now.at - then.at,
                u64::MAX,
                setup,
            )
        });
        history.push(now.clone(), MAX_CHECKPOINTS);
        oscillation
    }
}

/// The longest period that counts as an oscillation of level 0, in ns. A pulsed load always does.
fn longest_innermost_period(setup: &Setup) -> u64 {
    let pulses = setup.load.period().map_or(0, nanos);
    pulses.max(LONGEST_INNERMOST_PERIOD_NS)
}

/// The oscillation of `pattern` that starts at `from`, if there is one. A nested one may have a
/// period of up to twice `expected_period`, in ns.
fn find_oscillation<L: ChargerLogic>(
    from: &Moment<L>,
    pattern: OscillationPattern,
    expected_period: u64,
    max_periods: u64,
    setup: &Setup,
) -> Option<Oscillation<L>> {
    let run_period = &|start| match pattern.level {
        0 => innermost_period(start, pattern.checkpoints, setup),
        _ => nested_period(start, pattern, expected_period.saturating_mul(2), setup),
    };
    let search = OscillationSearch {
        setup,
        pattern,
        run_period,
    };
    search.find(from, max_periods)
}

/// Works out one period of level 0, which is so many `events` long.
fn innermost_period<L: ChargerLogic>(
    from: Moment<L>,
    events: usize,
    setup: &Setup,
) -> Option<OscillationPeriod<L>> {
    let (start, mut last, mut steps) = (from.at, from, Vec::with_capacity(events));
    for _ in 0..events {
        let segment = Segment::plan(last, setup);
        last = segment.finish(setup)?;
        steps.push(PlanStep::Segment(segment));
    }
    (last.at - start <= longest_innermost_period(setup)).then_some((steps, last))
}

/// Works out one period of a level above 0, with a planner of its own for the lower levels. It
/// gives up after `longest` ns.
///
/// The period starts where an oscillation ended, and that oscillation emptied the histories of the
/// lower levels. So the new planner takes the very steps that the caller's would.
fn nested_period<L: ChargerLogic>(
    from: Moment<L>,
    pattern: OscillationPattern,
    longest: u64,
    setup: &Setup,
) -> Option<OscillationPeriod<L>> {
    let (start, mut steps, mut checkpoints) = (from.at, Vec::new(), 0);
    let mut planner = Planner::with_levels(from, pattern.level, setup);
    while checkpoints < pattern.checkpoints {
        if steps.len() == MAX_STEPS || planner.step.end()? - start > longest {
            return None;
        }
        let (step, checkpoint) = planner.advance(setup)?;
        steps.push(step);
        checkpoints += usize::from(checkpoint == Some(pattern.level));
    }
    Some((steps, planner.step.from().clone()))
}
