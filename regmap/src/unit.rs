//! The integer units that quantities are held in.

use std::cmp::Ordering;

use crate::dimension::SIGNS;
use crate::fraction::Fraction;
use crate::{Amount, Dimension};

/// With no more parts than this, drivers convert an exact quantity in 64 bits.
const MOST_PARTS: i128 = 1 << 32;

/// A unit. A field takes the coarsest one in which all its quantities are whole numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct FieldUnit {
    /// What it measures.
    pub dimension: Dimension,
    /// Its size as a power of ten: 0, -3, -6 or -9.
    pub exponent: i8,
    /// Its type in `regtwin::units`; empty for a unit that a map brings.
    pub name: &'static str,
    /// For an exact unit: it is this part of the unit above, and a count of it has 64 bits, not 32.
    pub per: Option<u64>,
}

const fn unit(dimension: Dimension, exponent: i8, name: &'static str) -> FieldUnit {
    FieldUnit {
        dimension,
        exponent,
        name,
        per: None,
    }
}

impl FieldUnit {
    /// Every built-in unit, the coarsest of each dimension first.
    pub const ALL: [Self; 21] = [
        unit(Dimension::Voltage, -3, "Millivolts"),
        unit(Dimension::Voltage, -6, "Microvolts"),
        unit(Dimension::Voltage, -9, "Nanovolts"),
        unit(Dimension::Current, -3, "Milliamps"),
        unit(Dimension::Current, -6, "Microamps"),
        unit(Dimension::Current, -9, "Nanoamps"),
        unit(Dimension::Power, -3, "Milliwatts"),
        unit(Dimension::Power, -6, "Microwatts"),
        unit(Dimension::Time, 0, "Seconds"),
        unit(Dimension::Time, -3, "Milliseconds"),
        unit(Dimension::Time, -6, "Microseconds"),
        unit(Dimension::Time, -9, "Nanoseconds"),
        unit(Dimension::Temperature, 0, "Celsius"),
        unit(Dimension::Temperature, -3, "Millicelsius"),
        unit(Dimension::Temperature, -6, "Microcelsius"),
        unit(Dimension::Resistance, 0, "Ohms"),
        unit(Dimension::Resistance, -3, "Milliohms"),
        unit(Dimension::Frequency, 0, "Hertz"),
        unit(Dimension::Frequency, -3, "Millihertz"),
        unit(Dimension::Ratio, 0, "Percent"),
        unit(Dimension::Ratio, -3, "Millipercent"),
    ];

    /// The coarsest unit of a dimension, with 64 bits.
    pub(crate) fn exact_of(dimension: Dimension) -> Self {
        let built_in = Self::ALL.into_iter().find(|u| u.dimension == dimension);
        Self {
            per: Some(1),
            ..built_in.unwrap_or(unit(dimension, 0, ""))
        }
    }

    /// The exact unit that is `1 / per` of the unit with this [`symbol`](Self::symbol).
    pub fn part_of(symbol: &str, per: u64) -> Option<Self> {
        let dimension = Amount::parse(&format!("1 {symbol}")).ok()?.dimension;
        Some(Self {
            per: Some(per),
            ..Self::exact_of(dimension)
        })
    }

    /// The largest part of it in which `amount` is whole.
    pub(crate) fn divided_for(self, amount: Amount) -> Option<Self> {
        let per = self
            .count(amount)?
            .denominator
            .checked_mul(self.per?.into())?;
        (per <= MOST_PARTS).then_some(Self {
            per: Some(per as u64),
            ..self
        })
    }

    /// Its symbol, such as `mV`. For an exact unit, the symbol of what it is a part of.
    pub fn symbol(self) -> String {
        format!("{}{}", prefix(self.exponent), self.dimension.symbol())
    }

    /// What tells it from any other unit: `mV`, `1/128 °C`.
    pub fn label(self) -> String {
        match self.per {
            Some(per) => format!("1/{per} {}", self.symbol()),
            None => self.symbol(),
        }
    }

    /// The name of [`symbol`](Self::symbol) in code: `Millivolts`, `Dps`, `PercentRh`.
    pub fn base_name(self) -> String {
        let Dimension::Other(symbol) = self.dimension else {
            return self.name.into();
        };
        let spelt = SIGNS
            .iter()
            .fold(symbol.as_str().to_lowercase(), |text, (sign, word)| {
                text.replace(&sign.to_lowercase().to_string(), word)
            });
        crate::names::pascal(&spelt)
    }

    /// The size of one count, in the unit that [`Dimension::symbol`] names.
    fn size(self) -> Fraction {
        let power = Fraction::power_of_ten(self.exponent).denominator;
        Fraction::new(1, power * i128::from(self.per.unwrap_or(1)))
    }

    pub(crate) fn amount(self, count: i128) -> Amount {
        Amount {
            dimension: self.dimension,
            size: Fraction::new(count, self.size().denominator),
        }
    }

    /// How many of it an amount is, if that measures the same thing.
    pub(crate) fn count(self, amount: Amount) -> Option<Fraction> {
        amount.size_in(self.dimension)?.over(self.size())
    }

    pub(crate) fn whole_count(self, amount: Amount) -> Option<i64> {
        self.count(amount)?.whole()?.try_into().ok()
    }

    /// How a count of it compares with an amount that measures the same thing.
    pub fn compare(self, count: i128, amount: Amount) -> Option<Ordering> {
        let other = self.count(amount)?;
        Some((count, false).cmp(&(other.floor(), other.whole().is_none())))
    }

    /// A quantity as a datasheet prints it: `4.2 V`, `128 mA`, `5 h`. One whose digits do not end
    /// has `~` before enough of them to tell it from its neighbours.
    pub fn format(self, count: impl Into<i128>) -> String {
        let (size, symbol) = self.with_prefix(count.into());
        match size.is_decimal() {
            true => format!("{} {symbol}", size.digits(48)),
            false => {
                let places = self.per.unwrap_or(1).ilog10() as usize + 2;
                // A larger prefix has moved the point.
                let (_, finest) = self.with_prefix(0);
                let moved = if symbol == finest { 0 } else { 3 };
                format!("~{} {symbol}", size.digits(places + moved))
            }
        }
    }

    /// A quantity without rounding, as a fraction where it has many digits: `35/13107 °C`.
    pub fn exact(self, count: impl Into<i128>) -> String {
        let (size, symbol) = self.with_prefix(count.into());
        format!("{size} {symbol}")
    }

    /// The number and the symbol to print.
    fn with_prefix(self, count: i128) -> (Fraction, String) {
        let mut size = Fraction::new(count, self.per.unwrap_or(1).into());
        let hours = Fraction::new(size.numerator, size.denominator * 3600);
        let in_seconds = self.dimension == Dimension::Time && self.exponent == 0;
        if in_seconds && count != 0 && hours.whole().is_some() {
            return (hours, "h".into());
        }
        let takes_prefix = !matches!(self.dimension, Dimension::Temperature | Dimension::Ratio);
        let mut exponent = self.exponent;
        while exponent < 0 && (!takes_prefix || size.numerator.abs() >= 1000 * size.denominator) {
            exponent += 3;
            size = Fraction::new(size.numerator, size.denominator * 1000);
        }
        (
            size,
            format!("{}{}", prefix(exponent), self.dimension.symbol()),
        )
    }
}

fn prefix(exponent: i8) -> &'static str {
    match exponent {
        -3 => "m",
        -6 => "µ",
        -9 => "n",
        _ => "",
    }
}
