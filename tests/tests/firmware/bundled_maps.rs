//! Each bundled map, against literal bytes from the sources that its header names.

use std::fs;

use regtwin_board::{Board, Script};
use regtwin_tests::tools::root;

#[test]
fn each_passes_its_scenario_which_another_fails() {
    // The GD30WS8663 has a folder of its own.
    let maps = regtwin_map::BUNDLED
        .iter()
        .filter(|map| map.0 != "gd30ws8663");
    let names: Vec<_> = maps.map(|map| map.0).collect();
    for name in &names {
        let path = root().join(format!("tests/scenarios/maps/{name}.i2c"));
        let scenario = fs::read_to_string(path).unwrap_or_else(|error| panic!("{name}: {error}"));
        let run = |map| {
            let mut board = Board::default();
            board.add_map(regtwin_map::bundled(map).unwrap(), None)?;
            Script::run_text(&board, &scenario)
        };
        run(name).unwrap_or_else(|failure| panic!("{name}: {failure}"));
        let other = names.iter().find(|other| *other != name).unwrap();
        assert!(run(other).is_err(), "{other} passes the scenario of {name}");
    }
}
