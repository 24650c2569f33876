//! `regtwin check` and `regtwin diff`.

use crate::common::Scratch;
use pretty_assertions::assert_eq;
use serde_json::json;

const OLD: &str = include_str!("../../../examples/diff/old.yaml");
const NEW: &str = include_str!("../../../examples/diff/new.yaml");

#[test]
fn check_sums_up_a_valid_map_and_keeps_warnings_off_stdout() {
    let dir = Scratch::new();
    dir.write("a.yaml", OLD.replace("0x6B", "0x03"));
    let ran = dir.run(&["check", "a.yaml"]).exits(0);
    assert_eq!(
        ran.stdout,
        "a.yaml: ok: Charger at 0x03, 1 register, 2 fields\n"
    );
    assert!(ran.stderr.starts_with("warning: "));
    let json = dir.run(&["check", "a.yaml", "--json"]).exits(0).json();
    assert_eq!((&json["valid"], &json["fields"]), (&json!(true), &json!(2)));
    assert_eq!(json["diagnostics"][0]["severity"], "warning");
}

#[test]
fn check_reports_every_error_with_its_place() {
    let dir = Scratch::new();
    let wrong = OLD.replace("bits: 7", "bits: 5").replace("4.2V", "4.21V");
    dir.write("a.yaml", wrong);
    let ran = dir.run(&["check", "a.yaml"]).exits(2);
    let ran = ran.says("a.yaml:9:20").says("overlaps").says("2 errors");
    assert_eq!(ran.stdout, "");
    let json = dir.run(&["check", "--json", "a.yaml"]).exits(2).json();
    assert_eq!(
        (&json["valid"], &json["errors"]),
        (&json!(false), &json!(2))
    );
    let second = json!({
        "severity": "error",
        "message": "`4.21V` is off the 15 mV step of VREG",
        "help": "the nearest values are 4.2 V and 4.215 V",
        "file": "a.yaml",
        "line": 9,
        "column": 70,
    });
    assert_eq!(json["diagnostics"][1], second);
}

#[test]
fn a_file_wins_over_a_bundled_name_but_a_folder_does_not() {
    let dir = Scratch::new();
    std::fs::create_dir(dir.path("GD30WS8663")).unwrap();
    dir.run(&["check", "GD30WS8663"])
        .exits(0)
        .says("13 registers");
    let dir = Scratch::new();
    dir.write("gd30ws8663", OLD);
    dir.run(&["check", "gd30ws8663"]).exits(0).says("Charger");
}

#[test]
fn an_unreadable_map_is_named() {
    let dir = Scratch::new();
    dir.run(&["check", "gd30ws8636"])
        .exits(2)
        .says("did you mean");
    dir.run(&["check", "."]).exits(2).says("cannot read `.`");
    let both = dir.run(&["diff", "a.yaml", "b.yaml"]).exits(2);
    both.says("`a.yaml`").says("`b.yaml`");
}

#[test]
fn check_prints_the_schema() {
    let json = Scratch::new().run(&["check", "--schema"]).exits(0).json();
    assert_eq!(json["required"], json!(["format", "device", "registers"]));
}

#[test]
fn diff_exits_1_unless_every_change_is_harmless() {
    let dir = Scratch::new();
    dir.write("old.yaml", OLD);
    for (new, code, text) in [
        (OLD.replace("4.2V", "4200 mV"), 0, "No change."),
        (OLD.replace("1}", "1, description: On.}"), 0, "Harmless (1)"),
        (OLD.replace("0x00", "0x01"), 1, "changes behaviour (1)"),
        (OLD.replace("VREG", "VBAT"), 1, "Breaks the build (1)"),
    ] {
        dir.write("new.yaml", new);
        dir.run(&["diff", "old.yaml", "new.yaml"])
            .exits(code)
            .says(text);
    }
    dir.write("new.yaml", NEW);
    let json = dir
        .run(&["diff", "old.yaml", "new.yaml", "--json"])
        .exits(1)
        .json();
    assert_eq!(json["compatible"], false);
    let first = json!({"impact": "build", "subject": "CTRL.EN", "message": "renamed to CHG_EN"});
    assert_eq!(json["changes"][0], first);
    assert_eq!(json["changes"][1]["impact"], "behaviour");
    assert_eq!(json["changes"][2]["impact"], "harmless");
}

#[test]
fn a_new_part_that_takes_an_old_name_breaks_the_build() {
    let dir = Scratch::new();
    let old = "format: 1
device: {name: Chip, address: 0x48, burst: hold, undefined: nack}
registers:
  FAN_SPEED: {address: 3, access: rw, reset: 0, max: 200}
  BUSY: {address: 4, access: hw_clear, reset: 0}
  PWM: {address: 5, count: 64, access: rw, reset: 0}
  CTRL: {address: 0x80, fields: {EN: {bits: 0, access: rw, reset: 0}}}
";
    dir.write("old.yaml", old);
    let fan = format!("{old}  FAN: {{address: 2, access: ro, values: {{0: SPEED_MAX}}}}");
    for (new, text) in [
        (
            format!("{old}  BUSY_CLEAR: {{address: 2, access: ro}}"),
            "port `busy_clear[7:0]` is now `busy_clear_[7:0]`",
        ),
        (old.replace("64", "65"), "port `pwm[511:0]` is gone"),
        (
            old.replace("{EN", "{SET_EN: {bits: 1, access: ro}, EN"),
            "method `set_en` is now `set_en_`",
        ),
        (fan, "`CHIP_FAN_SPEED_MAX` is now `CHIP_FAN_SPEED_MAX_Alt2`"),
    ] {
        dir.write("new.yaml", new);
        let ran = dir.run(&["diff", "old.yaml", "new.yaml"]).exits(1);
        ran.says("Breaks the build (1)").says(text);
    }
    dir.run(&["check", "new.yaml"])
        .exits(0)
        .says("belongs to FAN.FAN, so FAN_SPEED.FAN_SPEED gets");
}

#[test]
fn import_prints_a_map_that_passes_and_spares_its_manifest() {
    let scratch = Scratch::new();
    let manifest = include_str!("../../../examples/import/lamp.toml");
    scratch.write("lamp.toml", manifest);
    let import = |more: &[&str]| scratch.run(&[&["import", "lamp.toml"], more].concat());
    let printed = import(&["--address", "0x2A"]).exits(0);
    assert!(printed.stderr.contains("Not in the manifest:"));
    scratch.write("map.yaml", printed.stdout);
    let checked = scratch.run(&["check", "map.yaml"]);
    checked.exits(0).says("lamp at 0x2A");
    import(&["--address", "0x80"]).exits(2);
    import(&["--address", "0x2A", "-o", "./lamp.toml"]).exits(2);
    assert_eq!(scratch.read("lamp.toml"), manifest);
}

#[test]
fn import_keeps_every_edited_map_that_it_replaces() {
    let scratch = Scratch::new();
    scratch.write(
        "lamp.toml",
        include_str!("../../../examples/import/lamp.toml"),
    );
    let import = || {
        scratch
            .run(&["import", "lamp.toml", "--address", "0x2A", "-o", "map.yaml"])
            .exits(0)
    };
    import();
    for (edit, copy) in [("# one", 1), ("# two", 2), ("# one", 1), ("# three", 3)] {
        scratch.write("map.yaml", edit);
        import().says(&format!("is kept in map.yaml.{copy}.bak"));
        assert!(!import().stdout.contains(".bak"));
    }
    let copies = [1, 2, 3].map(|copy| scratch.read(&format!("map.yaml.{copy}.bak")));
    assert_eq!(copies, ["# one", "# two", "# three"]);
}
