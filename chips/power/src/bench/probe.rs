//! Looking at the chip by name, as a scenario's `expect` does.

use std::fmt;

use super::Bench;
use crate::error::{Error, Result};
use crate::setup::{Level, find};
use crate::units::Unit;

/// What a probe shows.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Value {
    /// A number in volts, amps, °C or percent.
    Number(f64, Unit),
    /// A state, or a pin's `low`, `high` or `hiz`.
    Word(&'static str),
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Number(number, unit) => f.pad(&unit.show(number)),
            Self::Word(word) => f.pad(word),
        }
    }
}

impl Bench {
    /// The names that [`Bench::probe`] takes.
    pub fn probes(&self) -> Vec<&'static str> {
        let mut names = vec![
            "vin", "iin", "vbat", "ibat", "vsys", "isys", "soc", "tj", "state",
        ];
        names.extend(self.shared.spec.supplies.iter().filter(|&&s| s != "vin"));
        names.extend(self.pins());
        names
    }

    /// Reads a meter, a pin or the state by name.
    pub fn probe(&self, name: &str) -> Result<Value> {
        let (spec, names, reading) = (self.shared.spec, self.probes(), self.read());
        let name = names[find(spec, "probe", name, names.iter().copied())?];
        let no_cell = || Error::new("soc needs a cell, such as `set battery 200mAh 20%`");
        Ok(match name {
            "vin" => Value::Number(reading.vin.0, Unit::Volts),
            "iin" => Value::Number(reading.iin.0, Unit::Amps),
            "vbat" => Value::Number(reading.vbat.0, Unit::Volts),
            "ibat" => Value::Number(reading.ibat.0, Unit::Amps),
            "vsys" => Value::Number(reading.vsys.0, Unit::Volts),
            "isys" => Value::Number(reading.isys.0, Unit::Amps),
            "soc" => Value::Number(reading.soc.ok_or_else(no_cell)?.0, Unit::Percent),
            "tj" => Value::Number(reading.tj.0, Unit::Celsius),
            "state" => Value::Word(self.state()),
            _ => match spec.supplies.iter().position(|&supply| supply == name) {
                Some(input) => Value::Number(reading.supply_pins[input], Unit::Volts),
                None => {
                    let wire = self.pin(name)?.wire();
                    let level = match (wire.low, wire.output) {
                        (true, _) => Level::Low,
                        (false, Some(_)) => Level::HiZ,
                        (false, None) => Level::High,
                    };
                    Value::Word(level.name())
                }
            },
        })
    }
}
