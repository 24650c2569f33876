//! A whole scenario on a whole chip.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::rc::Rc;
use std::time::Duration;

use regtwin_map::Diagnostics;
use regtwin_model::{Clock, Device, Finding};
use regtwin_power::{Chip, Event};
use regtwin_scenario::{Failure, Line, Master, Runner, Scenario};

use crate::prepare;

/// A report keeps this many events, the latest.
const EVENTS: usize = 10_000;

/// How a scenario went.
#[derive(Clone, Debug)]
pub struct Report<'a> {
    /// The steps that failed, each with why and when. A failure does not stop the run.
    pub failures: Vec<(&'a Line, Failure, Duration)>,
    /// The latest events, oldest first.
    pub events: Vec<Event>,
    /// How many other events there were.
    pub events_dropped: u64,
    /// What the host did on the bus that it probably did not mean.
    pub findings: Vec<Finding>,
}

/// Checks every step, then runs them all. Bus traffic takes no time.
pub fn run<'a>(scenario: &'a Scenario, chip: &dyn Chip) -> Result<Report<'a>, Diagnostics> {
    let actions = prepare(scenario, chip)?;
    let (bench, map) = (chip.bench(), chip.with_model(|model| model.map().clone()));
    let mut bus = map.as_deref().zip(chip.device()).map(|(map, device)| {
        let master = Bytes {
            device,
            clock: bench.clock().clone(),
            addressing: false,
        };
        (Runner::new(map), master)
    });
    let (mut failures, mut events, mut dropped) = (Vec::new(), VecDeque::new(), 0);
    for (line, action) in scenario.lines().iter().zip(&actions) {
        let on_bus = (bus.as_mut()).and_then(|(runner, master)| runner.step(&line.step, master));
        if let Err(failure) = on_bus.unwrap_or_else(|| action.perform(chip)) {
            failures.push((line, failure, bench.clock().now()));
        }
        events.extend(bench.take_events());
        dropped += events.drain(..events.len().saturating_sub(EVENTS)).count() as u64;
    }
    Ok(Report {
        failures,
        events: events.into(),
        events_dropped: dropped + bench.events_dropped(),
        findings: chip
            .with_model(|model| model.findings())
            .unwrap_or_default(),
    })
}

/// A master that talks straight to a byte-level slave.
struct Bytes {
    device: Rc<RefCell<dyn Device>>,
    clock: Clock,
    /// Whether the next byte is an address.
    addressing: bool,
}

impl Bytes {
    fn device(&self) -> std::cell::RefMut<'_, dyn Device> {
        let mut device = self.device.borrow_mut();
        device.advance_to(self.clock.now_ns());
        device
    }
}

impl Master for Bytes {
    fn start(&mut self) -> Result<(), Failure> {
        self.addressing = true;
        Ok(())
    }

    fn send(&mut self, byte: u8) -> Result<bool, Failure> {
        Ok(match std::mem::take(&mut self.addressing) {
            true => self.device().start(byte >> 1, byte & 1 == 1),
            false => self.device().write(byte),
        })
    }

    fn recv(&mut self, _ack: bool) -> Result<u8, Failure> {
        Ok(self.device().read())
    }

    fn stop(&mut self) -> Result<(), Failure> {
        self.addressing = false;
        self.device().stop();
        Ok(())
    }
}
