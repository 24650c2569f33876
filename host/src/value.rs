//! The Rust types that fields hold.

/// A type that a field can hold: `bool`, an integer, a [unit](crate::units) or a generated enum.
/// Only regtwin and the code that it generates implement it.
pub trait Value: Copy {
    /// The symbol and the parts of an exact unit.
    #[doc(hidden)]
    const EXACT: Option<(&'static str, u64)> = None;

    /// A `u64` wraps.
    #[doc(hidden)]
    fn to_number(self) -> i64;

    #[doc(hidden)]
    #[inline(always)]
    fn to_wide(self) -> i128 {
        self.to_number().into()
    }

    /// The value of a number that the field allows.
    #[doc(hidden)]
    fn from_number(number: i64) -> Self;

    /// Whether a number within the field's range has a meaning.
    #[doc(hidden)]
    #[inline(always)]
    fn is_defined(_number: i64) -> bool {
        true
    }
}

impl Value for bool {
    #[inline(always)]
    fn to_number(self) -> i64 {
        self.into()
    }

    #[inline(always)]
    fn from_number(number: i64) -> Self {
        number != 0
    }
}

macro_rules! integers {
    ($($integer:ty)*) => {$(
        impl Value for $integer {
            #[inline(always)]
            fn to_number(self) -> i64 {
                self as i64
            }

            #[inline(always)]
            fn to_wide(self) -> i128 {
                self.into()
            }

            #[inline(always)]
            fn from_number(number: i64) -> Self {
                number as Self
            }
        }
    )*};
}

integers!(u8 u16 u32 u64 i8 i16 i32 i64);
