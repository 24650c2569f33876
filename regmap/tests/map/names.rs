use regtwin_map::FieldValues;
use regtwin_map::names::{pascal, snake, spell_out};
use regtwin_tests::map_yaml::ToYaml;

use crate::{errors, read, with_fields};

#[test]
fn symbols_that_carry_meaning_become_words() {
    for (name, expected) in [
        ("-6dB", "minus_6db"),
        ("−6 dB", "minus_6_db"),
        ("+6dB", "plus_6db"),
        ("GAIN_-6", "gain_minus_6"),
        ("±2.048V", "plus_minus_2p048v"),
        ("1.5x", "1p5x"),
        (".5x", "0p5x"),
        ("1/2", "1_over_2"),
        ("CLK/4", "clk_over_4"),
        ("1-2", "1_to_2"),
        ("VBAT<3V", "vbat_below_3v"),
        ("VBAT>=3V", "vbat_at_least_3v"),
        ("/CE", "not_ce"),
        ("CE#", "ce_n"),
        ("D-", "d_minus"),
        ("D+_EN", "d_plus_en"),
        ("100µs", "100us"),
        ("V-BUS", "v_bus"),
        ("R/W", "r_w"),
        ("AIN0-AIN1", "ain0_ain1"),
        ("Mode - slow", "mode_slow"),
    ] {
        assert_eq!(snake(&spell_out(name)), expected, "{name}");
    }
}

/// The Rust name of each value, with its alias after a `=`.
fn variant_names(values: &str) -> String {
    let map = read(with_fields(&format!(
        "F: {{bits: 1:0, access: ro, values: {{{values}}}}}"
    )));
    assert_eq!(read(map.to_yaml()), map);
    let FieldValues::Enum { variants, .. } = &map.registers[0].fields[0].value else {
        panic!("not an enum");
    };
    let names = variants.iter().map(|v| match v.code_name.alias() {
        Some(alias) => format!("{}={}", pascal(&v.code_name.current), pascal(alias)),
        None => pascal(&v.code_name.current),
    });
    names.collect::<Vec<_>>().join(" ")
}

#[test]
fn a_name_without_symbols_is_an_alias_only_where_it_means_one_thing() {
    assert_eq!(variant_names("0: -6dB, 1: 3dB"), "Minus6dB=6dB 3dB");
    assert_eq!(variant_names("0: -6dB, 1: +6dB"), "Minus6dB Plus6dB");
    assert_eq!(variant_names("0: 1.5x, 1: 15x"), "1p5x 15x");
    assert_eq!(variant_names("0: 1.5x, 1: 1p5x"), "15x 1p5x");
    let twice = with_fields("F: {bits: 0, access: ro, values: {0: -6dB, 1: -6dB}}");
    assert!(errors(twice).contains("there is already a value `-6dB`"));
}

#[test]
fn fields_that_differ_only_in_a_sign_are_told_apart() {
    let map = read(with_fields(
        "D+: {bits: 2, access: ro}, D-: {bits: 1, access: ro}, /CE: {bits: 0, access: ro}",
    ));
    let names: Vec<_> = map
        .fields()
        .map(|(_, f)| [&*f.ident, &*f.code_ident])
        .collect();
    assert_eq!(names, [["d_plus"; 2], ["d_minus"; 2], ["ce", "not_ce"]]);
    for (name, field) in [
        ("D+", 0),
        ("d-", 1),
        ("R.D-", 1),
        ("D_MINUS", 1),
        ("/CE", 2),
        ("CE", 2),
    ] {
        assert_eq!(map.find_field(name).map(|id| id.field), Ok(field), "{name}");
    }
    assert!(map.find_field("D").is_err());
    assert_eq!(read(map.to_yaml()), map);
}
