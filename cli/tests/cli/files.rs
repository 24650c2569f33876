//! No command loses a file: inputs, links, FIFOs, redirected output and old reports.

use std::fs::{self, File};
use std::os::unix::fs::{FileTypeExt, symlink};
use std::process::Command;

use crate::common::{Ran, Scratch, finish};
use pretty_assertions::assert_eq;

const MAP: &str = "\
format: 1
device: {name: TINY, address: 0x20, pointer: 8, burst: single, undefined: nack}
registers:
  CONTROL: {address: 0, fields: {GAIN: {bits: 3:0, access: rw, reset: 5}}}
";
const GREEN: &str = "<testsuites tests=\"1\" failures=\"0\" errors=\"0\"/>\n";

/// RTL that does not compile, and that reaches its files in every way.
const PROJECT: [(&str, &str); 13] = [
    ("map.yaml", MAP),
    ("steps.i2c", "wait 1ms\n"),
    ("all.f", "+incdir+inc -y lib\n-f more.f\n"),
    ("more.f", "src/top.v\n"),
    (
        "src/top.v",
        "`include \"first.vh\"\n`include \"beside.vh\"\n\
         `define IN(name) `\"inc/name.vh`\"\n`include `IN(built)\n\
         module top; cell_a a(); initial $readmemh(\"rom.hex\", rom); // \"old.xml\"\n\
         initial $dumpfile(\"old.xml\"); oops\n",
    ),
    ("src/beside.vh", "// beside\n"),
    ("inc/first.vh", "`include \"second.vh\"\n"),
    ("inc/second.vh", "// second\n"),
    ("inc/built.vh", "// built\n"),
    ("lib/cell_a.v", "module cell_a; cell_b b(); endmodule\n"),
    ("lib/cell_b.sv", "module cell_b; endmodule\n"),
    ("rom.hex", "00\n"),
    ("broken.f", "-nonsense\nsrc/top.v\n"),
];

fn project() -> Scratch {
    let scratch = Scratch::new();
    for (name, text) in PROJECT {
        fs::create_dir_all(scratch.path(name).parent().unwrap()).unwrap();
        scratch.write(name, text);
    }
    scratch
}

fn command(scratch: &Scratch, line: &str) -> Command {
    scratch.command(&line.split(' ').collect::<Vec<_>>())
}

fn run(scratch: &Scratch, line: &str) -> Ran {
    finish(&mut command(scratch, line))
}

fn appending(scratch: &Scratch, name: &str) -> File {
    File::options()
        .append(true)
        .open(scratch.path(name))
        .unwrap()
}

/// Runs a command while a thread reads the new FIFO `fifo`.
fn through_fifo(scratch: &Scratch, line: &str, code: i32) -> String {
    let fifo = scratch.path("fifo");
    finish(Command::new("mkfifo").arg(&fifo)).exits(0);
    let reader = std::thread::spawn(move || fs::read_to_string(fifo).unwrap());
    run(scratch, line).exits(code);
    assert!(
        fs::metadata(scratch.path("fifo"))
            .unwrap()
            .file_type()
            .is_fifo()
    );
    let text = reader.join().unwrap();
    fs::remove_file(scratch.path("fifo")).unwrap();
    text
}

#[test]
fn no_output_replaces_an_input_under_any_name() {
    let scratch = project();
    let rtl = PROJECT[2..12].iter().map(|file| file.0).collect::<Vec<_>>();
    let both = ["map.yaml", "steps.i2c"];
    for (line, inputs) in [
        ("gen map.yaml --emit c -o", &both[..1]),
        ("verify map.yaml --junit", &both[..1]),
        ("mutate map.yaml --junit", &both[..1]),
        ("verify map.yaml -f all.f --junit", &rtl),
        ("run steps.i2c --map map.yaml -f all.f --trace", &rtl),
        ("run steps.i2c --map map.yaml --vcd", &both),
        ("run steps.i2c --chip gd30ws8663 --csv", &both[1..]),
        ("run steps.i2c --chip gd30ws8663 --plot", &both[1..]),
        ("replay steps.i2c --map map.yaml --save", &both),
    ] {
        for input in inputs {
            symlink(input, scratch.path("soft")).unwrap();
            fs::hard_link(scratch.path(input), scratch.path("hard")).unwrap();
            for name in [&format!("inc/../{input}"), "soft", "hard"] {
                let ran = run(&scratch, &format!("{line} {name}"));
                ran.exits(2).says(&format!("{name} would overwrite"));
            }
            fs::remove_file(scratch.path("soft")).unwrap();
            fs::remove_file(scratch.path("hard")).unwrap();
        }
    }
    run(&scratch, "verify map.yaml -f broken.f --junit src/top.v").exits(2);
    run(&scratch, "verify --nonsense --junit src/top.v").exits(2);
    for (name, text) in PROJECT {
        assert_eq!(scratch.read(name), text);
    }
}

#[test]
fn two_outputs_never_share_a_file() {
    let scratch = project();
    symlink("new", scratch.path("link")).unwrap();
    for line in [
        "run steps.i2c --chip gd30ws8663 --plot new --csv ./new",
        "run steps.i2c --chip gd30ws8663 --plot link --csv new",
        "run steps.i2c --map map.yaml --vcd new --trace link",
    ] {
        run(&scratch, line).exits(2).says("overwrite the output of");
        assert!(!scratch.path("new").exists());
    }
    scratch.write("log", "old\n");
    let mut line = command(&scratch, "run steps.i2c --chip gd30ws8663 --csv log");
    let ran = finish(line.stdout(appending(&scratch, "log")));
    ran.exits(2).says("what the command prints");
    assert_eq!(scratch.read("log"), "old\n");
}

#[test]
fn links_and_fifos_are_written_through() {
    for (line, sign) in [
        ("gen map.yaml --emit c -o", "tiny_set_gain"),
        ("run steps.i2c --chip gd30ws8663 --plot", "</svg>"),
        ("run steps.i2c --map map.yaml --vcd", "$enddefinitions"),
        ("run steps.i2c --map map.yaml --trace", "$enddefinitions"),
    ] {
        let scratch = project();
        symlink("../target", scratch.path("inc/soft")).unwrap();
        run(&scratch, &format!("{line} inc/soft")).exits(0);
        assert!(scratch.path("inc/soft").is_symlink());
        let written = scratch.read("target");
        assert!(written.contains(sign), "{line}");

        scratch.write("target", "old");
        fs::hard_link(scratch.path("target"), scratch.path("hard")).unwrap();
        run(&scratch, &format!("{line} hard")).exits(0);
        assert_eq!(scratch.read("target"), written);
        assert_eq!(through_fifo(&scratch, &format!("{line} fifo"), 0), written);
    }
}

#[test]
fn redirected_output_keeps_its_old_lines() {
    let scratch = project();
    let header = run(&scratch, "gen map.yaml --emit c").stdout;
    scratch.write("log", "");
    for path in ["/dev/stdout", "/dev/fd/1"] {
        let mut line = command(&scratch, &format!("gen map.yaml --emit c -o {path}"));
        finish(line.stdout(appending(&scratch, "log"))).exits(0);
    }
    assert_eq!(scratch.read("log"), header.repeat(2));

    // With `>`, the verdict must follow the table and not be printed over it.
    let line = "run steps.i2c --chip gd30ws8663 --csv";
    let verdict = run(&scratch, &format!("{line} table")).stdout;
    let log = File::create(scratch.path("log")).unwrap();
    finish(command(&scratch, &format!("{line} /dev/stdout")).stdout(log)).exits(0);
    assert_eq!(scratch.read("log"), scratch.read("table") + &verdict);
}

#[test]
fn a_run_that_ends_early_leaves_no_green_report() {
    let scratch = project();
    for (line, reason) in [
        ("verify map.yaml -f all.f", "cannot compile"),
        ("mutate map.yaml -f all.f", "cannot compile"),
        ("verify map.yaml -f broken.f", "-nonsense"),
        ("verify map.yaml --rtl absent.v", "absent.v"),
        ("verify absent.yaml", "absent.yaml"),
        ("verify map.yaml --seed many", "--seed"),
    ] {
        scratch.write("old.xml", GREEN);
        run(&scratch, &format!("{line} --junit old.xml")).exits(2);
        let report = scratch.read("old.xml");
        let is_error = report.contains("errors=\"1\"") && report.contains("<error ");
        assert!(is_error && report.contains(reason), "{line}: {report}");
    }
    let report = through_fifo(&scratch, "verify absent.yaml --junit fifo", 2);
    assert_eq!(report.matches("<?xml").count(), 1);
}

#[test]
fn a_run_that_is_killed_leaves_no_green_report() {
    let scratch = project();
    scratch.write("old.xml", GREEN);
    finish(Command::new("mkfifo").arg(scratch.path("slow.yaml"))).exits(0);
    let mut line = command(&scratch, "verify slow.yaml --junit old.xml");
    let mut child = line.spawn().unwrap();
    // This returns once the command has begun to read its map.
    let _writer = appending(&scratch, "slow.yaml");
    child.kill().unwrap();
    child.wait().unwrap();
    assert!(scratch.read("old.xml").contains("did not finish"));
}

#[test]
fn the_exit_status_does_not_depend_on_stderr() {
    let scratch = project();
    for (line, code) in [
        ("check absent.yaml", 2),
        ("check --nonsense", 2),
        ("gen map.yaml --emit c -o tiny.h", 0),
    ] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        finish(command(&scratch, line).stderr(writer)).exits(code);
    }
}
