//! Legal RTL that Verilator can get wrong either behaves as on Icarus, or is refused by name.

use regtwin_cosim::{Design, Player};

use crate::{assert_says, output_of, test_map};

const SLAVE: &str = "tests/rtl/styles.sv";
/// What styles_tb.sv does and expects.
const SCENARIO: &str = "read == 0xA5\nwrite R 0x12\nread == 0x12";

/// Checks that the style is right on Icarus, and returns it for the testbench.
#[track_caller]
fn right_on_icarus(style: &str) -> Design {
    let folder = tempfile::tempdir().unwrap();
    let program = folder.path().join("styles.vvp");
    let program = program.to_str().unwrap();
    let testbench = "tests/rtl/styles_tb.sv";
    output_of(
        "iverilog",
        &["-g2012", "-D", style, "-o", program, SLAVE, testbench],
    );
    assert_says(output_of("vvp", &[program]), "read a5 and 12, nacked 0");
    Design::new().file(SLAVE).define(style, "")
}

#[test]
fn asynchronous_resets_act_on_their_level_from_any_initial_state() {
    let designs = [
        right_on_icarus("SYNCHRONISER"),
        right_on_icarus("POWER_ON_COUNTER").port("rst", "none"),
    ];
    for design in designs {
        for seed in 0..16 {
            let player = Player::rtl(&test_map("one"), design.clone()).seed(seed);
            let played = player.run(&format!("{SCENARIO}\npower-cycle\n{SCENARIO}"));
            played.unwrap().assert_passed();
        }
    }
}

#[test]
fn what_verilator_would_get_wrong_is_refused_with_its_place() {
    let source = std::fs::read_to_string(SLAVE).unwrap();
    for (style, code, says) in [
        ("MIXED", "[3:0] n;", "variable"),
        ("LONG_DELAY", "#300", "delay of 300 ns"),
        ("COMPARE_Z", "=== 1'bz", "with `z`"),
        ("STRENGTH", "weak1", "trength"),
    ] {
        let player = Player::rtl(&test_map("one"), right_on_icarus(style));
        let error = match player.run(SCENARIO) {
            // Verilator 5.052 simulates this mix right; 5.006 does not.
            Ok(played) if style == "MIXED" && played.passed => continue,
            other => other.unwrap_err(),
        };
        let line = source.lines().position(|line| line.contains(code)).unwrap();
        assert_says(&error, &format!("styles.sv:{}:", line + 1));
        assert_says(&error, says);
    }
}
