//! The scenario language: parsing, writing back, errors, and the runner's messages.

use std::collections::VecDeque;
use std::time::Duration;

use pretty_assertions::assert_eq;
use regtwin_map::{Diagnostics, FieldId};
use regtwin_scenario::{
    Addressed, Backend, BytePattern, PlacedWord, Received, RegisterByte, RegisterRef, Runner,
    Scenario, ScenarioStep, StepError,
};

fn steps(text: impl AsRef<[u8]>) -> Vec<ScenarioStep> {
    let scenario = Scenario::parse("a.i2c", text).unwrap();
    scenario.lines().iter().map(|l| l.step.clone()).collect()
}

fn error(text: &str) -> String {
    Scenario::parse("a.i2c", text).unwrap_err().to_string()
}

const EVERY_STEP: &str = "\
write 0x02 0x4F
write 0x0D 0x00 nack
write 0x1234
write RAM[3] 0x01 0x02
read REG02H == 0x0F 0x02/0x1F xx
read 0x0D nack
read == 0xFF
read nack
probe
probe nack
address 0x05
wait 160s
wait 1500us
wait 0ns
power-cycle
reset POR
drive PG_STAT 1
race THEM_SD 1 375ns
expect CHG_STAT == 2
expect ibat == 128 mA +- 2%
expect ibat != 0A +- 1mA
expect vbat < 4V
expect vbat <= 4V
expect vbat > 4V
expect vbat >= 4 V
wait until CHG_STAT == 3 within 60s
repeat 10
end
fired WD_RST == 1
set battery 200mAh 20%
start
stop
send 0x0E ack
send 0x0E nack
send 0x0E any
recv 0x9F nack
recv xx ack
bits 101
bits 111 == 0x1
recover
speed 100kHz
speed 400kHz
timing 1300ns 600ns 0ns
spike scl 50ns
spike sda 1ns
";

#[test]
fn every_step_is_written_back_as_it_was_read() {
    let written: String = steps(EVERY_STEP).iter().map(|s| format!("{s}\n")).collect();
    assert_eq!(written, EVERY_STEP);
}

#[test]
fn steps_hold_their_values() {
    let read = ScenarioStep::Read {
        register: Some(RegisterRef::Address(10)),
        expect: vec![BytePattern::exact(0x9F), BytePattern::masked(2, 3)],
    };
    let set = ScenarioStep::Set {
        name: PlacedWord::new("battery"),
        values: vec![PlacedWord::new("200 mAh"), PlacedWord::new("20 %")],
    };
    let wait = ScenarioStep::Wait(Duration::from_secs(150));
    let text = "READ 0AH==0b1001_1111 2/3 # note\n\n\tset battery 200 mAh 20 %\nWait 2.5 min";
    assert_eq!(steps(text), [read, set, wait]);
}

#[test]
fn files_as_people_save_them_read_alike() {
    let clean = steps("wait 256us\nset ambient 85°C\n");
    let text = "\u{FEFF}WAIT 256 µs\r\nSet ambient 85°C\r\n";
    let utf16: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_eq!(steps(text), clean);
    assert_eq!(steps(utf16), clean);
    assert_eq!(steps(b"wait 256\xB5s\nset ambient 85\xB0C"), clean);
}

#[test]
fn each_mistake_is_named_with_its_line() {
    let cases = [
        ("wrte 1 2", "did you mean `write`?"),
        ("write 2 0x100", "does not fit a byte"),
        ("write 010 1", "ambiguous"),
        ("write 2 1 nack 3", "expected the end of the line"),
        ("read 2", "expected `==`"),
        ("read 2 = 1", "expected `==`, found `=`"),
        ("read 2 == 3/1", "outside its mask"),
        ("address 0xD0", "leave out the R/W bit"),
        ("wait 5", "has no unit"),
        ("wait 5V", "expected a time"),
        ("wait -1s", "expected a time"),
        ("wait 1,5s", "decimal comma"),
        ("bits 10 == 1", "1 levels for 2 clocks"),
        ("spike scl 51ns", "from 1 to 50 ns"),
        ("timing 1us 1us 1us", "below the low time"),
        ("wait 1h 30", "has no unit"),
        ("wait 4000d", "to 10 years"),
        ("wait until a == 1", "expected `within`"),
        ("expect a = 1", "`>=`, found `=`"),
        ("expect a < 1 +- 2", "only `==` and `!=`"),
        ("repeat 0", "a count from 1"),
        ("recv 0x00", "`ack` or `nack`"),
    ];
    let text: String = cases.iter().map(|case| format!("{}\n", case.0)).collect();
    let errors = Scenario::parse("a.i2c", text).unwrap_err();
    assert_eq!(errors.len(), cases.len(), "{errors}");
    for (index, (found, (_, expected))) in errors.iter().zip(cases).enumerate() {
        assert_eq!(found.line, index + 1);
        assert!(found.to_string().contains(expected), "{found}");
    }
}

#[test]
fn a_mistake_is_placed_at_its_word() {
    for (text, column) in [
        ("  write 2 1 0x100 3", 13),
        ("read 2 == 1 3/1", 13),
        ("read 2 ==   # nothing", 8),
        ("expect a==1 mA +- = 2", 19),
        ("set vin 5 V == 3", 13),
        ("timing 1us 2 V 0ns", 12),
        ("\tstop now", 7),
    ] {
        let error = error(&format!("stop\n{text}"));
        assert!(error.contains(&format!("a.i2c:2:{column}\n")), "{error}");
    }
}

#[test]
fn limits_are_refused() {
    assert!(error("repeat 2\nend").contains("has no steps"));
    assert!(error("repeat 2\nstop").contains("has no `end`"));
    assert!(error("stop\nend").contains("has no `repeat`"));
    assert!(error("repeat 2000\nrepeat 1001\nstop\nend\nend").contains("more than 2000000"));
    assert!(error("repeat 11\nwait 365d\nend").contains("more than 10 years"));
    assert!(error("# only a comment\n").contains("has no steps"));
    assert!(error("wait 50000h\nwait 50000h").contains("more than 10 years"));
    assert!(error(&format!("write 1{}", " 0".repeat(1 << 19))).contains("longer than 1 MiB"));
}

/// Answers from a script, and records what it was asked.
#[derive(Default)]
struct Script {
    refuse: Option<u8>,
    bytes: VecDeque<u8>,
    log: String,
    /// The last byte sent that could be a pointer; the test reads only registers of one byte.
    pointer: usize,
}

impl Backend for Script {
    type Action = ();

    fn perform(&mut self, _: usize, _: &()) -> Result<(), StepError> {
        unreachable!("the test leaves every step to the runner")
    }

    fn wait(&mut self, time: Duration) -> Result<(), StepError> {
        self.log += &format!("{time:?} ");
        Ok(())
    }

    fn time_to_next_look(&mut self, _: usize, _: Option<&()>, _: Duration) -> Duration {
        Duration::from_secs(2)
    }

    fn field(&mut self, _: usize, _: FieldId) -> Result<u64, StepError> {
        Ok(self.bytes.pop_front().unwrap().into())
    }

    fn take_pulses(&mut self, chip: usize, id: FieldId) -> Result<u64, StepError> {
        self.field(chip, id)
    }

    fn start(&mut self) -> Result<(), StepError> {
        self.log += "S ";
        Ok(())
    }

    fn send(&mut self, byte: u8) -> Result<bool, StepError> {
        self.log += &format!("{byte:02X} ");
        if byte < 0x0D {
            self.pointer = byte.into();
        }
        Ok(self.refuse != Some(byte))
    }

    fn recv(&mut self, _: usize, ack: bool) -> Result<Received, StepError> {
        self.log += if ack { "rA " } else { "rN " };
        let from = Some(RegisterByte {
            register: self.pointer,
            element: 0,
            shift: 0,
        });
        Ok(Received {
            byte: self.bytes.pop_front().unwrap(),
            from,
        })
    }

    fn stop(&mut self) -> Result<(), StepError> {
        self.log += "P ";
        Ok(())
    }
}

fn runner(scenario: &Scenario) -> Result<Runner<'_, ()>, Diagnostics> {
    let map = regtwin_map::bundled("gd30ws8663").unwrap().into();
    let chip = Addressed { map, address: 0x07 };
    Runner::new(scenario, vec![Some(chip)], |_, _, _| Ok(None))
}

fn run(text: &str, refuse: Option<u8>, bytes: &[u8]) -> (String, String) {
    let scenario = Scenario::parse("a.i2c", text).unwrap();
    let mut script = Script {
        refuse,
        bytes: bytes.iter().copied().collect(),
        ..Script::default()
    };
    let mut runner = runner(&scenario).unwrap();
    while runner.step(&mut script) {}
    let failures = runner.failures().iter().map(ToString::to_string).collect();
    (script.log, failures)
}

#[test]
fn bus_steps_make_the_transfers_of_the_i2c_specification() {
    let text = "write 2 0x4F\nread reg04h == 1 xx\naddress 5\nread == 3\nwrite 0x0D 0 nack";
    let (log, failures) = run(text, Some(0x0D), &[1, 2, 3]);
    assert_eq!(
        log,
        "S 0E 02 4F P S 0E 04 S 0F rA rN P S 0B rN P S 0A 0D P "
    );
    assert_eq!(failures, "");
}

#[test]
fn a_failure_shows_its_line_and_the_fields() {
    let expected = "a.i2c:2: read REG02H == 0x0F\n  read 0x10, expected 0x0F\n    \
                    REG02H ICC [5:0]: expected 15 (128 mA), found 16 (136 mA)";
    assert_eq!(
        run("\nread REG02H == 0x0F # why", None, &[0x10]).1,
        expected
    );
    assert!(
        run("write 0x0A\nread == 0", None, &[1])
            .1
            .contains("REG0AH bit 0, in no field")
    );
    assert!(
        run("write 2 1", Some(2), &[])
            .1
            .contains("pointer 0x02 was NACKed")
    );
    assert!(
        run("write 2 1 nack", None, &[])
            .1
            .contains("expected a NACK")
    );
    assert!(run("read 2 nack", None, &[0]).1.contains("expected a NACK"));
}

#[test]
fn registers_are_checked_before_anything_runs() {
    let scenario = Scenario::parse("a.i2c", "read REG2H == 0\nwrite 0x100\nwrite FFH").unwrap();
    let errors = runner(&scenario).err().unwrap();
    let lines: Vec<_> = errors.iter().map(|error| error.line).collect();
    assert_eq!(lines, [1, 2]);
}

#[test]
fn times_have_parts_and_comparisons_need_no_spaces() {
    let same = |a, b| assert_eq!(steps(a), steps(b));
    same(
        "wait 1h 30min\nwait 1h30min\nwait 1 h 30 min",
        "wait 5400s\nwait 5400s\nwait 5400s",
    );
    same("wait 2d\nwait 0.5 d 1ms", "wait 48h\nwait 43200001ms");
    same("expect a<=-1\nexpect a!=b", "expect a <= -1\nexpect a != b");
    assert_eq!(
        steps("expect a>b==<5mA")[0].to_string(),
        "expect a>b == <5mA"
    );
}

#[test]
fn repeats_nest_and_keep_the_address() {
    let text = "repeat 2\nprobe\naddress 1\nrepeat 2\nwait 1s\nend\nend";
    assert_eq!(run(text, None, &[]).0, "S 0E P 1s 1s S 02 P 1s 1s ");
    let scenario = Scenario::parse("a.i2c", "repeat 9\nwrite NONE\nend").unwrap();
    assert_eq!(runner(&scenario).err().unwrap().len(), 1);
}

/// Code 15 of ICC is 128 mA, and 57 is invalid.
#[test]
fn a_field_compares_by_its_code_or_its_quantity() {
    for (condition, code, holds) in [
        ("ICC != 15", 15, false),
        ("ICC != 136mA", 15, true),
        ("ICC < 16", 15, true),
        ("ICC < 128mA", 15, false),
        ("ICC <= 0.128A", 15, true),
        ("ICC > 127mA", 15, true),
        ("ICC > 128mA", 15, false),
        ("ICC >= 129mA", 15, false),
        ("ICC > 1mA", 57, false),
        ("CHG_STAT >= Charge", 2, true),
    ] {
        let failures = run(&format!("expect {condition}"), None, &[code]).1;
        assert_eq!(failures.is_empty(), holds, "{condition}: {failures}");
    }
}

#[test]
fn wait_until_ends_when_the_condition_holds_or_the_time_is_up() {
    let text = "wait until ICC > 2 within 5s";
    assert_eq!(run(text, None, &[3]), ("".into(), "".into()));
    assert_eq!(
        run(text, None, &[0, 0, 0, 3]),
        ("2s 2s 1s ".into(), "".into())
    );
    let failure = run(text, None, &[0; 4]).1;
    assert!(
        failure.ends_with("is 0 (8 mA), expected > 2 (24 mA), after waiting 5s"),
        "{failure}"
    );
}
