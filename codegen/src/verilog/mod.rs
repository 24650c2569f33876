//! The Verilog emitter: an I2C slave that follows `docs/semantics.md`.

mod keywords;
mod ports;

pub use ports::{Port, Role, module_name, ports};
