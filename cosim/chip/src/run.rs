//! A whole scenario on a whole chip.

use std::collections::VecDeque;
use std::time::Duration;

use regtwin_map::Diagnostics;
use regtwin_model::Finding;
use regtwin_power::{Chip, Event};
use regtwin_scenario::{Failure, Line, Runner, Scenario};

use crate::{DirectMaster, prepare};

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
        let master = DirectMaster::new(device, bench.clock());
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
