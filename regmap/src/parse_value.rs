//! From a value in the datasheet's terms to the code of a field.

use crate::literal::{self, Quantity};
use crate::suggest::{hint, suggest};
use crate::text::quote;
use crate::{Dimension, Field, Unit, Value, Variant, names};

impl Field {
    /// The unit of its quantities, if it has any.
    pub fn unit(&self) -> Option<Unit> {
        match &self.value {
            Value::Flag => None,
            Value::Number { scale, .. } => scale.map(|scale| scale.unit),
            Value::Enum { unit, .. } => *unit,
        }
    }

    /// The code for `128mA`, `Charge`, `true`, `2`, `0b10` or `-3`.
    ///
    /// A bare number is a code, and need only fit the field: it may be an invalid one. A signed
    /// field takes a signed decimal, or its bit pattern in another base. In a field of times `10h`
    /// is ten hours; in any other it is sixteen.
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
        let is_quantity = literal::is_quantity(text);

        if is_quantity && self.unit().is_some() && (code.is_err() || is_time) {
            let quantity = literal::quantity(text).and_then(|q| self.code_of(q, text));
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
            (_, Value::Flag) if text.eq_ignore_ascii_case("true") => Ok(1),
            (_, Value::Flag) if text.eq_ignore_ascii_case("false") => Ok(0),
            _ if is_quantity && literal::integer(text).is_err() => Err(format!(
                "{} has no unit, so it cannot be {}; give a code",
                self.name,
                quote(text)
            )),
            (_, Value::Enum { variants, .. }) if text.starts_with(char::is_alphabetic) => {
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
                literal::decimal(text)?;
                literal::quantity(text).and(code)
            }
            _ => code,
        }
    }

    fn variant_named(&self, text: &str) -> Option<&Variant> {
        let Value::Enum { variants, .. } = &self.value else {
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
        let number = literal::integer(text)?;
        let signed = matches!(self.value, Value::Number { signed: true, .. });
        let half = 1i64 << (self.width - 1);
        let (low, high) = if signed && (number < 0 || literal::is_decimal(text)) {
            (-half, half - 1)
        } else {
            (0, self.max_code() as i64)
        };
        if (low..=high).contains(&number) {
            return Ok(number as u64 & self.max_code());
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

    fn code_of(&self, quantity: Quantity, text: &str) -> Result<u64, String> {
        let (name, text) = (&self.name, quote(text));
        match self.value {
            Value::Number {
                min,
                max,
                scale: Some(scale),
                ..
            } if scale.unit.dimension == quantity.dimension => {
                let nanos = |count: i64| Quantity::new(count, scale.unit).nanos;
                let show = |code: i64| scale.unit.format(scale.quantity(code));
                let range = nanos(scale.quantity(min))..=nanos(scale.quantity(max));
                if !range.contains(&quantity.nanos) {
                    let (min, max) = (show(min), show(max));
                    return Err(format!(
                        "{text} is out of range for {name}; give a value from {min} to {max}"
                    ));
                }
                let above = quantity.nanos - nanos(scale.offset.into());
                let step = nanos(scale.step.into());
                let code = above.div_euclid(step) as i64;
                if above % step != 0 {
                    return Err(format!(
                        "{text} is off the {} step of {name}; the nearest values are {} and {}",
                        scale.unit.format(scale.step.into()),
                        show(code),
                        show(code + 1)
                    ));
                }
                Ok(code as u64 & self.max_code())
            }
            Value::Enum {
                ref variants,
                unit: Some(unit),
            } if unit.dimension == quantity.dimension => {
                let wanted = quantity.in_unit(unit);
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
                self.unit().map_or("", |unit| unit.dimension.symbol())
            )),
        }
    }
}

/// The digits and signs of a name.
fn symbols(name: &str) -> impl Iterator<Item = char> {
    name.chars()
        .filter(|&c| !c.is_alphabetic() && !" _".contains(c))
}
