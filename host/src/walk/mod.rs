//! The walk: a test of every accessor of a generated driver, against its map.
//!
//! The macro emits only the means to call each accessor with a plain number. The codes and values
//! to expect come from the map, and what a call did is read from a model of that map. So the driver
//! is never compared with itself. `regtwin-cosim` runs the same walk against RTL, and with the C
//! driver.

mod calls;
mod derived;
mod fields;
mod reach;
mod typed;
mod values;
mod walker;
mod watchdog;
mod wire;

use std::boxed::Box;
use std::path::Path;
use std::string::String;
use std::sync::Arc;
use std::vec::Vec;

use regtwin_map::{FieldId, Map};

#[doc(hidden)]
pub use calls::Calls;
pub use typed::Accessors;
#[doc(hidden)]
pub use typed::{FieldStep, Step, Walked, driver};
#[doc(hidden)]
pub use wire::{RtlOnBus, Wire};

/// Tests every accessor of chip `C` against the model of a map: a path, or the name of a bundled
/// map. In `cargo test`, a path starts from the folder of the crate's `Cargo.toml`.
///
/// # Panics
/// If the map cannot be read, or at the first accessor that disagrees with it.
#[track_caller]
pub fn assert_accessors<C: Accessors>(map: impl AsRef<Path>) {
    let map = match regtwin_map::load(map) {
        Ok(checked) => Arc::new(checked.map),
        Err(errors) => panic!("{errors}"),
    };
    match run(&map, Extent::Whole, None, |wire| Ok(driver::<C>(wire))) {
        Ok(gaps) => gaps
            .iter()
            .for_each(|gap| std::eprintln!("not checked: {gap}")),
        Err(mismatch) => {
            panic!("{mismatch}\nIf the driver is checked in, generate it again from this map.")
        }
    }
}

/// Walks one driver on the model alone, or on `rtl`. It gives the registers that it could not
/// finish, each with the reason. The error describes the first mismatch.
#[doc(hidden)]
pub fn run(
    map: &Arc<Map>,
    extent: Extent,
    rtl: Option<Box<dyn RtlOnBus>>,
    driver: impl FnOnce(Wire) -> Result<Box<dyn Driver>, String>,
) -> Result<Vec<String>, String> {
    let wire = Wire::new(map, rtl);
    let mut walker = walker::AccessorTester::new(map, extent, wire.clone(), driver(wire)?);
    let mut gaps = Vec::new();
    for index in extent.registers(map) {
        let register = &map.registers[index];
        for element in [0, register.count - 1]
            .into_iter()
            .take(register.count as usize)
        {
            let walked = walker.register(index, element);
            gaps.extend(
                walker
                    .gap(walked)?
                    .map(|why| std::format!("{}: {why}", register.label(element))),
            );
        }
    }
    for register in extent.registers(map) {
        let walked = walker.run(FieldId {
            register,
            field: 0,
            element: 0,
        });
        // A register that cannot be reached is in the list already.
        walker.gap(walked)?;
    }
    for (index, derived) in map.derived.iter().enumerate() {
        let (walked, name) = (walker.derived(index), &derived.field().name);
        gaps.extend(walker.gap(walked)?.map(|why| std::format!("{name}: {why}")));
    }
    let walked = walker.watchdog();
    gaps.extend(
        walker
            .gap(walked)?
            .map(|why| std::format!("the watchdog: {why}")),
    );
    Ok(gaps)
}

/// How much a walk covers.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Extent {
    /// Every register, and every valid code of a field that has few.
    Whole,
    /// A sample of the codes, and in a large map a sample of the registers.
    Sample,
}

impl Extent {
    /// The most registers in a sample.
    const SAMPLE: usize = 64;

    /// The indexes of the registers that are walked.
    pub fn registers(self, map: &Map) -> impl Iterator<Item = usize> + use<> {
        let count = map.registers.len();
        (0..count).step_by(match self {
            Self::Whole => 1,
            Self::Sample => count.div_ceil(Self::SAMPLE),
        })
    }
}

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

/// What the walk can ask of a driver.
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
    /// Anything else, in words.
    Other(String),
}

impl Refusal {
    /// The driver lacks the call.
    pub fn no_such_call() -> Self {
        Self::Other("the driver has no such accessor".into())
    }
}
