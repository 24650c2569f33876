//! The handle through which a test works the bench and watches the chip.

mod controls;
mod pin;
mod probe;

use std::cell::{RefCell, RefMut};
use std::fmt;
use std::rc::Rc;
use std::time::Duration;

use regtwin_model::{Clock, nanos};

pub use controls::Controls;
pub use pin::{Pin, PinError};
pub use probe::Value;

use crate::log::Event;
use crate::reading::Reading;
use crate::sim::Running;
use crate::spec::Spec;
use crate::trace::{Sample, Trace};

/// A chip on its bench. Clones share one bench.
///
/// It starts with no supply, no load, 25 °C, and the battery pin held at 3.7 V a cell. The methods
/// of [`Controls`] change that, now or at a time ahead. The chip catches up with its clock whenever
/// it is touched; looking never changes what it does.
#[derive(Clone)]
pub struct Bench(Controls);

#[derive(Clone)]
struct Shared {
    runner: Rc<RefCell<dyn Running>>,
    clock: Clock,
    spec: &'static Spec,
}

impl Shared {
    fn caught_up(&self) -> RefMut<'_, dyn Running> {
        let mut runner = self.runner.borrow_mut();
        runner.run_to(self.clock.now_ns());
        runner
    }
}

impl Bench {
    pub(crate) fn new(runner: Rc<RefCell<dyn Running>>, clock: Clock, spec: &'static Spec) -> Self {
        let shared = Shared {
            runner,
            clock,
            spec,
        };
        Self(Controls { shared, at: 0 })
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
        let (shared, at) = (self.shared.clone(), nanos(time));
        Controls { shared, at }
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

    /// What the chip is doing: one of [`Bench::states`].
    pub fn state(&self) -> &'static str {
        self.shared.caught_up().outside().state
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
        let mut runner = self.shared.caught_up();
        runner.outside().log.events.iter().cloned().collect()
    }

    /// The same, and empties the log.
    pub fn take_events(&self) -> Vec<Event> {
        let mut runner = self.shared.caught_up();
        runner.outside().log.events.drain(..).collect()
    }

    /// How many events the log has had no room for.
    pub fn events_dropped(&self) -> u64 {
        self.shared.caught_up().outside().log.dropped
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
            let next = self.shared.caught_up().next_event(watch);
            (self.clock()).advance_to(next.map_or(deadline, |next| next.min(deadline)));
        }
        Ok(self.state() == states[place])
    }

    /// Starts a new recording of the meters, for [`Bench::samples`].
    pub fn record(&self) {
        let mut runner = self.shared.caught_up();
        runner.outside().trace = Some(Trace::new(self.clock().now_ns()));
        runner.sample();
    }

    /// The recording up to now: 512 to 1,024 evenly spaced samples, and both sides of each event.
    pub fn samples(&self) -> Vec<Sample> {
        let mut runner = self.shared.caught_up();
        runner.sample();
        let trace = runner.outside().trace.as_ref();
        trace.map_or_else(Vec::new, |trace| trace.samples.clone())
    }
}

impl std::ops::Deref for Bench {
    type Target = Controls;

    fn deref(&self) -> &Controls {
        &self.0
    }
}

impl fmt::Debug for Bench {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Bench")
            .field("chip", &self.name())
            .field("time", &self.clock().now())
            .field("state", &self.state())
            .field("reading", &self.read())
            .finish()
    }
}
