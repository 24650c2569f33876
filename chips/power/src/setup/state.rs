//! Everything around the chip, as it is at one time.

use super::battery::Battery;
use super::load::Load;
use super::supply::Supply;
use super::thermistor::Thermistor;
use crate::source::{LimitedSource, VoltageSource};
use crate::spec::{Spec, ThermistorCircuit};
use crate::units::{Amps, DegreesCelsius, Volts};

/// A pin, with its places among the chip's outputs and inputs.
#[derive(Clone, Copy, Debug)]
pub(crate) struct PinSpec {
    pub name: &'static str,
    pub output: Option<usize>,
    pub input: Option<usize>,
}

/// The outputs, then the pins that are only inputs.
fn pins(spec: &Spec) -> Vec<PinSpec> {
    let inputs = || spec.inputs.iter().map(|input| input.0);
    let only_inputs = inputs().filter(|name| !spec.outputs.contains(name));
    let names = spec.outputs.iter().copied().chain(only_inputs);
    let pin = |name| PinSpec {
        name,
        output: spec.outputs.iter().position(|&output| output == name),
        input: inputs().position(|input| input == name),
    };
    names.map(pin).collect()
}

/// The bench as a chip sees it. Numbers are in volts, amps, ohms, watts and °C.
#[derive(Clone, Debug)]
pub struct Setup {
    pub(crate) spec: &'static Spec,
    pub(crate) supplies: [Supply; 2],
    pub(crate) battery: Battery,
    pub(crate) load: Load,
    pub(crate) ambient: f64,
    pub(crate) held_die: Option<f64>,
    pub(crate) theta_ja: f64,
    pub(crate) thermistor: Thermistor,
    pub(crate) parts: Vec<Option<f64>>,
    pub(crate) inputs: Vec<bool>,
    pub(crate) pins: Vec<PinSpec>,
}

impl Setup {
    pub(crate) fn new(spec: &'static Spec) -> Self {
        Self {
            spec,
            pins: pins(spec),
            supplies: [Supply::new(Volts(0.0)); 2],
            battery: Battery::Nominal,
            load: Amps(0.0).into(),
            ambient: 25.0,
            held_die: None,
            theta_ja: spec.theta_ja,
            thermistor: Thermistor::At(DegreesCelsius(25.0)),
            parts: spec.parts.iter().map(|part| part.default).collect(),
            inputs: spec.inputs.iter().map(|input| input.1).collect(),
        }
    }

    /// The supply on the input at this place of [`Spec::supplies`].
    pub fn supply(&self, input: usize) -> LimitedSource {
        let Supply { volts, ohms, limit } = self.supplies[input];
        let source = VoltageSource { volts, ohms };
        LimitedSource { source, limit }
    }

    /// Whether there is a cell or a held voltage, not just a capacitor.
    pub fn has_battery(&self) -> bool {
        !matches!(self.battery, Battery::Absent(_))
    }

    /// The series resistance of a one-cell battery; zero for a held voltage.
    pub fn cell_resistance(&self) -> f64 {
        self.battery.source(0.0, 1).ohms
    }

    /// The temperature at which the die settles when it dissipates `watts`.
    pub fn die(&self, watts: f64) -> f64 {
        let heated = self.ambient + self.theta_ja * watts;
        self.held_die.unwrap_or(heated)
    }

    /// The dissipation that brings the die to `celsius`; negative if it is hotter anyway.
    pub fn power_budget(&self, celsius: f64) -> f64 {
        match self.held_die {
            Some(die) if die > celsius => f64::NEG_INFINITY,
            Some(_) => f64::INFINITY,
            None => (celsius - self.ambient) / self.theta_ja,
        }
    }

    /// The voltage of the thermistor pin, whose circuit hangs from `reference` volts.
    pub fn thermistor(&self, reference: f64) -> f64 {
        let sensor = self.spec.sensor;
        sensor.map_or(reference, |sensor| self.thermistor_on(sensor, reference))
    }

    /// The voltage of the thermistor pin with another circuit than the [`Spec`]'s, as at a corner.
    pub fn thermistor_on(&self, sensor: ThermistorCircuit, reference: f64) -> f64 {
        match self.thermistor {
            Thermistor::At(_) if self.spec.sensor_in_pack && !self.has_battery() => reference,
            thermistor => thermistor.volts(sensor, reference),
        }
    }

    /// The value of one of [`Spec::parts`], or `None` if it is open.
    ///
    /// # Panics
    /// If the chip's own table lacks the name.
    pub fn part(&self, name: &str) -> Option<f64> {
        let place = self.spec.parts.iter().position(|part| part.name == name);
        self.parts[place.expect("the chip's Spec lists the part")]
    }

    /// Whether the bench leaves one of [`Spec::inputs`] high.
    ///
    /// # Panics
    /// If the chip's own table lacks the name.
    pub fn is_high(&self, name: &str) -> bool {
        let place = self.spec.inputs.iter().position(|input| input.0 == name);
        self.inputs[place.expect("the chip's Spec lists the input")]
    }
}
