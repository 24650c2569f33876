//! The map reader against random maps, the JSON Schema and the manual.

use std::collections::BTreeSet;
use std::fs;
use std::process::Command;

use pretty_assertions::assert_eq;
use regtwin_map::{Access, BUNDLED, FieldUnit, Map, SCHEMA, diff, limits, parse};
use regtwin_tests::map_yaml::ToYaml;
use regtwin_tests::random_map::random_map;
use regtwin_tests::tools;

#[track_caller]
fn read(yaml: &str) -> Map {
    match parse("random.yaml", yaml.as_bytes()) {
        Ok(checked) => checked.map,
        Err(errors) => panic!("{yaml}\n{errors}"),
    }
}

#[test]
fn random_maps_are_valid_and_round_trip() {
    for seed in 0..400 {
        for generate in [random_map, regtwin_tests::random_map::random_addressing_map] {
            let yaml = generate(seed);
            assert_eq!(yaml, generate(seed));
            let map = read(&yaml);
            assert_eq!(read(&map.to_yaml()), map, "seed {seed}");
        }
    }
}

#[test]
fn every_field_and_valid_code_is_found_again_from_its_label() {
    for map in (0..60).map(|seed| read(&random_map(seed))) {
        let index = map.index();
        for (id, field) in map.fields() {
            assert_eq!(index.find_field(&map.field_label(id)), Ok(id));
            match field.parse_value(&field.describe(field.reset)) {
                Ok(code) => assert_eq!(code, field.written_code(field.reset)),
                Err(error) => assert!(error.contains("both mean it"), "{error}"),
            }
        }
    }
}

#[test]
fn random_maps_use_every_feature() {
    let maps: Vec<_> = (0..60).map(|seed| read(&random_map(seed))).collect();
    let fields = || maps.iter().flat_map(Map::fields).map(|(_, field)| field);
    let accesses: BTreeSet<_> = fields().map(|field| field.access).collect();
    assert_eq!(accesses, Access::ALL.into());
    let units = fields()
        .filter_map(|f| f.unit())
        .filter(|u| u.per.is_none());
    let units: BTreeSet<_> = units.map(|unit| unit.name).collect();
    assert_eq!(units, FieldUnit::ALL.map(|unit| unit.name).into());
    assert!(fields().filter_map(|f| f.unit()).any(|u| u.name.is_empty()));
    let all: String = maps.iter().map(Map::to_yaml).collect();
    let features = "bcd;sign_magnitude;ranges;High;derived; by: ;pointer: 8;pointer: 16;single;hold;increment;write_page;read_page;nack;\
        undefined: 0x;address_field;{field:;watchdog: true;hardware: true;stops_watchdog;\
        start: write;start: kick;start: power_on;ms\n kick;fault:;counts_while;width: 16;\
        width: 24;width: 32;big;little;stride: 1;stride: 3;signed;min:;step:;values:;volatile;\
        bits: 31:0;*/;```";
    for feature in features.split(';') {
        assert!(all.contains(feature), "no map has {feature:?}");
    }
}

#[test]
fn diff_finds_a_change_exactly_when_maps_differ() {
    let mut rng = fastrand::Rng::with_seed(7);
    let mut different = 0;
    for seed in 0..60 {
        let old = read(&random_map(seed));
        assert!(!diff::compare(&old, &read(&random_map(seed + 1))).is_empty());
        let yaml = old.to_yaml().into_bytes();
        let digits = (0..yaml.len()).filter(|&at| yaml[at].is_ascii_digit());
        let digits: Vec<_> = digits.collect();
        for _ in 0..15 {
            let mut edited = yaml.clone();
            edited[digits[rng.usize(..digits.len())]] = rng.u8(b'0'..=b'9');
            if let Ok(new) = parse("edited.yaml", &edited) {
                let changes = diff::compare(&old, &new.map);
                assert_eq!(changes.is_empty(), old == new.map, "seed {seed}");
                different += usize::from(old != new.map);
            }
        }
    }
    assert!(different > 200, "{different}");
}

/// Prints the name of each map that the schema refuses. Like editors, it reads YAML 1.2.
const VALIDATE: &str = "
import json, pathlib, jsonschema, ruamel.yaml
schema = json.loads(pathlib.Path('schema.json').read_bytes())
jsonschema.Draft7Validator.check_schema(schema)
for path in sorted(pathlib.Path().glob('*.yaml')):
    document = json.loads(json.dumps(ruamel.yaml.YAML(typ='safe', pure=True).load(path)))
    if not jsonschema.Draft7Validator(schema).is_valid(document):
        print(path.stem)
";

#[test]
fn the_schema_accepts_valid_maps_and_refuses_wrong_ones() {
    let dir = tempfile::tempdir().unwrap();
    let save = |name: &str, yaml: &str| {
        fs::write(dir.path().join(format!("{name}.yaml")), yaml).unwrap();
    };
    fs::write(dir.path().join("schema.json"), SCHEMA).unwrap();
    BUNDLED.iter().for_each(|(name, yaml)| save(name, yaml));
    (0..8).for_each(|seed| save(&format!("random{seed}"), &random_map(seed)));
    let frozen = include_str!("../../../regmap/tests/data/format-1.yaml");
    save("frozen", frozen);
    let spellings = [
        ("15:8", "D15-D8"),
        ("access: w1c", "access: RW1C"),
        ("0x2A", "7'h2A"),
        ("0b0010_0100", "0010 0100b"),
    ];
    let printed = spellings
        .iter()
        .fold(frozen.to_owned(), |yaml, (a, b)| yaml.replace(a, b));
    assert_eq!(read(&printed), read(frozen));
    save("printed", &printed);
    let faults = [
        ("access", "access: rc", "access: R/C"),
        ("burst", "  burst: increment\n", ""),
        ("key", "volatile:", "volatil:"),
        ("order", "    byte_order: little\n", ""),
    ];
    for (name, old, new) in faults {
        let wrong = frozen.replace(old, new);
        assert!(parse(name, wrong.as_bytes()).is_err());
        save(name, &wrong);
    }
    let refused = tools::run(
        Command::new("python3")
            .args(["-c", VALIDATE])
            .current_dir(&dir),
    );
    assert_eq!(refused, "access\nburst\nkey\norder\n");
}

#[test]
fn the_manual_has_a_valid_example_and_the_true_limits() {
    let page = include_str!("../../../docs/reference/maps.md");
    let example = page.split("```yaml\n").nth(1).unwrap();
    assert_eq!(read(example.split("```").next().unwrap()).name, "Charger");

    let page = include_str!("../../../docs/reference/limits.md");
    for limit in [
        format!("| {} MiB |", limits::FILE_BYTES >> 20),
        format!("| {} |", limits::NODES),
        format!("| {} levels |", limits::DEPTH),
        format!("| {} |", limits::REGISTERS),
        format!("| {} characters |", limits::NAME_CHARS),
        format!("| {} |", limits::DIAGNOSTICS),
    ] {
        assert!(page.contains(&limit), "{limit}");
    }
}
