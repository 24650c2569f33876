//! The one reader of units, for maps, scenarios, meters, inputs, flags and captures.
//!
//! Letter case is ignored, and `M` is mega only for hertz and ohms. A map must tell what a quantity
//! measures from its unit, and may bring units of its own, so it takes fewer spellings than a place
//! that knows what it wants: `2k`, `1mhz` and `3d` are only for those. No text has two values.

use crate::text::sign;

/// Each unit's symbol, its spellings in lower case, and those that need a known kind of quantity.
const UNITS: [(&str, &[&str], &[&str]); 11] = [
    ("V", &["v"], &[]),
    ("A", &["a"], &[]),
    ("W", &["w"], &[]),
    ("s", &["s", "sec"], &["seconds"]),
    ("°C", &["c", "°c", "ºc", "℃", "degc"], &[]),
    ("Ω", &["ω", "ohm", "ohms"], &["r", ""]),
    ("Hz", &["hz"], &[""]),
    ("%", &["%"], &[]),
    ("Ah", &[], &["ah"]),
    ("F", &[], &["f"]),
    ("°C/W", &[], &["c/w", "°c/w"]),
];

/// The size of a unit as written: `factor` times ten to the `exponent`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Scale {
    /// 1, except for minutes, hours and days.
    pub factor: u32,
    /// The power of ten of the prefix: -3 for `mA`.
    pub exponent: i32,
    /// The spelling needs no known kind of quantity.
    pub(crate) stands_alone: bool,
    /// Its `m` was taken as mega, though its letter case leaves that open.
    pub(crate) may_be_milli: bool,
}

impl Scale {
    /// Reads `text`, such as `mA`, as a multiple of the unit with this symbol, such as `A`.
    pub fn of(text: &str, symbol: &str) -> Option<Self> {
        let (_, spellings, others) = UNITS.iter().find(|unit| unit.0 == symbol)?;
        let lower = (text.len() <= 12).then(|| text.to_lowercase())?;
        let scale = |factor, exponent, stands_alone| Self {
            factor,
            exponent,
            stands_alone,
            may_be_milli: false,
        };
        match (symbol, lower.as_str()) {
            ("s", "min") => return Some(scale(60, 0, true)),
            ("s", "h" | "hr" | "hrs") => return Some(scale(3600, 0, true)),
            ("s", "d") => return Some(scale(86_400, 0, false)),
            _ => {}
        }
        spellings.iter().chain(*others).find_map(|spelling| {
            let prefix = lower.strip_suffix(spelling)?;
            let may_be_milli = match symbol {
                "Hz" => text == "mhz" || text == "m",
                _ => symbol == "Ω" && text.starts_with("MOHM"),
            };
            let is_mega = may_be_milli || (matches!(symbol, "Hz" | "Ω") && text.starts_with('M'));
            let exponent = match prefix {
                "f" if symbol == "s" => -15,
                "p" if matches!(symbol, "s" | "F") => -12,
                "n" => -9,
                "u" | "µ" | "μ" => -6,
                "m" if is_mega => 6,
                "m" => -3,
                "" => 0,
                "k" => 3,
                "g" if symbol == "Hz" => 9,
                _ => return None,
            };
            let stands_alone = spellings.contains(spelling) && (-9..=6).contains(&exponent);
            Some(Self {
                may_be_milli,
                ..scale(1, exponent, stands_alone)
            })
        })
    }

    /// Its size in billionths, if that is a whole number.
    pub(crate) fn nanos(self) -> Option<i128> {
        let power = u32::try_from(self.exponent + 9).ok()?;
        Some(i128::from(self.factor) * 10i128.pow(power))
    }
}

/// Reads a quantity that need not be exact, such as `50mA` or `1e3`, in the unit with this symbol.
/// A zero needs no unit, and an empty symbol takes only a plain number.
pub fn real(text: &str, symbol: &str) -> Option<f64> {
    let text = text.trim();
    let end = text.find(|c: char| !c.is_ascii_digit() && !"+-−–._eE".contains(c));
    let (number, suffix) = text.split_at(end.unwrap_or(text.len()));
    let (negative, digits) = sign(number);
    if digits.starts_with(['+', '-']) {
        return None;
    }
    let size: f64 = digits.replace('_', "").parse().ok()?;
    let size = match suffix.trim_start() {
        "" if size == 0.0 || symbol.is_empty() => size,
        suffix => {
            let Scale {
                factor, exponent, ..
            } = Scale::of(suffix, symbol)?;
            // A negative power of ten is not exact in binary, so it divides.
            let [times, over] = [exponent, -exponent].map(|e| 10u64.pow(e.max(0) as u32) as f64);
            size * f64::from(factor) * times / over
        }
    };
    size.is_finite()
        .then_some(if negative { -size } else { size })
}
