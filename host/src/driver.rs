//! The blocking and the async driver, from one source.
//!
//! They are defined in the user's crate, so that it can give them methods of its own.

/// Runs the first block for a routed register, if the chip has any, and else the second. A chip
/// without them gets no trace of that code, not even in the size of its futures.
#[doc(hidden)]
#[macro_export]
macro_rules! __routed {
    ([] $R:ident $routed:block $plain:block) => {
        $plain
    };
    ([Routed] $R:ident $routed:block $plain:block) => {
        if const { $R::LAYOUT.routed } $routed else $plain
    };
}

/// Defines a driver for `$chip`. The first two forms are items, which a formatter can lay out. The
/// others take the `I2c` of `$hal`, and `[async] [.await]` makes it async.
#[doc(hidden)]
#[macro_export]
macro_rules! __driver {
    ($(#[$doc:meta])* pub struct $name:ident(Blocking<$chip:ty> $(, $routed:ident)?);) => {
        $crate::__driver! { $(#[$doc])* $name, $chip, embedded_hal, [] [] [$($routed)?] }
        $crate::__if_model! { $crate::__walk_calls! { $name, $chip } }
    };
    ($(#[$doc:meta])* pub struct $name:ident(Async<$chip:ty> $(, $routed:ident)?);) => {
        $crate::__driver! { $(#[$doc])* $name, $chip, embedded_hal_async, [async] [.await] [$($routed)?] }
    };
    ($(#[$doc:meta])* $name:ident, $chip:ty, $hal:ident, [$($async:tt)?] [$($await:tt)*]) => {
        $crate::__driver! { $(#[$doc])* $name, $chip, $hal, [$($async)?] [$($await)*] [] }
    };
    ($(#[$doc:meta])* $name:ident, $chip:ty, $hal:ident, [$($async:tt)?] [$($await:tt)*] $routed:tt) => {
        $crate::__runs! { $name, $chip, $hal, [$($async)?] [$($await)*] }

        $(#[$doc])*
        ///
        /// If the driver has to read a clear-on-read field that you did not ask for, it keeps the
        /// value, and reports it in the next read that does ask for it.
        pub struct $name<I2C> {
            i2c: I2C,
            state: $crate::__private::State<$chip>,
        }

        impl<I2C> $name<I2C> {
            /// A driver for a chip at its power-on address. Nothing is sent.
            pub const fn new(i2c: I2C) -> Self {
                Self::with_address(i2c, <$chip as $crate::Chip>::ADDRESS)
            }

            /// A driver for a chip at another 7-bit address.
            pub const fn with_address(i2c: I2C, address: u8) -> Self {
                Self { i2c, state: $crate::__private::State::new(address) }
            }

            /// The address in use. It follows the driver's own writes to an address field.
            pub const fn address(&self) -> u8 {
                self.state.address
            }

            /// Talks to another address from now on, as after the chip has lost power.
            pub fn set_address(&mut self, address: u8) {
                self.state.address = address;
            }

            /// Tells the driver that this value was written before it took over. Nothing is sent.
            /// It matters for write-only fields, and for a bank that the driver cannot read.
            #[allow(dead_code)]
            pub fn assume_written<R: $crate::WritableRegister<Chip = $chip>>(
                &mut self,
                register: $crate::Register<R>,
                value: R,
            ) {
                self.state.after_write(register, value);
            }

            /// The bus, for traffic that the map does not describe.
            pub fn bus(&mut self) -> &mut I2C {
                &mut self.i2c
            }

            /// Gives the bus back.
            pub fn release(self) -> I2C {
                self.i2c
            }
        }

        impl<I2C: $crate::__private::$hal::i2c::I2c> $name<I2C> {
            /// Reads a register.
            pub $($async)? fn read<R: $crate::RegisterValue<Chip = $chip>>(
                &mut self,
                register: $crate::Register<R>,
            ) -> ::core::result::Result<R, $crate::Error<I2C::Error>> {
                self.__fetch(register, u64::MAX)$($await)*
            }

            /// Writes a register. Only the pulses and clears that were asked
            /// for on `value` take place.
            #[inline]
            pub $($async)? fn write<R: $crate::WritableRegister<Chip = $chip>>(
                &mut self,
                register: $crate::Register<R>,
                value: R,
            ) -> ::core::result::Result<(), $crate::Error<I2C::Error>> {
                $crate::__routed!($routed R {
                    $crate::__link!($chip, $hal, store(self, register, value))$($await)*
                } {
                    let frame = $crate::__private::State::<$chip>::before_write(register, value);
                    let sent = self.i2c.write(self.state.address, frame.whole::<R>())$($await)*;
                    sent.map_err($crate::Error::Bus)?;
                    self.state.after_write(register, value);
                    ::core::result::Result::Ok(())
                })
            }

            /// Reads a register, lets `change` alter it, and writes it back. If `change` returns an
            /// error, nothing is written. A register with no readable field is not read.
            #[inline]
            pub $($async)? fn modify<R: $crate::WritableRegister<Chip = $chip>, O: $crate::Change>(
                &mut self,
                register: $crate::Register<R>,
                change: impl ::core::ops::FnOnce(&mut R) -> O,
            ) -> ::core::result::Result<(), $crate::Error<I2C::Error>> {
                self.__change(register, R::LAYOUT.is_readable(), change)$($await)*
            }

            /// Reads one field.
            #[inline(always)]
            pub $($async)? fn get<R: $crate::RegisterValue<Chip = $chip>, T: $crate::Value>(
                &mut self,
                field: $crate::Field<R, T, impl $crate::access::Readable>,
            ) -> ::core::result::Result<T, $crate::Error<I2C::Error>> {
                let value = self.__fetch(field.register(), field.__mask())$($await)*?;
                ::core::result::Result::Ok(field.__get(value.wide().bits)?)
            }

            /// Changes one field and keeps the rest. A value that does not fit sends nothing.
            #[inline(always)]
            pub $($async)? fn set<R: $crate::WritableRegister<Chip = $chip>, T: $crate::Value>(
                &mut self,
                field: $crate::Field<R, T, impl $crate::access::Writable>,
                value: T,
            ) -> ::core::result::Result<(), $crate::Error<I2C::Error>> {
                self.__put(field, field.__encode(value)?)$($await)*
            }

            /// Fires a pulse bit and keeps the settings beside it.
            #[inline(always)]
            pub $($async)? fn fire<R: $crate::WritableRegister<Chip = $chip>>(
                &mut self,
                field: $crate::Field<R, bool, $crate::access::Pulse>,
            ) -> ::core::result::Result<(), $crate::Error<I2C::Error>> {
                self.set(field, true)$($await)*
            }

            /// Clears one write-to-clear field, and no other.
            #[inline(always)]
            pub $($async)? fn clear<R: $crate::WritableRegister<Chip = $chip>, T: $crate::Value>(
                &mut self,
                field: $crate::Field<R, T, $crate::access::Clearable>,
            ) -> ::core::result::Result<(), $crate::Error<I2C::Error>> {
                let mask = field.__mask();
                let clear = move |r: &mut R| $crate::__private::edit(r, |word| word.clear(mask));
                self.__change(field.register(), R::LAYOUT.has_settings_to_read(), clear)$($await)*
            }

            /// Gives a field a code. It reads only if there are settings to keep.
            #[inline(always)]
            $($async)? fn __put<R: $crate::WritableRegister<Chip = $chip>, T: $crate::Value, A>(
                &mut self,
                field: $crate::Field<R, T, A>,
                code: u64,
            ) -> ::core::result::Result<(), $crate::Error<I2C::Error>> {
                let (mask, bits) = (field.__mask(), code << field.__mask().trailing_zeros());
                let register = field.register();
                $crate::__routed!($routed R {
                    if let ::core::option::Option::Some(way) = R::LAYOUT.alias(mask, bits) {
                        let bits = mask | R::LAYOUT.cleared_by_zero;
                        return $crate::__link!($chip, $hal, put(self, register, way, bits))$($await)*;
                    }
                } {});
                if const { $crate::__private::Patch::<1>::suits::<R>() } {
                    self.__patch(register.__pointer(), $crate::__private::Patch::<1>::new::<R>(mask, bits))$($await)*
                } else if const { $crate::__private::Patch::<2>::suits::<R>() } {
                    self.__patch(register.__pointer(), $crate::__private::Patch::<2>::new::<R>(mask, bits))$($await)*
                } else {
                    let put = move |r: &mut R| $crate::__private::edit(r, |word| word.put(mask, bits));
                    self.__change(register, R::LAYOUT.has_settings_to_read(), put)$($await)*
                }
            }

            #[inline(always)]
            $($async)? fn __change<R: $crate::WritableRegister<Chip = $chip>, O: $crate::Change>(
                &mut self,
                register: $crate::Register<R>,
                reads: bool,
                change: impl ::core::ops::FnOnce(&mut R) -> O,
            ) -> ::core::result::Result<(), $crate::Error<I2C::Error>> {
                let mut value = if reads {
                    self.__fetch(register, 0)$($await)*?
                } else {
                    self.state.without_read(register)
                };
                change(&mut value).into_result()?;
                self.write(register, value)$($await)*
            }

            /// Not generic over the register, so that firmware holds one copy for all its fields.
            $($async)? fn __patch<const N: usize>(
                &mut self,
                address: u16,
                patch: $crate::__private::Patch<N>,
            ) -> ::core::result::Result<(), $crate::Error<I2C::Error>> {
                let ([high, low], mut old) = (address.to_be_bytes(), [0; N]);
                let wide = <$chip as $crate::Chip>::POINTER_BYTES == 2;
                let pointer: &[u8] = if wide { &[high, low] } else { &[low] };
                let sent = self.i2c.write_read(self.state.address, pointer, &mut old)$($await)*;
                sent.map_err($crate::Error::Bus)?;
                let (first, last) = patch.apply(old);
                let frame: &[u8] = match (wide, N) {
                    (false, 1) => &[low, first],
                    (false, _) => &[low, first, last],
                    (true, 1) => &[high, low, first],
                    (true, _) => &[high, low, first, last],
                };
                let sent = self.i2c.write(self.state.address, frame)$($await)*;
                sent.map_err($crate::Error::Bus)
            }

            #[inline]
            $($async)? fn __fetch<R: $crate::RegisterValue<Chip = $chip>>(
                &mut self,
                register: $crate::Register<R>,
                delivered: u64,
            ) -> ::core::result::Result<R, $crate::Error<I2C::Error>> {
                $crate::__routed!($routed R {
                    $crate::__link!($chip, $hal, fetch(self, register, delivered))$($await)*
                } {
                    let mut frame = $crate::__private::Frame::new(register, 0);
                    let (pointer, data) = frame.halves::<R>();
                    let sent = self.i2c.write_read(self.state.address, pointer, data)$($await)*;
                    sent.map_err($crate::Error::Bus)?;
                    let bits = frame.bits::<R>() as u64;
                    ::core::result::Result::Ok(self.state.after_read(register, bits, delivered))
                })
            }
        }

        impl<I2C> ::core::fmt::Debug for $name<I2C> {
            fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                let name = ::core::stringify!($name);
                f.debug_struct(name).field("address", &self.state.address).finish_non_exhaustive()
            }
        }
    };
}
