//! Legal habits pass once the map says them, and slaves of unlike styles pass as they are.

use pretty_assertions::assert_eq;
use regtwin_cosim::{Design, Map, Report, Rule, Testbench, load_map};

use crate::{assert_says, test_map};

// The bits of the inputs of habits.v.
pub const STOP_CLEARS: u64 = 1;
const STAYS_ON_LAST: u64 = 1 << 1;
const STAYS_ON_NACK: u64 = 1 << 2;
const NO_RESET: u64 = 1 << 3;
const INIT_ONLY: u64 = 1 << 4;
const ALIASES: u64 = 1 << 5;
const NO_POINTER: u64 = 1 << 6;
pub const ON_RISE: u64 = 1 << 7;
pub const NO_FILTER: u64 = 1 << 8;
pub const WRONG_RESET: u64 = 1;
pub const STUCK_BIT: u64 = 1 << 1;
pub const LATE_SDA: u64 = 1 << 2;
pub const SECOND_ADDRESS: u64 = 1 << 3;
pub const LOCKS: u64 = 1 << 4;

fn bench_of(map: &Map, design: Design) -> Testbench {
    Testbench::new(map).rtl(design).quick().transactions(300)
}

fn slave(habits: u64, bugs: u64) -> Design {
    let design = Design::new().file("tests/rtl/habits.v");
    design.tie("habits", habits).tie("bugs", bugs)
}

pub fn bench(habits: u64, bugs: u64) -> Testbench {
    bench_of(&test_map("four"), slave(habits, bugs))
}

/// four.yaml with the keys that a report suggests.
fn with_keys(keys: &str) -> Map {
    let mut text = std::fs::read_to_string("tests/maps/four.yaml").unwrap();
    if keys.contains("burst:") {
        text = text.replace("burst: increment, ", "");
    }
    text = match keys {
        "reset: unknown" => text.replace("reset: 0x", "reset: unknown, description: was 0x"),
        _ => text.replace("undefined: 0", &format!("undefined: 0, {keys}")),
    };
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, text).unwrap();
    load_map(file.path()).unwrap()
}

#[test]
fn each_habit_gets_its_key_suggested_and_passes_with_it() {
    for (habit, keys) in [
        (STOP_CLEARS, "pointer_rest: {stop: zero}"),
        (STAYS_ON_LAST, "pointer_rest: {write: last}"),
        (STAYS_ON_NACK, "pointer_rest: {read: last}"),
        (
            STOP_CLEARS | STAYS_ON_LAST,
            "pointer_rest: {write: last, stop: zero}",
        ),
        (NO_RESET, "reset: unknown"),
        (ALIASES, "pointer_mask: 0x03"),
        (NO_POINTER, "pointer: none, burst: hold"),
        (ON_RISE, "commit_point: rise"),
    ] {
        let failure = bench(habit, 0).run().unwrap().failure.expect(keys);
        assert_eq!(failure.suggestion.as_deref(), Some(keys), "{failure}");
        let map = with_keys(keys);
        bench_of(&map, slave(habit, 0))
            .run()
            .unwrap()
            .assert_passed();
        // The key is checked, not skipped.
        let plain = bench_of(&map, slave(0, 0)).run().unwrap();
        assert_eq!(plain.passed, habit == NO_RESET, "{keys}");
    }
}

#[test]
fn a_real_bug_gets_no_key() {
    for bug in [WRONG_RESET, STUCK_BIT, SECOND_ADDRESS] {
        let failure = bench(0, bug).run().unwrap().failure.unwrap();
        assert_eq!(failure.suggestion, None, "{failure}");
    }
}

#[test]
fn power_on_restores_initial_values() {
    bench(INIT_ONLY, 0).run().unwrap().assert_passed();
}

#[test]
fn a_slave_that_scl_clocks_passes_on_the_bits_of_a_pad_ring() {
    let pins = [
        ("clk", "none"),
        ("scl", "pads[2]"),
        ("sda", "pads[3]"),
        ("alpha", "shown[7:0]"),
        ("beta", "shown[15:8]"),
    ];
    let design = Design::new().file("tests/rtl/scl_clocked.v");
    let design = pins
        .iter()
        .fold(design, |d, (role, name)| d.port(*role, *name));
    let bench = bench_of(&test_map("four"), design.clone()).waive(Rule::Spikes, "no clock");
    let report = bench.run().unwrap();
    report.assert_passed();
    assert_says(
        &report,
        "2 output ports that RTL `scl_clocked` lacks: gamma, delta",
    );
    assert_says(&report, "it has no clock");
    for (bits, says) in [("pads[0]", "has bits 4 to 1"), ("pads[4:3]", "has taken")] {
        let wrong = bench_of(&test_map("four"), design.clone().port("gamma", bits));
        assert_says(wrong.run().unwrap_err(), says);
    }
}

fn figures(report: &Report) -> Vec<u64> {
    let rows = report.timing[0].rows.iter();
    rows.map(|row| row.measured).collect()
}

#[test]
fn a_bridge_that_stretches_passes_fast_mode_plus_if_its_clock_is_fast_enough() {
    let pins = [
        ("scl", "uio_in[2]"),
        ("sda_i", "uio_in[1]"),
        ("scl_oe", "uio_oe[2]"),
        ("sda_oe", "uio_oe[1]"),
        ("sda_o", "uio_out[1]"),
    ];
    let design = Design::new().file("tests/rtl/bridge.sv");
    let design = pins
        .iter()
        .fold(design, |d, (role, name)| d.port(*role, *name));
    let bench = |hz| bench_of(&test_map("four"), design.clone().clock_hz(hz));
    let report = bench(20_000_000)
        .fast_mode_plus()
        .strict_timing()
        .run()
        .unwrap();
    report.assert_passed();
    // In clocks of 50 ns: five to answer, three of delay on SDA, and a filter of one.
    assert_eq!(figures(&report)[..3], [250, 150, 50]);
    bench(10_000_000)
        .strict_timing()
        .run()
        .unwrap()
        .assert_passed();
    assert!(!bench(10_000_000).fast_mode_plus().run().unwrap().passed);
}

#[test]
fn a_falling_edge_that_is_not_bridged_warns_or_fails() {
    let report = bench(0, 0).only("timing").run().unwrap();
    report.assert_passed();
    // In clocks of 125 ns: five to answer, and a filter of one.
    assert_eq!(figures(&report)[..3], [625, 0, 125]);
    assert_says(&report.warnings[0], "bridges 0 ns of SCL's falling edge");
    let strict = || bench(0, 0).only("timing").strict_timing();
    assert_eq!(
        strict().run().unwrap().failure.unwrap().rule,
        Some(Rule::FallingEdge)
    );
    let waived = strict()
        .waive(Rule::FallingEdge, "fast edges")
        .run()
        .unwrap();
    assert!(waived.passed && waived.warnings.is_empty() && waived.waivers[0].cases == 1);
    assert_eq!(
        figures(&bench(NO_FILTER, LATE_SDA).run().unwrap())[..3],
        [1_000, 0, 0]
    );
}
