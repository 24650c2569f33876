//! Checks every step of a scenario, and then runs them on a back end.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;
use std::time::Duration;

use regtwin_map::{Diagnostics, Map};

use crate::derived::DerivedStep;
use crate::task::Task;
use crate::{
    Backend, FailedStep, NameResolver, Played, Problem, Scenario, ScenarioLine, ScenarioStep,
    show_time,
};

/// [`Runner::play`] ends after this many failed steps.
const MOST_FAILURES: usize = 20;

/// A chip that has registers, as a scenario finds it.
#[derive(Clone, Debug)]
pub struct Addressed {
    /// The chip's registers.
    pub map: Arc<Map>,
    /// The chip's bus address when the scenario starts.
    pub address: u8,
}

/// A scenario that has been checked, and how far it has run. A failed step does not stop it.
pub struct Runner<'a, A> {
    scenario: &'a Scenario,
    chips: Vec<Option<Addressed>>,
    /// A line, the chip that it means, and what to do. In a `repeat`, a line may mean several chips.
    tasks: Vec<(&'a ScenarioLine, usize, Task<'a, A>)>,
    /// Indices into `tasks`, in the order in which they run.
    order: Vec<usize>,
    next: usize,
    elapsed: Duration,
    /// When the `wait until` that is under way gives up.
    deadline: Option<Duration>,
    failures: Vec<FailedStep>,
}

impl<'a, A> Runner<'a, A> {
    /// Checks every step and runs none. A chip is `None` if it has no registers.
    ///
    /// Steps mean the first chip, until `address` names another. An address that no chip has at the
    /// start changes only where transfers go, since the scenario may have moved the chip there.
    ///
    /// `check` sees each step first, with its chip and that chip's names. It refuses the step, makes
    /// it an action of the back end, or gives `None` to leave it to the runner. The runner knows
    /// `write`, `read`, `probe`, `address`, `wait`, `start`, `stop`, `send`, `recv`, `bits`, `fired`, and
    /// conditions on a field. The action of a `wait until` checks its condition once. A step on a
    /// derived value is always the runner's.
    pub fn new(
        scenario: &'a Scenario,
        chips: Vec<Option<Addressed>>,
        mut check: impl FnMut(
            &ScenarioStep,
            usize,
            Option<&NameResolver<'_>>,
        ) -> Result<Option<A>, Problem>,
    ) -> Result<Self, Diagnostics> {
        let names = chips
            .iter()
            .map(|c| Some(NameResolver::new(&c.as_ref()?.map)));
        let names: Vec<_> = names.collect();
        let addresses: Vec<_> = chips.iter().map(|c| Some(c.as_ref()?.address)).collect();
        let (mut chip, mut address) = (0, addresses.iter().find_map(|&a| a).unwrap_or(0));
        let (mut tasks, mut order, mut task_of) = (Vec::new(), Vec::new(), HashMap::new());
        let (mut errors, mut refused) = (Diagnostics::new(), HashSet::new());
        for &index in scenario.order() {
            let line = &scenario.lines()[index];
            if let ScenarioStep::Address(chosen) = line.step {
                address = chosen;
                let found = addresses.iter().position(|&a| a == Some(chosen));
                chip = found.unwrap_or(chip);
            }
            if let Some(&task) = task_of.get(&(index, chip, address)) {
                order.push(task);
                continue;
            }
            // Each suggestion in an error takes a pass over the map.
            if errors.is_full() || refused.contains(&index) {
                continue;
            }
            let names = names.get(chip).and_then(Option::as_ref);
            let task = match names.and_then(|names| DerivedStep::new(&line.step, names.map())) {
                Some(step) => step.map(Task::Derived),
                None => check(&line.step, chip, names).and_then(|action| match action {
                    Some(action) => Ok(Task::Action(action)),
                    None => Task::new(&line.step, address, names),
                }),
            };
            match task {
                Ok(task) => {
                    task_of.insert((index, chip, address), tasks.len());
                    order.push(tasks.len());
                    tasks.push((line, chip, task));
                }
                Err(problem) => {
                    refused.insert(index);
                    errors.push(scenario.diagnose(line, problem));
                }
            }
        }
        if !errors.is_empty() {
            return Err(errors);
        }
        Ok(Self {
            scenario,
            chips,
            tasks,
            order,
            deadline: None,
            next: 0,
            elapsed: Duration::ZERO,
            failures: Vec::new(),
        })
    }

    /// Runs the next step, or gives `false` if none is left.
    pub fn step(&mut self, backend: &mut impl Backend<Action = A>) -> bool {
        self.step_by(backend, Duration::MAX)
    }

    /// Runs all that happens within `time` of the start.
    pub fn run_until(&mut self, backend: &mut impl Backend<Action = A>, time: Duration) {
        while self.step_by(backend, time) {}
    }

    /// Runs steps until none is left that checks anything.
    pub fn run_checks(&mut self, backend: &mut impl Backend<Action = A>) {
        let is_check = |&task: &usize| self.tasks[task].0.step.is_check();
        let last = self.order.iter().rposition(is_check);
        while Some(self.next) <= last && self.step(backend) {}
    }

    /// Runs the steps that are left, and calls `after_step` after each. Ends early after 20 failed
    /// steps, or when the back end cannot go on.
    pub fn play(
        &mut self,
        backend: &mut impl Backend<Action = A>,
        on: &str,
        mut after_step: impl FnMut(),
    ) -> Played {
        while self.step(backend) {
            after_step();
            let failed = self.failures.len();
            if failed >= MOST_FAILURES || (failed > 0 && !backend.goes_on_after_failure()) {
                break;
            }
        }
        Played {
            passed: self.failures.is_empty(),
            scenario: self.scenario.name().into(),
            on: on.into(),
            steps: self.scenario.steps(),
            steps_run: self.next,
            failures: self.failures.clone(),
            notes: Vec::new(),
        }
    }

    /// The steps that have failed.
    pub fn failures(&self) -> &[FailedStep] {
        &self.failures
    }

    /// Gives `false` if no step is left, or if the next one does not end by `limit`.
    fn step_by(&mut self, backend: &mut impl Backend<Action = A>, limit: Duration) -> bool {
        let Some(&(line, chip, ref task)) = self.order.get(self.next).map(|&t| &self.tasks[t])
        else {
            return false;
        };
        let map = self.chips.get(chip).and_then(|c| Some(&*c.as_ref()?.map));
        let end = self.elapsed + line.step.longest_wait();
        let result = if let ScenarioStep::WaitUntil(_, timeout) = line.step {
            let deadline = *self.deadline.get_or_insert(end);
            loop {
                let Err(mut failure) = task.perform(backend, chip, map) else {
                    break Ok(());
                };
                if self.elapsed >= deadline {
                    failure.message += &format!(", after waiting {}", show_time(timeout));
                    break Err(failure);
                } else if self.elapsed >= limit {
                    return false;
                }
                let pause = backend.time_to_next_look(chip, task.action(), timeout);
                let pause =
                    pause.clamp(Duration::from_nanos(1), deadline.min(limit) - self.elapsed);
                self.elapsed += pause;
                if let failed @ Err(_) = backend.wait(pause) {
                    break failed;
                }
            }
        } else if end <= limit {
            self.elapsed = end;
            task.perform(backend, chip, map)
        } else {
            return false;
        };
        if let Err(failure) = result {
            self.failures.push(FailedStep {
                file: self.scenario.name().into(),
                line: line.number,
                step: self.scenario.text()[line.span.clone()].into(),
                at: self.elapsed,
                message: failure.message,
                details: failure.details,
            });
        }
        (self.next, self.deadline) = (self.next + 1, None);
        true
    }
}
