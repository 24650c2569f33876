//! `run --on i2c-dev`, `conform` and real i2cdump, with a twin in place of silicon.

use crate::common::{Ran, Scratch, finish};

/// A bus that no machine has, so that nothing here can reach real hardware.
const BUS: &str = "7007";

/// Runs a script under `regtwin exec`. In it, `$R` is regtwin and `$B` the bus.
fn on_twin(scratch: &Scratch, twin: &str, script: &str) -> Ran {
    let mut command = scratch.command(&["exec", "--bus", BUS]);
    command
        .args(twin.split_whitespace())
        .args(["--", "sh", "-ec", script]);
    command.env("PATH", std::env::var("PATH").unwrap() + ":/usr/sbin");
    finish(
        command
            .env("R", env!("CARGO_BIN_EXE_regtwin"))
            .env("B", BUS),
    )
}

const RUN: &str = "$R run test.i2c --map gd30ws8663 --on i2c-dev --bus $B";

fn with_scenario(steps: &str) -> Scratch {
    let scratch = Scratch::new();
    scratch.write("test.i2c", steps);
    scratch
}

#[test]
fn a_scenario_lists_its_writes_and_asks_first() {
    let scratch = with_scenario(
        "repeat 2\nwrite REG02H 0x1F\nend\nwait 5ms\nread REG02H == 0x1F\nexpect ICC == 256mA\nwrite 0x0D nack\n",
    );
    let look = "i2cget -a -y $B 7 2";
    for answer in ["echo n", "true"] {
        let script = format!("{answer} | {RUN} || echo exit $?; {look}");
        let ran = on_twin(&scratch, "--map gd30ws8663", &script)
            .says("to 0x07: 0x02 0x1F, 2 times  (REG02H: ICC 256 mA)")
            .says("nothing was sent");
        assert_eq!(ran.stdout, "exit 2\n0x0f\n");
    }
    for run in [format!("echo y | {RUN}"), format!("{RUN} --yes")] {
        on_twin(&scratch, "--map gd30ws8663", &format!("{run}; {look}"))
            .exits(0)
            .says("6 of 6 steps held\n0x1f\n");
    }
}

#[test]
fn a_scenario_stops_at_its_first_failure() {
    let scratch = with_scenario("read REG02H == 0x1F\nwrite REG02H 0x01\n");
    let script = format!("{RUN} --yes || echo exit $?; i2cget -a -y $B 7 2");
    on_twin(&scratch, "--map gd30ws8663", &script)
        .says("REG02H ICC [5:0]: expected 31 (256 mA), found 15 (128 mA)")
        .says("exit 1\n0x0f\n");
    on_twin(&scratch, "--map ina219", &format!("{RUN} --yes"))
        .exits(1)
        .says("was NACKed");
}

#[test]
fn expect_does_not_take_another_banks_register_for_its_own() {
    let scratch = with_scenario("expect BASE == 7\nwrite PAGE 1\nexpect BASE == 7\n");
    scratch.write(
        "banks.yaml",
        "format: 1
device: {name: banks, address: 0x2C, burst: increment, undefined: nack}
registers:
  PAGE: {address: 0, access: rw, reset: 0}
  BASE: {address: 1, access: rw, reset: 7}
  OVER: {address: 1, when: {PAGE: 1}, access: rw, reset: 7}",
    );
    let run = "$R run test.i2c --map banks.yaml --on i2c-dev --bus $B --yes";
    on_twin(&scratch, "--map banks.yaml", run)
        .exits(1)
        .says("test.i2c:3")
        .says("a read does not reach BASE");
}

#[test]
fn what_only_a_twin_can_do_is_refused_before_anything_is_sent() {
    for step in [
        "drive PG_STAT 1",
        "power-cycle",
        "start",
        "expect WD_RST == 0",
    ] {
        let scratch = with_scenario(&format!("write REG02H 0x1F\n{step}\n"));
        let script = format!("{RUN} --yes || echo exit $?; i2cget -a -y $B 7 2");
        let ran = on_twin(&scratch, "--map gd30ws8663", &script).says("test.i2c:2");
        assert_eq!(ran.stdout, "exit 2\n0x0f\n");
    }
}

#[test]
fn waits_are_real_and_a_chip_may_have_another_address() {
    let scratch = with_scenario("write SECONDS 0x00\nwait until SECONDS >= 2 within 60s\n");
    let run = "$R run test.i2c --map ds3231@0x69 --on i2c-dev --bus $B --yes --json";
    let json = on_twin(&scratch, "--chip ds3231@0x69 --speed 10", run)
        .exits(0)
        .json();
    assert_eq!(
        (&json["passed"], &json["steps_run"]),
        (&true.into(), &2.into())
    );
}

#[test]
fn the_kit_confirms_the_twin_and_contradicts_an_altered_map() {
    let scratch = with_scenario("set vin 5V\nwait 1h\nexpect sys_cuts == 0\n");
    let kit = "$R conform gd30ws8663 --bus $B";
    let twin = "--chip gd30ws8663 --scenario test.i2c --start-at 1s";
    on_twin(&scratch, twin, &format!("{kit} --yes"))
        .exits(0)
        .says("not tested: it writes to the chip and resets it; give --allow-reset")
        .says("the chip is unchanged");
    on_twin(&scratch, twin, &format!("{kit} --yes --allow-reset"))
        .exits(0)
        .says("17 confirmed, 0 contradicted");
    on_twin(&scratch, twin, &format!("echo | {kit}"))
        .exits(2)
        .says("nothing was sent");
    let map = include_str!("../../../regmap/maps/gd30ws8663.yaml");
    scratch.write(
        "other.yaml",
        map.replace("burst: single", "burst: increment"),
    );
    on_twin(&scratch, "--map other.yaml", &format!("{kit} --yes"))
        .exits(1)
        .says("CONTRADICTED  burst-read");
}

#[test]
fn the_output_of_i2cdump_is_read_in_each_mode() {
    let scratch = Scratch::new();
    for (map, dump, shown) in [
        (
            "gd30ws8663",
            "-a -y $B 0x07",
            "changed since power-on: 0 of",
        ),
        ("ina219", "-y -r 0-5 $B 0x40 w", "CONFIGURATION = 0x399F"),
        ("ds1307", "-y -r 3-0x21 $B 0x68 i", "0x07  CONTROL = 0x03"),
        ("ds1307", "-y -r 3-9 $B 0x68 c", "0x07  CONTROL = 0x03"),
        ("ds1307", "-y -r 2-9 $B 0x68 W", "0x07  CONTROL = 0x03"),
    ] {
        let replay = format!("$R replay /dev/stdin --map {map} --from-power-on");
        let script = format!("(echo i2cdump {dump}; i2cdump {dump}) | {replay}");
        on_twin(&scratch, &format!("--map {map}"), &script)
            .exits(0)
            .says(shown)
            .says("silicon and model agree");
    }
}
