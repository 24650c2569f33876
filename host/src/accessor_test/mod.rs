//! The accessor test: it calls every accessor of a generated driver, and checks it against the map.
//!
//! The macro emits only the means to call each accessor with a plain number. The codes and values
//! to expect come from the map, and what a call did is read from a model of that map. So the driver
//! is never compared with itself. `regtwin-cosim` runs the same test against RTL, and with the C
//! driver.

mod addressing;
mod calls;
mod derived;
mod driver;
mod extent;
mod fields;
mod tester;
mod typed;
mod values;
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
#[doc(hidden)]
pub use driver::{Answer, Driver, DriverCall, DriverNumber, Refusal};
#[doc(hidden)]
pub use extent::Extent;
pub use typed::Accessors;
/// The name by which generated code knows [`TestedRegister`].
#[doc(hidden)]
pub use typed::TestedRegister as Walked;
#[doc(hidden)]
pub use typed::{FieldStep, Step, TestedRegister, driver};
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

/// Tests one driver on the model alone, or on `rtl`. It gives the registers that it could not
/// finish, each with the reason. The error describes the first mismatch.
#[doc(hidden)]
pub fn run(
    map: &Arc<Map>,
    extent: Extent,
    rtl: Option<Box<dyn RtlOnBus>>,
    driver: impl FnOnce(Wire) -> Result<Box<dyn Driver>, String>,
) -> Result<Vec<String>, String> {
    let wire = Wire::new(map, rtl);
    let mut tester = tester::AccessorTester::new(map, extent, wire.clone(), driver(wire)?);
    let mut gaps = Vec::new();
    for index in extent.registers(map) {
        let register = &map.registers[index];
        for element in [0, register.count - 1]
            .into_iter()
            .take(register.count as usize)
        {
            let outcome = tester.register(index, element);
            gaps.extend(
                tester
                    .gap(outcome)?
                    .map(|why| std::format!("{}: {why}", register.label(element))),
            );
        }
    }
    for register in extent.registers(map) {
        let outcome = tester.run(FieldId {
            register,
            field: 0,
            element: 0,
        });
        // A register that cannot be reached is in the list already.
        tester.gap(outcome)?;
    }
    for (index, derived) in map.derived.iter().enumerate() {
        let (outcome, name) = (tester.derived(index), &derived.field().name);
        gaps.extend(
            tester
                .gap(outcome)?
                .map(|why| std::format!("{name}: {why}")),
        );
    }
    let outcome = tester.watchdog();
    gaps.extend(
        tester
            .gap(outcome)?
            .map(|why| std::format!("the watchdog: {why}")),
    );
    Ok(gaps)
}
