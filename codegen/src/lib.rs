//! A checked map in; Rust, Verilog, C or documentation out.
//!
//! Emitters never validate and never see YAML. Their output depends on the map alone.
//!
//! This crate is internal to regtwin: its API may change in any release.

#[cfg(feature = "all")]
pub mod c;
#[cfg(feature = "all")]
pub mod diff;
mod masks;
mod numbers;
mod prose;
#[cfg(feature = "all")]
pub mod reference;
#[doc(hidden)]
pub mod route;
pub mod rust;
#[cfg(feature = "all")]
pub mod verilog;
