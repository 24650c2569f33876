//! The pins, on Icarus, under masters that share nothing with regtwin's bench.

use std::process::Command;

use regtwin_codegen::verilog::emit;
use regtwin_tests::tools::{attempt, run};
use regtwin_tests::verilog::Source;

use super::{here, map, seeded};

/// Runs one of `benches/` and gives its verdict.
pub fn bench(name: &str, verilog: &str, parameters: &[&str]) -> String {
    let source = Source::new(verilog);
    let mut build = Command::new("iverilog");
    build
        .current_dir(source.folder())
        .args(["-g2012", "-I"])
        .arg(here("benches"));
    build.args(parameters.iter().map(|p| format!("-Pbench.{p}")));
    run(build
        .arg(source.path())
        .arg(here(&format!("benches/{name}.v"))));
    run(Command::new("vvp").arg(source.folder().join("a.out")))
        .trim()
        .to_owned()
}

fn gd30ws8663() -> String {
    emit(&map("gd30ws8663"))
}

#[test]
fn the_lines_are_taken_as_they_are_when_reset_ends() {
    assert_eq!(bench("power_on", &gd30ws8663(), &[]), "PASS");
    let assumes_idle = seeded(&gd30ws8663(), "level  <= window[0];", "level <= 1'b1;");
    assert!(bench("power_on", &assumes_idle, &[]).starts_with("FAIL"));
}

#[test]
fn the_largest_array_simulates() {
    assert_eq!(bench("memory", &emit(&map("memory")), &[]), "PASS");
}

#[test]
fn fifos_reach_the_hardware_at_another_bus_address() {
    let verilog = emit(&map("queues"));
    assert_eq!(bench("queues", &verilog, &[]), "PASS");
    let stuck = seeded(&verilog, "_pop_sent = sent_pop", "_pop_sent = 1'b0");
    assert!(bench("queues", &stuck, &[]).starts_with("FAIL"));
}

fn cocotb(verilog: &str, tests: &str) -> (bool, String) {
    let source = Source::new(verilog);
    let mut python = Command::new("python3");
    python
        .env("PYTHONDONTWRITEBYTECODE", "1")
        .env("COCOTB_TEST_FILTER", tests);
    attempt(
        python
            .arg(here("benches/test_gd30ws8663.py"))
            .arg(source.path()),
    )
}

#[test]
fn cocotbext_i2c_gets_the_answers_in_the_datasheet() {
    let (passed, log) = cocotb(&gd30ws8663(), ".*");
    let hint = "this test needs cocotb and cocotbext-i2c; `make test` installs them";
    assert!(passed && log.contains("TESTS=7 PASS=7"), "{hint}\n{log}");
}

#[test]
fn cocotbext_i2c_notices_a_wrong_power_on_value() {
    let wrong = seeded(&gd30ws8663(), "icc <= 6'h0F", "icc <= 6'h1F");
    let (passed, log) = cocotb(&wrong, "power_on_values");
    assert!(!passed && log.contains("TESTS=1 PASS=0 FAIL=1"), "{log}");
}
