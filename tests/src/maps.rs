//! Maps that several tests use.

use regtwin_map::Map;

/// Reads a map that must be valid.
///
/// # Panics
/// If it is not, with its diagnostics.
pub fn parse(yaml: &str) -> Map {
    match regtwin_map::parse("test.yaml", yaml.as_bytes()) {
        Ok(checked) => checked.map,
        Err(errors) => panic!("{errors}"),
    }
}

/// The bundled GD30WS8663.
pub fn gd30ws8663() -> Map {
    regtwin_map::bundled("gd30ws8663").expect("it is bundled")
}

/// A map with every feature that a driver or a register reference must handle.
pub fn every() -> Map {
    parse(include_str!("../maps/every.yaml"))
}

/// A map with every kind of unit, scale and encoding.
pub fn values() -> Map {
    parse(include_str!("../../regmap/tests/data/values.yaml"))
}
