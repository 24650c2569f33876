//! The whole state of a chip and its battery at one instant.

use super::timers::Timer;
use super::{Context, Logic};
use crate::blocks::Point;
use crate::setup::Setup;

/// Rounds of solving and reacting before a state counts as one that never settles. A prime, so that
/// a short loop is left at a different place each time.
const ROUNDS: usize = 31;

#[derive(Clone)]
pub(super) struct Moment<L> {
    pub at: u64,
    pub logic: L,
    pub timers: Vec<Timer>,
    /// In the battery, in coulombs.
    pub charge: f64,
    pub point: Point,
    /// Set when the logic goes round in a loop that takes no time.
    pub restless: bool,
    pub notes: Vec<&'static str>,
}

impl<L: Logic> Moment<L> {
    pub fn new(at: u64, logic: L, charge: f64) -> Self {
        Self {
            at,
            logic,
            timers: Vec::new(),
            charge,
            point: Point::default(),
            restless: false,
            notes: Vec::new(),
        }
    }

    /// The operating point that this state would have with another charge.
    pub fn point_with(&self, setup: &Setup, charge: f64) -> Point {
        let battery = setup.battery.source(charge, self.logic.cells(setup));
        self.logic.solve(setup, battery)
    }

    /// What the logic makes of `point`, if that is any change.
    fn reaction(&self, setup: &Setup, point: &Point) -> Option<(L, Vec<Timer>, Vec<&'static str>)> {
        let mut logic = self.logic.clone();
        let mut cx = Context {
            setup,
            point,
            now: self.at,
            before: &self.timers,
            timers: Vec::new(),
            notes: Vec::new(),
        };
        logic.react(&mut cx);
        (logic != self.logic || cx.timers != self.timers).then_some((logic, cx.timers, cx.notes))
    }

    pub fn reacts_to(&self, setup: &Setup, point: &Point) -> bool {
        !self.restless && self.reaction(setup, point).is_some()
    }

    /// The same event again after its charge was changed. A restless logic is not moved on.
    pub fn refreshed(mut self, setup: &Setup) -> Self {
        if !self.restless {
            return self.settled(setup);
        }
        self.point = self.point_with(setup, self.charge);
        self
    }

    /// Lets the logic react until it has no more to do at this instant.
    pub fn settled(mut self, setup: &Setup) -> Self {
        self.notes.clear();
        self.restless = false;
        self.point = self.point_with(setup, self.charge);
        for _ in 0..ROUNDS {
            let Some((logic, timers, notes)) = self.reaction(setup, &self.point) else {
                return self;
            };
            (self.logic, self.timers) = (logic, timers);
            for note in notes {
                if !self.notes.contains(&note) {
                    self.notes.push(note);
                }
            }
            self.point = self.point_with(setup, self.charge);
        }
        self.restless = true;
        self
    }
}
