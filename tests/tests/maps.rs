//! The map reader, on random maps.

use std::collections::BTreeSet;

use pretty_assertions::assert_eq;
use regtwin_map::{Access, Map, Unit, parse};
use regtwin_tests::random_map::random_map;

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
        let yaml = random_map(seed);
        assert_eq!(yaml, random_map(seed));
        let map = read(&yaml);
        assert_eq!(read(&map.to_yaml()), map, "seed {seed}");
    }
}

#[test]
fn every_field_and_valid_code_is_found_again_from_its_label() {
    for map in (0..60).map(|seed| read(&random_map(seed))) {
        let index = map.index();
        for (id, field) in map.fields() {
            assert_eq!(index.find_field(&map.field_label(id)), Ok(id));
            match field.parse_value(&field.describe(field.reset)) {
                Ok(code) => assert_eq!(code, field.reset),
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
    let units: BTreeSet<_> = fields().filter_map(|f| Some(f.unit()?.name)).collect();
    assert_eq!(units, Unit::ALL.map(|unit| unit.name).into());
    let all: String = maps.iter().map(Map::to_yaml).collect();
    let features = "pointer: 8;pointer: 16;single;hold;increment;write_page;read_page;nack;\
        undefined: 0x;address_field;{field:;watchdog: true;hardware: true;stops_watchdog;\
        start: write;start: kick;start: power_on;ms\n kick;fault:;counts_while;width: 16;\
        width: 24;width: 32;big;little;stride: 1;stride: 3;signed;min:;step:;values:;volatile;\
        bits: 31:0;*/;```";
    for feature in features.split(';') {
        assert!(all.contains(feature), "no map has {feature:?}");
    }
}
