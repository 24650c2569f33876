//! Runs: registers that follow each other in one transaction.

use crate::chip::State;
use crate::register::Word;
use crate::route::Item;
use crate::{Chip, Register, RegisterValue, ValueError, WritableRegister};

/// A [`Register`], or a tuple of up to 16, in the order in which one transaction passes them.
pub trait Run: Copy {
    /// The map that they belong to.
    type Chip: Chip;
    /// The value of the register, or a tuple of the values.
    type Values: Copy;

    #[doc(hidden)]
    const BYTES: usize;
    #[doc(hidden)]
    type Items: AsRef<[Item]>;
    #[doc(hidden)]
    fn items(self) -> Self::Items;
    #[doc(hidden)]
    fn decode(self, round: usize, data: &[u8], state: &mut State<Self::Chip>) -> Self::Values;
}

/// A [`Run`] of which every register can be written.
#[diagnostic::on_unimplemented(message = "a register of `{Self}` has no field that can be written")]
pub trait WritableRun: Run {
    #[doc(hidden)]
    fn encode(values: Self::Values, data: &mut [u8]);
    #[doc(hidden)]
    fn written(self, round: usize, values: Self::Values, state: &mut State<Self::Chip>);
}

impl<R: RegisterValue> Run for Register<R> {
    type Chip = R::Chip;
    type Values = R;
    const BYTES: usize = R::LAYOUT.bytes;
    type Items = [Item; 1];

    fn items(self) -> Self::Items {
        [self.item()]
    }

    fn decode(self, round: usize, data: &[u8], state: &mut State<R::Chip>) -> R {
        state.after_read(self.later(round), decode::<R>(data), u64::MAX)
    }
}

impl<R: WritableRegister> WritableRun for Register<R> {
    fn encode(value: R, data: &mut [u8]) {
        encode::<R>(value.wide().to_wire(&R::LAYOUT), data);
    }

    fn written(self, round: usize, value: R, state: &mut State<R::Chip>) {
        state.after_write(self.later(round), value);
    }
}

macro_rules! tuples {
    ([$($before:tt)*]) => {};
    ([$($R:ident $at:tt)*] $next:ident $place:tt $($later:tt)*) => {
        tuples!(@ $place $($R $at)* $next $place);
        tuples!([$($R $at)* $next $place] $($later)*);
    };
    (@ $last:tt $($R:ident $at:tt)*) => {
        impl<X: Chip, $($R: RegisterValue<Chip = X>),*> Run for ($(Register<$R>,)*) {
            type Chip = X;
            type Values = ($($R,)*);
            const BYTES: usize = 0 $(+ $R::LAYOUT.bytes)*;
            type Items = [Item; $last + 1];

            fn items(self) -> Self::Items {
                [$(self.$at.item()),*]
            }

            fn decode(self, round: usize, data: &[u8], state: &mut State<X>) -> Self::Values {
                let mut start = 0;
                ($({
                    let bytes = data.get(advance::<$R>(&mut start)..).unwrap_or_default();
                    self.$at.decode(round, bytes, state)
                },)*)
            }
        }

        impl<X: Chip, $($R: WritableRegister<Chip = X>),*> WritableRun for ($(Register<$R>,)*) {
            fn encode(values: Self::Values, data: &mut [u8]) {
                let mut start = 0;
                $(
                    let bytes = data.get_mut(advance::<$R>(&mut start)..).unwrap_or_default();
                    Register::<$R>::encode(values.$at, bytes);
                )*
            }

            fn written(self, round: usize, values: Self::Values, state: &mut State<X>) {
                $(self.$at.written(round, values.$at, state);)*
            }
        }
    };
}

tuples!([] A 0 B 1 C 2 D 3 E 4 F 5 G 6 H 7 I 8 J 9 K 10 L 11 M 12 N 13 O 14 P 15);

/// Moves `start` past a register, and gives where that begins.
fn advance<R: RegisterValue>(start: &mut usize) -> usize {
    core::mem::replace(start, start.wrapping_add(R::LAYOUT.bytes))
}

/// The bits of a register whose bytes begin `data`.
pub fn decode<R: RegisterValue>(data: &[u8]) -> u64 {
    let bytes = data.iter().take(R::LAYOUT.bytes);
    let add = |all: u64, &byte: &u8| (all << 8) | u64::from(byte);
    match R::LAYOUT.little_endian {
        true => bytes.rev().fold(0, add),
        false => bytes.fold(0, add),
    }
}

/// Puts the bytes of a register at the start of `data`.
pub fn encode<R: RegisterValue>(bits: u64, data: &mut [u8]) {
    let bytes = match R::LAYOUT.little_endian {
        true => bits.to_le_bytes(),
        false => (bits << (64 - 8 * R::LAYOUT.bytes)).to_be_bytes(),
    };
    for (place, byte) in data.iter_mut().zip(bytes).take(R::LAYOUT.bytes) {
        *place = byte;
    }
}

/// How many values `data` holds, if it holds no part of one.
pub fn whole_values<R: RegisterValue>(data: &[u8]) -> Result<usize, ValueError> {
    match data.len() % R::LAYOUT.bytes {
        0 => Ok(data.len() / R::LAYOUT.bytes),
        _ => Err(ValueError::NoSuchElement),
    }
}

/// The values whose bytes are `data`.
pub fn values<R: RegisterValue>(
    data: &[u8],
) -> Result<impl ExactSizeIterator<Item = R> + Clone, ValueError> {
    whole_values::<R>(data)?;
    let values = data.chunks_exact(R::LAYOUT.bytes);
    Ok(values.map(|bytes| R::from_wide(Word::new(decode::<R>(bytes)))))
}

/// The methods of a driver that transfer runs. It takes what `__driver!` does.
#[doc(hidden)]
#[macro_export]
macro_rules! __runs {
    ($name:ident, $chip:ty, $hal:ident, $operations:ident, [$($async:tt)?] [$($await:tt)*]) => {
        #[allow(dead_code)]
        impl<I2C: $crate::__private::$hal::i2c::I2c> $name<I2C> {
            /// Reads a tuple of registers in one transaction, so that their values belong together.
            /// It fails with `NoBurst` unless the chip's pointer leads from each to the next.
            pub $($async)? fn read_run<U: $crate::Run<Chip = $chip>>(
                &mut self,
                run: U,
            ) -> ::core::result::Result<U::Values, $crate::Error<I2C::Error>> {
                $crate::__private::$operations::read_run(self, run)$($await)*
            }

            /// Writes a tuple of registers in one transaction, by the same rule.
            pub $($async)? fn write_run<U: $crate::WritableRun<Chip = $chip>>(
                &mut self,
                run: U,
                values: U::Values,
            ) -> ::core::result::Result<(), $crate::Error<I2C::Error>> {
                $crate::__private::$operations::write_runs(self, run, &[values])$($await)*
            }

            /// Reads a register or a tuple once for each of `values`, in one transaction. An array
            /// moves on by an element each time, and a FIFO by an entry.
            pub $($async)? fn read_runs<U: $crate::Run<Chip = $chip>>(
                &mut self,
                run: U,
                values: &mut [U::Values],
            ) -> ::core::result::Result<(), $crate::Error<I2C::Error>> {
                $crate::__private::$operations::read_runs(self, run, values)$($await)*
            }

            /// Writes a register or a tuple once for each of `values`, in one transaction. An array
            /// with write pages takes one for each page.
            pub $($async)? fn write_runs<U: $crate::WritableRun<Chip = $chip>>(
                &mut self,
                run: U,
                values: &[U::Values],
            ) -> ::core::result::Result<(), $crate::Error<I2C::Error>> {
                $crate::__private::$operations::write_runs(self, run, values)$($await)*
            }

            /// Reads elements of an array, or entries of a FIFO, as bytes in the order of the bus,
            /// in one transaction.
            pub $($async)? fn read_run_bytes<R: $crate::RegisterValue<Chip = $chip>>(
                &mut self,
                register: $crate::Register<R>,
                bytes: &mut [u8],
            ) -> ::core::result::Result<(), $crate::Error<I2C::Error>> {
                $crate::__private::$operations::read_bytes(self, register, bytes)$($await)*
            }

            /// Writes elements or entries from bytes in the order of the bus, as `write_runs` does.
            pub $($async)? fn write_run_bytes<R: $crate::WritableRegister<Chip = $chip>>(
                &mut self,
                register: $crate::Register<R>,
                bytes: &[u8],
            ) -> ::core::result::Result<(), $crate::Error<I2C::Error>> {
                $crate::__private::$operations::write_bytes(self, register, bytes)$($await)*
            }
        }
    };
}
