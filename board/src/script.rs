//! A scenario on a board.

use std::collections::VecDeque;
use std::path::PathBuf;
use std::time::Duration;

use regtwin_map::Diagnostics;
use regtwin_power::{Event, PowerBench};
use regtwin_scenario::{Addressed, FailedStep, Played, Problem, Runner, Scenario, ScenarioStep};

use crate::action::BoardAction;
use crate::backend::BoardBackend;
use crate::{Board, PlacedChip};

/// [`Events`] keeps this many.
const MOST_EVENTS: usize = 10_000;

/// A scenario whose `wait`s give each step a time, so that it can run a piece at a time. However
/// the pieces are cut, each step acts at exactly its time. The first is due when the script is made.
pub struct TimedScenario<'a> {
    runner: Runner<'a, BoardAction>,
    backend: BoardBackend<'a>,
    start: Duration,
    files: Vec<PathBuf>,
}

/// What happened on a bench.
#[derive(Clone, Debug)]
pub struct Events {
    /// The latest events, oldest first.
    pub latest: Vec<Event>,
    /// How many others there were.
    pub dropped: u64,
}

impl<'a> TimedScenario<'a> {
    /// Checks every step and runs none, for a scenario that has the bus to itself.
    pub fn new(scenario: &'a Scenario, board: &'a Board) -> Result<Self, Diagnostics> {
        Self::checked(scenario, board, false)
    }

    /// Checks every step of a scenario that shares the bus with a host. The host must never find
    /// the bus in the middle of a transaction, so steps on single bytes or bits are refused.
    pub fn beside_host(scenario: &'a Scenario, board: &'a Board) -> Result<Self, Diagnostics> {
        Self::checked(scenario, board, true)
    }

    fn checked(scenario: &'a Scenario, board: &'a Board, host: bool) -> Result<Self, Diagnostics> {
        let addressed = |chip: &PlacedChip| {
            let (map, address) = (chip.map()?.clone(), chip.address().ok()?);
            Some(Addressed { map, address })
        };
        let chips = board.chips().iter().map(addressed).collect();
        let mut files = Vec::new();
        let runner = Runner::new(scenario, chips, |step: &ScenarioStep, chip, names| {
            if host && step.is_bit_level() {
                let why =
                    "this bus carries whole transactions only; use `write`, `read` or `probe`";
                return Err(Problem::of_line(why));
            }
            let chip = board.chips().get(chip);
            let chip = chip.ok_or_else(|| Problem::of_line("the board has no chip"))?;
            let action = BoardAction::new(step, board, chip, names, scenario.folder())?;
            files.extend(action.as_ref().and_then(BoardAction::file));
            Ok(action)
        })?;
        Ok(Self {
            runner,
            files,
            backend: BoardBackend::new(board),
            start: board.clock().now(),
        })
    }

    /// The files that its steps read, such as a cell's curve.
    pub fn files(&self) -> &[PathBuf] {
        &self.files
    }

    /// Runs the steps that are due by the time that the board's clock shows `time`.
    pub fn run_until(&mut self, time: Duration) {
        let after_start = time.saturating_sub(self.start);
        self.runner.run_until(&mut self.backend, after_start);
    }

    /// Runs on until no step that checks anything is left.
    pub fn run_checks(&mut self) {
        self.runner.run_checks(&mut self.backend);
    }

    /// Runs all the steps that are left.
    pub fn run_all(&mut self) {
        while self.runner.step(&mut self.backend) {}
    }

    /// Runs the scenario to its result. Takes the events of `bench` after each step, since the
    /// bench's own log is short.
    pub fn play(&mut self, bench: Option<&PowerBench>) -> (Played, Events) {
        let (mut latest, mut dropped) = (VecDeque::new(), 0);
        let played = self.runner.play(&mut self.backend, "byte-level model", || {
            latest.extend(bench.into_iter().flat_map(PowerBench::take_events));
            dropped += latest
                .drain(..latest.len().saturating_sub(MOST_EVENTS))
                .len() as u64;
        });
        let events = Events {
            latest: latest.into(),
            dropped: dropped + bench.map_or(0, PowerBench::events_dropped),
        };
        (played, events)
    }

    /// The steps that have failed.
    pub fn failures(&self) -> &[FailedStep] {
        self.runner.failures()
    }

    /// The failed steps as text, if there are any.
    pub fn verdict(&self) -> Result<(), String> {
        let failures: Vec<_> = self.failures().iter().map(ToString::to_string).collect();
        match failures[..] {
            [] => Ok(()),
            _ => Err(failures.join("\n")),
        }
    }

    /// Runs the text of a scenario, for tests. Gives its unusable lines or its failed steps.
    pub fn run_text(board: &Board, text: &str) -> Result<(), String> {
        Self::run_named(board, "steps", text)
    }

    /// Like [`run_text`](Self::run_text), with a name for the text that messages show.
    pub fn run_named(board: &Board, name: &str, text: &str) -> Result<(), String> {
        let scenario = Scenario::parse(name, text).map_err(|errors| errors.to_string())?;
        let mut script =
            TimedScenario::new(&scenario, board).map_err(|errors| errors.to_string())?;
        script.run_all();
        script.verdict()
    }
}
