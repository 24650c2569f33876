//! The bench against real Verilator.

mod addressing;
mod driver;
mod habits;
mod maps;
mod monitor;
mod mutation;
mod other_rtl;
mod seeded;
mod six_ports;
mod styles;
mod waivers;

use regtwin_cosim::{Map, load_map};

fn gd30ws8663() -> Map {
    load_map("gd30ws8663").unwrap()
}

fn test_map(name: &str) -> Map {
    load_map(format!(
        "{}/tests/maps/{name}.yaml",
        env!("CARGO_MANIFEST_DIR")
    ))
    .unwrap()
}

/// Runs a tool, and returns what it printed.
#[track_caller]
fn output_of(tool: &str, arguments: &[&str]) -> String {
    let output = std::process::Command::new(tool).args(arguments).output();
    let output = output.unwrap_or_else(|error| panic!("this test needs `{tool}`: {error}"));
    let errors = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success(), "{tool}: {errors}");
    String::from_utf8_lossy(&output.stdout).into_owned()
}

#[track_caller]
fn assert_says(text: impl ToString, part: &str) {
    let text = text.to_string();
    assert!(text.contains(part), "no {part:?} in:\n{text}");
}
