//! Shared parts of the tests that cross regtwin's crates.

pub mod datasheet;
pub mod map_yaml;
pub mod maps;
pub mod random_map;
pub mod tools;
pub mod user_crate;
pub mod verilog;

/// The Rust examples of these pages run as tests.
#[cfg(doctest)]
mod pages {
    #[doc = include_str!("../../docs/guides/firmware-tests.md")]
    struct FirmwareTests;
    #[doc = include_str!("../../docs/guides/behaviour.md")]
    struct Behaviour;
    #[doc = include_str!("../../docs/guides/rust-driver.md")]
    struct RustDriver;
    #[doc = include_str!("../../README.md")]
    struct Readme;
}
