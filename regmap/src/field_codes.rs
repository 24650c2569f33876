//! What a given code of a field means.

use crate::{Field, Value};

impl Field {
    /// A code as a number: sign-extended if the field is signed.
    pub fn number(&self, code: u64) -> i64 {
        let negative = matches!(self.value, Value::Number { signed: true, .. })
            && code >> (self.width - 1) != 0;
        (i128::from(code) - (i128::from(negative) << self.width)) as i64
    }

    /// Its power-on code in binary, with `x` for each unknown bit; `unknown` if all are.
    pub fn reset_pattern(&self) -> String {
        if self.unknown == self.max_code() {
            return "unknown".into();
        }
        let digit = |bit: u8| match ((self.unknown >> bit) & 1, (self.reset >> bit) & 1) {
            (0, 0) => '0',
            (0, _) => '1',
            _ => 'x',
        };
        "0b".chars()
            .chain((0..self.width).rev().map(digit))
            .collect()
    }

    /// Whether the datasheet gives a code a meaning.
    #[inline]
    pub fn is_valid(&self, code: u64) -> bool {
        match &self.value {
            Value::Flag => code <= 1,
            Value::Number { min, max, .. } => (*min..=*max).contains(&self.number(code)),
            Value::Enum { variants, .. } => variants.iter().any(|v| v.code == code),
        }
    }

    /// Whether some of its codes have no meaning.
    pub fn has_invalid_codes(&self) -> bool {
        let valid = match &self.value {
            Value::Flag => 2,
            Value::Number { min, max, .. } => max - min + 1,
            Value::Enum { variants, .. } => variants.len() as i64,
        };
        i128::from(valid) < 1 << self.width
    }

    /// A code in the datasheet's terms: `1`, `-3`, `4.2 V`, `Charge`, `invalid code 57`.
    pub fn describe(&self, code: u64) -> String {
        let meaning = match &self.value {
            _ if !self.is_valid(code) => None,
            Value::Flag | Value::Number { scale: None, .. } => Some(self.number(code).to_string()),
            Value::Number {
                scale: Some(scale), ..
            } => Some(scale.unit.format(scale.quantity(self.number(code)))),
            Value::Enum { variants, .. } => {
                let variant = variants.iter().find(|v| v.code == code);
                variant.map(|variant| self.describe_variant(variant))
            }
        };
        meaning.unwrap_or_else(|| format!("invalid code {code}"))
    }

    /// One of its named codes: the quantity if it has one, or else the name.
    pub fn describe_variant(&self, variant: &crate::Variant) -> String {
        match (&self.value, variant.quantity) {
            (
                Value::Enum {
                    unit: Some(unit), ..
                },
                Some(quantity),
            ) => unit.format(quantity.into()),
            _ => variant.name.clone(),
        }
    }
}
