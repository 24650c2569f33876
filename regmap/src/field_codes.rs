//! What a given code of a field means.

use crate::{CodeSet, Encoding, Field, FieldValues, Variant};

impl Field {
    /// How its codes stand for numbers.
    pub fn encoding(&self) -> Encoding {
        match &self.value {
            FieldValues::Number(number) => number.encoding,
            FieldValues::Flag | FieldValues::Enum { .. } => Encoding::Unsigned,
        }
    }

    /// A code as a number, by its encoding; the code itself if that gives none.
    pub fn number(&self, code: u64) -> i128 {
        let number = self.encoding().number(code, self.width);
        number.unwrap_or(code.into())
    }

    /// The variant that a code is read as.
    pub fn variant(&self, code: u64) -> Option<&Variant> {
        let FieldValues::Enum { variants, .. } = &self.value else {
            return None;
        };
        variants.iter().find(|v| v.codes.contains(code))
    }

    /// The value of a valid code: a count of its unit, or without one its number. A variant without
    /// a quantity has none.
    pub fn value_of(&self, code: u64) -> Option<i128> {
        match &self.value {
            FieldValues::Flag => (code <= 1).then_some(code.into()),
            FieldValues::Number(number) => number.value(number.encoding.number(code, self.width)?),
            FieldValues::Enum { .. } => self.variant(code)?.quantity.map(i128::from),
        }
    }

    /// The code that is written for what this one means. Most codes are their own.
    pub fn written_code(&self, code: u64) -> u64 {
        match &self.value {
            FieldValues::Number(number) => {
                let found = self.value_of(code).and_then(|value| number.at_most(value));
                found.map_or(code, |(_, first)| number.encoding.code(first, self.width))
            }
            _ => self.variant(code).map_or(code, |variant| variant.code),
        }
    }

    /// All the codes that mean what this one does.
    pub fn synonyms(&self, code: u64) -> CodeSet {
        let (FieldValues::Number(number), Some(value)) = (&self.value, self.value_of(code)) else {
            let variant = self.variant(code);
            return variant.map_or(CodeSet::one(code), |variant| variant.codes.clone());
        };
        let mut ranges = vec![code..=code];
        for piece in &number.pieces {
            let (min, max) = match (value - piece.value(piece.min)).checked_div(piece.step.into()) {
                Some(steps) => (piece.min + steps, piece.min + steps),
                None => (piece.min, piece.max),
            };
            if (piece.min..=piece.max).contains(&min) && piece.value(min) == value {
                // Codes follow each other on either side of zero, but not across it.
                let sides = [(min, max.min(-1)), (min.max(0), max)].into_iter();
                ranges.extend(sides.filter(|(low, high)| low <= high).map(|(low, high)| {
                    let [a, b] = [low, high].map(|n| number.encoding.code(n, self.width));
                    a.min(b)..=a.max(b)
                }));
            }
        }
        CodeSet::of(ranges)
    }

    /// Some codes in the datasheet's terms: `On` if they are all its codes, or else `code 2`,
    /// `code 1 to 3`.
    pub fn describe_codes(&self, codes: &CodeSet) -> String {
        match self.synonyms(codes.first()) == *codes {
            true => self.describe(codes.first()),
            false => format!("code {}", codes.show(|c| c.to_string(), " to ", " or ")),
        }
    }

    /// A code as text that is read as that code, and as no number or name.
    pub fn code_text(&self, code: u64) -> String {
        match (&self.value, self.encoding()) {
            (FieldValues::Flag | FieldValues::Number(_), Encoding::Unsigned) => code.to_string(),
            _ => format!("{code:#X}"),
        }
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
            FieldValues::Flag | FieldValues::Number(_) => self.value_of(code).is_some(),
            FieldValues::Enum { .. } => self.variant(code).is_some(),
        }
    }

    /// Whether some of its codes have no meaning.
    pub fn has_invalid_codes(&self) -> bool {
        let valid = match &self.value {
            FieldValues::Flag => 2,
            FieldValues::Number(number) => {
                let has_sign_bit = number.encoding == Encoding::SignMagnitude;
                let minus_zero = has_sign_bit && number.value(0).is_some();
                let sizes = number.pieces.iter().map(|piece| piece.max - piece.min + 1);
                sizes.sum::<i128>() + i128::from(minus_zero)
            }
            FieldValues::Enum { variants, .. } => variants.iter().map(|v| v.codes.count()).sum(),
        };
        valid < 1 << self.width
    }

    /// A code in the datasheet's terms: `1`, `-3`, `4.2 V`, `Charge`, `invalid code 57`.
    pub fn describe(&self, code: u64) -> String {
        let meaning = match &self.value {
            FieldValues::Flag => self.value_of(code).map(|value| value.to_string()),
            FieldValues::Number(number) => self.value_of(code).map(|value| number.format(value)),
            FieldValues::Enum { .. } => self.variant(code).map(|v| self.describe_variant(v)),
        };
        meaning.unwrap_or_else(|| format!("invalid code {code}"))
    }

    /// One of its named codes: the quantity if it has one, or else the name.
    pub fn describe_variant(&self, variant: &Variant) -> String {
        match self.unit().zip(variant.quantity) {
            Some((unit, quantity)) => unit.format(quantity),
            None => variant.name.clone(),
        }
    }
}
