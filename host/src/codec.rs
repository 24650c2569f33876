//! The arithmetic between a value and its code.
//!
//! Everything here is inlined, so that a constant field folds down to masks and shifts.

use crate::{Value, ValueError};

/// A field's place and scale. Generated code names what differs from [`Codec::FLAG`], so members
/// can be added.
#[derive(Clone, Copy, Debug)]
#[doc(hidden)]
pub struct Codec {
    pub name: &'static str,
    pub lsb: u8,
    pub width: u8,
    pub signed: bool,
    /// The lowest and highest valid codes, sign-extended. With `pieces`, the values.
    pub min: i64,
    pub max: i64,
    pub offset: i32,
    pub step: u32,
    pub bcd: bool,
    pub sign_magnitude: bool,
    /// Empty if 32-bit arithmetic on `offset` and `step` is enough.
    pub pieces: &'static [Piece],
}

/// The numbers from `first` to `first + span`. Sums wrap, so a `u64` can stand in an `i64`.
#[derive(Clone, Copy, Debug)]
#[doc(hidden)]
pub struct Piece {
    pub first: i64,
    pub span: u64,
    /// The lowest value: that of the first number, or of the last if the piece `falls`.
    pub low: i64,
    pub step: u64,
    pub falls: bool,
}

impl Piece {
    /// Between the steps above the lowest value and those after the first number, either way.
    #[inline(always)]
    fn turned(&self, steps: u64) -> u64 {
        if self.falls {
            self.span.wrapping_sub(steps)
        } else {
            steps
        }
    }
}

#[inline(always)]
const fn distance(from: i64, to: i64) -> u64 {
    to.wrapping_sub(from) as u64
}

#[inline(always)]
const fn fits_i32(number: i64) -> bool {
    number as i32 as i64 == number
}

impl Codec {
    pub const FLAG: Self = Self {
        name: "",
        lsb: 0,
        width: 1,
        signed: false,
        min: 0,
        max: 1,
        offset: 0,
        step: 1,
        bcd: false,
        sign_magnitude: false,
        pieces: &[],
    };

    #[inline(always)]
    pub(crate) const fn max_code(&self) -> u64 {
        u64::MAX >> (64 - self.width)
    }

    #[inline(always)]
    pub(crate) const fn quantity(&self, number: i64) -> i64 {
        (self.offset as i64).wrapping_add(number.wrapping_mul(self.step as i64))
    }

    /// The code of the highest value that is not above `value`, and how far below it that is.
    #[inline(always)]
    pub(crate) fn at_most(&self, value: i64) -> Result<(u64, u64), ValueError> {
        if !self.pieces.is_empty() {
            return self.search(value);
        }
        let (low, high) = (self.quantity(self.min), self.quantity(self.max));
        // Every range spans less than 2^32, which spares small cores a 64-bit division.
        let (above, step) = ((value as u32).wrapping_sub(low as u32), self.step.max(1));
        // In 32 bits, one comparison of that same difference checks both ends.
        let is_inside = match fits_i32(low) && fits_i32(high) {
            true => fits_i32(value) && above <= distance(low, high) as u32,
            false => low <= value && value <= high,
        };
        if !is_inside {
            return Err(ValueError::OutOfRange);
        }
        let code = (above / step).wrapping_add(self.min as u32) & self.max_code() as u32;
        Ok((code.into(), (above % step).into()))
    }

    #[inline(always)]
    pub(crate) fn encode(&self, value: i64) -> Result<u64, ValueError> {
        match self.at_most(value)? {
            (code, 0) => Ok(code),
            _ => Err(ValueError::OffStep),
        }
    }

    /// The value of a code that fits the field.
    #[inline(always)]
    pub(crate) fn decode(&self, code: u64) -> Option<i64> {
        if self.pieces.is_empty() {
            let number = self.small_number(code);
            return (self.min..=self.max)
                .contains(&number)
                .then(|| self.quantity(number));
        }
        let number = self.number(code)?;
        self.pieces.iter().find_map(|piece| {
            let steps = distance(piece.first, number);
            let above = piece.turned(steps).wrapping_mul(piece.step);
            (steps <= piece.span).then_some(piece.low.wrapping_add(above as i64))
        })
    }

    /// For a derived value.
    #[inline(always)]
    pub fn __value<T: Value>(&self, code: u64) -> Result<T, ValueError> {
        self.decode(code)
            .map(T::from_number)
            .ok_or(ValueError::InvalidCode)
    }

    /// For a derived value.
    #[inline(always)]
    pub fn __code(&self, value: impl Value, round_down: bool) -> Result<u64, ValueError> {
        match round_down {
            true => Ok(self.at_most(value.to_number())?.0),
            false => self.encode(value.to_number()),
        }
    }

    /// [`decode`](Self::decode) where every code is valid.
    #[inline(always)]
    pub(crate) fn decode_any(&self, code: u64) -> i64 {
        match self.pieces {
            [] => self.quantity(self.small_number(code)),
            _ => self.decode(code).unwrap_or(0),
        }
    }

    #[cfg(feature = "model")]
    pub(crate) fn has_invalid_codes(&self) -> bool {
        let sizes = self.pieces.iter().map(|piece| u128::from(piece.span) + 1);
        let minus_zero = self.sign_magnitude && self.decode(0).is_some();
        let valid = match self.pieces {
            [] => u128::from(distance(self.min, self.max)) + 1,
            _ => sizes.sum::<u128>() + u128::from(minus_zero),
        };
        valid < 1 << self.width
    }

    #[inline(always)]
    fn search(&self, value: i64) -> Result<(u64, u64), ValueError> {
        let wanted = distance(self.min, value);
        if wanted > distance(self.min, self.max) {
            return Err(ValueError::OutOfRange);
        }
        // Of two pieces that come as near, the first is taken.
        let (mut number, mut least) = (0, u64::MAX);
        for piece in self.pieces.iter().rev() {
            if let Some(above) = wanted.checked_sub(distance(self.min, piece.low)) {
                let steps = above.checked_div(piece.step).unwrap_or(0).min(piece.span);
                let rest = above.wrapping_sub(steps.wrapping_mul(piece.step));
                if rest <= least {
                    (number, least) = (piece.first.wrapping_add(piece.turned(steps) as i64), rest);
                }
            }
        }
        Ok((self.code(number), least))
    }

    #[inline(always)]
    fn small_number(&self, code: u64) -> i64 {
        let (code, spare) = (code as u32, 32u32.wrapping_sub(self.width.into()));
        match self.signed {
            true => (code.wrapping_shl(spare) as i32).wrapping_shr(spare).into(),
            false => code.into(),
        }
    }

    #[inline(always)]
    fn number(&self, code: u64) -> Option<i64> {
        let sign = 1 << (self.width - 1);
        if self.bcd {
            let mut digits = (0..self.width.div_ceil(4))
                .rev()
                .map(|at| (code >> (4 * at)) & 0xF);
            digits.try_fold(0i64, |all, digit| {
                (digit < 10).then_some(all.wrapping_mul(10).wrapping_add(digit as i64))
            })
        } else if self.sign_magnitude && code & sign != 0 {
            Some(((code ^ sign) as i64).wrapping_neg())
        } else if self.signed {
            Some((code ^ sign).wrapping_sub(sign) as i64)
        } else {
            Some(code as i64)
        }
    }

    #[inline(always)]
    fn code(&self, number: i64) -> u64 {
        if self.bcd {
            let (mut code, mut rest) = (0, number as u64);
            for at in 0..self.width.div_ceil(4) {
                // Small cores divide 32 bits far more cheaply.
                let next = if self.width <= 32 {
                    (rest as u32 / 10).into()
                } else {
                    rest / 10
                };
                code |= rest.wrapping_sub(u64::wrapping_mul(next, 10)) << (4 * at);
                rest = next;
            }
            code
        } else if self.sign_magnitude && number < 0 {
            (1 << (self.width - 1)) | number.unsigned_abs()
        } else {
            number as u64 & self.max_code()
        }
    }
}
