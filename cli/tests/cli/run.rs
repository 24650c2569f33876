//! `regtwin run --map`.

use std::process::Command;

use crate::common::{Ran, Scratch, root};

const BACKENDS: [&[&str]; 4] = [
    &["--on", "model"],
    &["--on", "pins"],
    &["--on", "rtl"],
    &["--on", "rtl", "--reference"],
];

fn run(scratch: &Scratch, scenario: &str, more: &[&str]) -> Ran {
    scratch.run(&[&["run", scenario, "--map", "gd30ws8663"], more].concat())
}

#[test]
fn the_datasheet_scenarios_hold_on_every_back_end() {
    let scratch = Scratch::new();
    let files = std::fs::read_dir(root().join("tests/scenarios/gd30ws8663")).unwrap();
    let files: Vec<_> = files.map(|entry| entry.unwrap().path()).collect();
    assert!(files.len() >= 9);
    for (file, backend) in files.iter().flat_map(|file| BACKENDS.map(|on| (file, on))) {
        run(&scratch, file.to_str().unwrap(), backend)
            .exits(0)
            .says("PASSED");
    }
}

#[test]
fn bit_level_steps_hold_on_every_back_end() {
    let scratch = Scratch::new();
    let text = "
        speed 100kHz
        start
        send 0x0E
        send 0x02
        bits 0100000        # seven bits of a write, which the STOP drops
        stop
        fired WD_RST == 0
        timing 1.3us 1.2us 0ns
        start
        spike scl 50ns
        send 0x0F ack
        bits 11 == 00       # REG02H is 0x0F, so the slave now holds SDA
        recover
        write REG02H 0x41
        fired WD_RST == 1
        drive THEM_SD 1
        drive THEM_SD 0
        expect THEM_SD == 1
        expect THEM_SD == 1
        read REG09H == 0x10/0x3C xx
        expect THEM_SD == 0
        expect NTC_STATE == Normal
        expect ICC == 16 mA";
    scratch.write("a.i2c", text);
    for backend in BACKENDS {
        run(&scratch, "a.i2c", backend).exits(0);
    }
}

#[test]
fn wait_until_stops_at_the_watchdog_on_every_back_end() {
    let scratch = Scratch::new();
    let text = "
        drive PG_STAT 1
        repeat 2
            write REG02H 0x1F
            wait until ICC < 200mA within 2min 39s    # fails: the watchdog allows 160 s
            wait until ICC < 200mA within 1s
        end
        wait until WATCHDOG_FAULT != 0 within 1s";
    scratch.write("a.i2c", text);
    for backend in BACKENDS {
        let ran = run(&scratch, "a.i2c", backend).exits(1);
        ran.says("a.i2c:5: ").says("2 of 8 steps failed");
    }
}

#[test]
fn each_kind_of_step_can_fail_on_every_back_end() {
    let scratch = Scratch::new();
    let steps = [
        (
            "read REG04H == 0xA7",
            "VBAT_REG [7:2]: expected 41 (4.215 V), found 40 (4.2 V)",
        ),
        ("write 0x0D 0", "pointer 0x0D was NACKed"),
        ("write 0 0x9F nack", "expected a NACK"),
        ("expect ICC == 1", "ICC is 15 (128 mA), expected 1 (16 mA)"),
        ("expect THEM_SD == 1", "THEM_SD is 0, expected 1"),
        ("fired WD_RST == 1", "WD_RST fired 0, expected 1"),
        (
            "start\nbits 000011111 == 000011111",
            "first differs in clock 9",
        ),
        ("bits 1\nstop", "no STOP can be made"),
    ];
    scratch.write("a.i2c", steps.map(|step| step.0).join("\n"));
    for backend in BACKENDS {
        let ran = run(&scratch, "a.i2c", backend)
            .exits(1)
            .says("a.i2c:1: read REG04H == 0xA7");
        steps
            .iter()
            .fold(ran, |ran, step| ran.says(step.1))
            .says("8 of 10 steps failed");
    }
    let json = run(&scratch, "a.i2c", &["--json"]).exits(1).json();
    assert_eq!(
        (&json["passed"], &json["failures"][1]["line"]),
        (&false.into(), &2.into())
    );
}

#[test]
fn unusable_lines_are_all_reported_before_any_runs() {
    let scratch = Scratch::new();
    scratch.write(
        "a.i2c",
        "read REG2H == 0\ndrive ICC 1\ndrive CHG_STAT 4\nset vin 5V\nreset WTD",
    );
    let ran = run(&scratch, "a.i2c", &["--vcd", "a.vcd"]).exits(2);
    let ran = (1..=5).fold(ran, |ran, line| ran.says(&format!("a.i2c:{line}:")));
    ran.says("did you mean `REG02H`?")
        .says("ICC has no hardware input");
    assert!(!scratch.path("a.vcd").exists());
    run(&scratch, "a.i2c", &["--on", "model", "--rtl", "x.v"])
        .exits(2)
        .says("--on rtl");
    scratch.run(&["run", "a.i2c"]).exits(2).says("--map");
}

#[test]
fn sigrok_decodes_the_trace_to_what_was_sent() {
    let scratch = Scratch::new();
    let text = "write 0x02 0x1A\nwait 10s\nspeed 100kHz\nread 0x02 == 0x1A\nwrite 0x0D nack";
    scratch.write("a.i2c", text);
    let expected = "Start|Write|Address write: 07|ACK|Data write: 02|ACK|Data write: 1A|ACK|Stop|\
                    Start|Write|Address write: 07|ACK|Data write: 02|ACK|\
                    Start repeat|Read|Address read: 07|ACK|Data read: 1A|NACK|Stop|\
                    Start|Write|Address write: 07|ACK|Data write: 0D|NACK|Stop";
    for backend in BACKENDS {
        run(&scratch, "a.i2c", &[backend, &["--vcd", "a.vcd"]].concat()).exits(0);
        let mut sigrok = Command::new("sigrok-cli");
        sigrok.args([
            "-I",
            "vcd",
            "-P",
            "i2c:scl=scl:sda=sda",
            "-A",
            "i2c=addr-data",
            "-i",
        ]);
        let output = sigrok.arg(scratch.path("a.vcd")).output();
        let output = output.expect("this test needs `sigrok-cli`; `make test` installs it");
        let decoded = String::from_utf8_lossy(&output.stdout).replace("i2c-1: ", "");
        assert_eq!(
            decoded.trim_end().replace('\n', "|"),
            expected,
            "{backend:?}"
        );
    }
}

/// The exit status and the failed lines of a scenario must be these, whatever the flags.
fn assert_verdict_with_any_flags(map: &str, text: &str, failed_lines: &[u64]) {
    let scratch = Scratch::new();
    scratch.write("a.i2c", text);
    let all_flags: [&[&str]; 10] = [
        &[],
        &["--strict"],
        &["--events"],
        &["--allow", "no-device"],
        &["--inject", "nack transaction 1000"],
        &["--map", "ina219"],
        &["--vcd", "a.vcd"],
        &["--on", "pins"],
        &["--on", "pins", "--strict"],
        &["--on", "rtl"],
    ];
    for flags in all_flags {
        let args = [&["run", "a.i2c", "--json", "--map", map], flags].concat();
        let report = scratch
            .run(&args)
            .exits((!failed_lines.is_empty()).into())
            .json();
        let failures = report["failures"].as_array().unwrap().iter();
        let lines = Vec::from_iter(failures.map(|step| step["line"].as_u64().unwrap()));
        assert_eq!(lines, failed_lines, "{flags:?}");
        for key in "passed scenario on steps steps_run notes chip chips corner time_s findings \
                    end events events_dropped"
            .split(' ')
        {
            assert!(report.get(key).is_some(), "{flags:?}: {key}");
        }
    }
}

/// A write keeps the 24AA025 busy for 5 ms, wherever in a millisecond it comes.
#[test]
fn a_busy_time_is_exact_with_any_flags() {
    let text = "wait 0.9ms\nwrite 0 0x55\nwait 4.2ms\nprobe nack\nwait 799999ns\nprobe
        wait 1ns\nprobe\nwrite 1 0xAA\nwait 4.9ms\nprobe nack\nwait 1s\nread 0 == 0x55 0xAA";
    assert_verdict_with_any_flags("24aa025", text, &[6]);
}

#[test]
fn a_busy_time_after_a_power_cycle_counts_from_its_own_start() {
    let text = "write 0 1\nwait 0.9ms\npower-cycle\nwrite 0 2\nwait 4.2ms\nprobe nack
        wait 0.8ms\nprobe";
    assert_verdict_with_any_flags("24aa025", text, &[]);
}

/// The first START cuts a read short, so no chip sends the last byte.
#[test]
fn a_byte_that_no_chip_sent_is_not_told_as_a_register() {
    let scratch = Scratch::new();
    scratch.write("a.i2c", "start\nsend 0x0F\nstart\nrecv 0x5A ack");
    for backend in &BACKENDS[..2] {
        let ran = run(&scratch, "a.i2c", &[backend, &["--json"][..]].concat());
        let report = ran.exits(1).json();
        let failure = report["failures"].as_array().unwrap().last().unwrap();
        assert_eq!(failure["message"], "read 0xFF, expected 0x5A");
        assert!(failure["details"].as_array().unwrap().is_empty());
    }
}

#[test]
fn steps_of_each_kind_have_one_verdict_with_any_flags() {
    // The watchdog allows 160 s, which the parts of a millisecond help to fill.
    let watchdog = "drive PG_STAT 1\nwrite REG02H 0x1F\nwait 159.9985s\nwait 0.7ms\nwait 0.7ms
        expect ICC == 256mA\nwait 0.1ms\nexpect ICC == 128mA\nallow settings-undone";
    assert_verdict_with_any_flags("gd30ws8663", watchdog, &[]);
    // REG02H begins with a 0, so the slave holds SDA when the STOP is due.
    let bits = "write REG02H 0x4F\npower-cycle\nfired WD_RST == 1\nwrite REG02H\nstart\nsend 0x0F
        stop\nstart\nsend 0x0E\nrace THEM_SD 1 100ns\nbits 0000\nrecover\nexpect THEM_SD == 1";
    assert_verdict_with_any_flags("gd30ws8663", bits, &[3, 7]);
    let many = "repeat 30\nprobe nack\nend";
    assert_verdict_with_any_flags("gd30ws8663", many, &[2; 20]);
}

#[test]
fn a_lone_map_has_events_findings_and_faults() {
    let scratch = Scratch::new();
    scratch.write("a.i2c", "write 0x0D nack\nwrite REG02H 0x1F");
    for backend in &BACKENDS[..3] {
        let ran = run(&scratch, "a.i2c", &[backend, &["--events"][..]].concat());
        ran.exits(0).says("REG02H").says("finding: ").says("PASSED");
        let ran = run(&scratch, "a.i2c", &[backend, &["--strict"][..]].concat());
        ran.exits(1)
            .says("FAILED")
            .says("--allow undefined-register:0x0D");
    }
    let ran = run(&scratch, "a.i2c", &["--inject", "bus-error transaction 1"]);
    ran.exits(1).says("a.i2c:2: write REG02H 0x1F\n  bus error");
}
