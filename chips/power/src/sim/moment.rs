//! The whole state of a chip and its battery at one instant.

use super::logic::ChargerLogic;
use super::timers::{ChargerTimer, Context};
use super::totals::{MAX_PINS, RunningTotals};
use crate::point::OperatingPoint;
use crate::reading::{ChargeTotals, Reading};
use crate::setup::{Battery, Setup};
use crate::trace::Sample;
use crate::units::AmpHours;

/// Rounds of solving and reacting before a state counts as one that never settles. A prime, so that
/// a short loop is left at a different place each time.
const MAX_SETTLING_ROUNDS: usize = 31;

/// The name of the timer that times the load's pulses.
const LOAD_TIMER: &str = "load pulse";

#[derive(Clone)]
pub(super) struct Moment<L> {
    /// The time, in ns.
    pub at: u64,
    pub logic: L,
    pub timers: Vec<ChargerTimer>,
    /// Whether a pulsed load is in a pulse.
    pub in_pulse: bool,
    /// The charge in the battery, in coulombs.
    pub charge: f64,
    pub point: OperatingPoint,
    /// Set when the logic goes round in a loop that takes no time.
    pub unsettled: bool,
    /// What the logic has asked to log at this instant.
    pub notes: Vec<&'static str>,
    pub totals: RunningTotals,
    /// A bit for each pin that is low.
    low: u32,
    /// A bit for each pin that the chip pulls low.
    pulled: u32,
}

/// A change of state that takes no time.
struct Reaction<L> {
    logic: L,
    timers: Vec<ChargerTimer>,
    in_pulse: bool,
    notes: Vec<&'static str>,
}

impl<L: ChargerLogic> Moment<L> {
    /// A chip just after power-on, on a new bench.
    pub fn first(at: u64, logic: L, setup: &Setup) -> Self {
        assert!(setup.pins.len() <= MAX_PINS, "the chip has too many pins");
        let moment = Self {
            at,
            logic,
            timers: Vec::new(),
            in_pulse: true,
            charge: 0.0,
            point: OperatingPoint::default(),
            unsettled: false,
            notes: Vec::new(),
            totals: RunningTotals::default(),
            low: 0,
            pulled: 0,
        };
        Self {
            totals: RunningTotals::default(),
            ..moment.settled(setup)
        }
    }

    /// Replaces the chip's state and stops its timers. The load goes on.
    pub fn power_cycle(&mut self, logic: L) {
        self.logic = logic;
        self.timers.retain(|timer| timer.name == LOAD_TIMER);
    }

    /// Starts a new load at the beginning of its first pulse.
    pub fn restart_load(&mut self) {
        self.in_pulse = true;
        self.timers.retain(|timer| timer.name != LOAD_TIMER);
    }

    /// Takes the charge of a new battery, which does not count as charge that flowed.
    pub fn swap_battery(&mut self, battery: &Battery) {
        let charge = battery.first_charge(self.point.vbat);
        self.totals.flows[1] += self.charge - charge;
        self.charge = charge;
    }

    pub fn is_low(&self, pin: usize) -> bool {
        (self.low >> pin) & 1 == 1
    }

    pub fn state(&self) -> &'static str {
        self.logic.state(&self.point)
    }

    pub fn charge_totals(&self) -> ChargeTotals {
        let [input, battery, load] = self.totals.flows;
        let [qin, qbat, qsys] = [input, battery + self.charge, load].map(|c| AmpHours(c / 3600.0));
        ChargeTotals { qin, qbat, qsys }
    }

    pub fn sample(&self, setup: &Setup) -> Sample {
        let reading = Reading::new(&self.point, setup, self.charge);
        let low = self.low & ((1 << setup.spec.outputs.len()) - 1);
        Sample::new(self.at, reading, self.charge_totals(), self.state(), low)
    }

    /// The operating point that this state would have with another charge.
    pub fn point_with(&self, setup: &Setup, charge: f64) -> OperatingPoint {
        let battery = setup.battery.source(charge, self.logic.cells(setup));
        let point_at = |load| self.logic.solve(setup, battery, load);
        setup.load.solve(self.in_pulse, point_at)
    }

    /// How the logic and the load react to `point`, if they change at all.
    fn reaction(&self, setup: &Setup, point: &OperatingPoint) -> Option<Reaction<L>> {
        let (mut logic, mut in_pulse) = (self.logic.clone(), self.in_pulse);
        let mut cx = Context {
            setup,
            point,
            now: self.at,
            before: &self.timers,
            timers: Vec::new(),
            notes: Vec::new(),
        };
        logic.react(&mut cx);
        if let Some(length) = setup.load.phase_length(in_pulse) {
            cx.deglitch(LOAD_TIMER, &mut in_pulse, !self.in_pulse, [length; 2]);
        }
        let changed = logic != self.logic || cx.timers != self.timers || in_pulse != self.in_pulse;
        changed.then_some(Reaction {
            logic,
            timers: cx.timers,
            in_pulse,
            notes: cx.notes,
        })
    }

    pub fn reacts_to(&self, setup: &Setup, point: &OperatingPoint) -> bool {
        !self.unsettled && self.reaction(setup, point).is_some()
    }

    /// Brings the moment up to date after its charge was set from outside. A logic that never settles
    /// keeps its state, so that it keeps its place in its loop.
    pub fn after_charge_jump(mut self, setup: &Setup) -> Self {
        if !self.unsettled {
            return self.settled(setup);
        }
        self.point = self.point_with(setup, self.charge);
        self
    }

    /// This moment after [`settle`](Self::settle).
    pub fn settled(mut self, setup: &Setup) -> Self {
        self.settle(setup);
        self
    }

    /// Lets the logic react until it has no more to do at this instant.
    pub fn settle(&mut self, setup: &Setup) {
        self.notes.clear();
        self.unsettled = true;
        self.point = self.point_with(setup, self.charge);
        for _ in 0..MAX_SETTLING_ROUNDS {
            let Some(new) = self.reaction(setup, &self.point) else {
                self.unsettled = false;
                break;
            };
            (self.logic, self.timers, self.in_pulse) = (new.logic, new.timers, new.in_pulse);
            for note in new.notes {
                if !self.notes.contains(&note) {
                    self.notes.push(note);
                }
            }
            self.point = self.point_with(setup, self.charge);
        }
        self.count_edges(setup);
    }

    fn count_edges(&mut self, setup: &Setup) {
        let (was_low, was_pulled) = (self.low, self.pulled);
        (self.low, self.pulled) = (0, 0);
        for (place, pin) in setup.pins.iter().enumerate() {
            let bit = 1 << place;
            let pulled = pin.output.is_some_and(|out| self.logic.pulls_low(out));
            if pulled {
                self.pulled |= bit;
                self.totals.pulls[place] += u64::from(was_pulled & bit == 0);
            }
            if pulled || pin.input.is_some_and(|input| !setup.inputs[input]) {
                self.low |= bit;
                self.totals.falls[place] += u64::from(was_low & bit == 0);
            }
        }
    }

    /// Whether `later` is this moment again, except for the charge and for timers that ran all along.
    pub fn recurs_as(&self, later: &Self) -> bool {
        (self.point.limit, self.in_pulse) == (later.point.limit, later.in_pulse)
            && self.timers.len() == later.timers.len()
            && self.timers.iter().zip(&later.timers).all(|(a, b)| {
                (a.started == b.started || a.count == b.count)
                    && (a.name, a.limit, a.rate) == (b.name, b.limit, b.rate)
            })
            && self.logic == later.logic
    }

    /// The rounding error that a period of an oscillation can leave in the charge.
    pub fn charge_noise(&self, setup: &Setup) -> f64 {
        64.0 * f64::EPSILON * self.charge.abs().max(setup.battery.small_charge())
    }
}
