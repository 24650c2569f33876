//! The engine's tables as a constant expression. Members that have their default are left out.

use proc_macro2::TokenStream;
use quote::quote;
use regtwin_map::tables::{
    Bits, Burst, Check, Direction, Domain, Feed, Fifo, Habits, Lock, Register, Reset, Rest,
    Snapshot, Span, Start, Step, Tables, Test, Undefined, Watchdog, Window, WriteKind,
};

use super::token::{hex, ident, number};

pub fn tokens(tables: &Tables<'_>) -> TokenStream {
    tables.constant()
}

trait Constant {
    fn constant(&self) -> TokenStream;
}

/// Each struct is taken apart without `..`, so a new member cannot be forgotten here.
macro_rules! structs {
    ($($name:ident $(<$life:lifetime>)? { $($member:ident),* })*) => {$(
        impl Constant for $name $(<$life>)? {
            fn constant(&self) -> TokenStream {
                let $name { $($member),* } = self;
                let members = [$((*$member != $name::DEFAULT.$member).then(|| {
                    let value = $member.constant();
                    quote!($member: #value,)
                })),*];
                quote!($name { #(#members)* ..$name::DEFAULT })
            }
        }
    )*};
}

structs! {
    Tables<'_> {
        address, address_field, pointer_bytes, pointer_mask, byte_addressed, undefined, habits, check,
        step, bursts, registers, windows, index, tests, test_ranges, ranges, locks, fifos, domains,
        resets, sampled_at_start, watchdog, periods, words
    }
    Register {
        address, stride, count, bytes, little_endian, snapshot, byte_writes, word, words,
        conditions_at, unknown_at, sample_at, sample_unknown_at, reset, unknown, stored, hidden,
        pulse, live, latched, cleared_by_hardware, cleared_by_read, cleared_by_one, cleared_by_zero,
        inputs, reserved, masking, locks, fifo, busy_micros
    }
    Window { register, first, last, furthest, stride, direction, write, when }
    Burst { first, last, direction, register, pointer_bits, when, step }
    Habits { after_write, after_read, stop_clears_pointer, takes_on_rise, reads_ahead }
    Fifo { word, depth, overwrites, count, overflow }
    Domain { resets, key, key_ranges, by_watchdog, by_hardware, stops_watchdog }
    Watchdog { period, kick, feed, fault, status, faulted_at_power_on, start, paused_while }
}

macro_rules! pairs {
    ($($name:ident)*) => {$(
        impl Constant for $name {
            fn constant(&self) -> TokenStream {
                let (first, second) = (self.0.constant(), self.1.constant());
                quote!($name(#first, #second))
            }
        }
    )*};
}

pairs!(Bits Lock Reset Span Test);

/// Enums that hold only numbers, whose `Debug` text is the variant as Rust spells it.
macro_rules! enums {
    ($($name:ident)*) => {$(
        impl Constant for $name {
            fn constant(&self) -> TokenStream {
                let variant: TokenStream = format!("{self:?}").parse().expect("a variant is Rust");
                let name = ident(stringify!($name));
                quote!(#name::#variant)
            }
        }
    )*};
}

enums!(Check Direction Feed Rest Snapshot Start Step Undefined WriteKind);

macro_rules! numbers {
    ($($name:ident: $literal:ident),*) => {$(
        impl Constant for $name {
            fn constant(&self) -> TokenStream {
                let literal = $literal(*self);
                quote!(#literal)
            }
        }
    )*};
}

numbers!(u8: number, u16: number, u32: number, u64: hex);

impl Constant for bool {
    fn constant(&self) -> TokenStream {
        quote!(#self)
    }
}

impl<T: Constant> Constant for Option<T> {
    fn constant(&self) -> TokenStream {
        let value = self.as_ref().map(T::constant);
        value.map_or(quote!(None), |value| quote!(Some(#value)))
    }
}

impl<A: Constant, B: Constant> Constant for (A, B) {
    fn constant(&self) -> TokenStream {
        let (first, second) = (self.0.constant(), self.1.constant());
        quote!((#first, #second))
    }
}

impl<T: Constant> Constant for &[T] {
    fn constant(&self) -> TokenStream {
        let entries = self.iter().map(T::constant);
        quote!(&[#(#entries),*])
    }
}
