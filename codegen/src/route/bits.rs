//! The bit masks in the drivers' tables. The Rust and the C runtime define them with the same values,
//! and `host/src/route/tables.rs` says what each means.

// What a transfer does to a register.
pub const READ: u8 = 1;
pub const STORE: u8 = 2;
pub const SET: u8 = 4;
pub const CLEAR: u8 = 8;

// The traits of a register.
pub const CONSUMED: u16 = 0x01;
pub const STEERS: u16 = 0x02;
pub const SPLIT_READ: u16 = 0x04;
pub const SPLIT_WRITE: u16 = 0x08;
pub const TEARS: u16 = 0x10;
pub const BYTEWISE: u16 = 0x20;
pub const BLIND: u16 = 0x40;
pub const SETS: u16 = 0x80;
pub const CLEARS: u16 = 0x100;
pub const NO_STORE: u16 = 0x200;
pub const COMMAND: u16 = 0x400;
pub const PAGED: u16 = 0x1000;
pub const LOCKED: u16 = 0x2000;
