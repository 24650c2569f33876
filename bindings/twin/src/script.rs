//! A scenario as a timetable.

use std::rc::Rc;

use regtwin_chip_run::DirectMaster;
use regtwin_map::Diagnostics;
use regtwin_model::{Model, nanos};
use regtwin_scenario::{Runner, Scenario, Step};

use crate::Twin;
use crate::task::{self, Task};

/// A scenario whose `wait`s give each step a time, so that it can be played a piece at a time.
/// However its pieces are cut, each step acts at exactly its time.
pub struct Script<'a> {
    twin: &'a Twin,
    scenario: &'a Scenario,
    tasks: Vec<Task>,
    /// A chip without a bus has neither.
    bus: Option<(Runner<'a>, DirectMaster)>,
    /// The index of the next step.
    next: usize,
    /// Its time on the twin's clock.
    due: u64,
    failures: Vec<String>,
}

impl<'a> Script<'a> {
    /// Checks every step, and runs none. The first is due now.
    pub fn new(scenario: &'a Scenario, twin: &'a Twin) -> Result<Self, Diagnostics> {
        let master = |device: &Rc<_>| DirectMaster::new(Rc::clone(device), twin.clock());
        let mut bus = twin
            .map()
            .map(Runner::new)
            .ok()
            .zip(twin.device().map(master).ok());
        if let (Some((runner, master)), Ok(address)) = (&mut bus, twin.with_model(Model::address)) {
            // The host may have moved the chip by now.
            runner.step(&Step::Address(address), master);
        }
        Ok(Self {
            tasks: task::prepare(scenario, twin)?,
            due: twin.clock().now_ns(),
            next: 0,
            failures: Vec::new(),
            twin,
            scenario,
            bus,
        })
    }

    /// Runs the steps that are due by time `ns`.
    pub fn play_until(&mut self, ns: u64) {
        while self.next < self.tasks.len() && self.due <= ns {
            self.step();
        }
    }

    /// Runs all the steps that are left, and lets the last wait pass.
    pub fn play_all(&mut self) {
        self.play_until(u64::MAX);
        self.twin.clock().advance_to(self.due);
    }

    /// Runs on until no step that can fail is left, so that no check goes unmade.
    pub fn play_checks(&mut self) {
        use Step::*;
        let last = self.scenario.lines().iter().rposition(|line| {
            matches!(
                line.step,
                Expect { .. } | Fired { .. } | Read { .. } | Write { .. } | Probe { .. }
            )
        });
        while Some(self.next) <= last {
            self.step();
        }
    }

    /// The steps that have failed, each with its place and why.
    pub fn failures(&self) -> &[String] {
        &self.failures
    }

    fn step(&mut self) {
        let (line, task) = (&self.scenario.lines()[self.next], &self.tasks[self.next]);
        self.next += 1;
        if let Step::Wait(time) = line.step {
            self.due = self.due.saturating_add(nanos(time));
            return;
        }
        self.twin.clock().advance_to(self.due);
        let bus = self.bus.as_mut();
        let on_bus = bus.and_then(|(runner, master)| runner.step(&line.step, master));
        if let Err(failure) = on_bus.unwrap_or_else(|| task.perform(self.twin)) {
            self.failures.push(self.scenario.explain(line, &failure));
        }
    }
}
