//! A behaviour, and the triggers with which it is called.

use std::fmt;

use super::{AnalogSignal, Circuit};
use crate::Model;
use crate::engine::{ByteRule, RegisterCell};

/// Why a behaviour is called. Nothing that a behaviour does itself is a trigger.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Trigger<'a> {
    /// The behaviour was added, or power was removed and restored. In the second case all timers
    /// have stopped and all pins are released.
    PowerOn,
    /// A transfer names the chip's address. The chip has not yet answered or sampled a register.
    Start {
        /// The master is going to read.
        read: bool,
    },
    /// A transaction in which the chip has ACKed its address ends.
    Stop,
    /// A write or a command has acted on a register.
    Written {
        /// The register.
        cell: RegisterCell,
        /// The bits written, pulses included, and the stored value in any others.
        value: u64,
        /// The bits written.
        mask: u64,
    },
    /// A read has sampled a register, so a change comes too late for that read.
    Read {
        /// The register.
        cell: RegisterCell,
    },
    /// The test has driven hardware inputs of a register.
    Driven {
        /// The register.
        cell: RegisterCell,
        /// The inputs.
        mask: u64,
    },
    /// A rule of the map has stopped what the master asked for.
    Refused(ByteRule),
    /// A domain was reset; this is its index.
    Reset(usize),
    /// The timer of this name is due.
    Timer(&'a str),
    /// This many periods of the counter of this name have passed since it was last reported.
    Counted(&'a str, u64),
    /// The test has set the input or the pin of this name.
    Input(&'a str),
}

pub(super) type BehaviourFn = Box<dyn FnMut(&mut Model, &mut Circuit, Trigger<'_>) + Send>;

/// Logic for the registers of a map, and the pins and quantities that it has.
pub struct ModelBehaviour {
    pub(super) logic: BehaviourFn,
    pub(super) pins: Vec<String>,
    pub(super) quantities: Vec<AnalogSignal>,
}

impl ModelBehaviour {
    /// `logic` runs while the chip is locked, so it must not use the chip's bus or handles.
    pub fn new(logic: impl FnMut(&mut Model, &mut Circuit, Trigger<'_>) + Send + 'static) -> Self {
        Self {
            logic: Box::new(logic),
            pins: Vec::new(),
            quantities: Vec::new(),
        }
    }

    /// Gives the chip a pin, which is high until something drives it.
    #[must_use]
    pub fn pin(mut self, name: &str) -> Self {
        self.pins.push(name.into());
        self
    }

    /// Gives the chip a quantity that the test sets, with its unit's symbol and its first value.
    #[must_use]
    pub fn input(mut self, name: &str, unit: &str, value: f64) -> Self {
        self.quantities
            .push(AnalogSignal::new(name, unit, value, true));
        self
    }

    /// Gives the chip an input that the test can set only within `range`.
    #[must_use]
    pub fn input_within(
        mut self,
        name: &str,
        unit: &str,
        value: f64,
        range: std::ops::RangeInclusive<f64>,
    ) -> Self {
        let input = AnalogSignal::new(name, unit, value, true);
        self.quantities.push(AnalogSignal { range, ..input });
        self
    }

    /// Gives the chip a quantity that the behaviour sets. It starts at 0.
    #[must_use]
    pub fn output(mut self, name: &str, unit: &str) -> Self {
        self.quantities
            .push(AnalogSignal::new(name, unit, 0.0, false));
        self
    }
}

impl fmt::Debug for ModelBehaviour {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Behaviour").finish_non_exhaustive()
    }
}
