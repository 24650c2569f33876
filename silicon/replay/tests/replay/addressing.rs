//! Busy times, check bytes, banks and the other keys of docs/reference/addressing.md; and folded mismatches.

use regtwin_map::Map;
use regtwin_replay::StartingState;

use crate::wave::Wave;
use crate::{replay, replay_file};

/// A chip at 0x50, with further keys for the device.
fn chip(device: &str, registers: &[&str]) -> Map {
    let yaml = format!(
        "format: 1\ndevice: {{name: CHIP, address: 0x50, {device}}}\nregisters:\n  {}\n",
        registers.join("\n  ")
    );
    let checked = regtwin_map::parse("chip", yaml.as_bytes());
    checked.unwrap_or_else(|error| panic!("{error}")).map
}

const PLAIN: &str = "A: {address: 0, reset: 0, fields: {A: {bits: 7:0, access: rw}}}";
const SINGLE: &str = "burst: single, undefined: nack";

#[test]
fn silicon_may_be_ready_before_the_busy_time_ends_but_not_after() {
    let eeprom = chip(SINGLE, &[&PLAIN.replace("reset: 0", "reset: 0, busy: 5ms")]);
    let after_write = |rest: &str| replay(&eeprom, &format!("S A0 00 11 {rest}"));
    after_write("P +1 S A0- S A0- P +2 S A0 00 S A1 11- P")
        .agrees()
        .bits([8, 0, 0]);
    after_write("P +6 S A0- P").differs(1);
    after_write("P S A0 P S A0- P").differs(1);
    // It begins with the STOP, and not with a repeated START.
    after_write("S A0- P").differs(1);
    // A capture may begin within one.
    replay(&eeprom, "S A0- P +4 S A0- P +2 S A0- P").differs(1);
}

#[test]
fn a_check_byte_must_fit_what_silicon_sent() {
    let word = "T: {address: 0, width: 16, byte_order: big, fields: {T: {bits: 15:0, access: ro}}}";
    let crc = format!("{SINGLE}, check: {{polynomial: 0x31, initial: 0xFF, every: 2}}");
    // The example in Sensirion's datasheets.
    let sensor = chip(&crc, &[word]);
    replay(&sensor, "S A0 00 S A1 BE EF 92- P")
        .agrees()
        .bits([8, 0, 16]);
    replay(&sensor, "S A0 00 S A1 BE EF 93- P")
        .differs(1)
        .says("a check byte");
    // A PEC covers the pointer too; this one is from crcmod's `crc-8`.
    let smbus = chip(&format!("{SINGLE}, check: pec"), &[word]);
    replay(&smbus, "S A0 00 S A1 BE EF CA- P").agrees();
    replay(&smbus, "S A0 00 P S A1 BE EF CA- P").differs(1);
}

#[test]
fn a_bank_chosen_before_the_capture_is_found() {
    let id = |name: &str, bank: u8| {
        format!(
            "{name}: {{address: 0, when: {{BANK: {bank}}}, \
             fields: {{{name}: {{bits: 7:0, access: const, reset: 0x1{bank}}}}}}}"
        )
    };
    let control = "C: {address: 1, reset: 0, fields: {BANK: {bits: 0, access: rw}}}";
    let banked = chip(SINGLE, &[&id("X", 0), &id("Y", 1), control]);
    replay(&banked, "S A0 00 S A1 10- P").agrees();
    replay(&banked, "S A0 00 S A1 11- P")
        .agrees()
        .says("only if BANK was 1");
    replay(&banked, "S A0 00 S A1 10- P S A1 11- P").differs(1);
    replay(&banked, "S A0 01 S A1 00- P S A0 00 S A1 11- P").differs(1);
}

#[test]
fn what_the_map_leaves_open_is_not_compared() {
    let serial = "N: {address: 1, fields: {N: {bits: 7:0, access: const, reset: unknown}}}";
    let open = chip("burst: single, undefined: any", &[PLAIN, serial]);
    replay(&open, "S A0 09- P S A0 09 S A1 42- P")
        .agrees()
        .bits([0, 0, 8]);
    replay(&open, "S A0 01 S A1 42- P S A1 42- P")
        .agrees()
        .bits([8, 8, 0]);
    replay(&open, "S A0 01 S A1 42- P S A1 43- P").differs(1);
}

#[test]
fn an_alias_that_sets_bits_defines_only_those() {
    let aliased = PLAIN.replace("reset: 0", "reset: 0, aliases: [{address: 1, write: set}]");
    let port = chip(SINGLE, &[&aliased]);
    replay(&port, "S A0 01 03 P S A0 00 S A1 F3- P")
        .agrees()
        .bits([2, 6, 0]);
    replay(&port, "S A0 01 03 P S A0 00 S A1 F1- P").differs(1);
}

#[test]
fn the_pointer_may_be_absent_or_cleared_by_a_stop() {
    let bare = chip(&format!("{SINGLE}, pointer: none"), &[PLAIN]);
    replay(&bare, "S A1 05- P S A0 07 P S A1 07- P")
        .agrees()
        .bits([8, 8, 0]);
    let other = "B: {address: 1, fields: {B: {bits: 7:0, access: const, reset: 0x77}}}";
    let cleared = chip(
        &format!("{SINGLE}, pointer_rest: {{stop: zero}}"),
        &[PLAIN, other],
    );
    replay(&cleared, "S A0 00 11 P S A0 01 S A1 77- P S A1 11- P")
        .agrees()
        .bits([16, 0, 0]);
}

#[test]
fn a_summary_folds_repeated_mismatches() {
    let polls = Wave::of(&"S A0- P ".repeat(500)).csv();
    let folded = replay_file(
        StartingState::default(),
        &chip(SINGLE, &[PLAIN]),
        &polls,
        true,
    )
    .differs(500)
    .says("497 more like: silicon NACKed address 0x50");
    assert_eq!(folded.text.matches("MISMATCH").count(), 3);
}
