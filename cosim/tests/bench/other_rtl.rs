//! RTL that looks nothing like ours from outside.

use regtwin_cosim::{Design, Player, Testbench};

use crate::{assert_says, gd30ws8663};

/// Inout pins, active-high reset, 12 MHz, a stretched clock, no tick, no outputs, and status bits
/// that are not at their power-on values. `fault` is one input under another name.
const BARE: &str = "
module bare (input logic clock, reset, fault, inout wire i2c_scl, i2c_sda);
    logic pull, scl_was, scl_now;
    logic [6:0] stretch;
    gd30ws8663 core (
        .clk(clock), .rst_n(!reset), .scl(i2c_scl), .sda_i(i2c_sda), .sda_oe(pull), .tick(1'b0),
        .chg_stat(2'd1), .ppm_stat(1'b1), .pg_stat(1'b1), .therm_stat(1'b0), .ntc_state(2'd1),
        .vbus_fault(1'b1), .them_sd(fault), .bat_fault(1'b0), .stmr_fault(1'b0),
        .fet_dis_clear(1'b0), .cold_reset_clear(1'b0)
    );
    always_ff @(posedge clock)
        if (reset) stretch <= 0;
        else if (core.bus.byte_ends) stretch <= 100;
        else if (stretch != 0) stretch <= stretch - 1;
    assign i2c_sda = pull && stretch < 10 ? 1'b0 : 1'bz;
    assign i2c_scl = stretch != 0 ? 1'b0 : 1'bz;
endmodule";

fn bare() -> Design {
    Design::new()
        .source("bare.sv", BARE)
        .source("top.v", include_str!("../../rtl/gd30ws8663.v"))
        .source("bus.v", include_str!("../../rtl/gd30ws8663_bus.v"))
        .top("bare")
        .port("them_sd", "fault")
        .clock_hz(12_000_000)
}

#[test]
fn what_it_lacks_is_listed_and_causes_no_mismatch() {
    let report = Testbench::new(&gd30ws8663())
        .rtl(bare())
        .quick()
        .run()
        .unwrap();
    report.assert_passed();
    assert!(report.suites.iter().all(|suite| suite.name != "watchdog"));
    assert_says(
        &report,
        "not checked: the watchdog and what it resets: the RTL lacks `tick`",
    );
    assert_says(&report, "not checked: the bits of CHG_STAT");
    assert_says(&report, "not checked: what hardware does to FET_DIS");
    assert_says(&report, "not checked: 47 output ports");
    assert_says(report.junit(), "<skipped message=\"the bits of PG_STAT");
    let tallies = report.coverage.unwrap().map;
    let holes = tallies
        .iter()
        .flat_map(|tally| &tally.holes)
        .cloned()
        .collect::<Vec<_>>()
        .join("\n");
    assert_says(&holes, "PG_STAT at code 0");
    assert_says(&holes, "ICC reset by WTD");
    assert!(!holes.contains("THEM_SD cleared"), "{holes}");
}

#[test]
fn it_is_still_held_to_the_rest_of_the_map() {
    let mut map = gd30ws8663();
    map.registers[8].fields[1].reset = 1;
    let failure = Testbench::new(&map)
        .rtl(bare())
        .quick()
        .run()
        .unwrap()
        .failure
        .unwrap();
    assert_eq!(failure.field.as_deref(), Some("NO_IN_ILIM"));
    assert_eq!(failure.scenario, "read REG08H == 0x40/0xE0\n");
}

#[test]
fn standard_mode_leaves_out_fast_mode_and_says_so() {
    let bench = Testbench::new(&gd30ws8663())
        .rtl(bare().clock_hz(2_000_000))
        .quick()
        .transactions(200);
    assert!(!bench.run().unwrap().passed);
    let report = bench.standard_mode().run().unwrap();
    report.assert_passed();
    assert_says(&report, "not checked: 400 kHz and spikes");
}

#[test]
fn a_scenario_may_look_at_any_field_but_drive_only_ports() {
    let player = Player::rtl(&gd30ws8663(), bare());
    let text = "drive THEM_SD 1\ndrive THEM_SD 0\nexpect THEM_SD == 1\nwrite 2 9\nexpect ICC == 9\n\
                read REG09H == 0x31\nexpect THEM_SD == 0";
    player.run(text).unwrap().assert_passed();
    assert_says(
        player.run("drive PG_STAT 0").unwrap_err(),
        "has no free port for PG_STAT",
    );
}

#[test]
fn a_port_that_contradicts_the_map_fails_the_run() {
    let mut map = gd30ws8663();
    map.registers[9].fields[2].access = regtwin_map::Access::ReadWrite;
    let report = Testbench::new(&map).rtl(bare()).quick().run().unwrap();
    assert!(!report.passed);
    assert_says(
        &report,
        "port `fault` of RTL `bare` is a 1-bit input, but the map makes it a 1-bit output",
    );
}

#[test]
fn line_coverage_names_the_lines_that_never_ran() {
    let bench = Testbench::new(&gd30ws8663())
        .rtl(bare())
        .quick()
        .transactions(0)
        .line_coverage();
    let lines = &bench.run().unwrap().coverage.unwrap().lines[0];
    assert!(lines.covered > lines.total / 2 && lines.covered < lines.total);
    let top = include_str!("../../rtl/gd30ws8663.v");
    let unreachable = top
        .lines()
        .position(|line| line.contains("(expire)     reg03"))
        .unwrap();
    assert_says(
        lines.holes.join("\n"),
        &format!("top.v:{}:", unreachable + 1),
    );
}
