//! Runs a scenario at register level, on a model or on RTL.

mod prepare;
mod stage;

use std::fmt::{self, Display, Formatter};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use regtwin_map::Map;
use regtwin_model::Pins;
use regtwin_scenario::{Addressed, Runner, Scenario, StepFailure};
use serde::Serialize;

use crate::bus::{BitMaster, Single, Verilated, Wave};
use crate::dut::DutAccess;
use crate::harness::LockstepHarness;
use crate::wiring::Wiring;
use crate::{Error, Rtl};
use stage::Stage;

/// The most failed steps that a run goes on after.
const MOST_FAILURES: usize = 20;

#[derive(Clone, Debug)]
enum Subject {
    Model,
    Pins,
    Rtl(Box<Rtl>),
}

/// Runs scenarios (docs/reference/scenarios.md), each from power-on.
#[derive(Clone, Debug)]
#[must_use]
pub struct Player {
    map: Arc<Map>,
    subject: Subject,
    seed: u64,
    trace: Option<PathBuf>,
}

/// A step that did not hold.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct FailedStep {
    /// Its line, from 1.
    pub line: usize,
    /// The step as written.
    pub step: String,
    /// What happened instead.
    pub message: String,
    /// Further lines, such as one for each field that differs.
    pub details: Vec<String>,
    #[serde(skip)]
    text: String,
}

/// The result of a scenario. `Display` shows each failed step and a summary.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
#[must_use = "a step may have failed"]
pub struct Played {
    /// Whether every step held.
    pub passed: bool,
    /// The name of the scenario.
    pub scenario: String,
    /// What it ran on.
    pub on: String,
    /// The number of its steps.
    pub steps: usize,
    /// How many of them ran. A run ends early at a failure of the bus, or after 20 failed steps.
    pub steps_run: usize,
    /// The steps that failed.
    pub failures: Vec<FailedStep>,
    /// How the RTL was connected, where that took a guess.
    pub notes: Vec<String>,
}

impl Player {
    /// On the byte-level model.
    pub fn model(map: &Map) -> Self {
        Self::new(map, Subject::Model)
    }

    /// On the pin-level model.
    pub fn pins(map: &Map) -> Self {
        Self::new(map, Subject::Pins)
    }

    /// On RTL.
    pub fn rtl(map: &Map, rtl: impl Into<Rtl>) -> Self {
        Self::new(map, Subject::Rtl(Box::new(rtl.into())))
    }

    fn new(map: &Map, subject: Subject) -> Self {
        Self {
            map: Arc::new(map.clone()),
            subject,
            seed: 1,
            trace: None,
        }
    }

    /// Seeds the RTL's registers before reset. The default is 1.
    pub fn seed(mut self, seed: u64) -> Self {
        self.seed = seed;
        self
    }

    /// Also writes a VCD of the RTL's internals.
    pub fn trace(mut self, path: impl Into<PathBuf>) -> Self {
        self.trace = Some(path.into());
        self
    }

    /// Runs a file, and writes a VCD of SCL and SDA into `vcd` if it is given.
    ///
    /// # Errors
    /// If a line is unusable, with all such lines; if the RTL does not build; if a trace cannot
    /// be written.
    pub fn run_file(
        &self,
        path: impl AsRef<Path>,
        vcd: Option<&mut dyn Write>,
    ) -> Result<Played, Error> {
        self.play(&Scenario::load(path)?, vcd)
    }

    /// Runs the text of a scenario.
    ///
    /// # Errors
    /// As [`run_file`](Self::run_file).
    pub fn run(&self, text: &str) -> Result<Played, Error> {
        self.play(&Scenario::parse("scenario", text)?, None)
    }

    fn rig(&self) -> Result<LockstepHarness, Error> {
        let wiring = match &self.subject {
            Subject::Rtl(rtl) => {
                let rtl = rtl.with(|design| design.trace(self.trace.is_some()));
                Some(Wiring::new(&self.map, &rtl)?)
            }
            _ if self.trace.is_some() => return Err(Error::new("only RTL has internals to trace")),
            _ => None,
        };
        Ok(LockstepHarness::new(
            DutAccess::new(&self.map, wiring.into_iter().collect()),
            &self.map,
        ))
    }

    /// Runs a scenario that has been read.
    #[doc(hidden)]
    pub fn play(&self, scenario: &Scenario, vcd: Option<&mut dyn Write>) -> Result<Played, Error> {
        let check = |wiring| {
            let (map, address) = (self.map.clone(), self.map.address);
            Runner::new(
                scenario,
                vec![Some(Addressed { map, address })],
                |step, _, names| {
                    let names = names.expect("the chip has a map");
                    prepare::action(&self.map, names, wiring, step)
                },
            )
        };
        // First without the RTL, so that a mistake in the scenario costs no build.
        check(None)?;
        let rig = self.rig()?;
        let wiring = rig.dut.wirings.first();
        let mut runner = check(wiring)?;

        let mut slave = Single::new(rig.framer());
        slave.pins = matches!(self.subject, Subject::Pins).then(|| Pins::new(rig.model.clone()));
        let rtl = wiring.map(|wiring| match &self.trace {
            Some(path) => Verilated::recorded(wiring, self.seed, path, &[]),
            None => Verilated::new(wiring, 0, self.seed),
        });
        slave.rtl = rtl.transpose()?;
        slave.wave = vcd.map(|out| Wave::new(out, rig.clock_hz));
        let mut stage = Stage::new(BitMaster::new(slave, rig.clock_hz), &rig, self.seed);
        while !stage.broken && runner.failures().len() < MOST_FAILURES && runner.step(&mut stage) {}
        let played = Played {
            passed: runner.failures().is_empty(),
            scenario: scenario.name().into(),
            on: match (&self.subject, wiring) {
                (_, Some(wiring)) => wiring.name(),
                (Subject::Pins, _) => "pin-level model".into(),
                _ => "byte-level model".into(),
            },
            steps: scenario.steps(),
            steps_run: runner.steps_run(),
            failures: runner.failures().iter().map(FailedStep::new).collect(),
            notes: wiring.map_or(Vec::new(), |w| [&w.notes[..], &w.wrong_ports].concat()),
        };
        let slave = &mut stage.master.slave;
        slave
            .rtl
            .iter_mut()
            .try_for_each(|rtl| rtl.sim.finish_recording())?;
        let written = slave.wave.take().map_or(Ok(()), Wave::finish);
        written.map_err(|error| Error::new(format!("cannot write the VCD: {error}")))?;
        Ok(played)
    }
}

impl FailedStep {
    fn new(failed: &StepFailure<'_>) -> Self {
        Self {
            line: failed.line,
            step: failed.step.into(),
            message: failed.failure.message.clone(),
            details: failed.failure.details.clone(),
            text: failed.to_string(),
        }
    }
}

impl Played {
    /// For tests.
    ///
    /// # Panics
    /// With the failed steps, if there are any.
    #[track_caller]
    pub fn assert_passed(&self) {
        assert!(self.passed, "\n{self}");
    }
}

impl Display for Played {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.failures
            .iter()
            .try_for_each(|failure| writeln!(f, "{}\n", failure.text))?;
        let (name, on, steps) = (&self.scenario, &self.on, self.steps);
        match (self.failures.len(), steps - self.steps_run) {
            (0, _) => writeln!(
                f,
                "PASSED: {name} on the {on}: {steps} of {steps} steps held"
            ),
            (failed, 0) => writeln!(
                f,
                "FAILED: {name} on the {on}: {failed} of {steps} steps failed"
            ),
            (failed, left) => {
                writeln!(
                    f,
                    "FAILED: {name} on the {on}: {failed} of {steps} steps failed, {left} not run"
                )
            }
        }
    }
}
