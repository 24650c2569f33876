//! What a chip will do if it is left alone.
//!
//! A course is planned from the last event, never from the time of a look at it. That is why the
//! results do not depend on how time is sliced.

use std::collections::VecDeque;

use super::Logic;
use super::glide::Glide;
use super::moment::Moment;
use super::repeat::{LONGEST_PERIOD_NS, Repeat, comes_round};
use crate::setup::Setup;

/// The most events that a period of an oscillation can have.
const MEMORY: usize = 128;

enum Plan<L> {
    Glide(Moment<L>, Glide),
    Repeat(Repeat<L>),
}

pub(super) struct Course<L> {
    plan: Plan<L>,
    /// The latest events, newest first.
    history: VecDeque<Moment<L>>,
    /// The events since the last oscillation or change from outside.
    glides: u64,
}

impl<L: Logic> Course<L> {
    /// Starts from a moment that has settled.
    pub fn new(from: Moment<L>, setup: &Setup) -> Self {
        let glide = Glide::plan(&from, setup);
        Self {
            plan: Plan::Glide(from, glide),
            history: VecDeque::new(),
            glides: 0,
        }
    }

    pub fn repeat(&self) -> Option<&Repeat<L>> {
        match &self.plan {
            Plan::Repeat(repeat) => Some(repeat),
            Plan::Glide(..) => None,
        }
    }

    /// The state at a time before the plan's end.
    pub fn view(&self, time: u64, setup: &Setup) -> Moment<L> {
        match &self.plan {
            Plan::Glide(from, glide) => glide.after(from, time - from.at, setup),
            Plan::Repeat(repeat) => repeat.view(time, setup),
        }
    }

    /// The time of the first event after `time`.
    pub fn next_after(&self, time: u64) -> Option<u64> {
        match &self.plan {
            Plan::Glide(from, glide) => from.at.checked_add(glide.duration?),
            Plan::Repeat(repeat) => Some(repeat.next_after(time)),
        }
    }

    /// Takes the event at `time`, which [`Course::next_after`] gave, and returns the state after it.
    pub fn arrive(&mut self, time: u64, setup: &Setup) -> Moment<L> {
        let (moment, repeat) = match &self.plan {
            Plan::Repeat(repeat) if time < repeat.end() => return repeat.view(time, setup),
            Plan::Repeat(repeat) => {
                let moment = repeat.shifted(0, repeat.count).refreshed(setup);
                let most = repeat.count.saturating_mul(4);
                let next = Repeat::find(&moment, repeat.steps.len(), most, setup);
                (moment, next)
            }
            Plan::Glide(from, glide) => {
                let moment = glide.end(from, setup).expect("the glide has an end");
                self.history.truncate(MEMORY - 1);
                self.history.push_front(from.clone());
                self.glides += 1;
                // A search costs many periods' work, so one that keeps failing is made less often.
                let worth_it = self.glides.is_multiple_of((self.glides / 16).clamp(1, 257));
                let repeat = worth_it.then(|| self.oscillation(&moment, setup)).flatten();
                (moment, repeat)
            }
        };
        self.plan = match repeat {
            Some(repeat) => {
                self.history.clear();
                self.glides = 0;
                Plan::Repeat(repeat)
            }
            None => Plan::Glide(moment.clone(), Glide::plan(&moment, setup)),
        };
        moment
    }

    /// Whether an oscillation that has just broken off at `from` is soon under way again.
    /// It breaks off wherever the cell's curve bends.
    pub fn resumes(from: &Moment<L>, period: u64, setup: &Setup) -> bool {
        let (mut ahead, mut time) = (Self::new(from.clone(), setup), from.at);
        for _ in 0..MEMORY {
            match ahead.next_after(time) {
                Some(next) if next - from.at <= 32 * period => time = next,
                _ => break,
            }
            ahead.arrive(time, setup);
            if let Some(repeat) = ahead.repeat() {
                return repeat.period == period;
            }
        }
        false
    }

    fn oscillation(&self, now: &Moment<L>, setup: &Setup) -> Option<Repeat<L>> {
        let restarted = |then: &Moment<L>| {
            let mut pairs = then.timers.iter().zip(&now.timers);
            then.timers.len() != now.timers.len() || pairs.any(|(a, b)| a.started != b.started)
        };
        (self.history.iter().enumerate())
            .take_while(|(_, then)| now.at - then.at <= LONGEST_PERIOD_NS)
            // Passing along the cell's curve in one state is no oscillation.
            .skip_while(|(_, then)| !now.restless && !restarted(then) && then.logic == now.logic)
            .filter(|(_, then)| comes_round(then, now))
            .take(3)
            .find_map(|(back, _)| Repeat::find(now, back + 1, u64::MAX, setup))
    }
}
