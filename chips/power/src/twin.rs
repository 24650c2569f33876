//! A chip's own handle on the engine.

use std::cell::RefCell;
use std::rc::Rc;

use regtwin_model::Clock;

use crate::bench::Bench;
use crate::log::Log;
use crate::sim::{Digital, Logic, Runner, Running};

/// A running chip, with its types known. Clones share one chip.
pub struct Twin<L, D = ()> {
    runner: Rc<RefCell<Runner<L, D>>>,
    bench: Bench,
}

impl<L: Logic, D: Digital<L>> Twin<L, D> {
    /// Puts a chip, in its power-on state, on a new bench.
    pub fn new(clock: &Clock, logic: L, digital: D) -> Self {
        let spec = logic.spec();
        let runner = Rc::new(RefCell::new(Runner::new(clock.now_ns(), logic, digital)));
        let bench = Bench::new(runner.clone(), clock.clone(), spec);
        Self { runner, bench }
    }

    /// The bench.
    pub fn bench(&self) -> &Bench {
        &self.bench
    }

    /// Catches up and looks at the chip. `look` must not touch the bench.
    pub fn inspect<T>(&self, look: impl FnOnce(&L, &D) -> T) -> T {
        let mut runner = self.runner.borrow_mut();
        runner.run_to(self.bench.clock().now_ns());
        look(runner.logic(), &runner.digital)
    }

    /// Catches up, lets `act` work the registers, and passes the effect on to the logic.
    /// `act` must not touch the bench.
    pub fn access<T>(&self, act: impl FnOnce(&mut D, &mut Log) -> T) -> T {
        let mut runner = self.runner.borrow_mut();
        runner.run_to(self.bench.clock().now_ns());
        let (digital, log) = runner.digital_and_log();
        let result = act(digital, log);
        runner.sync();
        result
    }
}

impl<L, D> Clone for Twin<L, D> {
    fn clone(&self) -> Self {
        let (runner, bench) = (self.runner.clone(), self.bench.clone());
        Self { runner, bench }
    }
}
