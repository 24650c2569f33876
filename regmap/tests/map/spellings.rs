//! What datasheets print reads as the same map as its plain form.

use pretty_assertions::assert_eq;

use crate::{HEAD, errors, read, with_fields};

#[test]
fn bits_access_and_reserved_names() {
    let printed = "A: {bits: 7-6, access: R}, B: {bits: B5, access: R/W, reset: 1b}, \
        C: {bits: D4, access: RW1C, reset: 1'b1}, RESERVED: {bits: 3, access: reserved}, \
        M: {bits: 2..1, access: R, values: {00b: Off, 01b: Reserved, 10b: Reserved, 11b: On}}, \
        RESERVED: {bits: [0], access: RSVD}";
    let plain = "A: {bits: 7:6, access: ro}, B: {bits: 5, access: rw, reset: 1}, \
        C: {bits: 4, access: w1c, reset: 1}, RESERVED_3: {bits: 3, access: reserved}, \
        M: {bits: 2:1, access: ro, values: {0: Off, 1: Reserved, 2: ReservedCode2, 3: On}}, \
        RESERVED_0: {bits: 0, access: reserved}";
    assert_eq!(read(with_fields(printed)), read(with_fields(plain)));
}

fn with_register(keys: &str) -> String {
    format!("{HEAD}resets: {{S: {{hardware: true}}}}\nregisters: {{R: {{address: 0, {keys}}}}}")
}

#[test]
fn a_register_without_fields_is_one_field() {
    let keys = "access: rw, step: 2mV, max: 0.4V, reset: 8mV, reset_by: S";
    let plain = format!("fields: {{R: {{bits: 7:0, {keys}}}}}");
    assert_eq!(read(with_register(keys)), read(with_register(&plain)));
    let both = with_register("step: 2mV, fields: {F: {bits: 0, access: ro}}");
    assert!(errors(both).contains("belongs to one of them"));
}

#[test]
fn fields_inherit_access_and_reset_domains() {
    let short = "access: rw, reset: 0, reset_by: [S], fields: {A: {bits: 0}, \
        B: {bits: 1, access: ro}, C: {bits: 2, reset_by: []}}";
    let plain = "reset: 0, fields: {A: {bits: 0, access: rw, reset_by: S}, \
        B: {bits: 1, access: ro}, C: {bits: 2, access: rw}}";
    assert_eq!(read(with_register(short)), read(with_register(plain)));
}
