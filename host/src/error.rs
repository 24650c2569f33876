//! What can go wrong.

use core::fmt;

/// A value that a field cannot hold, or a code that it should not.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum ValueError {
    /// Below the field's minimum or above its maximum.
    OutOfRange,
    /// Between two steps. [`Field::round_down`](crate::Field::round_down) gives the lower one.
    OffStep,
    /// The register holds a code that the map does not define.
    InvalidCode,
    /// The index lies beyond the array.
    NoSuchElement,
}

/// Why a driver call failed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Error<E> {
    /// The bus's own error.
    Bus(E),
    /// A value was refused. Nothing was written.
    Value(ValueError),
}

impl<E> From<ValueError> for Error<E> {
    fn from(error: ValueError) -> Self {
        Self::Value(error)
    }
}

impl fmt::Display for ValueError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::OutOfRange => "the value is outside the field's range",
            Self::OffStep => "the value lies between two of the field's steps",
            Self::InvalidCode => "the field holds a code that the map does not define",
            Self::NoSuchElement => "the index lies beyond the register array",
        })
    }
}

impl<E: fmt::Debug> fmt::Display for Error<E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Bus(error) => write!(f, "I2C error: {error:?}"),
            Self::Value(error) => error.fmt(f),
        }
    }
}

impl core::error::Error for ValueError {}

impl<E: fmt::Debug> core::error::Error for Error<E> {}

/// What the closure of a driver's `modify` may return: nothing, or the result of its setters.
pub trait Change {
    /// Whether the write should go ahead.
    #[doc(hidden)]
    fn into_result(self) -> Result<(), ValueError>;
}

impl Change for () {
    #[inline(always)]
    fn into_result(self) -> Result<(), ValueError> {
        Ok(())
    }
}

impl Change for Result<(), ValueError> {
    #[inline(always)]
    fn into_result(self) -> Self {
        self
    }
}
