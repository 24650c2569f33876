//! Works out what a chip will do if it is left alone, one step at a time.
//!
//! Each step is planned from the last event, never from the time of a look at the chip. That is why
//! the results do not depend on how time is sliced.

use std::collections::{BTreeSet, VecDeque};

use regtwin_model::nanos;

use super::logic::ChargerLogic;
use super::moment::Moment;
use super::repeat::{Oscillation, OscillationPattern, OscillationStep};
use super::repeat_search::{OscillationPeriod, RepeatSearch};
use super::segment::Segment;
use crate::setup::Setup;

/// How deep oscillations can be nested.
const LEVELS: usize = 4;

/// The most events in a period of level 0.
const MAX_EVENTS: usize = 128;

/// The most marks, and the most steps, in a period of a higher level.
const MAX_MARKS: usize = 2048;
const MAX_STEPS: usize = 20_000;

/// A slower oscillation of level 0, such as daily recharging, is cheap to follow and worth seeing
/// in the log.
const LONGEST_SIMPLE_PERIOD_NS: u64 = 60_000_000_000;

/// The marks of one level since the last oscillation of that level or above.
struct History<L> {
    /// The latest ones, newest first.
    marks: VecDeque<Moment<L>>,
    seen: u64,
    /// A search costs the work of many periods, so after one fails, none is made before this mark.
    next_search: u64,
}

impl<L> Default for History<L> {
    fn default() -> Self {
        Self {
            marks: VecDeque::new(),
            seen: 0,
            next_search: 0,
        }
    }
}

impl<L> History<L> {
    fn push(&mut self, mark: Moment<L>, most: usize) {
        self.marks.truncate(most - 1);
        self.marks.push_front(mark);
        self.seen += 1;
    }
}

/// Plans steps, and finds oscillations by comparing the state at *marks*. Every event is a mark of
/// level 0. The end of an oscillation is a mark of the next level.
pub(super) struct Planner<L> {
    pub step: OscillationStep<L>,
    /// One for each level at which oscillations are looked for.
    histories: Vec<History<L>>,
}

impl<L: ChargerLogic> Planner<L> {
    /// Starts from a moment that has settled.
    pub fn new(from: Moment<L>, setup: &Setup) -> Self {
        Self::with_levels(from, LEVELS, setup)
    }

    fn with_levels(from: Moment<L>, levels: usize, setup: &Setup) -> Self {
        Self {
            step: OscillationStep::Segment(Segment::plan(from, setup)),
            histories: (0..levels).map(|_| History::default()).collect(),
        }
    }

    /// Goes on to the next step, unless this one never ends. Returns the finished step, and the
    /// level of the mark at its end. There is no mark where an oscillation simply goes on.
    pub fn advance(&mut self, setup: &Setup) -> Option<(OscillationStep<L>, Option<usize>)> {
        let (moment, repeat, mark) = match &self.step {
            OscillationStep::Segment(segment) => {
                let moment = segment.finish(setup)?;
                self.histories[0].push(segment.from.clone(), MAX_EVENTS);
                let repeat = self.find_simple(&moment, setup);
                (moment, repeat, Some(0))
            }
            OscillationStep::Repeat(last) => {
                let (moment, level) = (last.finish(setup), last.pattern.level + 1);
                let most = last.count.saturating_mul(4);
                match find(&moment, last.pattern, last.period, most, setup) {
                    Some(repeat) => (moment, Some(repeat), None),
                    None => {
                        let repeat = self.find_nested(&moment, level, setup);
                        (moment, repeat, Some(level))
                    }
                }
            }
        };
        let next = match repeat {
            Some(repeat) => {
                self.histories[..=repeat.pattern.level].fill_with(History::default);
                OscillationStep::Repeat(repeat)
            }
            None => OscillationStep::Segment(Segment::plan(moment, setup)),
        };
        Some((std::mem::replace(&mut self.step, next), mark))
    }

    /// Whether an oscillation that has just `ended` at `from` is soon under way again, through the same
    /// states. It ends wherever the cell's curve bends.
    pub fn resumes(ended: &Oscillation<L>, from: &Moment<L>, setup: &Setup) -> bool {
        let states = |repeat: &Oscillation<L>| -> BTreeSet<_> {
            repeat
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
            if let OscillationStep::Repeat(repeat) = &ahead.step {
                return repeat.period == ended.period && states(repeat) == states(ended);
            }
        }
        false
    }

    /// An oscillation of level 0 that starts `now`.
    fn find_simple(&self, now: &Moment<L>, setup: &Setup) -> Option<Oscillation<L>> {
        let History { marks, seen, .. } = &self.histories[0];
        // A search costs the work of many periods, so one that keeps failing is made less often.
        if !seen.is_multiple_of((seen / 16).clamp(1, 257)) {
            return None;
        }
        let restarted = |then: &Moment<L>| {
            let mut pairs = then.timers.iter().zip(&now.timers);
            then.timers.len() != now.timers.len() || pairs.any(|(a, b)| a.started != b.started)
        };
        let longest = longest_simple_period(setup);
        (marks.iter().zip(1..))
            .take_while(|(then, _)| now.at - then.at <= longest)
            // Passing along the cell's curve in one state is no oscillation.
            .skip_while(|(then, _)| !now.unsettled && !restarted(then) && then.logic == now.logic)
            .filter(|(then, _)| then.recurs_as(now))
            .take(3)
            .find_map(|(_, marks)| {
                find(
                    now,
                    OscillationPattern { level: 0, marks },
                    0,
                    u64::MAX,
                    setup,
                )
            })
    }

    /// Records a mark of a higher level, and returns the oscillation that starts there.
    fn find_nested(
        &mut self,
        now: &Moment<L>,
        level: usize,
        setup: &Setup,
    ) -> Option<Oscillation<L>> {
        let history = self.histories.get_mut(level)?;
        let noise = now.charge_noise(setup);
        // Only a likely period is tried: the charge is back where it was, or two periods were alike.
        let is_likely = |&(then, marks): &(&Moment<L>, usize)| {
            let twice = history.marks.get(2 * marks - 1);
            let equal = twice.is_some_and(|before| then.at - before.at == now.at - then.at);
            (equal || (then.charge - now.charge).abs() <= noise) && then.recurs_as(now)
        };
        let due = history.seen >= history.next_search;
        let likely = due.then(|| history.marks.iter().zip(1..).find(is_likely));
        let repeat = likely.flatten().and_then(|(then, marks)| {
            history.next_search = history.seen + (history.seen / 4).max(2 * marks as u64);
            find(
                now,
                OscillationPattern { level, marks },
                now.at - then.at,
                u64::MAX,
                setup,
            )
        });
        history.push(now.clone(), MAX_MARKS);
        repeat
    }
}

fn longest_simple_period(setup: &Setup) -> u64 {
    let pulses = setup.load.period().map_or(0, nanos);
    pulses.max(LONGEST_SIMPLE_PERIOD_NS)
}

/// The oscillation of that pattern which starts at `from`. A nested one may be up to twice as slow
/// as the `expected` period.
fn find<L: ChargerLogic>(
    from: &Moment<L>,
    pattern: OscillationPattern,
    expected: u64,
    most: u64,
    setup: &Setup,
) -> Option<Oscillation<L>> {
    let run_period = &|start| match pattern.level {
        0 => simple_period(start, pattern.marks, setup),
        _ => nested_period(start, pattern, expected.saturating_mul(2), setup),
    };
    let search = RepeatSearch {
        setup,
        pattern,
        run_period,
    };
    search.find(from, most)
}

fn simple_period<L: ChargerLogic>(
    from: Moment<L>,
    events: usize,
    setup: &Setup,
) -> Option<OscillationPeriod<L>> {
    let (start, mut last, mut steps) = (from.at, from, Vec::with_capacity(events));
    for _ in 0..events {
        let segment = Segment::plan(last, setup);
        last = segment.finish(setup)?;
        steps.push(OscillationStep::Segment(segment));
    }
    (last.at - start <= longest_simple_period(setup)).then_some((steps, last))
}

/// An oscillation empties the histories below its mark, so a new planner takes the very steps that
/// the old one would.
fn nested_period<L: ChargerLogic>(
    from: Moment<L>,
    pattern: OscillationPattern,
    longest: u64,
    setup: &Setup,
) -> Option<OscillationPeriod<L>> {
    let (start, mut steps, mut marks) = (from.at, Vec::new(), 0);
    let mut planner = Planner::with_levels(from, pattern.level, setup);
    while marks < pattern.marks {
        if steps.len() == MAX_STEPS || planner.step.end()? - start > longest {
            return None;
        }
        let (step, mark) = planner.advance(setup)?;
        steps.push(step);
        marks += usize::from(mark == Some(pattern.level));
    }
    Some((steps, planner.step.from().clone()))
}
