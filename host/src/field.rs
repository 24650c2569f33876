//! Fields: their places, and the conversion between a value and its code.
//!
//! Everything here is inlined, so that a constant field folds down to masks and shifts.

use core::fmt;
use core::marker::PhantomData;

use crate::codec::Codec;
use crate::register::{Bits, Word};
use crate::{Register, RegisterValue, Value, ValueError};

/// Names a field that lies in register `R`, holds a `T` and has [access](crate::access) `A`.
pub struct Field<R, T, A> {
    register: Register<R>,
    pub(crate) codec: Codec,
    kind: PhantomData<fn() -> (T, A)>,
}

impl<R: RegisterValue, T: Value, A> Field<R, T, A> {
    #[doc(hidden)]
    pub const fn new(codec: Codec) -> Self {
        Self {
            register: Register::FIRST,
            codec,
            kind: PhantomData,
        }
    }

    /// A field of up to 32 bits that is unsigned and unscaled, and has the range of its bits.
    #[doc(hidden)]
    pub const fn __plain(name: &'static str, lsb: u8, width: u8) -> Self {
        Self::new(Codec {
            name,
            lsb,
            width,
            max: (1 << width) - 1,
            ..Codec::FLAG
        })
    }

    /// This field in one element of a register array. The generated constant names element 0.
    ///
    /// # Errors
    /// [`ValueError::NoSuchElement`] beyond the end.
    #[inline(always)]
    pub fn at(self, index: usize) -> Result<Self, ValueError> {
        Ok(Self {
            register: self.register.at(index)?,
            ..self
        })
    }

    /// The register that holds it.
    #[inline(always)]
    pub const fn register(self) -> Register<R> {
        self.register
    }

    /// Its bits within a register of up to 32 bits. For a wider one, it does not compile.
    #[inline(always)]
    pub const fn mask(self) -> u32 {
        const { assert!(R::LAYOUT.bytes <= 4, "the register has more than 32 bits") };
        self.__mask() as u32
    }

    #[doc(hidden)]
    #[inline(always)]
    pub const fn __mask(self) -> u64 {
        self.codec.max_code() << self.codec.lsb
    }

    /// Its lowest value.
    #[inline(always)]
    pub fn min(self) -> T {
        T::from_number(self.codec.quantity(self.codec.min))
    }

    /// Its highest value.
    #[inline(always)]
    pub fn max(self) -> T {
        T::from_number(self.codec.quantity(self.codec.max))
    }

    /// The highest value that the field can hold and that is not above `value`.
    ///
    /// # Errors
    /// [`ValueError::OutOfRange`]: rounding never clamps.
    #[inline(always)]
    pub fn round_down(self, value: T) -> Result<T, ValueError> {
        let (_, rest) = self.codec.at_most(value.to_number())?;
        Ok(T::from_number(value.to_number().wrapping_sub(rest as i64)))
    }

    /// The code of a value. Of several codes with one meaning, it is the first.
    ///
    /// # Errors
    /// [`ValueError::OutOfRange`], also for a code above 32 bits, or [`ValueError::OffStep`].
    #[inline(always)]
    pub fn encode(self, value: T) -> Result<u32, ValueError> {
        u32::try_from(self.encode_u64(value)?).map_err(|_| ValueError::OutOfRange)
    }

    /// [`encode`](Self::encode) for a field of any width.
    ///
    /// # Errors
    /// [`ValueError::OutOfRange`] or [`ValueError::OffStep`].
    #[inline(always)]
    pub fn encode_u64(self, value: T) -> Result<u64, ValueError> {
        self.codec.encode(value.to_number())
    }

    /// The value of a code.
    ///
    /// # Errors
    /// [`ValueError::InvalidCode`].
    #[inline(always)]
    pub fn decode(self, code: u32) -> Result<T, ValueError> {
        self.decode_u64(code.into())
    }

    /// [`decode`](Self::decode) for a field of any width.
    ///
    /// # Errors
    /// [`ValueError::InvalidCode`].
    #[inline(always)]
    pub fn decode_u64(self, code: u64) -> Result<T, ValueError> {
        // An enum has no scale, so its values are its numbers.
        match self.codec.decode(code) {
            Some(value) if code <= self.codec.max_code() && T::is_defined(value) => {
                Ok(T::from_number(value))
            }
            _ => Err(ValueError::InvalidCode),
        }
    }

    #[doc(hidden)]
    #[inline(always)]
    pub fn __encode(self, value: T) -> Result<u64, ValueError> {
        self.encode_u64(value)
    }

    #[doc(hidden)]
    #[inline(always)]
    pub fn __get(self, bits: impl Into<u64>) -> Result<T, ValueError> {
        self.decode_u64(self.extract(bits.into()))
    }

    /// For a field whose every code is valid.
    #[doc(hidden)]
    #[inline(always)]
    pub fn __get_any(self, bits: impl Into<u64>) -> T {
        T::from_number(self.codec.decode_any(self.extract(bits.into())))
    }

    #[inline(always)]
    const fn extract(self, bits: u64) -> u64 {
        (bits >> self.codec.lsb) & self.codec.max_code()
    }

    #[doc(hidden)]
    #[inline(always)]
    pub fn __put(self, word: &mut Word<impl Bits>, code: u64) {
        word.put(self.__mask(), code << self.codec.lsb);
    }

    #[doc(hidden)]
    #[inline(always)]
    pub fn __set(self, word: &mut Word<impl Bits>, value: T) -> Result<(), ValueError> {
        self.__put(word, self.encode_u64(value)?);
        Ok(())
    }

    /// For a field that can hold every `T`, unscaled.
    #[doc(hidden)]
    #[inline(always)]
    pub fn __set_any(self, word: &mut Word<impl Bits>, value: T) {
        self.__put(word, value.to_number() as u64);
    }

    #[doc(hidden)]
    #[inline(always)]
    pub fn __clear(
        self,
        word: &mut Word<impl Bits>,
        bits: impl Into<u64>,
    ) -> Result<(), ValueError> {
        let bits = bits.into();
        if bits > self.codec.max_code() {
            return Err(ValueError::OutOfRange);
        }
        word.clear(bits << self.codec.lsb);
        Ok(())
    }
}

impl<R, T, A> Clone for Field<R, T, A> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<R, T, A> Copy for Field<R, T, A> {}

impl<R, T, A> fmt::Debug for Field<R, T, A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.codec.name)
    }
}
