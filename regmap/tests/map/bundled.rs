use regtwin_map::{BUNDLED, FieldValues, Period, bundled, load, parse};
use regtwin_tests::map_yaml::ToYaml;

#[test]
fn every_bundled_map_loads_by_name_and_round_trips() {
    for (name, _) in BUNDLED {
        let map = load(name.to_uppercase()).unwrap().map;
        let yaml = map.to_yaml();
        assert!(yaml.is_ascii());
        assert_eq!(parse(name, yaml.as_bytes()).unwrap().map, map);
    }
}

#[test]
fn the_charger_map_means_what_it_says() {
    let map = bundled("gd30ws8663").unwrap();
    let field = |name| map.field(map.find_field(name).unwrap());
    assert_eq!(field("icc").parse_value("128mA"), Ok(15));
    assert_eq!(field("REG08H.CHG_STAT").parse_value("charge"), Ok(2));
    assert_eq!(field("PRETO").parse_value("1h"), Ok(0));
    let names = |name| match &field(name).value {
        FieldValues::Enum { variants, .. } => variants.iter().map(|v| v.name.as_str()).collect(),
        _ => Vec::new(),
    };
    assert_eq!(names("WATCHDOG"), ["Off", "S40", "S80", "S160"]);
    assert_eq!(names("INT_PULL_DOWN_TIME"), ["Us256", "Us2560"]);
    assert_eq!(names("VBAT_PRE"), ["Mv2800", "Mv3000"]);
    assert_eq!(names("CHG_TMR"), ["H3", "H5", "H8", "H12"]);
    assert_eq!(names("TJ_REG"), ["C60", "C80", "C100", "C120"]);
    let period = Period::Field {
        field: map.find_field("WATCHDOG").unwrap(),
        millis: vec![0, 40_000, 80_000, 160_000],
    };
    assert_eq!(map.watchdog.unwrap().period, period);
}
