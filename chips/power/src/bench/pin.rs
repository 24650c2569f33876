//! The chip's pins.

use std::sync::Arc;

use regtwin_model::{Pin, PinError, PinLevel, PinSource};

use super::power_bench::PowerBench;
use super::shared::{SharedSimulation, lock};
use crate::setup::{PinSpec, SetupChange, find};
use crate::sim::{PinHistory, Watch};

impl PowerBench {
    /// The names of the pins: outputs, then inputs.
    pub fn pins(&self) -> Vec<&'static str> {
        let mut simulator = lock(&self.shared.simulator);
        simulator
            .bench()
            .setup
            .pins
            .iter()
            .map(|p| p.name)
            .collect()
    }

    /// The pin of that datasheet name.
    pub fn pin(&self, name: &str) -> Result<Pin, crate::Error> {
        let pin = find(self.shared.spec, "pin", name, self.pins())?;
        Ok(Pin::new(Arc::new(self.shared.clone()), pin, self.clock()))
    }

    /// What that pin is, and its level and counts.
    pub(super) fn pin_history(&self, name: &str) -> Result<(PinSpec, PinHistory), crate::Error> {
        let pin = find(self.shared.spec, "pin", name, self.pins())?;
        let mut simulator = self.shared.caught_up();
        Ok((
            simulator.bench().setup.pins[pin],
            simulator.pin_history(pin),
        ))
    }
}

impl SharedSimulation {
    fn input(&self, pin: usize) -> Result<usize, PinError> {
        let spec = lock(&self.simulator).bench().setup.pins[pin];
        spec.input.ok_or(PinError::NotAnInput)
    }
}

impl PinSource for SharedSimulation {
    fn level(&self, pin: usize) -> PinLevel {
        let PinHistory { low, falls, .. } = self.caught_up().pin_history(pin);
        PinLevel { low, falls }
    }

    fn next_change(&self, pin: usize) -> Option<u64> {
        self.caught_up().next_event(Some(Watch::Pin(pin)))
    }

    fn drive(&self, pin: usize, high: bool) -> Result<(), PinError> {
        let change = SetupChange::Input(self.input(pin)?, high);
        self.caught_up().apply(&change);
        Ok(())
    }

    fn is_driven_high(&self, pin: usize) -> Result<bool, PinError> {
        let input = self.input(pin)?;
        Ok(self.caught_up().bench().setup.inputs[input])
    }
}
