//! The status pin of the WS4538Q and WS4538QB.

use embedded_hal::digital::InputPin;

/// What CHGb says.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Status {
    /// A charge cycle is under way.
    Charging,
    /// The battery is full, or there is no supply, or the charger is shut down: one pin cannot tell.
    NotCharging,
}

/// The chip's status pin. It is open-drain, and needs a pull-up.
#[derive(Debug)]
pub struct StatusPins<A> {
    chgb: A,
}

impl<A: InputPin> StatusPins<A> {
    /// Takes the pin.
    pub const fn new(chgb: A) -> Self {
        Self { chgb }
    }

    /// What the pin says now.
    pub fn read(&mut self) -> Result<Status, A::Error> {
        Ok(match self.chgb.is_low()? {
            true => Status::Charging,
            false => Status::NotCharging,
        })
    }

    /// Gives the pin back.
    pub fn release(self) -> A {
        self.chgb
    }
}
