//! The generated, reference and example slaves under an asynchronous master, on Icarus.
//!
//! The master keeps to the least times of the I2C timing table. `benches/asynchronous.v` also holds
//! each slave to 300 ns of data hold time and to the data valid time.

use std::fs;

use regtwin_codegen::verilog::emit;
use regtwin_tests::tools::root;

use super::simulation::bench;
use super::{map, seeded};

fn generated() -> String {
    format!("`define GENERATED\n{}", emit(&map("gd30ws8663")))
}

fn files(folder: &str, names: &[&str]) -> String {
    let read = |name| fs::read_to_string(root().join(folder).join(name)).unwrap();
    names.iter().map(read).collect()
}

fn reference() -> String {
    files("cosim/rtl", &["gd30ws8663.v", "gd30ws8663_bus.v"])
}

fn example() -> String {
    let names = ["include/fan_regs.svh", "i2c_target.sv", "fan_ctrl.sv"];
    let text = files("examples/rtl", &names).replace("`include \"fan_regs.svh\"", "");
    format!("`define EXAMPLE\n{text}")
}

/// Each run takes about the same number of clocks.
fn verdict(verilog: &str, hz: u32, options: &str) -> String {
    let rounds = (200_000_000 / hz).clamp(2, 25);
    let options = format!("CLK_HZ={hz} ROUNDS={rounds} {options}");
    bench(
        "asynchronous",
        verilog,
        &options.split_whitespace().collect::<Vec<_>>(),
    )
}

#[track_caller]
fn works(verilog: &str, hz: u32, options: &str) {
    assert_eq!(verdict(verilog, hz, options), "PASS", "{hz} Hz {options}");
}

#[track_caller]
fn fails(verilog: &str, hz: u32, options: &str) {
    assert!(verdict(verilog, hz, options).starts_with("FAIL"));
}

/// Below 12 MHz, too few samples lie between 300 ns and 600 ns to leave room for a spike.
const SPIKES_BELOW_12_MHZ: &str = "SPIKES=1 SKEW=199 START_HOLD=626";

#[test]
fn the_generated_slave_bridges_the_falling_edge_and_ignores_spikes() {
    let rtl = generated();
    for khz in [8_000, 8_890, 10_000, 11_059] {
        works(&rtl, khz * 1000, "");
        works(&rtl, khz * 1000, SPIKES_BELOW_12_MHZ);
    }
    for mhz in [12, 16, 20, 25, 50, 100] {
        works(&rtl, mhz * 1_000_000, "SPIKES=1");
    }
}

#[test]
fn the_generated_slave_does_so_in_standard_mode_from_2_mhz() {
    works(&generated(), 2_000_000, "STANDARD=1");
    works(&generated(), 7_372_800, "STANDARD=1");
}

#[test]
fn the_generated_slave_does_so_in_fast_mode_plus_from_20_mhz() {
    let rtl = generated();
    for khz in [20_000, 24_576, 33_333] {
        works(&rtl, khz * 1000, "PLUS=1");
    }
    for mhz in [50, 100] {
        works(&rtl, mhz * 1_000_000, "PLUS=1 SPIKES=1");
    }
    let for_fast_mode = seeded(&rtl, ".FAST_PLUS(FAST_PLUS)", ".FAST_PLUS(0)");
    fails(&for_fast_mode, 50_000_000, "PLUS=1");
}

#[test]
fn the_reference_bridges_the_falling_edge_and_ignores_spikes() {
    works(&reference(), 8_000_000, "");
    works(&reference(), 8_000_000, SPIKES_BELOW_12_MHZ);
}

#[test]
fn the_example_bridges_the_falling_edge_and_ignores_spikes() {
    works(&example(), 12_000_000, "SPIKES=1");
}

#[test]
fn a_window_that_is_one_sample_short_loses_writes() {
    let short = seeded(&generated(), "= STEADY - 2;", "= STEADY - 3;");
    fails(&short, 8_000_000, "");
    let short = reference().replace("sda_seen[4:3]", "sda_seen[3:2]");
    fails(&short, 8_000_000, "");
    let short = example().replace("sda_levels[6:5]", "sda_levels[4:3]");
    fails(&short, 12_000_000, "");
}

#[test]
fn data_that_moves_too_soon_or_too_late_is_noticed() {
    let soon = seeded(&generated(), "EDGE > 4 ? EDGE - 4 : 0", "0");
    assert!(verdict(&soon, 50_000_000, "").contains("SDA moved"));
    assert!(verdict(&generated(), 4_000_000, "START_HOLD=4000 HIGH=4000").contains("SDA moved"));
}

#[test]
fn a_filter_sized_for_a_slower_clock_lets_spikes_through() {
    let rtl = seeded(&generated(), "CLK_HZ / 20000000 + 1", "1");
    fails(&rtl, 100_000_000, "SKEW=0 SPIKES=1");
}
