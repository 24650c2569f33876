//! Checked-in code may give the members of a table's entries by position, as in `When(0x01, 0x00)`.
//! These functions have the names that such code calls.

#![allow(non_snake_case)]

use super::tables::{self, Check, Kind, Port, Step};

pub const fn When(mask: u32, value: u32) -> tables::When {
    tables::When { mask, value }
}

pub const fn Route(operations: u8, when: tables::When, kind: Kind) -> tables::Route {
    tables::Route {
        operations,
        when,
        kind,
    }
}

pub const fn Rule(
    first: u16,
    last: u16,
    operations: u8,
    pointer_flags: u16,
    when: tables::When,
    step: Step,
) -> tables::Rule {
    tables::Rule {
        first,
        last,
        operations,
        pointer_flags,
        when,
        step,
    }
}

pub const fn Item(port: &'static Port, element: u16) -> tables::Item {
    tables::Item { port, element }
}

impl Step {
    pub const fn Increment(wrap_after: u16, wrap_to: u16) -> Self {
        Self::Next {
            wrap_after,
            wrap_to,
        }
    }
}

impl Check {
    pub const fn Crc(polynomial: u8, initial: u8, every: u8) -> Self {
        Self::Crc8 {
            polynomial,
            initial,
            every,
        }
    }
}
