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

/// The maps of `addressing/`, and one of registers that are hard for a driver to reach.
pub fn addressing() -> Vec<Map> {
    let files =
        std::fs::read_dir(crate::tools::root().join("tests/addressing")).expect("it is checked in");
    let mut paths: Vec<_> = files.flatten().map(|file| file.path()).collect();
    paths.retain(|path| {
        path.extension()
            .is_some_and(|extension| extension == "yaml")
    });
    paths.sort();
    let maps = paths
        .iter()
        .map(|path| regtwin_map::load(path).expect("it is valid").map);
    maps.chain([parse(include_str!("../maps/steps.yaml"))])
        .collect()
}

/// The bundled GD30WS8663.
pub fn gd30ws8663() -> Map {
    regtwin_map::bundled("gd30ws8663").expect("it is bundled")
}

/// A map with every feature that a driver or a register reference must handle.
pub fn every() -> Map {
    parse(include_str!("../maps/every.yaml"))
}

/// A map with modes, write locks, busy times and write pages.
pub fn guards() -> Map {
    parse(include_str!("../maps/guards.yaml"))
}

/// A map with every kind of unit, scale and encoding.
pub fn values() -> Map {
    parse(include_str!("../../regmap/tests/data/values.yaml"))
}
