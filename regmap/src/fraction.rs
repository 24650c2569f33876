//! Exact fractions. An operation that would overflow gives `None`.
//!
//! num-rational would add four crates and a build script to every firmware build, and could replace
//! only the arithmetic here, not the printing.

use std::fmt::{self, Display, Formatter};

/// A fraction in its lowest terms, with a denominator above zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fraction {
    pub(crate) numerator: i128,
    pub(crate) denominator: i128,
}

/// The greatest common divisor, where `b` is above zero.
fn gcd(mut a: i128, mut b: i128) -> i128 {
    while b != 0 {
        (a, b) = (b, a.rem_euclid(b));
    }
    a
}

impl Fraction {
    /// Reduces to lowest terms. `denominator` must be above zero.
    pub fn new(numerator: i128, denominator: i128) -> Self {
        let common = gcd(numerator, denominator);
        Self {
            numerator: numerator / common,
            denominator: denominator / common,
        }
    }

    pub(crate) fn power_of_ten(exponent: i8) -> Self {
        let size = 10i128.pow(exponent.unsigned_abs().into());
        match exponent {
            0.. => Self::new(size, 1),
            _ => Self::new(1, size),
        }
    }

    pub(crate) fn times(self, other: Self) -> Option<Self> {
        let a = Self::new(self.numerator, other.denominator);
        let b = Self::new(other.numerator, self.denominator);
        Some(Self::new(
            a.numerator.checked_mul(b.numerator)?,
            a.denominator.checked_mul(b.denominator)?,
        ))
    }

    /// Divides. Gives `None` also for a divisor that is not above zero.
    pub(crate) fn over(self, other: Self) -> Option<Self> {
        let inverse = (other.numerator > 0).then(|| Self::new(other.denominator, other.numerator));
        self.times(inverse?)
    }

    pub(crate) fn whole(self) -> Option<i128> {
        (self.denominator == 1).then_some(self.numerator)
    }

    pub(crate) fn floor(self) -> i128 {
        self.numerator.div_euclid(self.denominator)
    }

    /// Whether its decimal digits end.
    pub(crate) fn is_decimal(self) -> bool {
        let mut rest = self.denominator >> self.denominator.trailing_zeros();
        while rest % 5 == 0 {
            rest /= 5;
        }
        rest == 1
    }

    /// Its decimal digits, cut off after `places`.
    pub(crate) fn digits(self, places: usize) -> String {
        let (size, per) = (
            self.numerator.unsigned_abs(),
            self.denominator.unsigned_abs(),
        );
        let sign = if self.numerator < 0 { "-" } else { "" };
        let (mut text, mut rest) = (format!("{sign}{}.", size / per), size % per);
        for _ in 0..places {
            text.push(char::from(b'0' + (rest * 10 / per) as u8));
            rest = rest * 10 % per;
        }
        text.trim_end_matches('0').trim_end_matches('.').into()
    }
}

/// Decimal digits where a few of them are exact, or else `35/13107`.
impl Display for Fraction {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match 1_000_000_000 % self.denominator {
            0 => f.write_str(&self.digits(9)),
            _ => write!(f, "{}/{}", self.numerator, self.denominator),
        }
    }
}
