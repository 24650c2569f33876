//! Several chips on one board. The expected bytes are the power-on values in their datasheets.

use std::time::Duration;

use embedded_hal::i2c::I2c;
use pretty_assertions::assert_eq;
use regtwin_board::{Board, TimedScenario};
use regtwin_model::BusError;
use regtwin_model::behaviour::{ModelBehaviour, Trigger};
use regtwin_power::Corner;
use regtwin_scenario::Scenario;

/// INA219s at 0x40 and 0x41, and a GD30WS8663 at 0x47 in place of 0x07.
fn board() -> Board {
    let (mut board, ina219) = (Board::default(), regtwin_map::bundled("ina219").unwrap());
    board.add_map(ina219.clone(), None).unwrap();
    board.add_map(ina219, Some(0x41)).unwrap();
    board
        .add_chip("gd30ws8663", Corner::Typ, Some(0x47))
        .unwrap();
    board
}

#[test]
fn each_chip_answers_at_its_own_address() {
    let board = board();
    let (mut bus, mut reply) = (board.bus().unwrap(), [0; 2]);
    bus.write(0x41, &[0x05, 0x12, 0x34]).unwrap();
    bus.write_read(0x40, &[0x05], &mut reply).unwrap();
    assert_eq!(reply, [0, 0]);
    assert_eq!(board.chips()[1].peek_register(0x05), Ok(0x1234));
    bus.write_read(0x47, &[0x02], &mut reply[..1]).unwrap();
    assert_eq!(reply[0], 0x0F);
    assert_eq!(bus.write(0x07, &[]), Err(BusError::AddressNack));
}

#[test]
fn address_chooses_the_chip_that_later_steps_mean() {
    let text = "
        drive CNVR 1
        address 0x41
        expect CNVR == 0
        write 0x00 0x39 0x98
        address 0x47
        set vin 5V
        wait 1s
        expect PG_STAT == 1
        power-cycle
        write REG0AH 0xA0      # ADDR = 5 moves the chip
        probe nack
        address 0x45
        read REG0AH == 0xA0
        address 0x41
        read 0x00 == 0x39 0x98
        address 0x40
        expect CNVR == 1
        read 0x00 == 0x39 0x9F";
    assert_eq!(TimedScenario::run_text(&board(), text), Ok(()));
    let refused =
        TimedScenario::run_text(&board(), "address 0x41\nexpect PG_STAT == 1\nset vin 5V");
    let refused = refused.unwrap_err();
    assert!(refused.contains("steps:2") && refused.contains("a map has no bench"));
}

#[test]
fn a_failed_read_names_the_fields_of_the_chosen_chip() {
    let text = "read 0 == 0x19 0x9F\naddress 0x47\nread 2 == 0x10";
    let failures = TimedScenario::run_text(&board(), text).unwrap_err();
    let details: Vec<_> = failures.lines().filter(|l| l.starts_with("    ")).collect();
    assert_eq!(details.len(), 2, "{failures}");
    assert!(details[0].contains("BRNG [13]: expected 0"), "{failures}");
    assert!(
        details[1].contains("REG02H ICC [5:0]: expected 16"),
        "{failures}"
    );
}

#[test]
fn findings_and_the_log_name_their_chip() {
    let board = board();
    TimedScenario::run_text(&board, "address 0x47\nwrite 0x0D nack").unwrap();
    let findings: Vec<_> = board.findings().into_iter().map(|f| f.text).collect();
    assert_eq!(findings, ["gd30ws8663@0x47: register 0x0D is undefined"]);
    TimedScenario::run_text(&board, "wait 1s\nwrite 5 0 0").unwrap();
    let log = board.log();
    assert!(log.starts_with("gd30ws8663@0x47: "), "{log}");
    assert!(log.lines().last().unwrap().starts_with("INA219@0x40: "));
}

#[test]
fn a_step_acts_at_its_time_however_the_run_is_cut() {
    let text = "address 0x47\nset vin 5V\nwait 10s\nexpect PG_STAT == 0\nwait 5s\nset vin 0V";
    let (board, scenario) = (board(), Scenario::parse("a.i2c", text).unwrap());
    let mut script = TimedScenario::beside_host(&scenario, &board).unwrap();
    script.run_until(Duration::from_secs(9));
    board.clock().advance(Duration::from_secs(9));
    assert!(script.failures().is_empty());
    script.run_checks();
    assert_eq!(script.failures()[0].at, Duration::from_secs(10));
    assert_eq!(board.clock().now(), Duration::from_secs(10));
    script.run_all();
    assert_eq!(board.clock().now(), Duration::from_secs(15));
}

#[test]
fn unusable_chips_and_addresses_are_refused() {
    let mut board = Board::default();
    assert!(
        TimedScenario::run_text(&board, "wait 1s")
            .unwrap_err()
            .contains("no chip")
    );
    let mut add = |name, address| board.add_chip(name, Corner::Typ, address).err().unwrap();
    assert!(add("tp4056", None).contains("use one of"));
    assert!(add("gd30ws8663", Some(0xD0)).contains("7 bits"));
    assert!(add("ws4508s", Some(0x10)).contains("has no I2C bus"));
    assert!(board.chips().is_empty());
}

#[test]
fn a_signed_field_compares_with_its_sign() {
    let text =
        "drive SD -20uV\nexpect SD < 0\nexpect SD > -3\nexpect SD < -15uV\nexpect SD >= -20uV";
    assert_eq!(TimedScenario::run_text(&board(), text), Ok(()));
}

#[test]
fn wait_until_sees_what_a_host_does_at_once() {
    let text = "wait until MODE == 1 within 1h\nwait 1s\ndrive CNVR 1";
    let (board, scenario) = (board(), Scenario::parse("a.i2c", text).unwrap());
    let mut script = TimedScenario::beside_host(&scenario, &board).unwrap();
    script.run_until(Duration::from_secs(7));
    board.bus().unwrap().write(0x40, &[0, 0x39, 0x99]).unwrap();
    script.run_all();
    assert_eq!(script.verdict(), Ok(()));
    assert_eq!(board.clock().now(), Duration::from_secs(8));
}

#[test]
fn a_byte_from_another_chip_is_not_shown_as_a_field() {
    let text = "read 0 == 0x39 0x9F\nstart\nsend 0x8F\nrecv 0x00 nack\nstop";
    let failure = "steps:4: recv 0x00 nack\n  read 0x9F, expected 0x00";
    assert_eq!(TimedScenario::run_text(&board(), text), Err(failure.into()));
}

fn finding_names(board: &Board) -> Vec<String> {
    let findings = board.named_findings().into_iter();
    findings.map(|(name, _)| name).collect()
}

#[test]
fn each_finding_can_be_allowed_by_its_name() {
    let mut board = board();
    let tca6408a = regtwin_map::bundled("tca6408a").unwrap();
    board.add_map(tca6408a, Some(0x41)).unwrap();
    let text = "address 0x50\nprobe nack\naddress 0x60\nwrite 0 nack
        address 0x47\nwrite 0x0D nack\nwrite 0x0E nack";
    TimedScenario::run_text(&board, text).unwrap();
    let mut names = finding_names(&board);
    let expected = [
        "no-device:0x60",
        "address-conflict:0x41",
        "undefined-register:0x0D@0x47",
        "undefined-register:0x0E@0x47",
    ];
    assert_eq!(names, expected);
    board.allow("undefined-register:0x0D@0x40").unwrap();
    while let Some(name) = names.pop() {
        TimedScenario::run_text(&board, &format!("allow {name}")).unwrap();
        assert_eq!(finding_names(&board), names);
    }
    for (text, why) in [
        ("typo", "use one of: settings-undone"),
        ("invalid-code:NOPE", "NOPE"),
        ("invalid-code@0x11", "no chip has that address"),
    ] {
        assert!(board.allow(text).unwrap_err().contains(why), "{text}");
    }
}

#[test]
fn a_scenario_injects_faults() {
    let text = "
        inject flip-bit 0 transaction 1 byte 3
        read 0 == 0x39 0x9F
        read 0 == 0x38 0x9F
        inject nack byte 2
        write 5 0x12 0x34 nack
        inject device-gone
        probe nack
        probe nack
        reconnect
        inject bus-error one-in 1
        read 5 nack
        inject bus-error one-in 0
        read 5 == 0 0
        inject arbitration-loss byte 4
        read 5 == 0 0
        probe";
    let (board, failure) = (board(), "steps:16: read 5 == 0 0\n  arbitration was lost");
    assert_eq!(TimedScenario::run_text(&board, text), Err(failure.into()));
    assert_eq!(board.findings(), []);
}

#[test]
fn a_scenario_sets_the_inputs_of_a_behaviour_and_waits_for_its_pins() {
    let board = board();
    let behaviour = ModelBehaviour::new(|_, circuit, trigger| match trigger {
        Trigger::Input("vin") => circuit.start_timer("delay", Duration::from_secs(3)),
        Trigger::Timer(_) => {
            let is_good = circuit.input("vin").unwrap() > 1.0;
            circuit.set_pin("out1", is_good).unwrap();
        }
        _ => {}
    });
    let behaviour = behaviour.input("vin", "V", 0.0).pin("out0").pin("out1");
    board.chips()[0]
        .hardware()
        .unwrap()
        .add_behaviour(behaviour);
    let text = "set vin 500mV\nwait until out1 == low within 1d\nexpect out == 1
        set out 0b10\nexpect out == 0\nset out0 open\nexpect out0 == high\nexpect vin < 1V";
    let moved = board.clone();
    let run = std::thread::spawn(move || TimedScenario::run_text(&moved, text));
    assert_eq!(run.join().unwrap(), Ok(()));
    assert_eq!(board.clock().now(), Duration::from_secs(3));
    let errors = TimedScenario::run_text(&board, "set vin 1A\nset out 4\nset vinn 1V").unwrap_err();
    for why in ["a voltage", "2 bits", "use one of: vin, out, out0, out1"] {
        assert!(errors.contains(why), "{errors}");
    }
}

#[test]
fn impossible_inputs_are_refused_before_any_step_runs() {
    for (name, possible, impossible, why) in [
        (
            "sht31",
            "humidity 100%",
            "humidity 150%",
            "from 0% to 100%, not 150%",
        ),
        ("sht31", "humidity 0%", "humidity -1%", "from 0% to 100%"),
        (
            "sht31",
            "temperature -273C",
            "temperature -400C",
            "at least -273.15C",
        ),
        (
            "ds3231",
            "temperature 200C",
            "temperature -274C",
            "at least -273.15C",
        ),
        ("ina219", "rshunt 0ohm", "rshunt -1mohm", "at least 0ohm"),
        ("lm3658", "ambient -40C", "ambient -400C", "not -400C"),
    ] {
        let mut board = Board::default();
        board.add_chip(name, Corner::Typ, None).unwrap();
        let run =
            |setting| TimedScenario::run_text(&board, &format!("wait 1s\nset {setting}\nwait 1s"));
        let error = run(impossible).unwrap_err();
        assert!(error.contains(why) && error.contains("steps:2"), "{error}");
        assert_eq!(board.clock().now_ns(), 0);
        assert_eq!(run(possible), Ok(()));
    }
}

#[test]
fn no_input_of_any_chip_takes_a_number_that_is_impossible_in_its_unit() {
    let mut refused = 0;
    for name in regtwin_board::catalog::names() {
        let chip = Board::default().add_chip(name, Corner::Typ, None).unwrap();
        for number in [f64::NAN, f64::INFINITY, f64::NEG_INFINITY, -400.0] {
            if let Ok(bench) = chip.bench() {
                for setting in bench.settings() {
                    assert!(
                        bench.set_number(setting, number).is_err(),
                        "{name} {setting} {number}"
                    );
                    refused += 1;
                }
                continue;
            }
            let mut model = chip.hardware().unwrap();
            for input in model.circuit().quantities().to_vec() {
                let is_possible = number.is_finite() && ["V", "A"].contains(&&*input.unit);
                let is_taken = model.set_input(&input.name, number).is_ok();
                assert_eq!(is_taken, is_possible, "{name} {} {number}", input.name);
                refused += usize::from(!is_taken);
            }
        }
    }
    assert!(refused > 200, "{refused}");
}

#[test]
fn single_bytes_are_loaded_when_the_pins_would_load_them() {
    let file = |extension| format!("../tests/addressing/bytes.{extension}");
    let mut board = Board::default();
    let map = regtwin_map::load(file("yaml")).unwrap().map;
    board.add_map(map, None).unwrap();
    let text = std::fs::read_to_string(file("i2c")).unwrap();
    assert_eq!(TimedScenario::run_text(&board, &text), Ok(()));
}

/// The scenarios hold literal bytes from the sources that each map names.
#[test]
fn each_bundled_map_passes_its_scenario_which_another_fails() {
    // The GD30WS8663 has a folder of its own.
    let maps = regtwin_map::BUNDLED
        .iter()
        .filter(|map| map.0 != "gd30ws8663");
    let names: Vec<_> = maps.map(|map| map.0).collect();
    for name in &names {
        let path = format!("../tests/scenarios/maps/{name}.i2c");
        let scenario =
            std::fs::read_to_string(path).unwrap_or_else(|error| panic!("{name}: {error}"));
        let run = |map| {
            let mut board = Board::default();
            board.add_map(regtwin_map::bundled(map).unwrap(), None)?;
            TimedScenario::run_text(&board, &scenario)
        };
        run(name).unwrap_or_else(|failure| panic!("{name}: {failure}"));
        let other = names.iter().find(|other| *other != name).unwrap();
        assert!(run(other).is_err(), "{other} passes the scenario of {name}");
    }
}
