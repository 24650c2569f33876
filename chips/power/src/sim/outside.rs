//! All of a running chip that does not depend on which chip it is.

use std::collections::VecDeque;

use super::Logic;
use super::moment::Moment;
use crate::log::{EventKind, Log};
use crate::setup::{Change, Setup};
use crate::trace::Trace;

/// A pin as the bench sees it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Wire {
    pub name: &'static str,
    /// Its place among the chip's outputs.
    pub output: Option<usize>,
    /// Its place among the chip's inputs.
    pub input: Option<usize>,
    pub low: bool,
    pub falls: u64,
    pub rises: u64,
    logged_low: bool,
}

impl Wire {
    pub(super) fn is_low<L: Logic>(&self, logic: &L, setup: &Setup) -> bool {
        self.output.is_some_and(|output| logic.pulls_low(output))
            || self.input.is_some_and(|input| !setup.inputs[input])
    }

    pub(super) fn set(&mut self, low: bool) {
        self.falls += u64::from(low && !self.low);
        self.rises += u64::from(!low && self.low);
        self.low = low;
    }
}

pub(crate) struct Outside {
    pub setup: Setup,
    /// The outputs, then the pins that are only inputs.
    pub wires: Vec<Wire>,
    pub state: &'static str,
    logged_state: &'static str,
    pub log: Log,
    pub trace: Option<Trace>,
    /// In order of time.
    pub schedule: VecDeque<(u64, Change)>,
}

impl Outside {
    pub(super) fn new<L: Logic>(setup: Setup, first: &Moment<L>) -> Self {
        let spec = setup.spec;
        let inputs = || spec.inputs.iter().map(|input| input.0);
        let only_inputs = inputs().filter(|name| !spec.outputs.contains(name));
        let wire = |name| {
            let mut wire = Wire {
                name,
                output: spec.outputs.iter().position(|&output| output == name),
                input: inputs().position(|input| input == name),
                low: false,
                falls: 0,
                rises: 0,
                logged_low: false,
            };
            wire.low = wire.is_low(&first.logic, &setup);
            wire.logged_low = wire.low;
            wire
        };
        let names = spec.outputs.iter().copied().chain(only_inputs);
        let state = first.logic.state(&first.point);
        Self {
            wires: names.map(wire).collect(),
            state,
            logged_state: state,
            log: Log::default(),
            trace: None,
            schedule: VecDeque::new(),
            setup,
        }
    }

    /// Logs the state and the outputs, where they are not as the log last showed them.
    pub(super) fn log_changes(&mut self, at: u64) {
        if std::mem::replace(&mut self.logged_state, self.state) != self.state {
            self.log.add(at, EventKind::State, self.state.into());
        }
        for wire in self.wires.iter_mut().filter(|wire| wire.output.is_some()) {
            if std::mem::replace(&mut wire.logged_low, wire.low) != wire.low {
                let level = if wire.low { "low" } else { "hiz" };
                (self.log).add(at, EventKind::Pin, format!("{} {level}", wire.name));
            }
        }
    }
}
