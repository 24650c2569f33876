//! From a value in the datasheet's terms to the code of a field.

use crate::fraction::Fraction;
use crate::suggest::{hint, suggest};
use crate::text::quote;
use crate::{
    Amount, CodeSet, Dimension, Encoding, Field, FieldUnit, FieldValues, Number, Variant, literal,
    names,
};

impl Field {
    /// The unit of its quantities, if it has any.
    pub fn unit(&self) -> Option<FieldUnit> {
        match &self.value {
            FieldValues::Flag => None,
            FieldValues::Number(number) => number.unit,
            FieldValues::Enum { unit, .. } => *unit,
        }
    }

    /// The code for `128mA`, `Charge`, `true`, `2`, `0b10` or `-3`.
    ///
    /// A bare number is a code, and need only fit the field: it may be an invalid one. A signed or
    /// BCD field takes its number in decimal, or its bit pattern in another base. In a field of times
    /// `10h` is ten hours; in any other it is sixteen. `~25°C` is the value nearest to 25 °C.
    pub fn parse_value(&self, text: &str) -> Result<u64, String> {
        let text = text.trim();
        let ambiguous = |other: &str, code: u64| {
            let (text, name) = (quote(text), &self.name);
            Err(format!(
                "{text} is ambiguous for {name}: it could be {other} or code {code}; \
                 write the code with `0x`"
            ))
        };
        let code = self.parse_code(text);
        let valid_code = code.as_ref().ok().copied().filter(|&c| self.is_valid(c));
        let is_time = self.unit().is_some_and(|u| u.dimension == Dimension::Time);
        let (is_rough, exact) = match text.strip_prefix(['~', '≈']) {
            Some(rest) => (true, rest),
            None => (false, text),
        };
        let amount = Amount::parse(exact);
        let is_ours = |amount: &Amount| self.unit().is_some_and(|u| u.count(*amount).is_some());
        let is_quantity = literal::is_quantity(text) || amount.as_ref().is_ok_and(is_ours);
        // A name such as `~40s` or `1/2 s` is that name first.
        let is_own_unit = is_quantity && !literal::is_quantity(text);
        if let Some(variant) = self.variant_named(text).filter(|_| is_own_unit) {
            return Ok(variant.code);
        }
        if let Some(&code) = code.as_ref().ok().filter(|_| is_own_unit) {
            return ambiguous("a quantity (put a space before its unit)", code);
        }
        if is_quantity && self.unit().is_some() && (code.is_err() || is_time) {
            let quantity = amount.and_then(|amount| self.code_of(amount, is_rough, text));
            let may_be_hex = text.ends_with('H') || text.starts_with('0') && text.len() > 2;
            return match (quantity, valid_code.filter(|_| may_be_hex)) {
                (Ok(hours), Some(code)) if hours != code => ambiguous("hours (`h`)", code),
                (Err(_), Some(code)) => Ok(code),
                (Err(error), None) => self.variant_named(text).map(|v| v.code).ok_or(error),
                (quantity, _) => quantity,
            };
        }
        match (self.variant_named(text), &self.value) {
            (Some(variant), _) => match valid_code {
                Some(code) if code != variant.code && !literal::has_binary_suffix(text) => {
                    ambiguous("that name", code)
                }
                _ => Ok(variant.code),
            },
            _ if code.is_ok() => code,
            (_, FieldValues::Flag) if text.eq_ignore_ascii_case("true") => Ok(1),
            (_, FieldValues::Flag) if text.eq_ignore_ascii_case("false") => Ok(0),
            _ if is_quantity && literal::integer(text).is_err() => Err(format!(
                "{} has no unit, so it cannot be {}; give a code",
                self.name,
                quote(text)
            )),
            (_, FieldValues::Enum { variants, .. }) if text.starts_with(char::is_alphabetic) => {
                // A near miss with other digits or signs is another value, and is not suggested.
                let names = variants.iter().map(|v| v.name.as_str());
                let near =
                    suggest(text, names.clone()).filter(|near| symbols(near).eq(symbols(text)));
                let hint = hint(near.unwrap_or_default(), names);
                Err(format!(
                    "{} has no value {}; {hint}",
                    self.name,
                    quote(text)
                ))
            }
            _ if self.unit().is_some() && literal::integer(text).is_err() => {
                // `4.2` or `4.2 volts` was meant as a quantity, so that error helps more.
                self.code_of(amount?, is_rough, text)
            }
            _ => code,
        }
    }

    /// The codes that a condition or a key accepts, where [`parse_value`](Self::parse_value) gave
    /// `code` for `text`: that code for a bare number, and for a name or a quantity all that mean it.
    pub(crate) fn codes_meant(&self, text: &str, code: u64) -> CodeSet {
        match self.parse_code(text.trim()) == Ok(code) {
            true => CodeSet::one(code),
            false => self.synonyms(code),
        }
    }

    /// The codes of `1..3`, `0b1xx` or `8|10`, unless that is the name of a value. In a signed or BCD
    /// field decimal digits would be numbers, so there codes need a prefix such as `0x`.
    pub(crate) fn parse_code_set(&self, text: &str) -> Option<CodeSet> {
        let has_base = ["0x", "0b"].iter().any(|base| text.starts_with(base));
        let is_set = CodeSet::is_several(text)
            && (has_base || self.encoding() == Encoding::Unsigned)
            && self.parse_value(text).is_err();
        is_set.then(|| CodeSet::parse(text, self.width).ok())?
    }

    fn variant_named(&self, text: &str) -> Option<&Variant> {
        let FieldValues::Enum { variants, .. } = &self.value else {
            return None;
        };
        let exact = variants.iter().find(|v| v.name.eq_ignore_ascii_case(text));
        // Text without symbols may also leave out those of the name, as its deprecated alias does.
        exact.or_else(|| {
            let spelt = text
                .starts_with(char::is_alphabetic)
                .then(|| names::spell_out(text))?;
            let is_it = |name: &str| names::snake(name) == names::snake(&spelt);
            let current = variants.iter().find(|v| is_it(&names::spell_out(&v.name)));
            current.or_else(|| variants.iter().find(|v| is_it(&v.code_name.former)))
        })
    }

    fn parse_code(&self, text: &str) -> Result<u64, String> {
        let number = literal::wide_integer(text)?;
        let encoding = match number < 0 || literal::is_decimal(text) {
            true => self.encoding(),
            false => Encoding::Unsigned,
        };
        let (low, high) = encoding.range(self.width);
        if (low..=high).contains(&number) {
            return Ok(encoding.code(number, self.width));
        }
        let or_unit = if self.unit().is_some() {
            ", or a quantity with its unit"
        } else {
            ""
        };
        Err(format!(
            "{} does not fit the {}-bit field {}; give a code from {low} to {high}{or_unit}",
            quote(text),
            self.width,
            self.name
        ))
    }

    fn code_of(&self, amount: Amount, is_rough: bool, text: &str) -> Result<u64, String> {
        let (name, text) = (&self.name, quote(text));
        match (&self.value, self.unit().and_then(|unit| unit.count(amount))) {
            (FieldValues::Number(number), Some(count)) => {
                let found = self.number_of(number, count, is_rough);
                let found = found.map_err(|why| format!("{text} is {why}"))?;
                Ok(number.encoding.code(found, self.width))
            }
            (FieldValues::Enum { variants, .. }, Some(count)) => {
                let wanted = match is_rough {
                    true => Some(nearer(count, count.floor(), count.floor() + 1)),
                    false => count.whole(),
                };
                let mut found = variants
                    .iter()
                    .filter(|v| wanted.is_some() && v.quantity.map(i128::from) == wanted);
                match (found.next(), found.next()) {
                    (Some(only), None) => Ok(only.code),
                    (Some(a), Some(b)) => Err(format!(
                        "{text} is ambiguous for {name}: codes {} and {} both mean it; give the code",
                        a.code, b.code
                    )),
                    _ => {
                        let some = variants.iter().take(17);
                        let shown: Vec<_> = some.map(|v| self.describe(v.code)).collect();
                        let hint = hint("", shown.iter().map(String::as_str));
                        Err(format!("{name} has no value {text}; {hint}"))
                    }
                }
            }
            _ => Err(format!(
                "{text} is the wrong kind of quantity for {name}; give one in {}",
                self.unit()
                    .as_ref()
                    .map_or("", |unit| unit.dimension.symbol())
            )),
        }
    }

    /// The number whose value is `count`, or else what is wrong with that.
    fn number_of(&self, number: &Number, count: Fraction, is_rough: bool) -> Result<i128, String> {
        let name = &self.name;
        let (below, above) = (number.at_most(count.floor()), number.above(count.floor()));
        match (below, above) {
            (Some((value, found)), _) if Some(value) == count.whole() => Ok(found),
            (Some(below), Some(above)) if is_rough => match nearer(count, below.0, above.0) {
                value if value == below.0 => Ok(below.1),
                _ => Ok(above.1),
            },
            (Some((below, _)), Some((above, _))) => {
                let step = number.unit.map(|unit| unit.exact(above - below));
                Err(format!(
                    "off the {} step of {name}; the nearest values are {} and {}",
                    step.unwrap_or_default(),
                    number.format(below),
                    number.format(above)
                ))
            }
            // The digits that are printed for the end of a range may lie just beyond it.
            (Some((end, found)), None) | (None, Some((end, found)))
                if is_rough && end == nearer(count, count.floor(), count.floor() + 1) =>
            {
                Ok(found)
            }
            _ => {
                let (low, high) = number.ends();
                let (low, high) = (number.format(low), number.format(high));
                Err(format!(
                    "out of range for {name}; give a value from {low} to {high}"
                ))
            }
        }
    }
}

/// The one of two whole numbers that is nearer to `count`; the higher one if both are.
fn nearer(count: Fraction, below: i128, above: i128) -> i128 {
    let twice = count.times(Fraction::new(2, 1));
    match twice.is_some_and(|twice| twice.floor() >= below.saturating_add(above)) {
        true => above,
        false => below,
    }
}

/// The digits and signs of a name.
fn symbols(name: &str) -> impl Iterator<Item = char> {
    name.chars()
        .filter(|&c| !c.is_alphabetic() && !" _".contains(c))
}
