//! The methods of a generated `Driver` as a trait, so that the accessor test can call them.

use regtwin_model::BusError;

use super::Wire;
use crate::access::{Clearable, Pulse, Readable, Writable};
use crate::{Error, Field, Register, RegisterValue, Run, Value, ValueError, WritableRegister};

pub type DriverResult<T = ()> = Result<T, Error<BusError>>;

/// The methods of a generated `Driver`, which is a type of the user's crate.
#[doc(hidden)]
pub trait Calls<C>: 'static {
    fn new(wire: Wire) -> Self;
    fn set_address(&mut self, address: u8);
    fn read<R: RegisterValue<Chip = C>>(&mut self, register: Register<R>) -> DriverResult<R>;
    fn read_runs<U: Run<Chip = C>>(&mut self, run: U, values: &mut [U::Values]) -> DriverResult;
    fn modify<R: WritableRegister<Chip = C>>(
        &mut self,
        register: Register<R>,
        change: &dyn Fn(&mut R) -> Result<(), ValueError>,
    ) -> DriverResult;
    fn get<R: RegisterValue<Chip = C>, T: Value, A: Readable>(
        &mut self,
        field: Field<R, T, A>,
    ) -> DriverResult<T>;
    fn set<R: WritableRegister<Chip = C>, T: Value, A: Writable>(
        &mut self,
        field: Field<R, T, A>,
        value: T,
    ) -> DriverResult;
    fn fire<R: WritableRegister<Chip = C>>(&mut self, field: Field<R, bool, Pulse>)
    -> DriverResult;
    fn clear<R: WritableRegister<Chip = C>, T: Value>(
        &mut self,
        field: Field<R, T, Clearable>,
    ) -> DriverResult;
}

/// Implements [`Calls`] for a generated driver. Each method calls the driver's own of that name.
#[doc(hidden)]
#[macro_export]
macro_rules! __walk_calls {
    ($driver:ident, $chip:ty) => {
        const _: () = {
            use ::core::result::Result;
            use $crate::access::{Clearable, Pulse, Readable, Writable};
            use $crate::accessor_test::{Calls, Wire};
            use $crate::{Field, Register, RegisterValue, Value, ValueError, WritableRegister};
            type DriverResult<T = ()> = Result<T, $crate::Error<$crate::model::BusError>>;

            impl Calls<$chip> for $driver<Wire> {
                #[inline]
                fn new(wire: Wire) -> Self {
                    Self::new(wire)
                }
                #[inline]
                fn set_address(&mut self, address: u8) {
                    Self::set_address(self, address);
                }
                fn read<R: RegisterValue<Chip = $chip>>(
                    &mut self,
                    register: Register<R>,
                ) -> DriverResult<R> {
                    Self::read(self, register)
                }
                fn read_runs<U: $crate::Run<Chip = $chip>>(
                    &mut self,
                    run: U,
                    values: &mut [U::Values],
                ) -> DriverResult {
                    Self::read_runs(self, run, values)
                }
                fn modify<R: WritableRegister<Chip = $chip>>(
                    &mut self,
                    register: Register<R>,
                    change: &dyn Fn(&mut R) -> Result<(), ValueError>,
                ) -> DriverResult {
                    Self::modify(self, register, change)
                }
                fn get<R: RegisterValue<Chip = $chip>, T: Value, A: Readable>(
                    &mut self,
                    field: Field<R, T, A>,
                ) -> DriverResult<T> {
                    Self::get(self, field)
                }
                fn set<R: WritableRegister<Chip = $chip>, T: Value, A: Writable>(
                    &mut self,
                    field: Field<R, T, A>,
                    value: T,
                ) -> DriverResult {
                    Self::set(self, field, value)
                }
                fn fire<R: WritableRegister<Chip = $chip>>(
                    &mut self,
                    field: Field<R, bool, Pulse>,
                ) -> DriverResult {
                    Self::fire(self, field)
                }
                fn clear<R: WritableRegister<Chip = $chip>, T: Value>(
                    &mut self,
                    field: Field<R, T, Clearable>,
                ) -> DriverResult {
                    Self::clear(self, field)
                }
            }
        };
    };
}
