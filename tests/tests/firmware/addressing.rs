//! Each key of docs/reference/addressing.md, against literal bytes.

use std::fs;

use pretty_assertions::assert_eq;
use regtwin_cosim::Player;
use regtwin_tests::map_yaml::ToYaml;
use regtwin_tests::tools::root;

fn passes(map: &str, scenario: &str) -> Result<(), String> {
    let map = regtwin_map::parse("map", map.as_bytes())
        .map_err(|errors| errors.to_string())?
        .map;
    assert_eq!(
        regtwin_map::parse("again", map.to_yaml().as_bytes())
            .unwrap()
            .map,
        map
    );
    let played = Player::model(&map)
        .run(scenario)
        .map_err(|error| error.to_string())?;
    played
        .passed
        .then_some(())
        .ok_or_else(|| played.to_string())
}

fn files(name: &str) -> [String; 2] {
    let read =
        |extension| fs::read_to_string(root().join(format!("tests/addressing/{name}.{extension}")));
    ["yaml", "i2c"].map(|extension| read(extension).unwrap())
}

/// Each map, and a key without which its scenario must fail.
const KEYS: [(&str, &str); 25] = [
    ("ahead", ", read_ahead: true"),
    ("banks", ", key: 0xB6"),
    ("banks", ", write: set"),
    ("banks", "    locked: [GAIN]\n"),
    ("bursts", ", wrap_to: 4"),
    ("bursts", "pointer_bit: 7, "),
    ("bursts", "when: {PAIRS: 1}, "),
    ("bytes", " addressing: byte,"),
    ("bytes", ", snapshot: none"),
    ("bytes", ", snapshot: transfer"),
    ("bytes", ", snapshot: held"),
    ("bytes", ", atomic: true"),
    ("commands", ", busy: 15ms"),
    ("fifos", ", overflow: LOST"),
    ("fifos", ", reset_by: FLUSH"),
    ("groups", "|14..15"),
    ("groups", "|7"),
    ("groups", ", write: clear"),
    ("no_pointer", " pointer: none,"),
    ("no_pointer", ", expired_at_power_on: true"),
    ("pec", ", check: pec"),
    ("rests", "  pointer_mask: 0x03\n"),
    ("rests", "write: last, "),
    ("rests", "read: first, "),
    ("rests", ", stop: zero"),
];

#[test]
fn each_scenario_passes_and_needs_its_keys() {
    for (name, key) in KEYS {
        let [map, scenario] = files(name);
        if let Err(failure) = passes(&map, &scenario) {
            panic!("{name}: {failure}");
        }
        assert!(map.contains(key), "{name} has no {key}");
        assert!(
            passes(&map.replace(key, ""), &scenario).is_err(),
            "{name} passes without {key}"
        );
    }
}
