//! What a chip gives the engine.

use super::timers::Context;
use crate::log::EventLog;
use crate::point::OperatingPoint;
use crate::setup::Setup;
use crate::source::VoltageSource;
use crate::spec::Spec;

/// A chip's behaviour: its settings, comparators and latches.
///
/// The engine finds the next event by trying [`solve`](Self::solve) and [`react`](Self::react) on
/// copies, and finds oscillations by comparing states. So both must be pure, and the state must be
/// discrete: it holds no time, no measured value and no counter that grows for ever.
pub trait ChargerLogic: Clone + PartialEq + Send + 'static {
    /// What the chip connects to the bench.
    fn spec(&self) -> &'static Spec;

    /// How many cells in series the chip is set up for.
    fn cells(&self, _setup: &Setup) -> u8 {
        1
    }

    /// The operating point in this state, with a system that asks for `load` amps.
    fn solve(&self, setup: &Setup, battery: VoltageSource, load: f64) -> OperatingPoint;

    /// Updates the state from the operating point. Both are repeated until nothing changes.
    fn react(&mut self, cx: &mut Context<'_>);

    /// One of [`Spec::states`].
    fn state(&self, point: &OperatingPoint) -> &'static str;

    /// Whether the output at this place of [`Spec::outputs`] is pulled low.
    fn pulls_low(&self, output: usize) -> bool;
}

/// The part of a chip that is never copied or tried out: its registers and bus. `()` has none.
pub trait Digital<L>: Send + 'static {
    /// Moves to time `now` (in ns), shows the host `logic`'s status and gives `logic` its settings.
    ///
    /// It is called after every event, at [`next_event`](Self::next_event), around every
    /// [`Simulation::access`](crate::engine::Simulation::access), and again whenever it has changed `logic`.
    /// It sees the first and the last periods of a long oscillation, not those between.
    fn sync(&mut self, now: u64, logic: &mut L, point: &OperatingPoint, log: &mut EventLog);

    /// When it next changes by itself, as when a watchdog expires.
    fn next_event(&self) -> Option<u64>;

    /// Returns to the power-on state. The engine does the same to the logic and its timers.
    fn power_cycle(&mut self);
}

impl<L> Digital<L> for () {
    fn sync(&mut self, _: u64, _: &mut L, _: &OperatingPoint, _: &mut EventLog) {}

    fn next_event(&self) -> Option<u64> {
        None
    }

    fn power_cycle(&mut self) {}
}
