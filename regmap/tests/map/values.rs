//! Expected values are worked out from the datasheets that `values.yaml` names.

use pretty_assertions::assert_eq;
use regtwin_map::diff::{Impact, compare};
use regtwin_tests::map_yaml::ToYaml;

use crate::{HEAD, errors, read, with_fields};

const VALUES: &str = include_str!("../data/values.yaml");

#[test]
fn codes_and_values_convert_exactly() {
    let map = read(VALUES);
    for (name, code, text) in [
        ("TMP117", 0x0C81, "25.0078125 °C"),
        ("TMP117", 0x8000, "-256 °C"),
        ("SHT31", 0x6666, "25 °C"),
        ("SHT31", 0xFFFF, "130 °C"),
        ("SHT31", 1, "~-44.997329 °C"),
        ("HUMIDITY", 0x3333, "20 %RH"),
        ("VSHUNT", 0x8_0000, "-163.84 mV"),
        ("CAPACITY", 200, "400 mAh"),
        ("VOLUME", 49, "-0.5 dB"),
        ("VOLUME", 248, "-100 dB"),
        ("SECONDS", 0x59, "59"),
        ("TOLERANCE", 0x9C0F, "-28.05859375 %"),
        ("TRIM", 0x83, "-3"),
        ("BUCK", 70, "1.2 V"),
        ("BUCK", 87, "1.54 V"),
        ("OVERSAMPLING", 4, "X16"),
        ("RANGE", 2, "0.0625 g"),
    ] {
        let field = map.field(map.find_field(name).unwrap());
        assert_eq!(
            (field.describe(code), field.parse_value(text)),
            (text.into(), Ok(code))
        );
    }
    for (name, code, text) in [
        ("SECONDS", 0x1A, "invalid code 26"),
        ("SECONDS", 0x60, "invalid code 96"),
        ("TRIM", 0x80, "0"),
        ("VOLUME", 249, "invalid code 249"),
        ("BUCK", 88, "invalid code 88"),
        ("BUCK", 127, "1.54 V"),
        ("OVERSAMPLING", 7, "X16"),
        ("ADC", 5, "Ten"),
        ("ADC", 6, "invalid code 6"),
    ] {
        assert_eq!(
            map.field(map.find_field(name).unwrap()).describe(code),
            text
        );
    }
    assert_eq!(read(map.to_yaml()), map);
}

#[test]
fn only_a_value_with_a_tilde_is_rounded() {
    let map = read(VALUES);
    let parse = |name, text| map.field(map.find_field(name).unwrap()).parse_value(text);
    assert_eq!(parse("SHT31", "~20°C"), Ok(24342));
    assert_eq!(parse("BUCK", "~1.215V"), Ok(71));
    assert_eq!(parse("RANGE", "62.5mg"), Ok(2));
    for (name, text, error) in [
        ("SHT31", "20°C", "off the 35/13107 °C step"),
        ("BUCK", "1.21V", "the nearest values are 1.2 V and 1.22 V"),
        ("BUCK", "~1.6V", "out of range"),
        ("CAPACITY", "1Ah", "ambiguous"),
        ("CAPACITY", "10 mWh", "give one in mAh"),
        ("SECONDS", "80", "from 0 to 79"),
    ] {
        let found = parse(name, text).unwrap_err();
        assert!(found.contains(error), "{found}");
    }
}

#[test]
fn a_field_may_have_64_bits() {
    let wide = |keys: &str| {
        format!(
            "{HEAD}registers: {{R: {{address: 0, width: 64, byte_order: big, access: ro{keys}}}}}"
        )
    };
    for (keys, code, text) in [
        ("", u64::MAX, "18446744073709551615"),
        (", signed: true", 1 << 63, "-9223372036854775808"),
        (", encoding: bcd", 0x9999_9999_9999_9998, "9999999999999998"),
        (", step: 1 s, max: 0x7FFFFFFFFFFFFFFF", 61, "61 s"),
    ] {
        let map = read(wide(keys));
        let field = &map.registers[0].fields[0];
        assert_eq!(
            (field.describe(code), field.parse_value(text)),
            (text.into(), Ok(code))
        );
        assert_eq!(read(map.to_yaml()), map);
    }
    assert!(errors(wide(", step: 1 s")).contains("passes 64 bits"));
}

#[test]
fn mistakes_are_not_taken_for_units_or_ranges() {
    for (keys, error) in [
        ("step: 10k", "has no unit"),
        ("step: 1/256", "has no unit"),
        ("step: 15 millivolts", "write `mV`"),
        ("step: 4 mV/LSB", "counts steps"),
        ("step: 1e3Hz", "unknown unit"),
        ("step: 1/0 V", "divide by a number above zero"),
        ("step: 0 V", "cannot be zero"),
        ("step: 1 g, offset: 1 dps", "mixes g and dps"),
        ("step: 1/4294967297 g", "2^32 parts"),
        ("signed: true, encoding: bcd", "contradicts"),
        ("encoding: bcd, max: 0x1A", "not BCD"),
        ("values: {0..3: A, 0b1x: B}", "code 2 is given twice"),
        ("values: {0: A, 7..4: B}", "write `4..7`"),
        ("values: {0..256: A}", "does not fit 8 bits"),
        ("ranges: {0..4: 1V, 4..8: 2V}", "code 4 is given twice"),
        ("ranges: {0..4: {from: 1V}}", "has no `step`"),
        ("ranges: {0..4: 1V}, max: 3", "say this already"),
        (
            "step: 1 g}, B: {bits: 0, access: ro, step: 1 G",
            "one name in code",
        ),
    ] {
        let found = errors(with_fields(&format!(
            "A: {{bits: 7:0, access: ro, {keys}}}"
        )));
        assert!(found.contains(error), "{keys}: {found}");
    }
}

#[test]
fn no_change_of_meaning_is_harmless() {
    let old = read(VALUES);
    for (from, to, impact) in [
        ("175/65535", "175/65536", Impact::Build),
        ("offset: -45°C", "offset: -46°C", Impact::Behaviour),
        ("%RH", "%", Impact::Build),
        (
            "bcd, max: 59, reset: 30",
            "bcd, max: 49, reset: 30",
            Impact::Behaviour,
        ),
        (
            "encoding: sign_magnitude, step",
            "signed: true, step",
            Impact::Behaviour,
        ),
        (
            "encoding: sign_magnitude, reset",
            "signed: true, reset",
            Impact::Build,
        ),
        ("96..127", "96..126", Impact::Behaviour),
        ("step: 20mV", "step: 25mV", Impact::Behaviour),
        ("2|7", "2|6", Impact::Behaviour),
        ("0b1xx", "4..6", Impact::Build),
        ("[H4_HIGH, H4_LOW]", "[H4_HIGH, H5_LOW]", Impact::Behaviour),
        ("[H4_HIGH, H4_LOW]", "[H5_HIGH, H4_LOW]", Impact::Build),
        ("0: 1/131 dps", "0: 3/131 dps", Impact::Behaviour),
        ("0..3: 2 mV", "0..2: 2 mV", Impact::Behaviour),
        ("DIG_H4:", "DIG_H6:", Impact::Build),
        ("62.5 mg", "187.5 mg", Impact::Behaviour),
    ] {
        let changes = compare(&old, &read(VALUES.replace(from, to)));
        assert_eq!(
            changes.first().map(|c| c.impact),
            Some(impact),
            "{to}: {changes:?}"
        );
    }
    let respelt = VALUES
        .replace("7.8125 m°C", "1/128 C")
        .replace("0b1xx", "4-7");
    assert_eq!(read(respelt), old);
}

#[test]
fn a_derived_value_joins_its_fields_and_follows_its_scale() {
    let map = read(VALUES);
    let describe = |name, codes: &[(&str, u64)]| {
        let code_of = |id| {
            let found = codes
                .iter()
                .find(|(name, _)| map.find_field(name) == Ok(id));
            Ok::<_, String>(found.unwrap().1)
        };
        let derived = map.find_derived(name).unwrap();
        Ok::<_, String>(
            map.case_of(derived, code_of)?
                .describe(derived.code(code_of)?),
        )
    };
    assert_eq!(
        describe("DIG_H4", &[("H4_HIGH", 0xFE), ("H4_LOW", 3)]).unwrap(),
        "-29"
    );
    assert_eq!(
        describe("DIG_H5", &[("H5_HIGH", 0xFF), ("H5_LOW", 8)]).unwrap(),
        "-0.5 %RH"
    );
    let pressure = [("PRESS_HIGH", 0x655A), ("PRESS_LOW", 0xC3)];
    assert_eq!(describe("PRESSURE", &pressure).unwrap(), "415148");
    let gyro = |range| describe("GYRO_X", &[("GYRO_XOUT", 131), ("RANGE", range)]);
    assert_eq!(
        (gyro(0).unwrap(), gyro(1).unwrap()),
        ("1 dps".into(), "2 dps".into())
    );
    assert!(gyro(3).unwrap_err().contains("has no scale while RANGE"));
}

#[test]
fn a_derived_value_is_checked() {
    let with = |entry: &str| format!("{VALUES}  {entry}\n");
    for (entry, error) in [
        ("BUCK: {fields: H4_LOW}", "is called BUCK too"),
        ("X: {fields: [H4_LOW, H4_LOW 0]}", "listed twice"),
        ("X: {fields: H4_LOW 4:0}", "has no bit 4"),
        ("X: {fields: [UPTIME, H4_LOW]}", "has 68 bits"),
        ("X: {fields: []}", "has 0 bits"),
        ("X: {fields: EVENTS}", "is `w1c`"),
        (
            "X: {fields: H4_LOW, by: RANGE, step: 1V}",
            "the choices of RANGE",
        ),
        (
            "X: {fields: H4_LOW, by: RANGE, step: {0: 1V, 2 g: 2V}}",
            "code 0 is given twice",
        ),
        (
            "X: {fields: H4_LOW, by: RANGE, step: {0: 1V, 1: 1A}}",
            "mixes",
        ),
        (
            "X: {fields: H4_LOW, by: RANGE, step: {0: 1V}, offset: {1: 1V}}",
            "different codes",
        ),
    ] {
        let found = errors(with(entry));
        assert!(found.contains(error), "{entry}: {found}");
    }
    let warnings = regtwin_map::parse("chip.yaml", VALUES.as_bytes())
        .unwrap()
        .warnings;
    let warnings = warnings.to_string();
    assert_eq!(
        warnings.matches("no burst reaches").count(),
        1,
        "{warnings}"
    );
    assert!(
        warnings.contains("THRESHOLD, so it is read in 2 transactions"),
        "{warnings}"
    );
}
