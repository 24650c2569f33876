//! `regtwin exec` with real programs: i2c-tools, smbus2, shells and C. Values are the datasheets'.

use std::fs;
use std::io::{BufRead, BufReader, Read};
use std::os::unix::process::ExitStatusExt;
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};

use crate::common::{Ran, Scratch, finish, root};
use pretty_assertions::assert_eq;
use regtwin_tests::tools;

/// A bus that no machine has, so that a broken shim cannot lead a tool to real hardware.
const BUS: &str = "7007";
const CHIP: &str = "--chip gd30ws8663";

fn fixture(name: &str) -> PathBuf {
    root().join("cli/tests/cli/exec").join(name)
}

/// `regtwin exec OPTIONS --`, with its temporary files in the scratch folder's `tmp`.
fn exec(scratch: &Scratch, options: &str) -> Command {
    fs::create_dir_all(scratch.path("tmp")).unwrap();
    let mut command = scratch.command(&["exec", "--bus", BUS]);
    command.args(options.split_whitespace()).arg("--");
    command.env("PATH", std::env::var("PATH").unwrap() + ":/usr/sbin");
    command.env("TMPDIR", scratch.path("tmp")).env("B", BUS);
    command
}

/// Runs a script in which `$B` is the bus.
fn shell(scratch: &Scratch, options: &str, script: &str) -> Ran {
    finish(exec(scratch, options).args(["sh", "-ec", script]))
}

/// The words that a script prints.
fn words(options: &str, scenario: &str, script: &str) -> String {
    let scratch = Scratch::new();
    scratch.write("s.i2c", scenario);
    let ran = shell(&scratch, options, script).exits(0);
    assert_eq!(ran.stderr, "");
    ran.stdout.split_whitespace().collect::<Vec<_>>().join(" ")
}

fn leftovers(scratch: &Scratch) -> usize {
    fs::read_dir(scratch.path("tmp")).unwrap().count()
}

#[test]
fn i2cdetect_finds_the_chip_only_with_a() {
    let found = |flags: &str| {
        let script = format!("i2cdetect {flags} -y $B | tail -n +2 | cut -c 4-");
        let table = words(CHIP, "", &script);
        assert!(table.matches("--").count() >= 112, "{table}");
        table.replace("--", "").trim().to_owned()
    };
    assert_eq!(
        ["-a", "-a -q", "-a -r", ""].map(found),
        ["07", "07", "07", ""]
    );
    shell(&Scratch::new(), CHIP, "i2cget -y $B 0x07 0x02")
        .exits(1)
        .says("out of range");
}

#[test]
fn i2cdump_shows_the_power_on_values() {
    let dump = words(CHIP, "", "i2cdump -a -y -r 0-15 $B 0x07 b");
    let row = "00: 9f ac 0f 91 a3 7a c0 37 00 02 e0 01 00 XX XX XX";
    assert!(dump.contains(row), "{dump}");
    for mode in ["b", "c", "i"] {
        let dump = words("--map ds1307", "", &format!("i2cdump -y $B 0x68 {mode}"));
        assert!(dump.contains("00: 80 00 00 01 01 01 00 03 00"), "{dump}");
    }
}

#[test]
fn processes_share_the_twin_and_runs_do_not() {
    let script = "i2cget -a -y $B 7 2; i2cset -a -y $B 7 2 0x1f; i2cget -a -y $B 7 2
                  i2cset -a -y $B 7 0x0a 0xa0; i2cget -a -y $B 5 2
                  i2cget -a -y $B 7 2 2>&1 || echo $?";
    for twin in [CHIP, CHIP, "--map gd30ws8663"] {
        assert_eq!(
            words(twin, "", script),
            "0x0f 0x1f 0x1f Error: Read failed 2"
        );
    }
}

#[test]
fn i2ctransfer_makes_bursts_and_names_errors() {
    let script =
        "i2ctransfer -y $B w4@0x68 0x3e 0xaa 0xbb 0x15; i2ctransfer -y $B w1@0x68 0x3e r2 r2";
    assert_eq!(words("--map ds1307", "", script), "0xaa 0xbb 0x15 0x00");
    let script = "i2ctransfer -y $B w1@0x40 0 r2; i2cget -y $B 0x40 0 w";
    assert_eq!(words("--map ina219", "", script), "0x39 0x9f 0x9f39");
    let refused = |message| {
        shell(
            &Scratch::new(),
            CHIP,
            &format!("i2ctransfer -a -y $B {message}"),
        )
    };
    refused("w1@0x08 0")
        .exits(1)
        .says("No such device or address");
    refused("w2@0x07 0x0d 0")
        .exits(1)
        .says("Input/output error");
}

#[test]
fn python_sees_what_the_kernel_would_do() {
    let scratch = Scratch::new();
    let mut command = exec(&scratch, "--map ds1307");
    finish(command.arg("python3").arg(fixture("device.py")))
        .exits(0)
        .says("\nOK");
}

#[test]
fn c_programs_reach_it_however_they_are_built() {
    let scratch = Scratch::new();
    let large = "-D_FILE_OFFSET_BITS=64";
    let fortified = "-O2 -D_FORTIFY_SOURCE=2";
    let both = format!("{large} {fortified}");
    for flags in ["-O0", large, fortified, &both] {
        let mut gcc = Command::new("gcc");
        gcc.args(flags.split(' ')).arg(fixture("calls.c"));
        tools::run(gcc.arg("-o").arg(scratch.path("calls")));
        shell(&scratch, "--map ina219", "./calls /dev/i2c-$B")
            .exits(0)
            .says("done");
    }
}

#[test]
fn shells_and_coreutils_see_a_device() {
    let script = "test -c /dev/i2c-$B -a -r /dev/i2c/$B -a -w /dev/i2c-$B -a ! -x /dev/i2c-$B
                  test ! -e /dev/i2c-${B}1 -a ! -e i2c-$B; cd /dev
                  stat -c '%F %Hr %Lr' i2c-$B; ls -l /dev/i2c-$B | cut -c 1; echo $REGTWIN_BUS";
    assert_eq!(
        words(CHIP, "", script),
        "character special file 89 7007 c 7007"
    );
}

#[test]
fn other_files_pass_through() {
    let script = "umask 027; mkdir dev; echo text > dev/i2c-$B; cat dev/i2c-$B | tr t T
                  stat -c '%F %a' dev/i2c-$B; head -c 1 /dev/zero | wc -c";
    assert_eq!(words(CHIP, "", script), "TexT regular file 640 1");
}

#[test]
fn a_scenario_sets_the_bench_or_drives_inputs() {
    let options = format!("{CHIP} --scenario s.i2c --start-at 1s");
    let script = "i2cget -a -y $B 7 8; i2cset -a -y $B 7 1 0xa4; sleep 0.1; i2cget -a -y $B 7 8";
    // Power good, and then charging too.
    assert_eq!(words(&options, "set vin 5V", script), "0x02 0x12");
    let steps = "drive CHG_STAT ChargeDone\nwrite 0x02 0x1F\nwait 1h\ndrive PG_STAT 1";
    let script = "i2cget -a -y $B 7 8; i2cget -a -y $B 7 2";
    let at = |time| format!("--map gd30ws8663 --scenario s.i2c --speed 0 --start-at {time}");
    assert_eq!(words(&at("3599s"), steps, script), "0x18 0x1f");
    assert_eq!(words(&at("1h"), steps, script), "0x1a 0x1f");
    // The watchdog has counted its 160 s from the moment that power came.
    assert_eq!(words(&at("3759s"), steps, script), "0x1a 0x1f");
    assert_eq!(words(&at("3761s"), steps, script), "0x9a 0x0f");
}

#[test]
fn time_follows_the_wall_clock_at_the_speed() {
    let script = "i2cset -a -y $B 7 2 0x1f; sleep 0.2; i2cget -a -y $B 7 2";
    let at = |speed| format!("{CHIP} --scenario s.i2c --speed {speed}");
    assert_eq!(words(&at("1"), "set vin 5V", script), "0x1f");
    assert_eq!(words(&at("1000"), "set vin 5V", script), "0x0f");
    let steps = "wait 3min\ndrive PG_STAT 1";
    let options = "--map gd30ws8663 --scenario s.i2c --speed 1000x";
    assert_eq!(
        words(options, steps, "sleep 0.2; i2cget -a -y $B 7 8"),
        "0x02"
    );
}

#[test]
fn a_stretch_blocks_the_caller_and_time_goes_on_afterwards() {
    let scratch = Scratch::new();
    let mut command = exec(&scratch, "--chip sht31");
    finish(command.arg("python3").arg(fixture("stretch.py"))).exits(0);
    // With time stopped, there is nothing to wait for. 25 °C is 0x6666.
    let script = "i2ctransfer -y $B w2@0x44 0x2c 0x06; i2ctransfer -y $B r2@0x44";
    assert_eq!(words("--chip sht31 --speed 0", "", script), "0x66 0x66");
}

#[test]
fn doubtful_addresses_get_a_warning_at_the_start() {
    let run = |options| shell(&Scratch::new(), options, "echo ran >&2").exits(0);
    let twice = "warning: more than one chip has the address 0x68; move one with NAME@ADDRESS";
    assert_eq!(
        run("--chip ds3231 --map ds1307").stderr,
        format!("{twice}\nran\n")
    );
    run("--chip ds3231@68").says("the address is 0x44; write @0x68");
    for options in [
        "--chip ds3231 --map ds1307 --allow address-conflict",
        "--chip ds3231@0x68 --map ina219@7",
        "--chip ds3231@104",
    ] {
        assert_eq!(run(options).stderr, "ran\n");
    }
}

#[test]
fn checks_that_are_left_run_when_the_command_ends() {
    let scratch = Scratch::new();
    scratch.write(
        "s.i2c",
        "set vin 5V\nwait 1min\nexpect ibat == 128mA +- 2%\nwait 1h",
    );
    let options = format!("{CHIP} --scenario s.i2c --speed 0 --strict");
    shell(&scratch, &options, "i2cset -a -y $B 7 1 0xa4").exits(0);
    shell(&scratch, &options, "true")
        .exits(1)
        .says("s.i2c:3: expect ibat");
    shell(&scratch, &options, "exit 9").exits(9);
}

#[test]
fn a_scan_of_a_board_is_no_finding_but_a_wrong_address_is() {
    let (scratch, board) = (Scratch::new(), "--map ina219 --map ina219@0x41 --strict");
    let scans = "i2cdetect -y $B; i2cdetect -r -y $B";
    shell(&scratch, board, scans).exits(0).says("40: 40 41 --");
    let wrong = "i2cget -y $B 0x44 0 || true";
    shell(&scratch, board, wrong)
        .exits(1)
        .says("no chip has the address 0x44")
        .says("add --allow no-device:0x44");
    shell(&scratch, &format!("{board} --allow no-device:0x44"), wrong).exits(0);
    shell(&scratch, &format!("{board} --map tca6408a@0x41"), "true")
        .exits(1)
        .says("more than one chip has the address 0x41");
}

#[test]
fn injected_faults_reach_the_command() {
    let (scratch, script) = (Scratch::new(), "i2ctransfer -y $B w1@0x40 0 r1 || true");
    scratch.write("s.i2c", "inject flip-bit 7 transaction 1 byte 3");
    let options = "--map ina219 --inject arbitration-loss --scenario s.i2c";
    let ran = shell(&scratch, options, &[script; 3].join(";")).exits(0);
    assert_eq!(ran.stdout, "0xb9\n0x39\n");
    ran.says("Resource temporarily unavailable");
}

#[test]
fn the_log_and_findings_come_when_asked_for() {
    let scratch = Scratch::new();
    let script = "i2cset -a -y $B 7 2 0x3f";
    assert_eq!(shell(&scratch, CHIP, script).exits(0).stderr, "");
    let ran = shell(&scratch, &format!("{CHIP} --log --findings"), script).exits(0);
    assert_eq!(ran.stdout, "");
    ran.says("write REG02H 0x3F")
        .says("finding: ")
        .says("invalid code 63");
    shell(&scratch, &format!("{CHIP} --strict"), script)
        .exits(1)
        .says("finding: ");
}

#[test]
fn the_exit_status_and_death_by_signal_are_passed_on() {
    let scratch = Scratch::new();
    for code in [0, 1, 2, 42, 255] {
        shell(&scratch, CHIP, &format!("exit {code}")).exits(code);
    }
    for signal in [9, 11, 13, 15] {
        let script = format!("ulimit -c 0; kill -{signal} $$");
        let status = exec(&scratch, CHIP).args(["sh", "-c", &script]).status();
        assert_eq!(status.unwrap().signal(), Some(signal));
    }
    assert_eq!(leftovers(&scratch), 0);
}

/// Starts a script, and waits for its first line.
fn start(scratch: &Scratch, options: &str, script: &str) -> (Child, impl Read + use<>) {
    let mut command = exec(scratch, options);
    command.args(["sh", "-c", script]).stdout(Stdio::piped());
    let mut child = command.stdin(Stdio::piped()).spawn().unwrap();
    let mut output = BufReader::new(child.stdout.take().unwrap());
    output.read_line(&mut String::new()).unwrap();
    (child, output)
}

fn terminate(child: &Child) {
    tools::run(Command::new("sh").args(["-c", &format!("kill -TERM {}", child.id())]));
}

#[test]
fn sigterm_reaches_the_command_which_can_still_use_the_bus() {
    let scratch = Scratch::new();
    let (mut child, _output) = start(&scratch, CHIP, "echo ready; exec sleep 60");
    terminate(&child);
    assert_eq!(child.wait().unwrap().signal(), Some(15));

    let script = "trap 'i2cget -a -y $B 7 2; exit 5' TERM; echo ready
                  for i in $(seq 1000); do sleep 0.05; done";
    let (mut child, output) = start(&scratch, CHIP, script);
    terminate(&child);
    assert_eq!(std::io::read_to_string(output).unwrap(), "0x0f\n");
    assert_eq!(child.wait().unwrap().code(), Some(5));
    assert_eq!(leftovers(&scratch), 0);
}

/// The command ignores it; the twin is busy, in a call and after the command; the bus is stretched.
#[test]
fn sigterm_ends_it_whatever_the_command_and_the_twin_do() {
    let scratch = Scratch::new();
    let burst = " 0".repeat(1000);
    scratch.write(
        "s.i2c",
        format!("wait 1ms\nrepeat 500000\nwrite 8{burst}\nend"),
    );
    let busy = "--map ds1307 --scenario s.i2c";
    let stretched = "echo ready; exec i2ctransfer -y $B w2@0x44 0x2c 0x06 r6";
    for (options, script) in [
        (CHIP, "trap '' TERM; echo ready; exec sleep 60"),
        (busy, "sleep 0.01; echo ready; exec i2cget -y $B 0x68 0"),
        (busy, "sleep 0.01; echo ready"),
        ("--chip sht31 --speed 0.000001", stretched),
    ] {
        let (mut child, output) = start(&scratch, options, script);
        terminate(&child);
        assert_eq!(child.wait().unwrap().signal(), Some(15), "{script}");
        // The pipe ends only when the command has gone too.
        assert_eq!(std::io::read_to_string(output).unwrap(), "");
        assert_eq!(leftovers(&scratch), 0);
    }
}

#[test]
fn ctrl_c_ends_it_and_cleans_up() {
    let scratch = Scratch::new();
    fs::create_dir(scratch.path("tmp")).unwrap();
    let mut python = Command::new("python3");
    python
        .arg(fixture("ctrl_c.py"))
        .env("TMPDIR", scratch.path("tmp"));
    python.args([
        env!("CARGO_BIN_EXE_regtwin"),
        "exec",
        "--map",
        "ds1307",
        "--bus",
        BUS,
    ]);
    let status = tools::run(python.args(["sh", "-c", "echo ready; exec sleep 60"]));
    assert_eq!((status.trim(), leftovers(&scratch)), ("-2", 0));
}

#[test]
fn a_process_that_outlives_the_command_loses_the_device() {
    let script = "import os
bus = os.open('/dev/i2c-' + os.environ['B'], os.O_RDWR)
if os.fork() == 0:
    os.read(0, 1)
    for call in lambda: os.read(bus, 1), lambda: open('/dev/i2c-' + os.environ['B']):
        try: call()
        except OSError as error: print(error.strerror)";
    let scratch = Scratch::new();
    let mut command = exec(&scratch, CHIP);
    command
        .args(["python3", "-c", script])
        .stdout(Stdio::piped());
    let mut child = command.stdin(Stdio::piped()).spawn().unwrap();
    let input = child.stdin.take();
    assert!(child.wait().unwrap().success());
    drop(input);
    let printed = std::io::read_to_string(child.stdout.unwrap()).unwrap();
    assert_eq!(printed, "No such device\nNo such device\n");
}

#[test]
fn the_socket_is_private() {
    let script = "umask; stat -c '%a %F' $TMPDIR/regtwin-* $TMPDIR/regtwin-*/socket";
    let regtwin = env!("CARGO_BIN_EXE_regtwin");
    let scratch = Scratch::new();
    let mut command = Command::new("sh");
    command.args([
        "-c",
        "umask 0; exec \"$@\"",
        "sh",
        regtwin,
        "exec",
        "--bus",
        BUS,
    ]);
    command.args(["--map", "ds1307", "sh", "-c", script]);
    let ran = finish(command.env("TMPDIR", scratch.path(""))).exits(0);
    assert_eq!(ran.stdout, "0000\n700 directory\n600 socket\n");
}

#[test]
fn any_temporary_folder_will_do() {
    let scratch = Scratch::new();
    for name in [
        "with space",
        "a:b",
        "$ORIGIN",
        &"long".repeat(50),
        "relative",
    ] {
        fs::create_dir(scratch.path(name)).unwrap();
        let mut command = exec(&scratch, CHIP);
        command
            .env("TMPDIR", name)
            .args(["sh", "-c", "cd /; i2cget -a -y $B 7 0"]);
        let ran = finish(&mut command).exits(0);
        assert_eq!((&*ran.stdout, &*ran.stderr), ("0x9f\n", ""));
        assert_eq!(fs::read_dir(scratch.path(name)).unwrap().count(), 0);
    }
    let mut command = exec(&scratch, CHIP);
    finish(command.env("TMPDIR", "missing").arg("true"))
        .exits(2)
        .says("TMPDIR");
}

/// The outer shim is also an existing `LD_PRELOAD`, which wraps the very same functions.
#[test]
fn runs_nest_to_give_several_buses() {
    let regtwin = env!("CARGO_BIN_EXE_regtwin");
    let script = format!(
        "'{regtwin}' exec --map ina219 --bus 7008 sh -c 'i2cget -a -y $B 7 0; i2cget -y 7008 0x40 0 w'"
    );
    assert_eq!(words(CHIP, "", &script), "0x9f 0x9f39");
}

#[test]
fn a_static_program_gets_a_warning() {
    let scratch = Scratch::new();
    scratch.write("main.c", "int main(void) { return 3; }");
    let mut gcc = Command::new("gcc");
    tools::run(
        gcc.args(["-static", "main.c"])
            .current_dir(scratch.path("")),
    );
    finish(exec(&scratch, CHIP).arg("./a.out"))
        .exits(3)
        .says("is statically linked");
}

#[test]
fn unusable_input_is_refused_before_anything_runs() {
    let scratch = Scratch::new();
    scratch
        .write("set.i2c", "wait 1h\nset vin 5V")
        .write("bits.i2c", "start");
    scratch.write("drive.i2c", "drive ICC 1");
    for (options, message) in [
        ("", "--chip"),
        ("--chip gd30ws8663 --map ds1307@0xD0", "7 bits"),
        ("--chip ds3231@6b", "write 0x6B"),
        ("--map ds1307 --inject smoke", "`arbitration-loss`"),
        ("--map ds1307 --allow all", "no kind of finding"),
        ("--chip gd30", "there is no chip `gd30`"),
        ("--chip ws4508s", "has no I2C bus"),
        ("--map missing.yaml", "no file or bundled map"),
        ("--map ds1307 --corner min", "--chip"),
        ("--map ds1307 --speed -1", "a factor from 0"),
        ("--map ds1307 --speed nan", "a factor from 0"),
        ("--map ds1307 --start-at 5V", "give a time"),
        ("--map ds1307 --scenario missing.i2c", "missing.i2c"),
        ("--map ds1307 --scenario set.i2c", "a map has no bench"),
        ("--map ds1307 --scenario bits.i2c", "whole transactions"),
        (
            "--map gd30ws8663 --scenario drive.i2c",
            "ICC has no hardware input",
        ),
        ("--chip gd30ws8663 --scenario drive.i2c", "hardware side"),
    ] {
        assert_eq!(
            shell(&scratch, options, "echo ran")
                .exits(2)
                .says(message)
                .stdout,
            ""
        );
    }
    let run = |program| finish(exec(&scratch, CHIP).arg(program)).exits(2);
    run("no-such-tool").says("cannot run `no-such-tool`: command not found");
    run("./set.i2c").says("Permission denied");
    run("set.i2c").says("try ./set.i2c");
    finish(&mut exec(&scratch, CHIP)).exits(2).says("<COMMAND>");
    assert_eq!(leftovers(&scratch), 0);
}
