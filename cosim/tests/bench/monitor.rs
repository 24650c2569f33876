//! The rules of the I2C specification, each against a seeded fault, on inouts and on split pins.

use regtwin_cosim::{Design, Failure, Player, Rtl, Rule, Testbench};

use crate::{assert_says, output_of, test_map};

fn slave(bug: u64, split: bool) -> Design {
    let design = Design::new().file("tests/rtl/monitored.v").tie("bug", bug);
    if split {
        design.define("SPLIT", "")
    } else {
        design
    }
}

fn bench(rtl: impl Into<Rtl>) -> Testbench {
    Testbench::new(&test_map("one"))
        .rtl(rtl)
        .quick()
        .transactions(200)
}

/// The bug breaks the rule on both kinds of pins, and its scenario shows that again.
#[track_caller]
fn check(bug: u64, rule: Rule, message: &str) -> Failure {
    let [failure, _] = [false, true].map(|split| {
        let report = bench(slave(bug, split)).run().unwrap();
        let failure = report.failure.clone().unwrap_or_else(|| panic!("{report}"));
        assert_eq!(failure.rule, Some(rule), "{failure}");
        assert_says(&failure, message);
        assert_says(&failure, &format!("`{rule}`"));
        for (bug, passes) in [(0, true), (bug, false)] {
            let player = Player::rtl(&test_map("one"), slave(bug, split)).seed(failure.seed);
            assert_eq!(
                player.run(&failure.scenario).unwrap().passed,
                passes,
                "{failure}"
            );
        }
        failure
    });
    failure
}

#[test]
fn slaves_at_the_limits_pass() {
    // No fault; SDA valid after 875 ns; a stretch that ends 125 ns after SDA is valid.
    for bug in [0, 1, 8] {
        for split in [false, true] {
            bench(slave(bug, split)).run().unwrap().assert_passed();
        }
    }
}

#[test]
fn late_data_and_late_acks_fail() {
    // Eight clocks of 125 ns.
    let late = "is valid up to 1,000 ns after SCL falls, and Fast-mode allows 900 ns";
    check(2, Rule::DataValid, &format!("{late} (tVD;ACK)"));
    check(3, Rule::DataValid, &format!("{late} (tVD;DAT)"));
    check(9, Rule::DataSetup, "released SCL 0 ns after it set SDA");
}

#[test]
fn standard_mode_has_its_own_limits() {
    let run = |bug, hz| {
        bench(slave(bug, true).clock_hz(hz))
            .standard_mode()
            .run()
            .unwrap()
    };
    run(2, 8_000_000).assert_passed();
    let late = run(1, 2_000_000);
    assert_says(
        &late,
        "3,500 ns after SCL falls, and Standard-mode allows 3,450 ns",
    );
    assert_says(late, "speed 100kHz");
    assert_says(
        run(8, 5_000_000),
        "200 ns after it set SDA, and Standard-mode needs 250 ns",
    );
}

#[test]
fn the_lines_are_watched_in_both_halves_of_the_clock() {
    check(4, Rule::SdaStable, "moved SDA while SCL was high");
    check(10, Rule::SclStretch, "pulled SCL low after it had risen");
}

#[test]
fn a_line_that_is_driven_high_fails() {
    check(5, Rule::OpenDrain, "SDA is driven high");
    check(6, Rule::OpenDrain, "SDA is driven high");
    check(7, Rule::OpenDrain, "SCL is driven high");
}

#[test]
fn spikes_come_on_the_idle_bus_and_inside_a_start() {
    check(11, Rule::Spikes, "spike sda 50ns");
    check(12, Rule::Spikes, "spike scl 50ns");
}

#[test]
fn a_locked_bus_gets_no_advice_to_waive() {
    let failure = check(13, Rule::BusLock, "held SCL low").to_string();
    assert!(!failure.contains("--waive"), "{failure}");
}

#[test]
fn a_clock_that_is_too_slow_for_the_bus_does_not_pass() {
    // It needs one sample within the 100 ns of data setup, which takes a clock of 10 MHz.
    check(14, Rule::BusTiming, "timing 1900ns 600ns 1800ns");
    bench(slave(14, true).clock_hz(10_000_000))
        .run()
        .unwrap()
        .assert_passed();

    let slow = Rtl::generated_with(&test_map("one"), Design::new().clock_hz(4_000_000));
    let error = bench(slow.clone()).run().unwrap_err();
    assert_says(error, "4 MHz is too slow for 400 kHz");
    bench(slow).standard_mode().run().unwrap().assert_passed();
}

#[test]
fn a_failures_waveform_shows_the_reset_and_decodes() {
    let failure = bench(slave(3, false)).run().unwrap().failure.unwrap();
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("failure.vcd");
    assert!(failure.write_waveform(&path).unwrap());
    let sigrok = |arguments: &[&str]| {
        output_of(
            "sigrok-cli",
            &[&["-I", "vcd", "-i", path.to_str().unwrap()], arguments].concat(),
        )
    };
    let frames = sigrok(&["-P", "i2c:scl=scl:sda=sda", "-A", "i2c=addr-data"]);
    for part in ["Start", "Address read: 2C", "Data read: A5"] {
        assert_says(&frames, part);
    }

    let text = std::fs::read_to_string(&path).unwrap();
    let mut parser = vcd::Parser::new(text.as_bytes());
    let header = parser.parse_header().unwrap();
    let reset = header
        .find_var(&["bench", "monitored", "rst_n"])
        .unwrap()
        .code;
    let levels = parser.filter_map(|command| match command.unwrap() {
        vcd::Command::ChangeScalar(code, level) if code == reset => Some(level),
        _ => None,
    });
    assert_eq!(levels.collect::<Vec<_>>(), [vcd::Value::V0, vcd::Value::V1]);
}

#[test]
fn the_manual_lists_every_rule() {
    for rule in Rule::ALL {
        assert_says(
            include_str!("../../../docs/reference/rules.md"),
            &format!("| `{rule}` |"),
        );
    }
}
