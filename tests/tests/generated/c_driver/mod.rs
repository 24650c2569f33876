//! The generated C driver: it compiles cleanly, keeps its rules, and agrees with the Rust one.

mod agreement;
mod calls;
mod compiles;
mod futile;
mod harmless_edits;
mod rules;
mod signed_names;
mod walk;

use std::path::Path;
use std::process::Command;

use regtwin_map::Map;
use regtwin_tests::maps::{every, gd30ws8663, parse};

const WARNINGS: &str = "-Wall -Wextra -Wconversion -Wsign-conversion -Wshadow -pedantic -Werror";

/// The bundled maps, the one with every feature, and some random ones.
fn maps(random: u64) -> Vec<Map> {
    let bundled = regtwin_map::BUNDLED.iter().map(|(_, yaml)| parse(yaml));
    let random = (0..random).map(|seed| parse(&regtwin_tests::random_map::random_map(seed)));
    bundled.chain([every()]).chain(random).collect()
}

/// A strict C99 compiler and a strict C++ one.
fn compilers(folder: &Path) -> [Command; 2] {
    [("gcc", "-xc -std=c99"), ("g++", "-xc++ -std=c++11")].map(|(name, language)| {
        let mut command = Command::new(name);
        command.args(language.split(' ')).args(WARNINGS.split(' '));
        command.current_dir(folder).env("LC_ALL", "C");
        command
    })
}

/// A scratch folder with the headers of the GD30WS8663 and of two test maps.
fn with_headers() -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    let faults = parse(include_str!("../../../maps/faults.yaml"));
    let maps = [
        ("gd30ws8663.h", gd30ws8663()),
        ("every.h", every()),
        ("faults.h", faults),
    ];
    for (name, map) in maps {
        std::fs::write(folder.path().join(name), regtwin_codegen::c::emit(&map)).unwrap();
    }
    folder
}
