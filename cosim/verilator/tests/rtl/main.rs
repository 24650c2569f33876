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
