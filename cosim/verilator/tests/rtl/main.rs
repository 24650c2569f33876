//! Builds small designs with the installed Verilator and runs them.

mod cache;
mod errors;
mod halts;
mod observe;
mod ports;
mod rest;
mod shortcuts;
mod styles;

use std::path::{Path, PathBuf};

use regtwin_verilator::{Design, PortId, Simulator};

/// A design whose builds outlast the test run, in Cargo's folder.
fn design() -> Design {
    Design::new().cache_dir(shared_cache())
}

fn shared_cache() -> PathBuf {
    Path::new(env!("CARGO_TARGET_TMPDIR")).join("rtl-cache")
}

fn fixture(name: &str) -> Design {
    design().file(Path::new("tests/rtl/fixtures").join(name))
}

/// An instance that has been reset.
#[track_caller]
fn start(design: &Design) -> Simulator {
    let library = design.build().unwrap_or_else(|error| panic!("{error}"));
    let mut simulator = library.instantiate(1).unwrap();
    assert!(!simulator.reset().halted());
    simulator
}

#[track_caller]
fn id(simulator: &Simulator, name: &str) -> PortId {
    simulator.library().port(name).expect(name).id
}

#[track_caller]
fn set(simulator: &mut Simulator, name: &str, value: u64) {
    simulator.set(id(simulator, name), value);
}

#[track_caller]
fn get(simulator: &Simulator, name: &str) -> u64 {
    simulator.get(id(simulator, name))
}

#[track_caller]
fn assert_says(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "no {part:?} in:\n{text}");
    }
}

/// The number after `5.` of the Verilator in use.
fn release() -> u32 {
    let root = std::env::var_os("VERILATOR_ROOT").map(PathBuf::from);
    let program = root.map_or("verilator".into(), |root| root.join("bin/verilator"));
    let output = std::process::Command::new(program)
        .arg("--version")
        .output();
    let version = String::from_utf8(output.expect("verilator").stdout).unwrap();
    version["Verilator 5.".len()..][..3].parse().unwrap()
}

/// Whether the manual promises shortcuts on the Verilator in use.
fn has_shortcuts() -> bool {
    release() <= 52 && release().is_multiple_of(2)
}

/// A shell script that outlasts the test run, so that what it builds stays in the cache.
fn script(name: &str, text: &str) -> PathBuf {
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    std::fs::create_dir_all(path.parent().unwrap()).unwrap();
    // A file that this process has open for writing could not be run by another thread's child.
    let write = r#"printf '#!/bin/sh\n%s\n' "$1" >"$0" && chmod +x "$0""#;
    let mut shell = std::process::Command::new("sh");
    assert!(
        shell
            .args(["-c", write])
            .arg(&path)
            .arg(text)
            .status()
            .unwrap()
            .success()
    );
    path
}

/// Runs one test of this binary again, in a process whose environment the caller sets.
fn rerun(test: &str) -> std::process::Command {
    let mut command = std::process::Command::new(std::env::current_exe().unwrap());
    command
        .args(["--exact", test, "--nocapture"])
        .env("RERUN", "1");
    command
}

fn is_rerun() -> bool {
    std::env::var_os("RERUN").is_some()
}
