//! What the methods of a driver do, blocking and async from one source.
//!
//! A driver is defined in the user's crate, which is compiled again after every edit. So its methods
//! only call these functions, which are compiled once.

use crate::Chip;
use crate::chip::State;

/// A driver on the bus `B`. `N` is always the chip's frame size.
#[doc(hidden)]
pub trait Parts<B, C: Chip, const N: usize> {
    fn parts(&mut self) -> (&mut B, &mut State<C>);
}

/// Runs the first block for a routed register, if the chip has any, and else the second. A chip
/// without them gets no trace of that code, not even in the size of its futures.
macro_rules! routed {
    (false, $R:ident, $routed:block else $plain:block) => {
        $plain
    };
    (true, $R:ident, $routed:block else $plain:block) => {
        if const { $R::LAYOUT.routed } $routed else $plain
    };
}

/// Defines the module `$name`, for the `I2c` of `$hal` and for chips with or without routed registers.
macro_rules! operations {
    ($name:ident, $hal:ident, routed: $routed:tt, [$($async:tt)?] [$($await:tt)*]) => {
        #[doc(hidden)]
        pub mod $name {
            use ::$hal::i2c::I2c;

            use super::Parts;
            use crate::access::Clearable;
            use crate::register::edit;
            use crate::route::$hal as link;
            use crate::chip::State;
use crate::state::{Frame, Patch};
            use crate::{Change, Chip, Error, Field, Register, RegisterValue, Value, WritableRegister};

            pub use link::{read_bytes, read_run, read_runs, write_bytes, write_runs};

            /// Reads a register. Clear-on-read fields outside `delivered` are kept.
            #[inline]
            pub $($async)? fn fetch<B: I2c, R: RegisterValue, const N: usize>(
                driver: &mut impl Parts<B, R::Chip, N>,
                register: Register<R>,
                delivered: u64,
            ) -> Result<R, Error<B::Error>> {
                routed!($routed, R, {
                    link::fetch(driver, register, delivered)$($await)*
                } else {
                    let (i2c, state) = driver.parts();
                    let mut frame = Frame::new(register, 0);
                    let (pointer, data) = frame.halves::<R>();
                    i2c.write_read(state.address, pointer, data)$($await)*.map_err(Error::Bus)?;
                    Ok(state.after_read(register, frame.bits::<R>().into(), delivered))
                })
            }

            /// Writes a register.
            #[inline]
            pub $($async)? fn store<B: I2c, R: WritableRegister, const N: usize>(
                driver: &mut impl Parts<B, R::Chip, N>,
                register: Register<R>,
                value: R,
            ) -> Result<(), Error<B::Error>> {
                routed!($routed, R, {
                    link::store(driver, register, value)$($await)*
                } else {
                    let (i2c, state) = driver.parts();
                    let frame = State::<R::Chip>::before_write(register, value);
                    i2c.write(state.address, frame.whole::<R>())$($await)*.map_err(Error::Bus)?;
                    state.after_write(register, value);
                    Ok(())
                })
            }

            /// Reads a register if `reads` says so, lets `change` alter it, and writes it.
            #[inline(always)]
            pub $($async)? fn change<B: I2c, R: WritableRegister, O: Change, const N: usize>(
                driver: &mut impl Parts<B, R::Chip, N>,
                register: Register<R>,
                reads: bool,
                change: impl FnOnce(&mut R) -> O,
            ) -> Result<(), Error<B::Error>> {
                let mut value = if reads {
                    fetch(driver, register, 0)$($await)*?
                } else {
                    driver.parts().1.without_read(register)
                };
                change(&mut value).into_result()?;
                store(driver, register, value)$($await)*
            }

            /// Clears one write-to-clear field.
            #[inline(always)]
            pub $($async)? fn clear<B: I2c, R: WritableRegister, T: Value, const N: usize>(
                driver: &mut impl Parts<B, R::Chip, N>,
                field: Field<R, T, Clearable>,
            ) -> Result<(), Error<B::Error>> {
                let mask = field.__mask();
                let clear = move |r: &mut R| edit(r, |word| word.clear(mask));
                change(driver, field.register(), R::LAYOUT.has_settings_to_read(), clear)$($await)*
            }

            /// Gives a field a code. It reads only if there are settings to keep.
            #[inline(always)]
            pub $($async)? fn put<B: I2c, R: WritableRegister, T: Value, A, const N: usize>(
                driver: &mut impl Parts<B, R::Chip, N>,
                field: Field<R, T, A>,
                code: u64,
            ) -> Result<(), Error<B::Error>> {
                let (mask, bits) = (field.__mask(), code << field.__mask().trailing_zeros());
                let register = field.register();
                routed!($routed, R, {
                    if let Some(operation) = R::LAYOUT.alias(mask, bits) {
                        return link::put_alias(driver, register, operation, mask)$($await)*;
                    }
                } else {});
                if const { Patch::<1>::suits::<R>() } {
                    patch(driver, register.__pointer(), Patch::<1>::new::<R>(mask, bits))$($await)*
                } else if const { Patch::<2>::suits::<R>() } {
                    patch(driver, register.__pointer(), Patch::<2>::new::<R>(mask, bits))$($await)*
                } else {
                    let put = move |r: &mut R| edit(r, |word| word.put(mask, bits));
                    change(driver, register, R::LAYOUT.has_settings_to_read(), put)$($await)*
                }
            }

            /// It is not generic over the register, so that firmware holds one copy for all its fields.
            $($async)? fn patch<B: I2c, C: Chip, const N: usize, const BYTES: usize>(
                driver: &mut impl Parts<B, C, N>,
                address: u16,
                patch: Patch<BYTES>,
            ) -> Result<(), Error<B::Error>> {
                let (i2c, state) = driver.parts();
                let ([high, low], mut old) = (address.to_be_bytes(), [0; BYTES]);
                let wide = C::POINTER_BYTES == 2;
                let pointer: &[u8] = if wide { &[high, low] } else { &[low] };
                i2c.write_read(state.address, pointer, &mut old)$($await)*.map_err(Error::Bus)?;
                let (first, last) = patch.apply(old);
                let frame: &[u8] = match (wide, BYTES) {
                    (false, 1) => &[low, first],
                    (false, _) => &[low, first, last],
                    (true, 1) => &[high, low, first],
                    (true, _) => &[high, low, first, last],
                };
                i2c.write(state.address, frame)$($await)*.map_err(Error::Bus)
            }
        }
    };
}

operations!(plain, embedded_hal, routed: false, [] []);
operations!(routed, embedded_hal, routed: true, [] []);
operations!(plain_async, embedded_hal_async, routed: false, [async] [.await]);
operations!(routed_async, embedded_hal_async, routed: true, [async] [.await]);
