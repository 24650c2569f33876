//! Physical quantities, as types and as text.

use std::fmt;

use regtwin_map::unit_text;

use crate::error::{Error, Result};

/// What a number measures.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Unit {
    /// V
    Volts,
    /// A
    Amps,
    /// Ω
    Ohms,
    /// °C
    Celsius,
    /// Ah
    AmpHours,
    /// %
    Percent,
    /// F
    Farads,
    /// s
    Seconds,
    /// °C/W
    CelsiusPerWatt,
    /// W
    Watts,
    /// A whole number of events.
    Count,
}

impl Unit {
    /// Its symbol as it is printed, and an example of a value.
    fn spelling(self) -> (&'static str, &'static str) {
        match self {
            Self::Volts => ("V", "a voltage such as 3.7V"),
            Self::Amps => ("A", "a current such as 50mA"),
            Self::Ohms => ("ohm", "a resistance such as 2k or 0.5ohm"),
            Self::Celsius => ("C", "a temperature such as 25C"),
            Self::AmpHours => ("Ah", "a capacity such as 200mAh"),
            Self::Percent => ("%", "a percentage such as 20%"),
            Self::Farads => ("F", "a capacitance such as 10uF"),
            Self::Seconds => ("s", "a time such as 250us"),
            Self::CelsiusPerWatt => ("C/W", "a thermal resistance such as 50C/W"),
            Self::Watts => ("W", "a power such as 200mW"),
            Self::Count => ("", "a count such as 3"),
        }
    }

    fn takes_prefix(self) -> bool {
        !matches!(
            self,
            Self::Celsius | Self::Percent | Self::CelsiusPerWatt | Self::Count
        )
    }

    /// Reads text such as `50mA`. Only a resistance, a count or a zero may leave the unit out.
    /// Letter case is ignored, except that `M` is mega for a resistance.
    pub fn parse(self, text: &str) -> Result<f64> {
        let (printed, example) = self.spelling();
        let symbol = match self {
            Self::Ohms => "Ω",
            Self::Celsius => "°C",
            Self::CelsiusPerWatt => "°C/W",
            _ => printed,
        };
        let refuse = || Error::new(format!("expected {example}, found `{}`", text.trim()));
        unit_text::real(text, symbol).ok_or_else(refuse)
    }

    /// Writes a count in full and any other value to five digits, in a form that [`Unit::parse`] reads.
    pub fn show(self, value: f64) -> String {
        if self == Self::Count {
            return value.to_string();
        }
        const PREFIXES: [(f64, &str); 6] = [
            (1e6, "M"),
            (1e3, "k"),
            (1.0, ""),
            (1e-3, "m"),
            (1e-6, "u"),
            (1e-9, "n"),
        ];
        let (scale, prefix) = PREFIXES
            .into_iter()
            .skip(usize::from(self != Self::Ohms))
            .find(|(scale, _)| self.takes_prefix() && value.abs() >= scale * 0.999_995)
            .unwrap_or((1.0, ""));
        let value = value / scale;
        let symbol = self.spelling().0;
        if value.abs() >= 1e9 {
            return format!("{value:.3e}{prefix}{symbol}");
        }
        let decimals = 4 - usize::from(value.abs() >= 10.0) - usize::from(value.abs() >= 100.0);
        let number = format!("{value:.decimals$}");
        let number = number.trim_end_matches('0').trim_end_matches('.');
        let number = if number == "-0" { "0" } else { number };
        format!("{number}{prefix}{symbol}")
    }

    /// Refuses a value outside `low..=high`, or one that is not a number.
    pub(crate) fn check(self, what: &str, value: f64, low: f64, high: f64) -> Result {
        if (low..=high).contains(&value) {
            return Ok(());
        }
        let [value, low, high] = [value, low, high].map(|v| self.show(v));
        Err(Error::new(format!(
            "{what} must be from {low} to {high}, not {value}"
        )))
    }
}

macro_rules! quantity {
    ($name:ident in $unit:ident, $doc:literal $(, $prefix:ident = |$v:ident| $scaled:expr)*) => {
        #[doc = $doc]
        #[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
        pub struct $name(pub f64);

        impl $name {
            $(
                #[doc = concat!("A value with the prefix ", stringify!($prefix), ".")]
                pub const fn $prefix($v: f64) -> Self {
                    Self($scaled)
                }
            )*
        }

        impl fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.pad(&Unit::$unit.show(self.0))
            }
        }

        impl std::str::FromStr for $name {
            type Err = Error;

            fn from_str(text: &str) -> Result<Self> {
                Unit::$unit.parse(text).map(Self)
            }
        }
    };
}

quantity!(Volts in Volts, "A voltage.", milli = |value| value / 1e3);
quantity!(
    Amps in Amps,
    "A current.",
    milli = |value| value / 1e3,
    micro = |value| value / 1e6
);
quantity!(
    Ohms in Ohms,
    "A resistance.",
    milli = |value| value / 1e3,
    kilo = |value| value * 1e3,
    mega = |value| value * 1e6
);
quantity!(DegreesCelsius in Celsius, "A temperature.");
quantity!(AmpHours in AmpHours, "A capacity, or a charge.", milli = |value| value / 1e3);
quantity!(Percent in Percent, "A share: 100 is the whole.");
quantity!(Watts in Watts, "A power.", milli = |value| value / 1e3);
quantity!(Farads in Farads, "A capacitance.", micro = |value| value / 1e6);
