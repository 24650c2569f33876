//! The blocking and the async driver, from one source.
//!
//! They are defined in the user's crate, so that it can give them methods of its own. The work
//! is in [`operations`](crate::operations).

/// Defines a driver for `$chip`. The first four forms are items, which a formatter can lay out, and
/// checked-in code may use the next two. The last takes the `I2c` of `$hal` and a module of
/// `operations`, and `[async] [.await]` makes it async.
#[doc(hidden)]
#[macro_export]
macro_rules! __driver {
    ($(#[$doc:meta])* pub struct $name:ident(Blocking<$chip:ty>);) => {
        $crate::__driver! { $(#[$doc])* $name, $chip, embedded_hal, plain, [] [] }
        $crate::__if_model! { $crate::__walk_calls! { $name, $chip } }
    };
    ($(#[$doc:meta])* pub struct $name:ident(Blocking<$chip:ty>, Routed);) => {
        $crate::__driver! { $(#[$doc])* $name, $chip, embedded_hal, routed, [] [] }
        $crate::__if_model! { $crate::__walk_calls! { $name, $chip } }
    };
    ($(#[$doc:meta])* pub struct $name:ident(Async<$chip:ty>);) => {
        $crate::__driver! { $(#[$doc])* $name, $chip, embedded_hal_async, plain_async, [async] [.await] }
    };
    ($(#[$doc:meta])* pub struct $name:ident(Async<$chip:ty>, Routed);) => {
        $crate::__driver! { $(#[$doc])* $name, $chip, embedded_hal_async, routed_async, [async] [.await] }
    };
    ($(#[$doc:meta])* $name:ident, $chip:ty, $hal:ident, [] []) => {
        $crate::__driver! { $(#[$doc])* $name, $chip, $hal, plain, [] [] }
    };
    ($(#[$doc:meta])* $name:ident, $chip:ty, $hal:ident, [async] [.await]) => {
        $crate::__driver! { $(#[$doc])* $name, $chip, $hal, plain_async, [async] [.await] }
    };
    ($(#[$doc:meta])* $name:ident, $chip:ty, $hal:ident, $operations:ident, [$($async:tt)?] [$($await:tt)*]) => {
        $crate::__runs! { $name, $chip, $hal, $operations, [$($async)?] [$($await)*] }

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

            /// After the error `WrongMode` or `Locked`: what the call needed, such as `KEY is 90`.
            #[allow(dead_code)]
            pub fn unmet_condition(&self) -> ::core::option::Option<&'static str> {
                self.state.unmet_condition()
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
                $crate::__private::$operations::fetch(self, register, u64::MAX)$($await)*
            }

            /// Writes a register. Only the pulses and clears that were asked
            /// for on `value` take place.
            #[inline]
            pub $($async)? fn write<R: $crate::WritableRegister<Chip = $chip>>(
                &mut self,
                register: $crate::Register<R>,
                value: R,
            ) -> ::core::result::Result<(), $crate::Error<I2C::Error>> {
                $crate::__private::$operations::store(self, register, value)$($await)*
            }

            /// Reads a register, lets `change` alter it, and writes it back. If `change` returns an
            /// error, nothing is written. A register with no readable field is not read.
            #[inline]
            pub $($async)? fn modify<R: $crate::WritableRegister<Chip = $chip>, O: $crate::Change>(
                &mut self,
                register: $crate::Register<R>,
                change: impl ::core::ops::FnOnce(&mut R) -> O,
            ) -> ::core::result::Result<(), $crate::Error<I2C::Error>> {
                $crate::__private::$operations::change(self, register, R::LAYOUT.is_readable(), change)$($await)*
            }

            /// Reads one field.
            #[inline(always)]
            pub $($async)? fn get<R: $crate::RegisterValue<Chip = $chip>, T: $crate::Value>(
                &mut self,
                field: $crate::Field<R, T, impl $crate::access::Readable>,
            ) -> ::core::result::Result<T, $crate::Error<I2C::Error>> {
                let value = $crate::__private::$operations::fetch(self, field.register(), field.__mask())$($await)*?;
                ::core::result::Result::Ok(field.__get(value.wide().bits)?)
            }

            /// Changes one field and keeps the rest. A value that does not fit sends nothing.
            #[inline(always)]
            pub $($async)? fn set<R: $crate::WritableRegister<Chip = $chip>, T: $crate::Value>(
                &mut self,
                field: $crate::Field<R, T, impl $crate::access::Writable>,
                value: T,
            ) -> ::core::result::Result<(), $crate::Error<I2C::Error>> {
                $crate::__private::$operations::put(self, field, field.__encode(value)?)$($await)*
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
                $crate::__private::$operations::clear(self, field)$($await)*
            }

            // Generated methods may call the next two.
            #[allow(dead_code)]
            #[inline(always)]
            $($async)? fn __put<R: $crate::WritableRegister<Chip = $chip>, T: $crate::Value, A>(
                &mut self,
                field: $crate::Field<R, T, A>,
                code: u64,
            ) -> ::core::result::Result<(), $crate::Error<I2C::Error>> {
                $crate::__private::$operations::put(self, field, code)$($await)*
            }

            #[allow(dead_code)]
            #[inline(always)]
            $($async)? fn __fetch<R: $crate::RegisterValue<Chip = $chip>>(
                &mut self,
                register: $crate::Register<R>,
                delivered: u64,
            ) -> ::core::result::Result<R, $crate::Error<I2C::Error>> {
                $crate::__private::$operations::fetch(self, register, delivered)$($await)*
            }
        }

        impl<I2C> $crate::__private::Parts<I2C, $chip, { <$chip as $crate::Chip>::ADDRESSING.frame }> for $name<I2C> {
            #[inline(always)]
            fn parts(&mut self) -> (&mut I2C, &mut $crate::__private::State<$chip>) {
                (&mut self.i2c, &mut self.state)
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
