//! Programs written against release d1433d2, which every later release must build and run.
//! `every.rs` is what that release generated from its `tests/maps/every.yaml`.
//!
//! Add to these files, but never change what they hold.
#![allow(deprecated)]

mod chips;
mod cosim;
#[allow(dead_code)]
#[rustfmt::skip]
mod every;
mod firmware;
