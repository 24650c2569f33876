//! A driver in any language, as the accessor test sees it: calls that take and give plain numbers.

use std::string::String;

use regtwin_map::FieldId;

/// A value as every driver takes it: 0 or 1, an integer, a quantity in its field's unit, or the
/// position of a variant among those of its enum.
#[doc(hidden)]
pub type DriverNumber = i128;

/// A driver, in any language.
#[doc(hidden)]
pub trait Driver {
    /// Makes one call. One that gives no value gives 0.
    fn call(&mut self, call: DriverCall, field: FieldId, number: DriverNumber) -> Answer;
}

/// How a call ended.
#[doc(hidden)]
pub type Answer = Result<DriverNumber, Refusal>;

/// What the test can ask of a driver.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DriverCall {
    /// Starts again with a new driver.
    New,
    /// Talks to the bus address `number` from here on.
    SetAddress,
    /// `kick_watchdog`.
    Kick,
    /// `get`.
    Get,
    /// `read` of the register, then the getter on its value.
    Read,
    /// `set`.
    Set,
    /// `set` of what `round_down` gives.
    RoundDown,
    /// `fire`.
    Fire,
    /// `clear`.
    Clear,
    /// `modify` of the register, with the method that sets, fires or clears the field in its value.
    Modify,
    /// The quantity of a variant.
    Quantity,
    /// A run of two elements or entries, or else of the register and the next. It gives the bits
    /// of the value at position `number`.
    Run,
}

/// Why a call gave no value.
#[doc(hidden)]
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Refusal {
    /// The value is out of range, or the variant has no quantity.
    OutOfRange,
    /// The value lies between two steps.
    OffStep,
    /// The field holds a code with no meaning.
    InvalidCode,
    /// There is no safe way to reach the register.
    NoRoute,
    /// The chip cannot transfer the run.
    NoBurst,
    /// A write lock is shut.
    Locked,
    /// Anything else, in words.
    Other(String),
}

impl Refusal {
    /// The driver lacks the call.
    pub fn no_such_call() -> Self {
        Self::Other("the driver has no such accessor".into())
    }
}
