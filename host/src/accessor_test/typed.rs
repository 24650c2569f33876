//! A generated Rust driver as a [`Driver`] that takes plain numbers.
//!
//! Generated code hands each field, with the methods of its register's value, to a [`Step`]. All of
//! that is generic, so it is compiled to machine code only in a program that runs the accessor test.

use std::boxed::Box;
use std::string::ToString;

use regtwin_map::FieldId;
use regtwin_model::BusError;

use super::calls::{Calls, DriverResult};
use super::{Answer, Driver, DriverCall, DriverNumber, Refusal, Wire};
use crate::access::{Clearable, Pulse, Readable, Writable};
use crate::register::Bits;
use crate::{
    Change, Chip, Error, Field, Register, RegisterValue, Value, ValueError, WritableRegister,
};

/// A [`Chip`] whose accessors the test can call. Only generated code implements it.
pub trait Accessors: Chip {
    #[doc(hidden)]
    type Driver: Calls<Self>;
    #[doc(hidden)]
    fn call(step: Step<'_, Self::Driver>) -> Answer;
}

/// A register whose fields the test can reach.
#[doc(hidden)]
pub trait TestedRegister: RegisterValue {
    /// The register that follows it in a run: itself for an array or a FIFO, or else the next.
    type Next: RegisterValue<Chip = Self::Chip>;
    fn call<D: Calls<Self::Chip>>(step: Step<'_, D>) -> Answer;
}

/// The generated driver of chip `C`.
#[doc(hidden)]
pub fn driver<C: Accessors>(wire: Wire) -> Box<dyn Driver> {
    let driver = C::Driver::new(wire.clone());
    Box::new(Typed::<C> { driver, wire })
}

struct Typed<C: Accessors> {
    driver: C::Driver,
    wire: Wire,
}

impl<C: Accessors> Driver for Typed<C> {
    fn call(&mut self, call: DriverCall, id: FieldId, number: DriverNumber) -> Answer {
        let driver = &mut self.driver;
        match call {
            DriverCall::New => *driver = C::Driver::new(self.wire.clone()),
            DriverCall::SetAddress => driver.set_address(number as u8),
            _ => {
                return C::call(Step {
                    driver,
                    call,
                    id,
                    number,
                });
            }
        }
        Ok(0)
    }
}

impl From<ValueError> for Refusal {
    fn from(error: ValueError) -> Self {
        match error {
            ValueError::OutOfRange => Self::OutOfRange,
            ValueError::OffStep => Self::OffStep,
            ValueError::InvalidCode => Self::InvalidCode,
            other => Self::Other(other.to_string()),
        }
    }
}

impl From<Error<BusError>> for Refusal {
    fn from(error: Error<BusError>) -> Self {
        match error {
            Error::Value(error) => error.into(),
            Error::NoRoute | Error::WrongMode => Self::NoRoute,
            Error::Locked => Self::Locked,
            Error::NoBurst => Self::NoBurst,
            other => Self::Other(other.to_string()),
        }
    }
}

fn zero<R: RegisterValue>() -> R {
    R::from_wide(crate::register::Word::new(0))
}

fn done(result: DriverResult) -> Answer {
    Ok(result.map(|()| 0)?)
}

type Setter<D, T> = fn(&mut D, T) -> DriverResult;

/// One call on its way to its field.
#[doc(hidden)]
pub struct Step<'a, D> {
    driver: &'a mut D,
    call: DriverCall,
    id: FieldId,
    number: DriverNumber,
}

impl<'a, D> Step<'a, D> {
    pub fn is_kick(&self) -> bool {
        self.call == DriverCall::Kick
    }

    pub fn kick(self, kick: fn(&mut D) -> DriverResult) -> Answer {
        done(kick(self.driver))
    }

    /// A call on a derived value. The second of `setters` rounds down.
    pub fn derived<T: Value>(
        self,
        getter: fn(&mut D) -> DriverResult<T>,
        setters: &[Setter<D, T>],
    ) -> Answer {
        let setter = match self.call {
            DriverCall::Get => return Ok(getter(self.driver)?.to_wide()),
            DriverCall::Set => setters.first(),
            DriverCall::RoundDown => setters.get(1),
            _ => None,
        };
        let (setter, value) = (
            setter.ok_or_else(Refusal::no_such_call)?,
            T::from_number(self.number as i64),
        );
        match value.to_wide() == self.number {
            true => done(setter(self.driver, value)),
            false => Err(Refusal::OutOfRange),
        }
    }

    /// The position of its register in the map.
    pub fn register_index(&self) -> usize {
        self.id.register
    }

    /// The position of its field in the register.
    pub fn field_index(&self) -> usize {
        self.id.field
    }

    pub fn register<R: TestedRegister>(self) -> Answer
    where
        D: Calls<R::Chip>,
    {
        if self.call == DriverCall::Kick {
            return self.unknown();
        } else if self.call != DriverCall::Run {
            return R::call(self);
        }
        let first = Register::<R>::FIRST.at(self.id.element as usize)?;
        let (mut ours, mut pair) = ([zero::<R>(); 2], [(zero::<R>(), zero::<R::Next>())]);
        let bits = if R::LAYOUT.index == R::Next::LAYOUT.index {
            self.driver.read_runs(first, &mut ours)?;
            ours.map(|value| value.wide().bits)
        } else {
            self.driver.read_runs((first, Register::FIRST), &mut pair)?;
            [pair[0].0.wide().bits, pair[0].1.wide().bits]
        };
        Ok(bits[self.number as usize].into())
    }

    pub fn field<R: RegisterValue, T: Value, A>(
        self,
        field: Field<R, T, A>,
    ) -> FieldStep<'a, D, R, T, A> {
        FieldStep {
            field: field.at(self.id.element as usize),
            step: self,
            variants: &[],
            answer: None,
        }
    }

    pub fn unknown(self) -> Answer {
        Err(Refusal::no_such_call())
    }
}

/// One call at its field. Each method adds some accessors, and makes the call if it is for those.
#[doc(hidden)]
pub struct FieldStep<'a, D, R, T: 'static, A> {
    step: Step<'a, D>,
    field: Result<Field<R, T, A>, ValueError>,
    variants: &'static [T],
    answer: Option<Answer>,
}

/// What a getter returns: a value, or the result of decoding one.
pub trait Decoded<T> {
    fn decoded(self) -> Result<T, ValueError>;
}

impl<T: Value> Decoded<T> for T {
    fn decoded(self) -> Result<T, ValueError> {
        Ok(self)
    }
}

impl<T: Value> Decoded<T> for Result<T, ValueError> {
    fn decoded(self) -> Self {
        self
    }
}

impl<D: Calls<R::Chip>, R: RegisterValue, T: Value + PartialEq, A> FieldStep<'_, D, R, T, A> {
    /// The variants of an enum, in the order of the map. It comes before the other methods.
    pub fn variants(self, variants: &'static [T]) -> Self {
        Self { variants, ..self }
    }

    pub fn quantities<Q: Value>(self, quantity: fn(T) -> Option<Q>) -> Self {
        self.on(DriverCall::Quantity, |this, _| {
            let quantity = quantity(this.value()?).ok_or(Refusal::OutOfRange)?;
            Ok(quantity.to_number().into())
        })
    }

    pub fn getter<O: Decoded<T>>(self, getter: fn(R) -> O) -> Self
    where
        A: Readable,
    {
        self.on(DriverCall::Get, |this, field| {
            let value = this.step.driver.get(field)?;
            Ok(this.number(value))
        })
        .on(DriverCall::Read, |this, field| {
            let register = this.step.driver.read(field.register())?;
            Ok(this.number(getter(register).decoded()?))
        })
    }

    pub fn setter<O: Change>(self, setter: fn(&mut R, T) -> O) -> Self
    where
        R: WritableRegister,
        A: Writable,
    {
        let rounds = self.step.call == DriverCall::RoundDown;
        let set = if rounds {
            DriverCall::RoundDown
        } else {
            DriverCall::Set
        };
        self.on(set, |this, field| {
            let value = this.value()?;
            let value = if rounds {
                field.round_down(value)?
            } else {
                value
            };
            done(this.step.driver.set(field, value))
        })
        .on(DriverCall::Modify, |this, field| {
            let value = this.value()?;
            let change = |register: &mut R| setter(register, value).into_result();
            done(this.step.driver.modify(field.register(), &change))
        })
    }

    pub fn answer(self) -> Answer {
        self.answer.unwrap_or_else(|| Err(Refusal::no_such_call()))
    }

    fn on(
        mut self,
        call: DriverCall,
        make: impl FnOnce(&mut Self, Field<R, T, A>) -> Answer,
    ) -> Self {
        if self.step.call == call {
            self.answer = Some(match self.field {
                Ok(field) => make(&mut self, field),
                Err(error) => Err(error.into()),
            });
        }
        self
    }

    /// The call's number as a value. One that the type cannot hold is out of range.
    fn value(&self) -> Result<T, Refusal> {
        let number = self.step.number;
        let value = match self.variants {
            [] => Some(T::from_number(number as i64)),
            variants => variants.get(number as usize).copied(),
        };
        let fits = |value: &T| self.number(*value) == number;
        value.filter(fits).ok_or(Refusal::OutOfRange)
    }

    fn number(&self, value: T) -> DriverNumber {
        let position = self.variants.iter().position(|variant| *variant == value);
        position.map_or(value.to_wide(), |position| position as DriverNumber)
    }
}

impl<D: Calls<R::Chip>, R: WritableRegister> FieldStep<'_, D, R, bool, Pulse> {
    pub fn fire(self) -> Self {
        self.on(DriverCall::Fire, |this, field| {
            done(this.step.driver.fire(field))
        })
    }
}

impl<D: Calls<R::Chip>, R: WritableRegister, T: Value + PartialEq>
    FieldStep<'_, D, R, T, Clearable>
{
    /// `clear` takes the bits to clear.
    pub fn clearer<B: Bits, O: Change>(self, clear: fn(&mut R, B) -> O) -> Self {
        self.on(DriverCall::Clear, |this, field| {
            done(this.step.driver.clear(field))
        })
        .on(DriverCall::Modify, |this, field| {
            let bits = B::narrow(this.step.number as u64);
            let change = |register: &mut R| clear(register, bits).into_result();
            done(this.step.driver.modify(field.register(), &change))
        })
    }
}
