//! Checks every step of a scenario, and then runs them on a back end.

use std::fmt::{self, Display, Formatter};
use std::sync::Arc;
use std::time::Duration;

use regtwin_map::{Diagnostics, Map};

use crate::task::Task;
use crate::{Backend, Failure, Names, Problem, Scenario, Step};

/// A chip that has registers, as a scenario finds it.
#[derive(Clone, Debug)]
pub struct Addressed {
    /// Its registers.
    pub map: Arc<Map>,
    /// Its bus address when the scenario starts.
    pub address: u8,
}

/// A step that did not hold. `Display` shows its place, its text and why.
#[derive(Clone, Debug)]
pub struct StepFailure<'a> {
    /// The name of the scenario.
    pub file: &'a str,
    /// The line, from 1.
    pub line: usize,
    /// The step as written.
    pub step: &'a str,
    /// The sum of the waits before it.
    pub at: Duration,
    /// What happened instead.
    pub failure: Failure,
}

/// A scenario that has been checked, and how far it has run. A failed step does not stop it.
pub struct Runner<'a, A> {
    scenario: &'a Scenario,
    chips: Vec<Option<Addressed>>,
    /// For each line, the chip that it means and what to do.
    tasks: Vec<(usize, Task<'a, A>)>,
    next: usize,
    elapsed: Duration,
    failures: Vec<StepFailure<'a>>,
}

impl<'a, A> Runner<'a, A> {
    /// Checks every step and runs none. A chip is `None` if it has no registers.
    ///
    /// Steps mean the first chip, until `address` names another. An address that no chip has at the
    /// start changes only where transfers go, since the scenario may have moved the chip there.
    ///
    /// `check` sees each step first, with its chip and that chip's names. It refuses the step, makes
    /// it an action of the back end, or gives `None` to leave it to the runner. The runner knows
    /// `write`, `read`, `probe`, `address`, `wait`, `start`, `stop`, `send`, `recv`, `fired`, and
    /// `expect` of a field.
    pub fn new(
        scenario: &'a Scenario,
        chips: Vec<Option<Addressed>>,
        mut check: impl FnMut(&Step, usize, Option<&Names<'_>>) -> Result<Option<A>, Problem>,
    ) -> Result<Self, Diagnostics> {
        let names = chips.iter().map(|c| Some(Names::new(&c.as_ref()?.map)));
        let names: Vec<_> = names.collect();
        let addresses: Vec<_> = chips.iter().map(|c| Some(c.as_ref()?.address)).collect();
        let (mut chip, mut address) = (0, addresses.iter().find_map(|&a| a).unwrap_or(0));
        let tasks = scenario.prepare(|step| {
            if let Step::Address(chosen) = *step {
                address = chosen;
                let found = addresses.iter().position(|&a| a == Some(chosen));
                chip = found.unwrap_or(chip);
            }
            let names = names.get(chip).and_then(Option::as_ref);
            Ok(match check(step, chip, names)? {
                Some(action) => (chip, Task::Action(action)),
                None => (chip, Task::new(step, address, names)?),
            })
        })?;
        Ok(Self {
            scenario,
            chips,
            tasks,
            next: 0,
            elapsed: Duration::ZERO,
            failures: Vec::new(),
        })
    }

    /// Runs the next step, or gives `false` if none is left.
    pub fn step(&mut self, backend: &mut impl Backend<Action = A>) -> bool {
        let Some((chip, task)) = self.tasks.get(self.next) else {
            return false;
        };
        let map = self.chips.get(*chip).and_then(|c| Some(&*c.as_ref()?.map));
        if let Err(failure) = task.perform(backend, *chip, map) {
            let line = &self.scenario.lines()[self.next];
            self.failures.push(StepFailure {
                file: self.scenario.name(),
                line: line.number,
                step: &self.scenario.text()[line.span.clone()],
                at: self.elapsed,
                failure,
            });
        }
        self.elapsed = self.time_after_next();
        self.next += 1;
        true
    }

    /// Runs steps up to the first `wait` that would end more than `time` after the start.
    pub fn run_until(&mut self, backend: &mut impl Backend<Action = A>, time: Duration) {
        while self.time_after_next() <= time && self.step(backend) {}
    }

    /// Runs steps until none is left that checks anything.
    pub fn run_checks(&mut self, backend: &mut impl Backend<Action = A>) {
        let lines = self.scenario.lines();
        let last = lines.iter().rposition(|line| line.step.is_check());
        while Some(self.next) <= last && self.step(backend) {}
    }

    /// How many steps have run.
    pub fn steps_run(&self) -> usize {
        self.next
    }

    /// The steps that have failed.
    pub fn failures(&self) -> &[StepFailure<'a>] {
        &self.failures
    }

    fn time_after_next(&self) -> Duration {
        match self.tasks.get(self.next) {
            Some((_, Task::Wait(time))) => self.elapsed + *time,
            _ => self.elapsed,
        }
    }
}

impl Display for StepFailure<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let why = self.failure.to_string().replace('\n', "\n  ");
        write!(f, "{}:{}: {}\n  {why}", self.file, self.line, self.step)
    }
}
