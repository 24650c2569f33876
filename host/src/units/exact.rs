//! Quantities that no 32-bit unit can hold.

use core::fmt::{self, Write};
use core::marker::PhantomData;

use crate::{Value, ValueError};

/// What an [`Exact`] is a fraction of: a built-in unit, or one in a map's `fields::units`.
pub trait Symbol: Copy {
    /// Such as `mV` or `dps`.
    const SYMBOL: &'static str;
}

/// A whole number of `1 / PER` of the unit `U`. A field whose step is 7.8125 m°C holds an
/// `Exact<Celsius, 128>`. `PER` is from 1 to 2³².
///
/// ```
/// use regtwin::units::{Celsius, Exact};
///
/// let reading = Exact::<Celsius, 128>::from_count(3201);
/// assert_eq!(reading.to_string(), "25.0078125 °C");
/// assert_eq!(reading.round(1000), Ok(25_008)); // in m°C
/// assert_eq!(Exact::<Celsius, 128>::of(51, 2).map(Exact::count), Ok(3264)); // 25.5 °C
/// assert!(Exact::<Celsius, 128>::of(251, 10).is_err());
/// ```
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Exact<U, const PER: u64>(i64, PhantomData<U>);

impl<U: Symbol, const PER: u64> Exact<U, PER> {
    /// The quantity `count / PER`.
    pub const fn from_count(count: i64) -> Self {
        const { assert!(PER >= 1 && PER <= 1 << 32) };
        Self(count, PhantomData)
    }

    /// How many times `1 / PER` of its unit it is.
    pub const fn count(self) -> i64 {
        self.0
    }

    /// The quantity `number / parts`, in its unit.
    ///
    /// # Errors
    /// [`ValueError::OffStep`] if that is no whole count, or else [`ValueError::OutOfRange`].
    #[inline]
    pub fn of(number: i64, parts: u32) -> Result<Self, ValueError> {
        match rescale(number, parts.into(), PER, 0) {
            Some((count, 0)) => Ok(Self::from_count(count)),
            Some(_) => Err(ValueError::OffStep),
            None => Err(ValueError::OutOfRange),
        }
    }

    /// `number / parts` of its unit, rounded down to a whole count.
    ///
    /// # Errors
    /// [`ValueError::OutOfRange`] beyond 64 bits, or if `parts` is 0.
    #[inline]
    pub fn at_most(number: i64, parts: u32) -> Result<Self, ValueError> {
        let (count, _) = rescale(number, parts.into(), PER, 0).ok_or(ValueError::OutOfRange)?;
        Ok(Self::from_count(count))
    }

    /// The nearest whole number of `1 / parts` of its unit. A half is rounded up.
    ///
    /// # Errors
    /// [`ValueError::OutOfRange`] beyond 64 bits.
    #[inline]
    pub fn round(self, parts: u32) -> Result<i64, ValueError> {
        let rounded = rescale(self.0, PER, parts.into(), PER / 2);
        Ok(rounded.ok_or(ValueError::OutOfRange)?.0)
    }
}

/// `(number × to + extra) / from`, rounded down, and the remainder. `from` and `to` are at most 2³².
#[inline]
fn rescale(number: i64, from: u64, to: u64, extra: u64) -> Option<(i64, u64)> {
    let whole = number.checked_div_euclid(from as i64)?;
    let rest = number.checked_rem_euclid(from as i64)? as u64;
    let rest = rest.checked_mul(to)?.checked_add(extra)?;
    let count = (whole.checked_mul(to as i64)?).checked_add(rest.checked_div(from)? as i64)?;
    Some((count, rest.checked_rem(from)?))
}

impl<U: Symbol, const PER: u64> Value for Exact<U, PER> {
    const EXACT: Option<(&'static str, u64)> = Some((U::SYMBOL, PER));

    #[inline(always)]
    fn to_number(self) -> i64 {
        self.0
    }

    #[inline(always)]
    fn from_number(number: i64) -> Self {
        Self::from_count(number)
    }
}

/// In decimal. If the digits do not end, `~` comes before the first of them.
impl<U: Symbol, const PER: u64> fmt::Display for Exact<U, PER> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let size = self.0.unsigned_abs();
        let next = |rest: u64| rest.wrapping_mul(10) % PER;
        let ends = (0..32).fold(size % PER, |rest, _| next(rest)) == 0;
        let (rough, sign) = (
            if ends { "" } else { "~" },
            if self.0 < 0 { "-" } else { "" },
        );
        write!(f, "{rough}{sign}{}", size / PER)?;
        let mut rest = size % PER;
        for place in 0..if ends { 32 } else { const { PER.ilog10() + 2 } } {
            if rest != 0 {
                f.write_str(if place == 0 { "." } else { "" })?;
                f.write_char(char::from(b'0' | (rest.wrapping_mul(10) / PER) as u8))?;
            }
            rest = next(rest);
        }
        write!(f, " {}", U::SYMBOL)
    }
}

impl<U: Symbol, const PER: u64> fmt::Debug for Exact<U, PER> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

#[cfg(feature = "defmt")]
impl<U: Symbol, const PER: u64> defmt::Format for Exact<U, PER> {
    fn format(&self, f: defmt::Formatter<'_>) {
        defmt::write!(f, "{}/{} {}", self.0, PER, U::SYMBOL);
    }
}
