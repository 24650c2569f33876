//! The suites that run the accessor test in lock-step, with a generated Rust or C driver.

mod c_compiler;
mod c_driver;

use std::sync::Arc;

use regtwin::walk::{self, Accessors, Driver, Extent, Wire};
use regtwin_map::Map;

pub use c_compiler::CCompiler;

use crate::{Bus, Testbench};

/// The registers that the accessor test on the model could not finish, or the first mismatch.
type UnfinishedRegisters = Result<Vec<String>, Box<dyn std::error::Error>>;

impl Testbench {
    /// Adds the suite `accessors`, which calls every accessor of a driver that `regtwin::device!`
    /// or `regtwin gen` made from this map. It needs the `model` feature of `regtwin`.
    pub fn accessors<C: Accessors>(self) -> Self {
        let what = "the Rust driver: each accessor of each field";
        self.suite("accessors", what, |bus| {
            let (map, extent) = bus.accessor_test_settings();
            let tested = test_on_model_and_bus(&map, extent, Some(bus.clone()), |wire| {
                Ok(walk::driver::<C>(wire))
            });
            note_gaps(&bus, "Rust", tested)
        })
    }

    /// Adds the suite `c-accessors`, which generates and compiles the C driver of this map, and
    /// calls every accessor of it.
    pub fn c_accessors(self, compiler: CCompiler) -> Self {
        let what = "the C driver: each accessor of each field";
        self.suite("c-accessors", what, move |bus| {
            let (map, extent) = bus.accessor_test_settings();
            let header = regtwin_codegen::c::emit(&map);
            note_gaps(
                &bus,
                "C",
                compiler.walk(&map, &header, extent, Some(bus.clone())),
            )
        })
    }

    /// As [`c_accessors`](Self::c_accessors), but on the model alone if a suite has been skipped
    /// that the RTL would need to pass.
    #[doc(hidden)]
    pub fn c_accessors_where_possible(self, compiler: CCompiler) -> Self {
        if self.skips_register_rules() {
            self.c_accessors_on_model(compiler)
        } else {
            self.c_accessors(compiler)
        }
    }

    /// As [`c_accessors`](Self::c_accessors), but on the model alone, for RTL that is known to
    /// differ from the map.
    pub fn c_accessors_on_model(self, compiler: CCompiler) -> Self {
        let what = "the C driver on the model alone: each accessor of each field";
        self.suite("c-accessors", what, move |bus| {
            let (map, extent) = bus.accessor_test_settings();
            let header = regtwin_codegen::c::emit(&map);
            note_gaps(&bus, "C", compiler.walk(&map, &header, extent, None))
        })
    }
}

/// Puts what the accessor test could not finish in the report.
fn note_gaps(bus: &Bus, language: &str, tested: UnfinishedRegisters) -> crate::SuiteResult {
    let gaps = tested?
        .into_iter()
        .map(|gap| format!("the {language} accessors of {gap}"));
    bus.0.borrow_mut().gaps.extend(gaps);
    Ok(())
}

impl CCompiler {
    /// Compiles a header and runs the accessor test on it, on the model and then on `bus`.
    #[doc(hidden)]
    pub fn walk(
        &self,
        map: &Arc<Map>,
        header: &str,
        extent: Extent,
        bus: Option<Bus>,
    ) -> UnfinishedRegisters {
        let source = regtwin_codegen::c::accessor_test::program(map, extent.registers(map));
        let program = self.build(&source, header)?;
        test_on_model_and_bus(map, extent, bus, |wire| {
            Ok(Box::new(c_driver::CDriver::start(&program, wire)?))
        })
    }
}

/// The model alone goes first. It has every input, so no field is left out for want of a port.
fn test_on_model_and_bus(
    map: &Arc<Map>,
    extent: Extent,
    bus: Option<Bus>,
    driver: impl Fn(Wire) -> Result<Box<dyn Driver>, String>,
) -> UnfinishedRegisters {
    let gaps = walk::run(map, extent, None, &driver)?;
    if let Some(bus) = bus {
        walk::run(map, extent, Some(Box::new(bus)), &driver)?;
    }
    Ok(gaps)
}
