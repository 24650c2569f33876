//! The tables that describe a chip: datasheet parameters, and what it connects to the bench.

use crate::error::{Error, Result};
use crate::units::Unit;

/// Which column of the datasheet's electrical tables a twin follows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Corner {
    /// Every minimum at once.
    Min,
    /// The typical values.
    #[default]
    Typ,
    /// Every maximum at once.
    Max,
}

impl Corner {
    /// All three, for a test to loop over.
    pub const ALL: [Self; 3] = [Self::Min, Self::Typ, Self::Max];

    /// Picks from a row of minimum, typical and maximum.
    pub const fn of<T: Copy>(self, row: [T; 3]) -> T {
        row[self as usize]
    }

    /// The row's value as a multiple of its typical one, to apply to an equation's result.
    pub const fn ratio(self, row: [f64; 3]) -> f64 {
        self.of(row) / row[1]
    }

    /// For a programmable value of which the table lists only some settings, in rising order:
    /// `nominal` times a ratio interpolated between the rows' and level beyond them.
    ///
    /// Each row is a nominal value with its minimum and maximum. The typical corner is `nominal`.
    #[inline]
    pub fn spread(self, nominal: f64, rows: &[(f64, [f64; 2])]) -> f64 {
        if self == Self::Typ {
            return nominal;
        }
        let ratio = |&(at, [min, max]): &(f64, [f64; 2])| self.of([min, at, max]) / at;
        let above = rows.partition_point(|row| row.0 < nominal);
        nominal
            * match (rows[..above].last(), rows.get(above)) {
                (Some(low), Some(high)) => {
                    let share = (nominal - low.0) / (high.0 - low.0);
                    ratio(low) + (ratio(high) - ratio(low)) * share
                }
                (Some(row), None) | (None, Some(row)) => ratio(row),
                (None, None) => 1.0,
            }
    }
}

impl std::fmt::Display for Corner {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.pad(self.of(["min", "typ", "max"]))
    }
}

impl std::str::FromStr for Corner {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text.to_ascii_lowercase().as_str() {
            "min" => Ok(Self::Min),
            "typ" => Ok(Self::Typ),
            "max" => Ok(Self::Max),
            _ => Err(Error::new(format!(
                "expected min, typ or max, found `{text}`"
            ))),
        }
    }
}

/// What a chip connects to the bench. All names are in lower case.
#[derive(Clone, Copy, Debug)]
pub struct Spec {
    /// The chip's name.
    pub name: &'static str,
    /// One or two supply inputs.
    pub supplies: &'static [&'static str],
    /// The absolute maximum rating of those inputs, in volts.
    pub max_supply: f64,
    /// The absolute maximum rating of the battery pin, in volts.
    pub max_battery: f64,
    /// Junction to ambient, in °C/W.
    pub theta_ja: f64,
    /// How the thermistor is wired, if the chip has a pin for one.
    pub sensor: Option<ThermistorCircuit>,
    /// Whether the thermistor leaves with the battery.
    pub sensor_in_pack: bool,
    /// Set-up resistors and other adjustable values.
    pub parts: &'static [Component],
    /// Input pins, and whether each starts high.
    pub inputs: &'static [(&'static str, bool)],
    /// Open-drain outputs. A pin that is an input too is low when either side pulls it low.
    pub outputs: &'static [&'static str],
    /// Probes that count how often the chip has pulled an output low: each name, and its output.
    pub counters: &'static [(&'static str, &'static str)],
    /// Every name that [`ChargerLogic::state`](crate::engine::ChargerLogic::state) can give.
    pub states: &'static [&'static str],
}

/// The circuit around a 10 kΩ thermistor.
#[derive(Clone, Copy, Debug)]
pub enum ThermistorCircuit {
    /// A pull-up of so many ohms to the reference.
    PullUp(f64),
    /// A divider that gives these shares of the reference (0 to 1) at 0 °C and at 45 °C.
    Window(f64, f64),
    /// A source of so many amps.
    Current(f64),
}

/// A set-up resistor, or another value that the board fixes.
#[derive(Clone, Copy, Debug)]
pub struct Component {
    /// Its name on the bench.
    pub name: &'static str,
    /// What it is measured in.
    pub unit: Unit,
    /// Its value at the start; `None` is open.
    pub default: Option<f64>,
    /// The ranges that the datasheet allows, ends included.
    pub ranges: &'static [(f64, f64)],
    /// Whether the chip's behaviour without it is known.
    pub may_be_open: bool,
}

impl Component {
    pub(crate) fn check(&self, chip: &str, value: Option<f64>) -> Result {
        let within = |v: f64| v.is_finite() && self.ranges.iter().any(|r| (r.0..=r.1).contains(&v));
        if value.map_or(self.may_be_open, within) {
            return Ok(());
        }
        let show = |v| self.unit.show(v);
        let range = |&(low, high): &(f64, f64)| match high.is_finite() {
            true => format!("{} to {}", show(low), show(high)),
            false => format!("{} and above", show(low)),
        };
        let mut allowed: Vec<_> = self.ranges.iter().map(range).collect();
        allowed.extend(self.may_be_open.then(|| "open".to_owned()));
        Err(Error::new(format!(
            "{} of {} is outside the range of the {chip}: {}",
            self.name,
            value.map_or("open".to_owned(), show),
            allowed.join(", or "),
        )))
    }
}
