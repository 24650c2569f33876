//! The module `regtwin._native`. `python/regtwin` holds its type stubs and the rest of the package.
//!
//! The doc comments of classes and methods become Python's docstrings.

mod behaviour;
mod board;
mod chip;
mod convert;
mod finding;
mod hardware;
mod i2c_dev;
mod state;
mod trigger;
mod wires;

use pyo3::prelude::*;

#[pymodule]
mod _native {
    #[pymodule_export]
    use crate::{
        behaviour::Hook, board::PyBoard, chip::PyChip, finding::PyFinding, hardware::PyHardware,
        i2c_dev::Adapter, i2c_dev::PyNode, wires::Wires,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
