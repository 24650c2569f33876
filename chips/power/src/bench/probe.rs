//! Looking at the chip by name, as a scenario's `expect` does.

use std::fmt;

use super::power_bench::PowerBench;
use crate::error::{Error, Result};
use crate::setup::{InputLevel, find};
use crate::units::Unit;

/// What a probe shows.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Value {
    /// A number in volts, amps, amp-hours, °C or percent, or a count.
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

impl PowerBench {
    /// The names that [`PowerBench::probe`] takes.
    pub fn probes(&self) -> Vec<&'static str> {
        let mut names = vec![
            "vin", "iin", "vbat", "ibat", "vsys", "isys", "soc", "tj", "state",
        ];
        names.extend(self.shared.spec.supplies.iter().filter(|&&s| s != "vin"));
        names.extend(self.pins());
        names.extend(["qin", "qbat", "qsys"]);
        names.extend(self.shared.spec.counters.iter().map(|counter| counter.0));
        names
    }

    /// Reads a meter, a count, a pin or the state by name.
    pub fn probe(&self, name: &str) -> Result<Value> {
        let (spec, names, reading) = (self.shared.spec, self.probes(), self.read());
        let name = names[find(spec, "probe", name, names.iter().copied())?];
        let no_cell = || Error::new("soc needs a cell, such as `set battery 200mAh 20%`");
        if let Some((_, pin)) = spec.counters.iter().find(|counter| counter.0 == name) {
            let count = self.pin_history(pin)?.1.pulls;
            return Ok(Value::Number(count as f64, Unit::Count));
        }
        Ok(match name {
            "qin" => Value::Number(self.charge_totals().qin.0, Unit::AmpHours),
            "qbat" => Value::Number(self.charge_totals().qbat.0, Unit::AmpHours),
            "qsys" => Value::Number(self.charge_totals().qsys.0, Unit::AmpHours),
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
                    let (pin, history) = self.pin_history(name)?;
                    let level = match (history.low, pin.output) {
                        (true, _) => InputLevel::Low,
                        (false, Some(_)) => InputLevel::HiZ,
                        (false, None) => InputLevel::High,
                    };
                    Value::Word(level.name())
                }
            },
        })
    }
}
