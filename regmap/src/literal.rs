//! Numbers as datasheets print them. All arithmetic is exact.
//!
//! Each error is a sentence that names the cause, then, after `; `, what to write instead.

use crate::Dimension;
use crate::fraction::Fraction;
use crate::text::{quote, sign};
use crate::unit_text::Scale;

pub(crate) const NANOS: i128 = 1_000_000_000;

/// The apostrophe of `8'h9F`. Text copied from a PDF has the curly one.
const APOSTROPHES: [char; 2] = ['\'', '’'];

/// The advice for a unit that is missing or unknown.
pub(crate) const UNITS: &str =
    "use V, A, W, s, min, h, C, ohm, Hz or %, with n, u, m, k or M where needed";

/// The advice for a quantity that cannot be held exactly. Rounding it would change its value.
pub(crate) const KEEP_AS_CODE: &str =
    "use plain codes, and give the exact meaning in `description`";

pub(crate) const MILLI_OR_MEGA: &str =
    "is ambiguous: it could be milli or mega; write `mHz`, `MHz`, `mohm` or `Mohm`";

/// A physical quantity.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Quantity {
    /// What it measures.
    pub dimension: Dimension,
    /// Its size in billionths of the unit without a prefix: nanovolts, nanoseconds.
    pub nanos: i128,
}

/// Reads `10`, `-3`, `0x0A`, `0AH`, `0Ah`, `0b1001_1111`, `1001 1111b`, `0o17` or `8'h9F`.
pub fn integer(text: &str) -> Result<i64, String> {
    i64::try_from(wide_integer(text)?).map_err(|_| format!("{} is too large", quote(text.trim())))
}

/// Reads an [`integer`] that may need all of 64 bits and a sign.
pub fn wide_integer(text: &str) -> Result<i128, String> {
    let text = text.trim();
    let (negative, unsigned) = sign(text);
    let (radix, digits) = radix(unsigned);
    let is_gap = |c: char| c == '_' || c == ' ' && radix == 2;
    let is_digit = |c: char| c.is_digit(radix);
    if !digits.chars().all(|c| is_digit(c) || is_gap(c)) || !digits.contains(is_digit) {
        refuse_comma(text)?;
        let advice = advice_on_base(if radix == 10 { unsigned } else { "" });
        return Err(format!("{} is not a whole number; {advice}", quote(text)));
    }
    if is_decimal(text) && digits.len() > 1 && digits.starts_with('0') {
        return Err(format!(
            "{} is ambiguous: with a leading zero it could be binary, octal, decimal or \
             hexadecimal; start it with `0b` or `0x`, or drop the zero for decimal",
            quote(text)
        ));
    }
    let mut values = digits.chars().filter_map(|c| c.to_digit(radix));
    let value = values.try_fold(0i128, |value, digit| {
        value.checked_mul(radix.into())?.checked_add(digit.into())
    });
    let value = value.ok_or_else(|| format!("{} is too large", quote(text)))?;
    let width = unsigned
        .split_once(APOSTROPHES)
        .and_then(|(width, _)| width.parse::<u32>().ok());
    if let Some(width) = width.filter(|&width| value.checked_shr(width).unwrap_or(0) != 0) {
        let text = quote(text);
        return Err(format!(
            "{text} does not fit its own {width} bits; check it against the datasheet"
        ));
    }
    Ok(if negative { -value } else { value })
}

/// A value of `width` bits of which some are unknown, and those bits: `unknown`, `x`, `N/A`, `0xXX`,
/// `0b1xx0` or `1xx0 0000b`. `None` if the text is not of this kind.
pub fn with_unknown_bits(text: &str, width: u8) -> Option<Result<(u64, u64), String>> {
    let (lower, all) = (text.trim().to_lowercase(), u64::MAX >> (64 - width));
    let is_gap = |c: char| c == '_' || c == ' ';
    let only_x = lower.contains('x')
        && lower
            .trim_end_matches(['b', 'h'])
            .chars()
            .all(|c| c == 'x' || is_gap(c));
    if only_x || ["unknown", "undefined", "n/a", "na"].contains(&&*lower) {
        return Some(Ok((0, all)));
    }
    let (digit_bits, digits) = match (lower.strip_prefix("0x"), lower.strip_prefix("0b")) {
        _ if lower.ends_with('b') && !lower.starts_with("0x") && !lower.starts_with("0b") => {
            (1, &lower[..lower.len() - 1])
        }
        (Some(digits), _) => (4, digits),
        (_, Some(digits)) => (1, digits),
        _ => (4, lower.strip_suffix('h')?),
    };
    let (mut value, mut unknown) = (0u128, 0u128);
    for digit in digits
        .chars()
        .filter(|&c| !is_gap(c))
        .take(128 / digit_bits)
    {
        let open = if digit == 'x' {
            (1 << digit_bits) - 1
        } else {
            0
        };
        value = (value << digit_bits)
            | u128::from(
                digit
                    .to_digit(1 << digit_bits)
                    .or((open != 0).then_some(0))?,
            );
        unknown = (unknown << digit_bits) | open;
    }
    (unknown != 0).then(
        || match value > all.into() || (digit_bits == 1 && unknown > all.into()) {
            true => Err(format!(
                "{} does not fit {width} bits; check it against the datasheet",
                quote(text)
            )),
            false => Ok((value as u64, unknown as u64 & all)),
        },
    )
}

/// Whether an integer is written in decimal, as opposed to a pattern of bits.
pub(crate) fn is_decimal(text: &str) -> bool {
    radix(sign(text.trim()).1).0 == 10 && !text.contains(APOSTROPHES)
}

/// Whether an integer is in binary with a `b` after it. As a name, `10b` may mean ten bits.
pub(crate) fn has_binary_suffix(text: &str) -> bool {
    text.ends_with('b') && radix(text).0 == 2
}

/// What to write for digits and letters with no base. It names every base that they could be in.
fn advice_on_base(digits: &str) -> String {
    let only = |text: &str, radix| !text.is_empty() && text.chars().all(|c| c.is_digit(radix));
    let hex = format!("{} if it is hexadecimal", quote(&format!("0x{digits}")));
    let binary = digits.strip_suffix('B').filter(|rest| only(rest, 2));
    let decimal = digits
        .strip_suffix(['d', 'D'])
        .filter(|rest| only(rest, 10));
    let exponent = digits
        .split_once(['e', 'E'])
        .filter(|(a, b)| only(a, 10) && only(b, 10));
    if let Some(bits) = binary {
        format!(
            "write {} if it is binary, or {hex}",
            quote(&format!("0b{bits}"))
        )
    } else if let Some(number) = decimal {
        format!("write {} if it is decimal, or {hex}", quote(number))
    } else if only(digits, 16)
        && exponent.is_none()
        && !is_quantity(digits)
        && !digits.ends_with('b')
    {
        format!("write {hex}")
    } else {
        "write it like `10`, `0x0A`, `0AH` or `0b1010`".into()
    }
}

fn radix(text: &str) -> (u32, &str) {
    // The suffix comes first: `0BH` is eleven.
    if let Some(digits) = text.strip_suffix(['h', 'H']) {
        return (16, digits);
    }
    if let Some((width, rest)) = text.split_once(APOSTROPHES) {
        let radix = match rest.as_bytes().first().map(u8::to_ascii_lowercase) {
            _ if !width.bytes().all(|c| c.is_ascii_digit()) => return (10, text),
            Some(b'h') => 16,
            Some(b'd') => 10,
            Some(b'o') => 8,
            Some(b'b') => 2,
            _ => return (10, text),
        };
        return (radix, &rest[1..]);
    }
    let is_binary = |digits: &&str| {
        digits.starts_with(['0', '1']) && digits.chars().all(|c| "01_ ".contains(c))
    };
    if let Some(digits) = text.strip_suffix('b').filter(is_binary) {
        return (2, digits);
    }
    match text.as_bytes() {
        [b'0', b'x' | b'X', ..] => (16, &text[2..]),
        [b'0', b'b' | b'B', _, ..] => (2, &text[2..]),
        [b'0', b'o' | b'O', ..] => (8, &text[2..]),
        _ => (10, text),
    }
}

fn refuse_comma(text: &str) -> Result<(), String> {
    let between_digits = |w: &[u8]| w[0].is_ascii_digit() && w[1] == b',' && w[2].is_ascii_digit();
    if text.as_bytes().windows(3).any(between_digits) {
        return Err(format!(
            "{} is ambiguous: the comma could be a decimal comma or separate thousands; \
             write decimals with a point, and thousands with no separator",
            quote(text)
        ));
    }
    Ok(())
}

/// Reads the position of a field: `3`, `B7`, `7:4`, `[7:4]`, `7-4`, `7..4` or `D7:D0`. Gives the
/// highest and the lowest bit.
pub fn bits(text: &str) -> Result<(u8, u8), String> {
    const SEPARATORS: [&str; 11] = [
        ":", "-", "–", "—", "−", "~", "...", "..", "…", "downto", "to",
    ];
    fn without_label(text: &str) -> &str {
        let mut labels = ["bits", "bit", "db", "b", "d"].into_iter();
        let text = text.trim();
        labels
            .find_map(|label| text.strip_prefix(label))
            .unwrap_or(text)
            .trim()
    }
    let lower = text.to_lowercase();
    let inner = without_label(&lower);
    let mut brackets = [('[', ']'), ('<', '>')].into_iter();
    let bracketed =
        brackets.find_map(|(open, close)| inner.strip_prefix(open)?.strip_suffix(close));
    let inner = bracketed.unwrap_or(inner);
    let ends = SEPARATORS.into_iter().find_map(|s| inner.split_once(s));
    let (high, low) = ends.unwrap_or((inner, inner));
    // Some datasheets pad bit numbers, as in `15:08`, and always mean decimal.
    let bit = |text: &str| without_label(text).parse::<u8>().ok();
    match bit(high).zip(bit(low)) {
        Some((high, low)) if high >= low => Ok((high, low)),
        Some((low, high)) => Err(format!(
            "bits {low}:{high} are in rising order; put the highest bit first: `{high}:{low}`"
        )),
        None => Err(format!(
            "{} is not a bit or a range of bits; write it like `3`, `7:4` or `[7:4]`",
            quote(text)
        )),
    }
}

/// Splits into the sign, the number and what follows it.
fn split(text: &str) -> (bool, &str, &str) {
    let (negative, rest) = sign(text.trim());
    let end = rest.find(|c: char| !c.is_ascii_digit() && !".,_".contains(c));
    let (number, suffix) = rest.split_at(end.unwrap_or(rest.len()));
    (negative, number, suffix.trim_start())
}

/// Reads the decimal number at the start of `text`, for units that [`quantity`] does not know.
/// Gives it in billionths, with the rest of the text: `2.2 k` gives `(2_200_000_000, "k")`.
pub fn decimal(text: &str) -> Result<(i128, &str), String> {
    let (number, suffix) = exact_decimal(text)?;
    let nanos = number.times(Fraction::new(NANOS, 1));
    match nanos.and_then(Fraction::whole) {
        Some(nanos) => Ok((nanos, suffix)),
        None => Err(format!("{} has more than nine decimal places", quote(text))),
    }
}

/// Reads a [`decimal`] of up to 36 digits, as an exact fraction.
pub(crate) fn exact_decimal(text: &str) -> Result<(Fraction, &str), String> {
    refuse_comma(text)?;
    let (negative, number, suffix) = split(text);
    let number = number.replace('_', "");
    let (whole, part) = number.split_once('.').unwrap_or((&number, ""));
    let all_digits = whole
        .bytes()
        .chain(part.bytes())
        .all(|c| c.is_ascii_digit());
    let refuse = |why: &str| Err(format!("{} {why}", quote(text)));
    if !all_digits || whole.len() + part.len() == 0 {
        return refuse("does not start with a number; write it like `4.2V` or `128 mA`");
    }
    if whole.len() > 1 && whole.starts_with('0') {
        return refuse(
            "is ambiguous: a leading zero suggests another base; if it is decimal, drop the zero",
        );
    }
    let part = part.trim_end_matches('0');
    if whole.len() > 19 {
        return refuse("is too large");
    }
    if whole.len() + part.len() > 36 {
        return refuse("has too many digits; write it as a fraction, as in `1/256 %`");
    }
    let digits = whole.bytes().chain(part.bytes());
    let digits = digits.fold(0, |value, c| value * 10 + i128::from(c - b'0'));
    let digits = if negative { -digits } else { digits };
    Ok((Fraction::new(digits, 10i128.pow(part.len() as u32)), suffix))
}

/// Whether `text` is a number followed by a known unit, even one that [`quantity`] refuses.
pub fn is_quantity(text: &str) -> bool {
    let (_, number, suffix) = split(text);
    number.starts_with(|c: char| c.is_ascii_digit() || c == '.') && unit(suffix).is_some()
}

/// Reads `4.2 V`, `4200mV`, `256us`, `256µs`, `85C`, `-40 °C`, `5h`, `2min`, `10kΩ`, `25%`.
///
/// Letter case is ignored where no chip could mean the other thing: `MV` is millivolts. It
/// matters for hertz and ohms, where `mhz` and `MOHM` are refused.
pub fn quantity(text: &str) -> Result<Quantity, String> {
    quantity_with(text, unit)
}

/// Reads a [`quantity`] where a time is wanted, so that `2d` is days.
pub fn time(text: &str) -> Result<Quantity, String> {
    quantity_with(text, |suffix| {
        let nanos = Scale::of(suffix, "s").and_then(Scale::nanos);
        nanos
            .map(|nanos| (Dimension::Time, Some(nanos)))
            .or_else(|| unit(suffix))
    })
}

fn quantity_with(text: &str, unit: fn(&str) -> Option<UnitSize>) -> Result<Quantity, String> {
    let (number, suffix) = decimal(text)?;
    let refuse = |why: &str| Err(format!("{} {why}", quote(text)));
    match unit(suffix) {
        None if suffix.is_empty() => refuse(&format!("has no unit; {UNITS}")),
        None => refuse(&format!("has an unknown unit; {UNITS}")),
        Some((_, None)) => refuse(MILLI_OR_MEGA),
        Some((dimension, Some(size))) => match number.checked_mul(size) {
            None => refuse("is too large"),
            Some(product) if product % NANOS != 0 => refuse(&format!(
                "is finer than a billionth of 1 {}",
                dimension.symbol()
            )),
            Some(product) => Ok(Quantity {
                dimension,
                nanos: product / NANOS,
            }),
        },
    }
}

/// The dimension of a unit, and its size in billionths unless its prefix is ambiguous.
type UnitSize = (Dimension, Option<i128>);

/// Reads a unit that says by itself what it measures.
pub(crate) fn unit(text: &str) -> Option<UnitSize> {
    use Dimension::{Current, Frequency, Power, Ratio, Resistance, Temperature, Time, Voltage};
    let all = [
        Voltage,
        Current,
        Power,
        Time,
        Temperature,
        Resistance,
        Frequency,
        Ratio,
    ];
    all.into_iter().find_map(|dimension| {
        let scale = Scale::of(text, dimension.symbol()).filter(|scale| scale.stands_alone)?;
        Some((dimension, scale.nanos().filter(|_| !scale.may_be_milli)))
    })
}
