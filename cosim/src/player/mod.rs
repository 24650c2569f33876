//! Runs a scenario at register level, on a model or on RTL.

mod backend;
mod prepare;

use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use regtwin_board::{Board, TimedScenario};
use regtwin_map::Map;
use regtwin_model::Pins;
use regtwin_scenario::{Addressed, Runner, Scenario};
pub use regtwin_scenario::{FailedStep, Played};

use crate::bus::{BitMaster, Single, Verilated, Wave};
use crate::dut::DutAccess;
use crate::harness::LockstepHarness;
use crate::wiring::Wiring;
use crate::{Error, Rtl};
use backend::PinBackend;

#[derive(Clone, Debug)]
enum SlaveKind {
    Model,
    Pins,
    Rtl(Box<Rtl>),
}

/// Runs scenarios (docs/reference/scenarios.md), each from power-on.
#[derive(Clone, Debug)]
#[must_use]
pub struct Player {
    map: Arc<Map>,
    kind: SlaveKind,
    seed: u64,
    trace: Option<PathBuf>,
}

impl Player {
    /// On the byte-level model.
    pub fn model(map: &Map) -> Self {
        Self::new(map, SlaveKind::Model)
    }

    /// On the pin-level model.
    pub fn pins(map: &Map) -> Self {
        Self::new(map, SlaveKind::Pins)
    }

    /// On RTL.
    pub fn rtl(map: &Map, rtl: impl Into<Rtl>) -> Self {
        Self::new(map, SlaveKind::Rtl(Box::new(rtl.into())))
    }

    fn new(map: &Map, kind: SlaveKind) -> Self {
        Self {
            map: Arc::new(map.clone()),
            kind,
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

    fn harness(&self) -> Result<LockstepHarness, Error> {
        let wiring = match &self.kind {
            SlaveKind::Rtl(rtl) => {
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
        if !matches!(self.kind, SlaveKind::Model) {
            return self.play_on_pins(scenario, vcd);
        }
        // A board's bytes take no time, so the pin-level model draws the waveform.
        if vcd.is_some() || self.trace.is_some() {
            _ = self.play_on_pins(scenario, vcd)?;
        }
        let mut board = Board::default();
        board
            .add_map(Map::clone(&self.map), None)
            .map_err(Error::new)?;
        Ok(TimedScenario::new(scenario, &board)?.play(None).0)
    }

    /// Runs a scenario on the RTL, or else on the pin-level model.
    fn play_on_pins(
        &self,
        scenario: &Scenario,
        vcd: Option<&mut dyn Write>,
    ) -> Result<Played, Error> {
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
        let harness = self.harness()?;
        let wiring = harness.dut.wirings.first();
        let mut runner = check(wiring)?;

        let mut slave = Single::new(harness.framer());
        slave.pins = wiring.is_none().then(|| Pins::new(harness.model.clone()));
        let rtl = wiring.map(|wiring| match &self.trace {
            Some(path) => Verilated::recorded(wiring, self.seed, path, &[]),
            None => Verilated::new(wiring, 0, self.seed),
        });
        slave.rtl = rtl.transpose()?;
        slave.wave = vcd.map(|out| Wave::new(out, harness.clock_hz));
        let mut backend =
            PinBackend::new(BitMaster::new(slave, harness.clock_hz), &harness, self.seed);
        let on = wiring.map_or("pin-level model".into(), |wiring| wiring.name());
        let mut played = runner.play(&mut backend, &on, || {});
        played.notes = wiring.map_or(Vec::new(), |w| [&w.notes[..], &w.wrong_ports].concat());
        let slave = &mut backend.master.slave;
        slave
            .rtl
            .iter_mut()
            .try_for_each(|rtl| rtl.sim.finish_recording())?;
        let written = slave.wave.take().map_or(Ok(()), Wave::finish);
        written.map_err(|error| Error::new(format!("cannot write the VCD: {error}")))?;
        Ok(played)
    }
}
