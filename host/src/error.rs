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
    /// The map gives no safe way to reach the register in this direction, or not in the chip's
    /// present bank. The register was not touched.
    NoRoute,
    /// The chip cannot transfer these registers in one transaction. They were not touched.
    NoBurst,
    /// The run is longer than the driver's buffer. Its registers were not touched.
    TooLong,
    /// The PEC or CRC that the chip sent is wrong.
    CheckByte,
    /// The bytes of the register must be read one by one, and it changed in every pass.
    Unsettled,
    /// A mode of the chip puts the register out of reach. Nothing was written. The driver's
    /// `unmet_condition` says what the call needs.
    WrongMode,
    /// The chip would ignore the write, so it was not sent. The driver's `unmet_condition` says what
    /// opens the lock.
    Locked,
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
            Self::NoRoute => f.write_str("there is no safe way to reach the register"),
            Self::NoBurst => {
                f.write_str("the chip cannot transfer these registers in one transaction")
            }
            Self::TooLong => f.write_str("the run is longer than the driver's buffer"),
            Self::CheckByte => f.write_str("the PEC or CRC from the chip is wrong"),
            Self::Unsettled => f.write_str("the register kept changing while its bytes were read"),
            Self::WrongMode => f.write_str("the chip's mode puts the register out of reach"),
            Self::Locked => f.write_str("the register is locked"),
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
