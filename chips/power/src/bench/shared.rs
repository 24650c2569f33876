//! What all handles of one chip share.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use regtwin_model::Clock;

use crate::sim::AnyChargerSimulator;
use crate::spec::Spec;

/// Locks a chip. After a panic in one test thread, the others can still look at it.
pub(crate) fn lock<T: ?Sized>(chip: &Mutex<T>) -> MutexGuard<'_, T> {
    chip.lock().unwrap_or_else(PoisonError::into_inner)
}

#[derive(Clone)]
pub(super) struct SharedSimulation {
    pub simulator: Arc<Mutex<dyn AnyChargerSimulator>>,
    pub clock: Clock,
    pub spec: &'static Spec,
}

impl SharedSimulation {
    /// The chip, run up to the clock's time.
    pub fn caught_up(&self) -> MutexGuard<'_, dyn AnyChargerSimulator + 'static> {
        // Reading the clock can run events, which may look at this chip.
        let now = self.clock.now_ns();
        let mut simulator = lock(&self.simulator);
        simulator.run_to(now);
        simulator
    }
}
