//! Yosys proves the generated assertions, by temporal induction.

use regtwin_codegen::verilog::emit_with_assertions;
use regtwin_map::Map;
use regtwin_tests::verilog::Source;

use super::{addressing_map, map, passes, seeded};

#[test]
fn the_gd30ws8663_is_proved() {
    passes(Source::new(&emit_with_assertions(&map("gd30ws8663"))).prove());
}

#[test]
fn a_map_with_every_feature_is_proved() {
    passes(Source::new(&emit_with_assertions(&map("every_feature"))).prove());
}

#[track_caller]
fn fails(outcome: Result<(), String>) {
    let report = outcome.unwrap_err();
    assert!(report.contains("proof did fail"), "{report}");
}

#[test]
fn a_seeded_bug_fails_the_whole_proof() {
    let verilog = emit_with_assertions(&map("gd30ws8663"));
    let forgets = seeded(&verilog, "_flag_bat_fault | bat_fault", "bat_fault");
    fails(Source::new(&forgets).prove());
}

/// One class of assertions must hold by itself, and object to each bug.
#[track_caller]
fn catches(class: &str, bugs: &[(&str, &str)]) {
    let verilog = emit_with_assertions(&map("small"));
    passes(Source::new(&verilog).prove_class(class));
    for (right, wrong) in bugs {
        fails(Source::new(&seeded(&verilog, right, wrong)).prove_class(class));
    }
}

/// The whole proof holds for a map, and fails with a bug.
#[track_caller]
fn is_proved_and_notices(map: &Map, right: &str, wrong: &str) {
    let verilog = emit_with_assertions(map);
    passes(Source::new(&verilog).prove());
    fails(Source::new(&seeded(&verilog, right, wrong)).prove());
}

#[test]
fn a_write_that_passes_a_lock_fails() {
    is_proved_and_notices(&addressing_map("banks"), " && _open_trim", "");
}

#[test]
fn a_busy_time_that_is_a_millisecond_short_fails() {
    is_proved_and_notices(
        &addressing_map("commands"),
        "_busy_due <= 4'd15",
        "_busy_due <= 4'd14",
    );
}

#[test]
fn a_full_fifo_that_loses_the_wrong_entry_fails() {
    is_proved_and_notices(
        &map("queues"),
        "_pop_samples || _lost_samples",
        "_pop_samples",
    );
}

#[test]
fn a_wrong_power_on_value_or_a_missed_domain_fails() {
    let power_on = (
        "if (!rst_n) current <= 6'h0F",
        "if (!rst_n) current <= 6'h0E",
    );
    let domain = (
        "(_reset_soft || _reset_timeout) current",
        "(_reset_soft) current",
    );
    catches("reset", &[power_on, domain]);
}

#[test]
fn a_wrong_reserved_or_read_only_bit_fails() {
    let reserved = ("{3'h0, _flag_expired", "{3'h1, _flag_expired");
    let read_only = ("good, slow}", "1'b1, slow}");
    catches("read", &[reserved, read_only]);
}

#[test]
fn a_write_that_reaches_two_registers_fails() {
    catches(
        "cause",
        &[("_write && _address == 8'h00", "_write && !_address[1]")],
    );
}

#[test]
fn a_dropped_write_fails() {
    catches(
        "effect",
        &[(
            "(_write_control) current",
            "(_write_control && !tick) current",
        )],
    );
}

#[test]
fn a_fault_lost_in_the_read_that_clears_it_fails() {
    catches("fault", &[("_flag_hot <= hot", "_flag_hot <= 1'b0")]);
}

#[test]
fn an_ack_for_one_undefined_register_fails() {
    catches(
        "ack",
        &[("_bytes = 4'd0", "_bytes = {3'd0, _address == 8'h8D}")],
    );
}

#[test]
fn a_pointer_lost_at_start_fails() {
    catches(
        "bus",
        &[(
            "else if (zeroing) pointer",
            "else if (zeroing || start) pointer",
        )],
    );
}

#[test]
fn a_watchdog_that_is_a_millisecond_early_fails() {
    catches(
        "watchdog",
        &[("_watchdog_period = 7'd80", "_watchdog_period = 7'd79")],
    );
}
