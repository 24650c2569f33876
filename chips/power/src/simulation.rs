//! A chip's own handle on the engine.

use std::sync::{Arc, Mutex, MutexGuard};

use regtwin_model::Clock;

use crate::bench::{PowerBench, lock};
use crate::log::EventLog;
use crate::sim::{AnyChargerSimulator, ChargerLogic, ChargerSimulator, Digital};

/// A running chip, with its types known. Clones share one chip.
pub struct Simulation<L, D = ()> {
    simulator: Arc<Mutex<ChargerSimulator<L, D>>>,
    bench: PowerBench,
}

impl<L: ChargerLogic, D: Digital<L>> Simulation<L, D> {
    /// Puts a chip, in its power-on state, on a new bench.
    pub fn new(clock: &Clock, logic: L, digital: D) -> Self {
        let spec = logic.spec();
        let simulator = Arc::new(Mutex::new(ChargerSimulator::new(
            clock.now_ns(),
            logic,
            digital,
        )));
        let bench = PowerBench::new(simulator.clone(), clock.clone(), spec);
        Self { simulator, bench }
    }

    /// The bench.
    pub fn bench(&self) -> &PowerBench {
        &self.bench
    }

    #[inline]
    fn caught_up(&self) -> MutexGuard<'_, ChargerSimulator<L, D>> {
        // Reading the clock can run events, which may look at this chip.
        let now = self.bench.clock().now_ns();
        let mut simulator = lock(&self.simulator);
        simulator.run_to(now);
        simulator
    }

    /// Catches up and calls `look`, which may use the registers in ways that change no setting.
    /// The chip is locked meanwhile, so `look` must not use the bench.
    pub fn inspect<T>(&self, look: impl FnOnce(&L, &mut D) -> T) -> T {
        let mut simulator = self.caught_up();
        let (logic, digital, _) = simulator.parts();
        look(logic, digital)
    }

    /// Catches up and calls `act`, which also gives whether it has changed a register. If so, the
    /// effect is passed on to the logic. The chip is locked meanwhile, so `act` must not use the bench.
    #[inline]
    pub fn transfer<T>(&self, act: impl FnOnce(&L, &mut D) -> (T, bool)) -> T {
        let mut simulator = self.caught_up();
        let (logic, digital, _) = simulator.parts();
        let (result, has_changed) = act(logic, digital);
        if has_changed {
            simulator.sync();
        }
        result
    }

    /// Catches up, lets `act` change the registers, and passes the effect on to the logic.
    /// The chip is locked meanwhile, so `act` must not use the bench.
    pub fn access<T>(&self, act: impl FnOnce(&mut D, &mut EventLog) -> T) -> T {
        let mut simulator = self.caught_up();
        let (_, digital, log) = simulator.parts();
        let result = act(digital, log);
        simulator.sync();
        result
    }
}

impl<L, D> Clone for Simulation<L, D> {
    fn clone(&self) -> Self {
        let (simulator, bench) = (self.simulator.clone(), self.bench.clone());
        Self { simulator, bench }
    }
}
