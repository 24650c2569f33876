//! The thermistor pin.

use std::fmt;

use crate::error::Result;
use crate::spec::ThermistorCircuit;
use crate::units::{DegreesCelsius, Percent, Unit, Volts};

/// What the chip's thermistor pin sees.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Thermistor {
    /// A 10 kΩ thermistor (B = 3435 K) at this temperature, wired as the datasheet says.
    At(DegreesCelsius),
    /// The pin held at a share of its reference.
    Share(Percent),
    /// The pin held at a voltage.
    Held(Volts),
    /// No thermistor: the pin rises to its reference.
    Open,
}

fn ohms_at(celsius: f64) -> f64 {
    10e3 * (3435.0 * (1.0 / (celsius + 273.15) - 1.0 / 298.15)).exp()
}

impl Thermistor {
    pub(crate) fn check(self) -> Result {
        match self {
            Self::At(t) => Unit::Celsius.check("the thermistor", t.0, -65.0, 200.0),
            Self::Share(share) => Unit::Percent.check("the thermistor pin", share.0, 0.0, 100.0),
            Self::Held(volts) => Unit::Volts.check("the thermistor pin", volts.0, 0.0, 7.0),
            Self::Open => Ok(()),
        }
    }

    pub(crate) fn volts(self, sensor: ThermistorCircuit, reference: f64) -> f64 {
        let ohms = match self {
            Self::Share(share) => return share.0 / 100.0 * reference,
            Self::Held(volts) => return volts.0,
            Self::Open => return reference,
            Self::At(temperature) => ohms_at(temperature.0),
        };
        let volts = match sensor {
            ThermistorCircuit::Current(amps) => ohms * amps,
            ThermistorCircuit::PullUp(top) => reference * ohms / (ohms + top),
            ThermistorCircuit::Window(cold, hot) => {
                // The inverse of any divider's share is linear in the thermistor's conductance.
                let (at_cold, at_hot) = (1.0 / ohms_at(0.0), 1.0 / ohms_at(45.0));
                let along = (1.0 / ohms - at_cold) / (at_hot - at_cold);
                reference / (1.0 / cold + along * (1.0 / hot - 1.0 / cold))
            }
        };
        volts.min(reference)
    }
}

impl From<DegreesCelsius> for Thermistor {
    fn from(temperature: DegreesCelsius) -> Self {
        Self::At(temperature)
    }
}

impl From<Percent> for Thermistor {
    fn from(share: Percent) -> Self {
        Self::Share(share)
    }
}

impl From<Volts> for Thermistor {
    fn from(voltage: Volts) -> Self {
        Self::Held(voltage)
    }
}

impl fmt::Display for Thermistor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::At(temperature) => temperature.fmt(f),
            Self::Share(share) => share.fmt(f),
            Self::Held(voltage) => voltage.fmt(f),
            Self::Open => f.write_str("open"),
        }
    }
}
