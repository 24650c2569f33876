//! Shared parts of the tests that cross regtwin's crates.

pub mod datasheet;
pub mod random_map;
pub mod tools;
pub mod verilog;
