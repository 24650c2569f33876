//! The regtwin twins as a C library, static and shared.
//!
//! `include/regtwin.h` is the interface and its documentation. There is no Rust interface: Rust
//! programs use the `regtwin` crate.
#![allow(unsafe_code, reason = "the whole crate is an FFI boundary")]

mod bench;
mod boundary;
mod bus;
mod lifetime;
mod registers;
mod reports;
mod time;
