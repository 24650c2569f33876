//! `regtwin gen`.

use std::fs;
use std::time::SystemTime;

use crate::common::Scratch;

const MAP: &str = "\
format: 1
device: {name: TINY, address: 0x20, pointer: 8, burst: single, undefined: nack}
registers:
  CONTROL: {address: 0, fields: {GAIN: {bits: 3:0, access: rw, reset: 5}}}
";
const GEN: [&str; 6] = ["gen", "map.yaml", "--emit", "c", "-o", "tiny.h"];
const CHECK: [&str; 7] = ["gen", "map.yaml", "--emit", "c", "-o", "tiny.h", "--check"];

fn with_map() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("map.yaml", MAP);
    scratch
}

fn files(scratch: &Scratch) -> usize {
    fs::read_dir(scratch.path("")).unwrap().count()
}

use regtwin_tests::map_yaml::ToYaml;

#[test]
fn each_format_depends_on_the_map_alone() {
    let scratch = Scratch::new();
    let yaml = regtwin_map::bundled("gd30ws8663").unwrap().to_yaml();
    scratch.write("reformatted.yaml", yaml);
    for (format, sign) in [
        ("rust", "pub mod registers"),
        ("verilog", "module gd30ws8663"),
        ("c", "gd30ws8663_set_icc("),
        ("markdown", "# GD30WS8663 registers"),
        ("html", "<title>GD30WS8663 registers</title>"),
    ] {
        let printed = scratch.run(&["gen", "gd30ws8663", "--emit", format]);
        let printed = printed.exits(0).says(sign);
        assert_eq!(printed.stderr, "");
        let written = scratch.run(&["gen", "reformatted.yaml", "--emit", format, "-o", "out"]);
        assert_eq!(written.exits(0).stdout, "");
        assert!(scratch.read("out") == printed.stdout, "{format}");
    }
}

#[test]
fn only_a_changed_file_is_written() {
    let scratch = with_map();
    scratch.run(&GEN).exits(0).says("wrote tiny.h");
    let header = scratch.path("tiny.h");
    let modified = || fs::metadata(&header).unwrap().modified().unwrap();
    let file = fs::File::open(&header).unwrap();
    file.set_modified(SystemTime::UNIX_EPOCH).unwrap();

    scratch.write("map.yaml", format!("# A comment.\n{MAP}"));
    scratch.run(&GEN).exits(0).says("tiny.h is up to date");
    assert_eq!(modified(), SystemTime::UNIX_EPOCH);

    scratch.write("map.yaml", MAP.replace("reset: 5", "reset: 6"));
    scratch.run(&GEN).exits(0).says("wrote tiny.h");
    assert_ne!(modified(), SystemTime::UNIX_EPOCH);
    assert_eq!(files(&scratch), 2);
}

#[test]
fn check_reports_and_writes_nothing() {
    let scratch = with_map();
    scratch.run(&CHECK).exits(1).says("tiny.h is missing");
    assert_eq!(files(&scratch), 1);
    scratch.run(&GEN).exits(0);
    scratch.run(&CHECK).exits(0).says("tiny.h is up to date");

    let header = scratch.read("tiny.h");
    for (stale, reason) in [
        (
            header.replacen("\n\n", "\n\nedited\n", 1),
            "out of date from line 4",
        ),
        (header.replace('\n', "\r\n"), "CRLF"),
        (String::new(), "out of date from line 1"),
    ] {
        scratch.write("tiny.h", &stale);
        scratch.run(&CHECK).exits(1).says(reason);
        assert!(scratch.read("tiny.h") == stale);
    }
}

#[test]
fn a_bad_map_leaves_the_old_file() {
    let scratch = with_map();
    scratch.write("tiny.h", "old");
    scratch.write("map.yaml", MAP.replace("reset: 5", "reset: 16"));
    scratch.run(&GEN).exits(2).says("map.yaml:4");
    scratch.run(&CHECK).exits(2).says("map.yaml:4");
    assert_eq!(scratch.read("tiny.h"), "old");
}

#[test]
fn the_map_is_never_overwritten() {
    let scratch = with_map();
    std::os::unix::fs::symlink("map.yaml", scratch.path("link.h")).unwrap();
    for output in ["map.yaml", "./map.yaml", "link.h"] {
        let ran = scratch.run(&["gen", "map.yaml", "--emit", "c", "-o", output]);
        ran.exits(2).says("would overwrite the map");
    }
    assert_eq!(scratch.read("map.yaml"), MAP);
}

#[test]
fn unusable_arguments_say_why() {
    let scratch = with_map();
    for (arguments, reason) in [
        ("--emit c --check", "--output"),
        ("--emit c --assertions", "--assertions needs --emit verilog"),
        ("--emit vhdl", "possible values"),
        ("--emit c -o .", "is a folder"),
        ("--emit c -o nowhere/tiny.h", "cannot write nowhere/tiny.h"),
    ] {
        let line = format!("gen map.yaml {arguments}");
        let words: Vec<_> = line.split(' ').collect();
        scratch.run(&words).exits(2).says(reason);
    }
    assert_eq!(files(&scratch), 1);
}

#[test]
fn assertions_are_optional_and_a_dash_is_standard_output() {
    let scratch = with_map();
    let plain = scratch.run(&["gen", "map.yaml", "--emit", "verilog", "-o", "-"]);
    assert!(!plain.exits(0).says("endmodule").stdout.contains("assert"));
    let formal = scratch.run(&["gen", "map.yaml", "--emit", "verilog", "--assertions"]);
    formal.exits(0).says("assert");
    assert_eq!(files(&scratch), 1);
}
