//! One change to the bench: checked when it is asked for, applied when its time comes.

use super::battery::Battery;
use super::load::Load;
use super::state::Setup;
use super::supply::Supply;
use super::thermistor::Thermistor;
use crate::error::{Error, Result};
use crate::spec::{Spec, ThermistorCircuit};
use crate::units::{Amps, DegreesCelsius, Ohms, Unit, Volts};

/// The state of a pin.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum InputLevel {
    Low,
    High,
    HiZ,
}

impl InputLevel {
    pub fn name(self) -> &'static str {
        match self {
            Self::Low => "low",
            Self::High => "high",
            Self::HiZ => "hiz",
        }
    }
}

/// Supplies, parts and inputs go by their place in the chip's [`Spec`].
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum SetupChange {
    Supply(usize, Supply),
    SupplyVolts(usize, Volts),
    Battery(Battery),
    Load(Load),
    Ambient(DegreesCelsius),
    Die(Option<DegreesCelsius>),
    ThetaJa(f64),
    Thermistor(Thermistor),
    Part(usize, Option<f64>),
    Input(usize, bool),
}

impl SetupChange {
    /// A number in the setting's own unit, unless the setting has no single unit.
    pub fn from_number(spec: &Spec, name: &str, number: f64) -> Option<Self> {
        let name = name.to_ascii_lowercase();
        if let Some(input) = spec.supplies.iter().position(|&supply| supply == name) {
            return Some(Self::SupplyVolts(input, Volts(number)));
        }
        if let Some(place) = spec.parts.iter().position(|part| part.name == name) {
            return Some(Self::Part(place, Some(number)));
        }
        Some(match &*name {
            "vbat" => Self::Battery(Battery::Held(Volts(number))),
            "load" => Self::Load(Amps(number).into()),
            "ambient" => Self::Ambient(DegreesCelsius(number)),
            "tj" => Self::Die(Some(DegreesCelsius(number))),
            "theta_ja" => Self::ThetaJa(number),
            _ => return None,
        })
    }

    pub fn check(&self, spec: &Spec) -> Result {
        match self {
            Self::Supply(input, supply) => supply.check(spec.supplies[*input], spec.max_supply),
            Self::SupplyVolts(input, volts) => Self::Supply(*input, (*volts).into()).check(spec),
            Self::Battery(battery) => battery.check(spec.max_battery),
            Self::Load(load) => load.check(),
            Self::Ambient(t) => Unit::Celsius.check("ambient", t.0, -65.0, 200.0),
            Self::Die(Some(t)) => Unit::Celsius.check("tj", t.0, -65.0, 200.0),
            Self::ThetaJa(theta) => Unit::CelsiusPerWatt.check("theta_ja", *theta, 0.1, 1e3),
            Self::Thermistor(_) if spec.sensor.is_none() => Err(Error::new(format!(
                "the {} has no thermistor pin",
                spec.name
            ))),
            Self::Thermistor(thermistor) => thermistor.check(),
            Self::Part(place, value) => spec.parts[*place].check(spec.name, *value),
            Self::Die(None) | Self::Input(..) => Ok(()),
        }
    }

    /// Returns whether anything differs now. A new battery always does: it brings its own charge.
    pub fn apply(&self, setup: &mut Setup) -> bool {
        fn put<T: PartialEq>(place: &mut T, value: T) -> bool {
            std::mem::replace(place, value) != *place
        }
        match *self {
            Self::Supply(input, supply) => put(&mut setup.supplies[input], supply),
            Self::SupplyVolts(input, volts) => put(&mut setup.supplies[input].volts, volts.0),
            Self::Battery(ref battery) => {
                put(&mut setup.battery, battery.clone()) || matches!(battery, Battery::Cell(_))
            }
            Self::Load(load) => put(&mut setup.load, load),
            Self::Ambient(ambient) => put(&mut setup.ambient, ambient.0),
            Self::Die(die) => put(&mut setup.held_die, die.map(|t| t.0)),
            Self::ThetaJa(theta) => put(&mut setup.theta_ja, theta),
            Self::Thermistor(thermistor) => put(&mut setup.thermistor, thermistor),
            Self::Part(place, value) => put(&mut setup.parts[place], value),
            Self::Input(place, high) => put(&mut setup.inputs[place], high),
        }
    }

    /// The change as the log shows it.
    pub fn describe(&self, spec: &Spec) -> String {
        match self {
            Self::Supply(input, supply) => {
                let mut text = format!("{} {}", spec.supplies[*input], Volts(supply.volts));
                if supply.ohms > 0.0 {
                    text += &format!(" {}", Ohms(supply.ohms));
                }
                if supply.limit.is_finite() {
                    text += &format!(" {}", Amps(supply.limit));
                }
                text
            }
            Self::SupplyVolts(input, volts) => format!("{} {volts}", spec.supplies[*input]),
            Self::Battery(Battery::Nominal) => "vbat 3.7V a cell".into(),
            Self::Battery(Battery::Held(volts)) => format!("vbat {volts}"),
            Self::Battery(Battery::Absent(_)) => "battery none".into(),
            Self::Battery(Battery::Cell(cell)) => {
                format!("battery {} {}", cell.capacity, cell.charged)
            }
            Self::Load(load) => format!("load {load}"),
            Self::Ambient(ambient) => format!("ambient {ambient}"),
            Self::Die(Some(die)) => format!("tj {die}"),
            Self::Die(None) => "tj auto".into(),
            Self::ThetaJa(theta) => format!("theta_ja {}", Unit::CelsiusPerWatt.show(*theta)),
            Self::Thermistor(thermistor) => match spec.sensor {
                Some(ThermistorCircuit::Current(_)) => format!("ts {thermistor}"),
                _ => format!("ntc {thermistor}"),
            },
            Self::Part(place, value) => {
                let part = &spec.parts[*place];
                let value = value.map_or("open".into(), |value| part.unit.show(value));
                format!("{} {value}", part.name)
            }
            Self::Input(place, high) => {
                let level = if *high {
                    InputLevel::High
                } else {
                    InputLevel::Low
                };
                format!("{} {}", spec.inputs[*place].0, level.name())
            }
        }
    }
}
