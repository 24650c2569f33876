//! A chip with its supply, battery and load.

use std::fmt;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use regtwin_model::{Clock, nanos};

use super::controls::Controls;
use super::shared::{SharedSimulation, lock};
use crate::log::Event;
use crate::reading::{ChargeTotals, Reading};
use crate::sim::AnyChargerSimulator;
use crate::spec::Spec;
use crate::trace::{Sample, SampleTrace};

/// A chip on its bench. Clones share one bench.
///
/// It starts with no supply, no load, 25 °C, and the battery pin held at 3.7 V a cell. The methods
/// of [`Controls`] change that, now or at a time ahead. The chip catches up with its clock whenever
/// it is touched; looking never changes what it does.
#[derive(Clone)]
pub struct PowerBench(Controls);

impl PowerBench {
    pub(crate) fn new(
        simulator: Arc<Mutex<dyn AnyChargerSimulator>>,
        clock: Clock,
        spec: &'static Spec,
    ) -> Self {
        let shared = SharedSimulation {
            simulator,
            clock,
            spec,
        };
        Self(Controls::new(shared))
    }

    /// The chip's name, such as `ws4508s`.
    pub fn name(&self) -> &'static str {
        self.shared.spec.name
    }

    /// The clock that the chip follows.
    pub fn clock(&self) -> &Clock {
        &self.shared.clock
    }

    /// Moves the clock forward.
    pub fn wait(&self, time: Duration) {
        self.clock().advance(time);
    }

    /// Controls that act when the clock shows `time`, or at once if that is past.
    pub fn at(&self, time: Duration) -> Controls {
        Controls {
            at: nanos(time),
            ..self.0.clone()
        }
    }

    /// Controls that act `delay` from now.
    pub fn after(&self, delay: Duration) -> Controls {
        self.at(self.clock().now().saturating_add(delay))
    }

    /// Puts the chip in its power-on state. The bench, the battery's charge and the clock stay.
    pub fn power_cycle(&self) {
        self.shared.caught_up().power_cycle();
    }

    /// Every meter.
    pub fn read(&self) -> Reading {
        self.shared.caught_up().reading()
    }

    /// The charge that has flowed from the supplies, into the battery and into the load.
    pub fn charge_totals(&self) -> ChargeTotals {
        self.shared.caught_up().charge_totals()
    }

    /// Calls `hook` many times a second while a long run is being worked out, with the time that the
    /// chip has reached and the time on the clock. It replaces any earlier hook. The chip is locked
    /// during the call, so `hook` must not use it.
    pub fn on_progress(&self, hook: impl FnMut(Duration, Duration) + Send + 'static) {
        lock(&self.shared.simulator).bench().on_progress = Some(Box::new(hook));
    }

    /// What the chip is doing: one of [`PowerBench::states`].
    pub fn state(&self) -> &'static str {
        self.shared.caught_up().state()
    }

    /// The states that this chip has, such as `trickle`, `cc`, `cv` and `done`.
    pub fn states(&self) -> &'static [&'static str] {
        self.shared.spec.states
    }

    /// The chip's open-drain outputs.
    pub fn outputs(&self) -> &'static [&'static str] {
        self.shared.spec.outputs
    }

    /// The latest 1,024 events, oldest first.
    pub fn events(&self) -> Vec<Event> {
        let mut simulator = self.shared.caught_up();
        simulator.bench().log.events.iter().cloned().collect()
    }

    /// Gives the [`events`](Self::events), and empties the log.
    pub fn take_events(&self) -> Vec<Event> {
        let mut simulator = self.shared.caught_up();
        simulator.bench().log.events.drain(..).collect()
    }

    /// How many events the log has had no room for.
    pub fn events_dropped(&self) -> u64 {
        self.shared.caught_up().bench().log.dropped
    }

    /// The time on the clock before which no pin and no state changes; `None` if none ever will.
    pub fn next_event(&self) -> Option<Duration> {
        let next = self.shared.caught_up().next_event(None);
        next.map(Duration::from_nanos)
    }

    /// Runs until the chip is in `state`, for at most `timeout`. Tells whether it got there.
    pub fn wait_for_state(&self, state: &str, timeout: Duration) -> Result<bool, crate::Error> {
        let states = self.states();
        let place = crate::setup::find(self.shared.spec, "state", state, states.iter().copied())?;
        let deadline = self.clock().now_ns().saturating_add(nanos(timeout));
        while self.state() != states[place] && self.clock().now_ns() < deadline {
            let watch = Some(crate::sim::Watch::State(states[place]));
            let of_behaviours = self.clock().settle();
            let next = [of_behaviours, self.shared.caught_up().next_event(watch)];
            (self.clock()).advance_to(next.into_iter().flatten().fold(deadline, u64::min));
        }
        Ok(self.state() == states[place])
    }

    /// Starts a new recording of the meters, for [`PowerBench::samples`].
    pub fn record(&self) {
        let now = self.clock().now_ns();
        let mut simulator = lock(&self.shared.simulator);
        simulator.run_to(now);
        simulator.bench().trace = Some(SampleTrace::new(now));
        simulator.sample();
    }

    /// The recording up to now: 512 to 1,024 evenly spaced samples, and both sides of each event.
    pub fn samples(&self) -> Vec<Sample> {
        let mut simulator = self.shared.caught_up();
        simulator.sample();
        let trace = simulator.bench().trace.as_ref();
        trace.map_or_else(Vec::new, |trace| trace.samples.clone())
    }
}

impl std::ops::Deref for PowerBench {
    type Target = Controls;

    fn deref(&self) -> &Controls {
        &self.0
    }
}

impl fmt::Debug for PowerBench {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("PowerBench")
            .field("chip", &self.name())
            .field("time", &self.clock().now())
            .field("state", &self.state())
            .field("reading", &self.read())
            .finish()
    }
}
