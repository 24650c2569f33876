//! Fields, and the arithmetic between a value and its code.
//!
//! Everything here is inlined, so that a constant field folds down to masks and shifts.

use core::fmt;
use core::marker::PhantomData;

use crate::register::{Bits, Word};
use crate::{Register, RegisterValue, Value, ValueError};

/// A field's place and scale. Generated code names what differs from [`Codec::FLAG`], so members
/// can be added.
#[derive(Clone, Copy, Debug)]
#[doc(hidden)]
pub struct Codec {
    pub name: &'static str,
    pub lsb: u8,
    pub width: u8,
    pub signed: bool,
    /// The lowest and highest valid codes, sign-extended.
    pub min: i64,
    pub max: i64,
    pub offset: i32,
    pub step: u32,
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
    };

    #[inline(always)]
    const fn quantity(&self, number: i64) -> i64 {
        (self.offset as i64).wrapping_add(number.wrapping_mul(self.step as i64))
    }

    /// How many whole steps a quantity lies above the minimum, and what is left over.
    #[inline(always)]
    fn steps(&self, quantity: i64) -> Result<(u32, u32), ValueError> {
        let (low, high) = (self.quantity(self.min), self.quantity(self.max));
        if quantity < low || quantity > high {
            return Err(ValueError::OutOfRange);
        }
        // Every range spans less than 2^32, which spares small cores a 64-bit division.
        let (above, step) = ((quantity as u32).wrapping_sub(low as u32), self.step.max(1));
        Ok((above / step, above % step))
    }
}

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

    /// The same field in an element of a register array. The generated constant names element 0.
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
        (self.max_code() as u64) << self.codec.lsb
    }

    #[doc(hidden)]
    #[inline(always)]
    pub fn __encode(self, value: T) -> Result<u64, ValueError> {
        self.encode(value).map(u64::from)
    }

    /// The value of its lowest valid code.
    #[inline(always)]
    pub fn min(self) -> T {
        T::from_number(self.codec.quantity(self.codec.min))
    }

    /// The value of its highest valid code.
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
        let (_, rest) = self.codec.steps(value.to_number())?;
        Ok(T::from_number(value.to_number().wrapping_sub(rest.into())))
    }

    /// The code of a value.
    ///
    /// # Errors
    /// [`ValueError::OutOfRange`] or [`ValueError::OffStep`].
    #[inline(always)]
    pub fn encode(self, value: T) -> Result<u32, ValueError> {
        match self.codec.steps(value.to_number())? {
            (steps, 0) => Ok(steps.wrapping_add(self.codec.min as u32) & self.max_code()),
            _ => Err(ValueError::OffStep),
        }
    }

    /// The value of a code.
    ///
    /// # Errors
    /// [`ValueError::InvalidCode`].
    #[inline(always)]
    pub fn decode(self, code: u32) -> Result<T, ValueError> {
        let number = self.number(code);
        let in_range =
            code <= self.max_code() && (self.codec.min..=self.codec.max).contains(&number);
        if !(in_range && T::is_defined(number)) {
            return Err(ValueError::InvalidCode);
        }
        Ok(T::from_number(self.codec.quantity(number)))
    }

    #[inline(always)]
    const fn max_code(self) -> u32 {
        u32::MAX >> (32 - self.codec.width)
    }

    #[inline(always)]
    fn number(self, code: u32) -> i64 {
        let spare = 32 - self.codec.width;
        if self.codec.signed {
            ((code << spare) as i32 >> spare).into()
        } else {
            code.into()
        }
    }

    #[doc(hidden)]
    #[inline(always)]
    pub fn __get(self, bits: impl Into<u64>) -> Result<T, ValueError> {
        self.decode((bits.into() >> self.codec.lsb) as u32 & self.max_code())
    }

    /// For a field whose every code is valid.
    #[doc(hidden)]
    #[inline(always)]
    pub fn __get_any(self, bits: impl Into<u64>) -> T {
        T::from_number(
            self.codec
                .quantity(self.number((bits.into() >> self.codec.lsb) as u32 & self.max_code())),
        )
    }

    #[doc(hidden)]
    #[inline(always)]
    pub fn __put(self, word: &mut Word<impl Bits>, code: u32) {
        word.put(self.__mask(), u64::from(code) << self.codec.lsb);
    }

    #[doc(hidden)]
    #[inline(always)]
    pub fn __set(self, word: &mut Word<impl Bits>, value: T) -> Result<(), ValueError> {
        self.__put(word, self.encode(value)?);
        Ok(())
    }

    /// For a field that can hold every `T`, unscaled.
    #[doc(hidden)]
    #[inline(always)]
    pub fn __set_any(self, word: &mut Word<impl Bits>, value: T) {
        self.__put(word, value.to_number() as u32);
    }

    #[doc(hidden)]
    #[inline(always)]
    pub fn __clear(self, word: &mut Word<impl Bits>, bits: u32) -> Result<(), ValueError> {
        if bits > self.max_code() {
            return Err(ValueError::OutOfRange);
        }
        word.clear(u64::from(bits) << self.codec.lsb);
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
