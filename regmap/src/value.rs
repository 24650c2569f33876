//! What the codes of a field mean.

use crate::names::CodeName;
use crate::{CodeSet, FieldUnit};

/// What the codes of a field mean.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum FieldValues {
    /// One bit: false or true.
    Flag,
    /// A number, with or without a scale.
    Number(Number),
    /// Named codes; any other is invalid.
    Enum {
        /// At least one variant, sorted by code.
        variants: Vec<Variant>,
        /// The unit of the variants' quantities, if any has one.
        unit: Option<FieldUnit>,
    },
}

/// A code stands for a number, by its encoding, and the number for a value, by its piece.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Number {
    /// How a number is held in bits.
    pub encoding: Encoding,
    /// At least one, ascending and without overlap. A number in none of them is invalid.
    pub pieces: Vec<ScalePiece>,
    /// The unit of the values. Without one there is one piece, whose values are its numbers.
    pub unit: Option<FieldUnit>,
}

/// How a number is held in bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    /// Plain binary.
    Unsigned,
    /// Two's complement.
    Signed,
    /// The highest bit is the sign, and the others the size.
    SignMagnitude,
    /// Each four bits are a decimal digit.
    Bcd,
}

/// A run of numbers whose values are `offset + step × number`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ScalePiece {
    /// The lowest number.
    pub min: i128,
    /// The highest number.
    pub max: i128,
    /// The value that 0 would have.
    pub offset: i64,
    /// The distance between two values. It may be 0, or below.
    pub step: i64,
}

impl Encoding {
    /// Whether it has numbers below zero.
    pub fn is_signed(self) -> bool {
        matches!(self, Self::Signed | Self::SignMagnitude)
    }

    /// Its name in prose.
    pub fn name(self) -> &'static str {
        match self {
            Self::Unsigned => "unsigned",
            Self::Signed => "two's complement",
            Self::SignMagnitude => "sign and magnitude",
            Self::Bcd => "BCD",
        }
    }

    /// The lowest and the highest number in `width` bits.
    pub fn range(self, width: u8) -> (i128, i128) {
        let half = 1i128 << (width - 1);
        match self {
            Self::Unsigned => (0, 2 * half - 1),
            Self::Signed => (-half, half - 1),
            Self::SignMagnitude => (1 - half, half - 1),
            Self::Bcd => {
                let (digits, top_bits) = ((width - 1) / 4, (width - 1) % 4 + 1);
                (
                    0,
                    i128::min(10, 1 << top_bits) * 10i128.pow(digits.into()) - 1,
                )
            }
        }
    }

    /// The number of a code. A BCD digit above 9 has none.
    pub fn number(self, code: u64, width: u8) -> Option<i128> {
        let (half, size) = (1i128 << (width - 1), i128::from(code));
        match self {
            Self::Bcd => format!("{code:x}").parse().ok(),
            Self::Signed if size >= half => Some(size - 2 * half),
            Self::SignMagnitude if size >= half => Some(half - size),
            _ => Some(size),
        }
    }

    /// The code of a number within its [range](Self::range).
    pub fn code(self, number: i128, width: u8) -> u64 {
        let code = match self {
            Self::Bcd => (number.to_string().bytes())
                .fold(0, |all, digit| (all << 4) | i128::from(digit & 0xF)),
            Self::SignMagnitude if number < 0 => (1 << (width - 1)) - number,
            _ => number,
        };
        code as u64 & (u64::MAX >> (64 - width))
    }
}

impl ScalePiece {
    /// The value of a number.
    pub fn value(&self, number: i128) -> i128 {
        i128::from(self.offset) + i128::from(self.step) * number
    }

    /// Its lowest and its highest value.
    pub fn ends(&self) -> (i128, i128) {
        let (first, last) = (self.value(self.min), self.value(self.max));
        (first.min(last), first.max(last))
    }

    /// The numbers whose values are nearest to `value`, on either side of it.
    pub(crate) fn around(&self, value: i128) -> [i128; 2] {
        let (low, high) = self.ends();
        let above = value.clamp(low, high) - self.value(self.min);
        let number = self.min + above.checked_div(self.step.into()).unwrap_or(0);
        match self.step {
            0 => [number; 2],
            _ => [number, self.max.min(number + 1)],
        }
    }
}

impl Number {
    /// Every number that `width` bits can hold, without a scale.
    pub fn plain(encoding: Encoding, width: u8) -> Self {
        let (min, max) = encoding.range(width);
        let (offset, step) = (0, 1);
        Self {
            encoding,
            pieces: vec![ScalePiece {
                min,
                max,
                offset,
                step,
            }],
            unit: None,
        }
    }

    /// The value of a number, if that is valid.
    pub fn value(&self, number: i128) -> Option<i128> {
        let at = self.pieces.partition_point(|piece| piece.max < number);
        let piece = self.pieces.get(at).filter(|piece| piece.min <= number)?;
        Some(piece.value(number))
    }

    /// Its lowest and its highest value.
    pub fn ends(&self) -> (i128, i128) {
        let ends = self.pieces.iter().map(ScalePiece::ends);
        ends.fold((i128::MAX, i128::MIN), |(low, high), (a, b)| {
            (low.min(a), high.max(b))
        })
    }

    /// The highest value that is not above `value`, and the lowest number that has it.
    pub fn at_most(&self, value: i128) -> Option<(i128, i128)> {
        let below = self.around(value).filter(|&(found, _)| found <= value);
        below.min_by_key(|&(found, number)| (-found, number))
    }

    /// The lowest value above `value`, and the lowest number that has it.
    pub fn above(&self, value: i128) -> Option<(i128, i128)> {
        let near = self.around(value.saturating_add(1));
        near.filter(|&(found, _)| found > value).min()
    }

    fn around(&self, value: i128) -> impl Iterator<Item = (i128, i128)> {
        let pieces = self.pieces.iter();
        pieces.flat_map(move |piece| piece.around(value).map(|n| (piece.value(n), n)))
    }

    /// A value in the datasheet's terms.
    pub fn format(&self, value: i128) -> String {
        self.unit.map_or(value.to_string(), |u| u.format(value))
    }
}

/// One named code, or several with one name.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Variant {
    /// The code that is written: the lowest of `codes`.
    pub code: u64,
    /// The codes that are read as it.
    pub codes: CodeSet,
    /// Its name in the map, or one made from its quantity.
    pub name: String,
    /// Its name in Rust and C, unique in its field.
    pub code_name: CodeName,
    /// Free text.
    pub description: String,
    /// Its quantity, in the unit of the enum.
    pub quantity: Option<i64>,
}
