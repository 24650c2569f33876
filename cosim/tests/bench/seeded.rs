//! Seeded faults in the RTL and in the model are each caught, explained and reproduced.

use regtwin_cosim::{Design, Failure, Map, Player, Testbench};
use regtwin_map::{Access, BurstMode, Period};

use crate::{assert_says, gd30ws8663};

fn patch(text: &str, edits: &[(&str, &str)]) -> String {
    edits.iter().fold(text.to_owned(), |text, (old, new)| {
        assert_eq!(text.matches(old).count(), 1, "{old}");
        text.replace(old, new)
    })
}

/// The reference RTL with the fault of this number, or none for 0. An input chooses it, so that
/// one build serves all.
pub fn faulty(bug: u64) -> Design {
    let top = patch(
        include_str!("../../rtl/gd30ws8663.v"),
        &[
            (
                "    // Status, read as",
                "    input wire [4:0] bug, output wire scl_oe,\n    // Status, read as",
            ),
            (
                ".clk        (clk),",
                ".clk(clk), .bug(bug), .scl_oe(scl_oe),",
            ),
            (
                "read_data = reg04;",
                "read_data = reg04 ^ {3'd0, bug == 1, 4'd0};",
            ),
            ("18'd80_000", "18'd80_000 + {17'd0, bug == 2}"),
            ("(expire)     reg03", "(expire && bug != 3) reg03"),
            (
                "faults <= conditions;",
                "faults <= bug == 4 ? conditions & faults : conditions;",
            ),
            (
                "(written[7])",
                "(written[7] && !(bug == 5 && data == 8'h77))",
            ),
            (
                "(!rst_n)          reg09 <= 2'b00;",
                "(!rst_n) reg09 <= bug == 6 ? reg09 : 2'b00;",
            ),
            (
                "assign icc = reg02;",
                "assign icc = reg02 | {bug == 7, 5'd0};",
            ),
            (
                "<= {restore, kick};",
                "<= {restore, bug == 8 ? 1'b0 : kick | (bug == 9 & wd_rst)};",
            ),
            (
                "(expire) host_mode <= 1'b0;",
                "(expire) host_mode <= bug == 18;",
            ),
            (
                "|| kick ||",
                "|| kick && !(bug == 19 && data[5:0] != reg02) ||",
            ),
            (
                "(write)  host_mode",
                "(write && !(bug == 20 && written[12])) host_mode",
            ),
            (
                "(read && pointer == 4'h8)",
                "(read && (pointer == 4'h8 || bug == 21))",
            ),
            (
                "(read && pointer == 4'h9)",
                "((bug == 25 ? bus.finished : read || bug == 22 && bus.again) && pointer == 4'h9)",
            ),
        ],
    );
    let bus = patch(
        include_str!("../../rtl/gd30ws8663_bus.v"),
        &[
            ("    input  wire       clk,", "    input wire clk, input wire [4:0] bug, output wire scl_oe,"),
            ("received <= LAST_REGISTER;", "(received <= LAST_REGISTER || bug == 10 && received == 8'h8C);"),
            ("else if (stop)", "else if (stop && !(bug == 11 && state == DATA && clocks == 4'd8))"),
            ("majority(scl_raw[3:1])", "bug == 12 ? scl_raw[2] : majority(scl_raw[3:1])"),
            ("received[7:1] == address;", "(received[7:1] == address || bug == 13 && received == 0);"),
            ("pointer <= received[3:0];", "pointer <= received[3:0]; else if (bug == 23 && stop) pointer <= 0;"),
            ("scl_seen <= 6'b000000;", "scl_seen <= {6{bug == 24}}; scl_raw <= {4{bug == 24}};"),
            ("sda_seen <= 5'b00000;", "sda_seen <= {5{bug == 24}}; sda_raw <= {4{bug == 24}};"),
            (
                "        end else if (read) begin",
                "        end else if (bug == 14 && sda_oe && pointer == 4'h5) begin
        end else if (bug == 15 && scl_rose && state == DATA) begin
            sda_oe <= 1'b0;
        end else if (read) begin",
            ),
            (
                "endmodule",
                "    assign scl_oe = bug == 16 && pointer == 4'h3;
    reg sent;
    always @(posedge clk) if (byte_ends) sent <= state == SEND;
    wire finished = byte_ends && state == SEND;
    wire again = sent && ack_ends && !received[0];
    always @(posedge clk) if (rst_n && bug == 17 && write) begin $display(\"giving up\"); $finish; end
endmodule",
            ),
        ],
    );
    let design = Design::new().source("top.v", top).source("bus.v", bus);
    design.top("gd30ws8663").tie("bug", bug)
}

fn caught(bench: Testbench) -> Failure {
    let report = bench.run().unwrap();
    assert!(!report.passed, "{report}");
    report.failure.unwrap()
}

/// The scenario must be short, hold on the model, and fail on the RTL.
fn check(bug: u64, suite: &str, message: &str) -> Failure {
    let map = gd30ws8663();
    let failure = caught(Testbench::new(&map).rtl(faulty(bug)).quick());
    assert_says(&failure, message);
    assert_eq!(failure.suite, suite, "{failure}");
    assert!(failure.scenario.lines().count() <= 12, "{failure}");
    Player::model(&map)
        .run(&failure.scenario)
        .unwrap()
        .assert_passed();
    let run = |bug| {
        Player::rtl(&map, faulty(bug))
            .seed(failure.seed)
            .run(&failure.scenario)
            .unwrap()
    };
    assert!(!run(bug).passed, "{failure}");
    run(0).assert_passed();
    failure
}

#[test]
fn without_a_fault_it_passes() {
    Testbench::new(&gd30ws8663())
        .rtl(faulty(0))
        .quick()
        .run()
        .unwrap()
        .assert_passed();
}

#[test]
fn a_wrong_bit_is_named_with_its_register_field_time_and_values() {
    let failure = check(
        1,
        "power-on",
        "REG04H (0x04), bit 4, field VBAT_REG: the model sends 0",
    );
    assert_eq!(failure.scenario, "read REG04H == 0xA3\n");
    assert_says(&failure, "expected 0xA3, found 0xB3");
    assert_says(
        &failure,
        "VBAT_REG [7:2]: expected 40 (4.2 V), found 44 (4.26 V)",
    );
    assert_eq!(
        (failure.bit, failure.expected, failure.found),
        (Some(4), Some(0), Some(1))
    );
    // Bit 4 is the 32nd clock of 2.5 µs, and reset and the STARTs take less than 12 µs more.
    assert!((80_000..92_000).contains(&failure.time_ns), "{failure}");

    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("failure.vcd");
    assert!(failure.write_waveform(&path).unwrap());
    let waveform = std::fs::read_to_string(path).unwrap();
    for signal in [" scl ", " sda ", " model_sda ", " reg04 "] {
        assert_says(&waveform, signal);
    }
}

#[test]
fn faults_in_registers_and_resets_are_caught() {
    check(
        2,
        "watchdog",
        "80000 ms of `tick`\n  the model's watchdog has expired",
    );
    check(3, "resets", "REG03H");
    check(5, "values", "REG07H");
    check(6, "power-on", "EN_SHIPPING_DGL");
}

#[test]
fn faults_in_what_starts_stops_and_kicks_the_watchdog_are_caught() {
    for bug in 18..=21 {
        check(bug, "watchdog", "the model's watchdog");
    }
}

#[test]
fn a_fault_that_a_further_byte_clears_is_caught() {
    check(22, "races", "field VBUS_FAULT");
}

#[test]
fn a_failure_names_the_rule_that_it_depends_on() {
    let late_clear = caught(
        Testbench::new(&gd30ws8663())
            .rtl(faulty(25))
            .quick()
            .skip("races"),
    );
    assert_says(late_clear, "rule: a read clears its flags");
    check(4, "races", "rule: a register is sampled and cleared once");
    check(11, "interruptions", "rule: a byte is taken when SCL falls");
    check(12, "spikes", "rule: a Fast-mode slave ignores spikes");
    check(23, "resets", "the RTL agrees once the pointer is set to 0x");
    for (bug, suite) in [(1, "power-on"), (3, "resets"), (5, "values")] {
        let failure = check(bug, suite, "").to_string();
        assert!(!failure.contains("rule:"), "{failure}");
    }
}

#[test]
fn synchronisers_may_reset_to_an_idle_bus() {
    let (map, rtl) = (gd30ws8663(), faulty(24));
    let wakes_to_a_start = "start\npower-cycle\nsend 0x0E ack\nstop\n\
                            start\nwait 0ns\npower-cycle\nsend 0x0E nack\nstop";
    let played = Player::rtl(&map, rtl.clone()).run(wakes_to_a_start);
    played.unwrap().assert_passed();
    Testbench::new(&map)
        .rtl(rtl)
        .quick()
        .run()
        .unwrap()
        .assert_passed();
}

#[test]
fn a_fault_that_is_lost_in_one_clock_only_is_caught() {
    assert_says(
        check(4, "races", "field VBUS_FAULT").scenario,
        "race VBUS_FAULT 1 ",
    );
}

#[test]
fn faults_that_only_ports_show_are_caught() {
    assert_says(
        check(7, "power-on", "the model holds 15 (128 mA)").scenario,
        "expect ICC == 15",
    );
    assert_says(
        check(8, "power-on", "the model fired 1").scenario,
        "fired WD_RST == 1",
    );
    check(9, "power-on", "was high for");
}

#[test]
fn faults_in_the_protocol_are_caught() {
    check(10, "pointers", "pointer byte 0x8C: the model NACKs");
    check(11, "interruptions", "bits 0000111 == 0000111\n    stop");
    assert_says(check(12, "spikes", "").scenario, "spike scl 50ns");
    check(13, "addresses", "address 0x00 (write): the model NACKs");
    check(15, "power-on", "moved SDA while SCL was high");
}

#[test]
fn a_stuck_bus_and_finish_end_in_a_diagnosis() {
    check(14, "power-on", "the bus is stuck: SDA is still low");
    check(16, "power-on", "held SCL low for 100 ms");
    assert_says(check(17, "power-on", "$finish"), "giving up");
}

#[test]
fn the_failure_is_the_same_on_any_number_of_threads() {
    let bench = |jobs| {
        Testbench::new(&gd30ws8663())
            .rtl(faulty(5))
            .quick()
            .jobs(jobs)
    };
    let [one, many] = [1, 6].map(|jobs| bench(jobs).run().unwrap().to_string());
    assert_eq!(one, many);
}

#[test]
fn faults_in_the_model_are_caught() {
    type Seed = fn(&mut Map);
    let faults: [(Seed, &str); 4] = [
        (|map| map.registers[3].fields[1].reset = 0, "ITERM"),
        (
            |map| map.registers[9].fields[2].access = Access::ReadClear,
            "THEM_SD",
        ),
        (|map| map.burst = BurstMode::Hold, "read == 0x9F 0x9F"),
        (
            |map| map.watchdog.as_mut().unwrap().period = Period::Fixed(40_000),
            "after 160001 ms",
        ),
    ];
    for (seed, message) in faults {
        let (map, mut wrong) = (gd30ws8663(), gd30ws8663());
        seed(&mut wrong);
        assert_says(
            caught(Testbench::new(&map).model(&wrong).rtl(faulty(0)).quick()),
            message,
        );
    }
}
