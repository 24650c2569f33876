//! A scenario as a timetable.

use std::cell::RefMut;

use regtwin_map::Diagnostics;
use regtwin_model::{Device, Model, nanos};
use regtwin_scenario::{Failure, Master, Runner, Scenario, Step};

use crate::Twin;
use crate::task::{self, Task};

/// A scenario whose `wait`s give each step a time, so that it can be played a piece at a time.
/// However its pieces are cut, each step acts at exactly its time.
pub struct Script<'a> {
    twin: &'a Twin,
    scenario: &'a Scenario,
    tasks: Vec<Task>,
    runner: Option<Runner<'a>>,
    /// The index of the next step.
    next: usize,
    /// Its time on the twin's clock.
    due: u64,
    failures: Vec<String>,
}

impl<'a> Script<'a> {
    /// Checks every step, and runs none. The first is due now.
    pub fn new(scenario: &'a Scenario, twin: &'a Twin) -> Result<Self, Diagnostics> {
        let mut runner = twin.map().ok().map(Runner::new);
        if let (Some(runner), Ok(address)) = (&mut runner, twin.with_model(Model::address)) {
            // The host may have moved the chip by now.
            runner.step(&Step::Address(address), &mut Direct::to(twin));
        }
        Ok(Self {
            tasks: task::prepare(scenario, twin)?,
            due: twin.clock().now_ns(),
            next: 0,
            failures: Vec::new(),
            twin,
            scenario,
            runner,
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
        let runner = self.runner.as_mut();
        let on_bus = runner.and_then(|runner| runner.step(&line.step, &mut Direct::to(self.twin)));
        if let Err(failure) = on_bus.unwrap_or_else(|| task.perform(self.twin)) {
            self.failures.push(self.scenario.explain(line, &failure));
        }
    }
}

/// A master for one transaction, wired straight to the slave so that no injected fault strikes it.
struct Direct<'a> {
    twin: &'a Twin,
    after_start: bool,
}

impl<'a> Direct<'a> {
    fn to(twin: &'a Twin) -> Self {
        let after_start = false;
        Self { twin, after_start }
    }

    fn slave(&self) -> Result<RefMut<'a, dyn Device + 'static>, Failure> {
        Ok(self.twin.device().map_err(Failure::new)?.borrow_mut())
    }
}

impl Master for Direct<'_> {
    fn start(&mut self) -> Result<(), Failure> {
        self.after_start = true;
        Ok(())
    }

    fn send(&mut self, byte: u8) -> Result<bool, Failure> {
        if std::mem::take(&mut self.after_start) {
            Ok(self.slave()?.start(byte >> 1, byte & 1 == 1))
        } else {
            Ok(self.slave()?.write(byte))
        }
    }

    fn recv(&mut self, _ack: bool) -> Result<u8, Failure> {
        self.slave().map(|mut slave| slave.read())
    }

    fn stop(&mut self) -> Result<(), Failure> {
        self.slave().map(|mut slave| slave.stop())
    }
}
