//! The bench against real Verilator.

mod driver;
mod maps;
mod mutation;
mod other_rtl;
mod seeded;
mod six_ports;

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

#[track_caller]
fn assert_says(text: impl ToString, part: &str) {
    let text = text.to_string();
    assert!(text.contains(part), "no {part:?} in:\n{text}");
}
