//! What the codes of a field mean.

use crate::{Field, Unit};

/// What the codes of a field mean.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Value {
    /// One bit: false or true.
    Flag,
    /// A number, with or without a scale.
    Number {
        /// The code is in two's complement.
        signed: bool,
        /// The lowest valid code, after sign extension.
        min: i64,
        /// The highest valid code, after sign extension.
        max: i64,
        /// The physical meaning of a code.
        scale: Option<Scale>,
    },
    /// Named codes; any other is invalid.
    Enum {
        /// At least one variant, sorted by code.
        variants: Vec<Variant>,
        /// The unit of the variants' quantities, if any has one.
        unit: Option<Unit>,
    },
}

/// `offset + step × code`. The quantity of every code, valid or not, fits an `i32`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Scale {
    /// The quantity of code 0.
    pub offset: i32,
    /// The distance between two codes, above 0.
    pub step: i32,
    /// The unit of both.
    pub unit: Unit,
}

impl Scale {
    /// The quantity of a sign-extended code.
    pub fn quantity(&self, code: i64) -> i64 {
        i64::from(self.offset) + i64::from(self.step) * code
    }
}

/// One named code.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Variant {
    /// The code.
    pub code: u32,
    /// A name, unique in its field after case conversion.
    pub name: String,
    /// Free text.
    pub description: String,
    /// Its quantity, in the unit of the enum.
    pub quantity: Option<i32>,
}

impl Field {
    /// A code as a number: sign-extended if the field is signed.
    pub fn number(&self, code: u32) -> i64 {
        let negative = matches!(self.value, Value::Number { signed: true, .. })
            && code >> (self.width - 1) != 0;
        i64::from(code) - (i64::from(negative) << self.width)
    }

    /// Whether the datasheet gives a code a meaning.
    #[inline]
    pub fn is_valid(&self, code: u32) -> bool {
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
        valid < 1 << self.width
    }

    /// A code in the datasheet's terms: `1`, `-3`, `4.2 V`, `Charge`, `invalid code 57`.
    pub fn describe(&self, code: u32) -> String {
        let meaning = match &self.value {
            _ if !self.is_valid(code) => None,
            Value::Flag | Value::Number { scale: None, .. } => Some(self.number(code).to_string()),
            Value::Number {
                scale: Some(scale), ..
            } => Some(scale.unit.format(scale.quantity(self.number(code)))),
            Value::Enum { variants, unit } => {
                let variant = variants.iter().find(|v| v.code == code);
                variant.map(|v| match unit.zip(v.quantity) {
                    Some((unit, quantity)) => unit.format(quantity.into()),
                    None => v.name.clone(),
                })
            }
        };
        meaning.unwrap_or_else(|| format!("invalid code {code}"))
    }
}
