//! How a driver reaches registers that take more than a pointer and a few bytes: banks, aliases,
//! commands, blocks, check bytes, and runs of registers.
//!
//! | Word | Meaning |
//! |---|---|
//! | Operation | What a transfer does to a register: [`READ`], [`STORE`], [`SET`] or [`CLEAR`] |
//! | Selector | A field that chooses a bank or a burst rule, or opens a lock, such as a page number |
//! | Mode word | The codes of all selectors side by side in one `u32`, called `modes` in the code |
//! | Route | An address of a register, for some operations, while the mode word passes a test |
//! | Burst rule | Where the chip's pointer goes after an address |
//! | Guard | A condition that the driver tests but never makes true: a mode of the chip, or a write lock |
//! | Trait | A fact that limits how a register may be transferred, such as [`CONSUMED`] |
//! | Command | An address that fires as soon as the pointer names it, and takes no data |
//! | Block | An array whose elements follow each other at one address |
//! | Span | The registers of one transaction, in the order of the bus |
//!
//! Take a register at 0x10 in bank 1. Its routes are "at 0x10 while BANK is 1" and "BANK may be set
//! to 1". To read it, `link` reads BANK, writes 1 there if it holds another code, and has `transfer`
//! lay out the pointer and data bytes of the read.
//!
//! The generator works out the `tables` from the map. `transfer.h` and `link.h` do the same in C.
//! Checked-in code holds tables, so what it names must keep compiling: `positional` has its other
//! spellings, and only a type with a default can gain members.

mod guard;
mod link;
mod pages;
mod positional;
mod tables;
mod transfer;

pub use link::{embedded_hal, embedded_hal_async};
pub use positional::{Item, Route, Rule, When};
pub(crate) use tables::AddressingState;
pub use tables::{
    Addressing, BLIND, BYTEWISE, CLEAR, CLEARS, COMMAND, CONSUMED, Check, Item, Kind, LOCKED,
    NO_STORE, PAGED, Port, READ, RegisterGuard, Route, Rule, SET, SETS, SPLIT_READ, SPLIT_WRITE,
    STEERS, STORE, Selector, Source, Step, TEARS, When,
};
