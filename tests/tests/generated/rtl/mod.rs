//! The generated Verilog, judged by tools from outside the project.

mod addressing;
mod asynchronous;
mod proof;
mod simulation;
mod source;

use std::path::PathBuf;

use regtwin_map::Map;
use regtwin_tests::tools::root;

fn here(path: &str) -> PathBuf {
    root().join("tests/tests/generated/rtl").join(path)
}

/// A bundled map, or one from `maps/`.
fn map(name: &str) -> Map {
    regtwin_map::bundled(name).unwrap_or_else(|| {
        let loaded = regtwin_map::load(here(&format!("maps/{name}.yaml")));
        loaded.unwrap_or_else(|errors| panic!("{errors}")).map
    })
}

/// A map from tests/addressing.
fn addressing_map(name: &str) -> Map {
    let loaded = regtwin_map::load(root().join(format!("tests/addressing/{name}.yaml")));
    loaded.unwrap_or_else(|errors| panic!("{errors}")).map
}

/// Plants a bug where `right` first occurs.
fn seeded(verilog: &str, right: &str, wrong: &str) -> String {
    assert!(verilog.contains(right), "the RTL no longer has `{right}`");
    verilog.replacen(right, wrong, 1)
}

#[track_caller]
fn passes(outcome: Result<(), String>) {
    outcome.unwrap_or_else(|report| panic!("{report}"));
}
