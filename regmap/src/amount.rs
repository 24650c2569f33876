//! Exact quantities in any unit, as a field's scale needs them: `175/65535 °C`, `1 mAh`.

use crate::fraction::Fraction;
use crate::literal::{self, NANOS, Quantity};
use crate::text::quote;
use crate::{CustomSymbol, Dimension, quantity_text};

/// The prefixes that relate two of a map's own units, as `hPa` and `kPa`.
const PREFIXES: [(&str, i8); 11] = [
    ("", 0),
    ("p", -12),
    ("n", -9),
    ("u", -6),
    ("µ", -6),
    ("m", -3),
    ("c", -2),
    ("h", 2),
    ("k", 3),
    ("M", 6),
    ("G", 9),
];

/// Words for one step of a code, as in `4 mV/LSB`.
const STEP_WORDS: [&str; 6] = ["lsb", "bit", "digit", "count", "code", "step"];

/// A fraction of some unit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Amount {
    pub(crate) dimension: Dimension,
    /// The size, in the unit that [`Dimension::symbol`] names.
    pub(crate) size: Fraction,
}

impl Amount {
    /// Reads what [`literal::quantity`] does, and also `1/256 %`, `2.048V/32768` and `8.75 mdps`.
    pub fn parse(text: &str) -> Result<Self, String> {
        let refuse = |why: &str| format!("{} {why}", quote(text));
        let (number, rest) = literal::exact_decimal(text)?;
        let (divisor, suffix) = match (rest.strip_prefix('/'), rest.rsplit_once('/')) {
            (Some(rest), _) => literal::exact_decimal(rest)?,
            (_, Some((suffix, last))) => match literal::exact_decimal(last) {
                Ok((divisor, "")) => (divisor, suffix.trim_end()),
                _ => (Fraction::new(1, 1), rest),
            },
            _ => (Fraction::new(1, 1), rest),
        };
        if divisor.numerator <= 0 {
            return Err(refuse("has no value; divide by a number above zero"));
        }
        let (dimension, nanos) = match literal::unit(suffix) {
            Some((_, None)) => return Err(refuse(literal::MILLI_OR_MEGA)),
            Some((dimension, Some(nanos))) => (dimension, nanos),
            None => (own_unit(suffix).map_err(|why| refuse(&why))?, NANOS),
        };
        let size = number.over(divisor);
        let size = size.and_then(|size| size.times(Fraction::new(nanos, NANOS)));
        let size = size.ok_or_else(|| refuse("has too many digits"))?;
        Ok(Self { dimension, size })
    }

    /// Its size in another unit, if that measures the same thing.
    pub(crate) fn size_in(self, dimension: Dimension) -> Option<Fraction> {
        if self.dimension == dimension {
            return Some(self.size);
        }
        let (Dimension::Other(from), Dimension::Other(to)) = (&self.dimension, &dimension) else {
            return None;
        };
        let exponent = readings(from).find_map(|(base, given)| {
            let (_, wanted) = readings(to).find(|&(other, _)| other == base)?;
            Some(given - wanted)
        });
        self.size.times(Fraction::power_of_ten(exponent?))
    }

    /// The amount in billionths, if that is a whole number.
    pub(crate) fn to_quantity(self) -> Option<Quantity> {
        Some(Quantity {
            dimension: self.dimension,
            nanos: self.size.times(Fraction::new(NANOS, 1))?.whole()?,
        })
    }
}

/// Each way to read a symbol as a unit and the power of ten of its prefix. In `mm²` the prefix
/// would be squared too, so such a symbol has none.
fn readings(symbol: &CustomSymbol) -> impl Iterator<Item = (&str, i8)> {
    let text = symbol.as_str();
    let has_power = text
        .split('/')
        .next()
        .is_some_and(|s| s.contains(['²', '³']));
    PREFIXES.into_iter().filter_map(move |(prefix, exponent)| {
        let base = text.strip_prefix(prefix)?;
        (!base.is_empty() && (exponent == 0 || !has_power)).then_some((base, exponent))
    })
}

/// A unit that is not built in. It refuses what is more probably a mistake than a unit.
fn own_unit(text: &str) -> Result<Dimension, String> {
    if ["", "n", "u", "µ", "μ", "k", "M"].contains(&text) {
        return Err(format!("has no unit; {}", literal::UNITS));
    }
    if let Some(known) = quantity_text::with_symbol("", text) {
        return Err(format!("has its unit in words; write `{known}`"));
    }
    let is_step = |part: &str| STEP_WORDS.contains(&part.trim().to_lowercase().as_str());
    if text.contains('/') && text.split('/').any(is_step) {
        return Err("counts steps; give the size of one, as in `4 mV` or `1/131 dps`".into());
    }
    let mut text = text.to_owned();
    for (typed, symbol) in [
        ("μ", "µ"),
        ("º", "°"),
        ("^2", "²"),
        ("^3", "³"),
        ("% ", "%"),
    ] {
        text = text.replace(typed, symbol);
    }
    let advice = "write it in at most 15 letters and `%°/·²³`, as in `mAh`, `%RH` or `m/s²`";
    let symbol = CustomSymbol::new(&text).ok_or(format!("has an unknown unit; {advice}"))?;
    Ok(Dimension::Other(symbol))
}
