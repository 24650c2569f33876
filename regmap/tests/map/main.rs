//! Tests of the map reader.

mod bundled;
mod diagnostics;
mod diff;
mod limits;
mod literals;
mod names;
mod saved_files;
mod spellings;
mod stored_format;
mod values;
mod warnings;

use regtwin_map::{Map, parse};

/// A map that uses every key.
const FROZEN: &str = include_str!("../data/format-1.yaml");

/// The start of a map, up to its registers.
const HEAD: &str =
    "format: 1\ndevice: {name: X, address: 0x20, pointer: 16, burst: single, undefined: nack}\n";

#[track_caller]
fn read(yaml: impl AsRef<[u8]>) -> Map {
    parse("chip.yaml", yaml.as_ref()).unwrap().map
}

#[track_caller]
fn errors(yaml: impl AsRef<[u8]>) -> String {
    let result = parse("chip.yaml", yaml.as_ref());
    result.map(|_| ()).unwrap_err().to_string()
}

/// A map whose one register has these fields.
fn with_fields(fields: &str) -> String {
    format!("{HEAD}registers: {{R: {{address: 0, fields: {{{fields}}}}}}}")
}

/// `FROZEN` with each `old => new` of a `;;`-separated list applied.
#[track_caller]
fn edited(edits: &str) -> String {
    edits.split(";;").fold(FROZEN.into(), |text, edit| {
        let (old, new) = edit.split_once(" => ").unwrap();
        assert!(text.contains(old), "no {old:?}");
        text.replace(old, new)
    })
}
