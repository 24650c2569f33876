use regtwin_map::Dimension::{Current, Frequency, Ratio, Resistance, Temperature, Time, Voltage};
use regtwin_map::literal::{bits, integer, quantity};

use crate::{HEAD, read};

#[test]
fn integers_as_datasheets_print_them() {
    for text in [
        "10",
        "+10",
        "0x0A",
        "0X0a",
        "0AH",
        "0ah",
        "AH",
        "0b1010",
        "0B00_1010",
        "0o12",
        "1010b",
        "0000 1010b",
        "0b0000 1010",
        "8'h0A",
        "4'b10_10",
        "8'd010",
        "'hA",
        "8’h0A",
    ] {
        assert_eq!(integer(text), Ok(10), "{text}");
    }
    assert_eq!(integer("0BH"), Ok(11));
    assert_eq!(integer("−3"), Ok(-3));
    for (text, cause) in [
        ("010", "leading zero"),
        ("1,000", "comma"),
        ("0A", "`0x0A`"),
        ("1B", "`0b1` if it is binary, or `0x1B` if"),
        ("10d", "`10` if it is decimal, or `0x10d` if"),
        ("1e3", "write it like"),
        ("25C", "write it like"),
        ("4'h1F", "its own 4 bits"),
        ("1 0", "not a whole number"),
        ("0x", "not a whole number"),
        ("", "not a whole number"),
        ("1.5", "not a whole number"),
        ("0b12", "not a whole number"),
        ("99999999999999999999", "too large"),
    ] {
        assert!(integer(text).unwrap_err().contains(cause), "{text}");
    }
}

#[test]
fn quantities_are_exact() {
    let table: [(_, i128, &[&str]); 11] = [
        (
            Voltage,
            4_200_000_000,
            &["4.2 V", "4200mV", "4200MV", "4.20v", "4.2\u{A0}V"],
        ),
        (
            Current,
            100_000_000,
            &["0.1A", ".1A", "100 mA", "100_000uA"],
        ),
        (
            Time,
            256_000,
            &["256us", "256µs", "256μs", "0.256 mS", "256US"],
        ),
        (
            Time,
            18_000_000_000_000,
            &["5h", "5H", "300min", "18000 sec"],
        ),
        (
            Temperature,
            -40_000_000_000,
            &["-40C", "−40 °C", "-40℃", "–40ºC"],
        ),
        (Resistance, 2_000_000, &["2mohm", "2 mΩ", "2m\u{2126}"]),
        (
            Resistance,
            2_000_000_000_000_000,
            &["2Mohm", "2 MΩ", "2000k\u{2126}"],
        ),
        (
            Frequency,
            1_000_000_000_000_000,
            &["1MHz", "1MHZ", "1000 kHz"],
        ),
        (Frequency, 1_000_000, &["1mHz"]),
        (Ratio, 12_500_000_000, &["12.5%", "12.5 %"]),
        (Voltage, 0, &["0V", "-0.0mV"]),
    ];
    for (dimension, nanos, texts) in table {
        for text in texts {
            let found = quantity(text).unwrap();
            assert_eq!((found.dimension, found.nanos), (dimension, nanos), "{text}");
        }
    }
    for (text, cause) in [
        ("4,2V", "decimal comma"),
        ("010mV", "leading zero"),
        ("4.2", "no unit"),
        ("4.2X", "unknown unit"),
        ("1.2.3V", "number"),
        ("1mhz", "milli or mega"),
        ("1MOHM", "milli or mega"),
        ("0.1nV", "finer"),
        ("999999999999999MHz", "too large"),
    ] {
        assert!(quantity(text).unwrap_err().contains(cause), "{text}");
    }
}

#[test]
fn bit_ranges() {
    assert_eq!(
        ["7:4", "[7:4]", "7 : 4", "07:04"].map(bits),
        [const { Ok((7, 4)) }; 4]
    );
    assert_eq!(bits("3"), Ok((3, 3)));
    assert!(bits("4:7").unwrap_err().contains("`7:4`"));
    for text in [
        "7-4",
        "7–4",
        "7..4",
        "D7:D4",
        "B7 - B4",
        "Bits 7 to 4",
        "D[7:4]",
        "<7:4>",
    ] {
        assert_eq!(bits(text), Ok((7, 4)), "{text}");
    }
    assert_eq!(["B7", "D7", "bit 7"].map(bits), [const { Ok((7, 7)) }; 3]);
    for text in ["4..7", "-4", "7-", "7-4-1", "x7"] {
        assert!(bits(text).is_err(), "{text}");
    }
}

/// The code, or a word of the error, for a value of an 8-bit field.
#[track_caller]
fn assert_value(keys: &str, text: &str, expected: Result<u64, &str>) {
    let field = format!("{{bits: 7:0, access: ro, {keys}}}");
    let map = read(format!(
        "{HEAD}registers: {{R: {{address: 0, fields: {{F: {field}}}}}}}"
    ));
    match (map.registers[0].fields[0].parse_value(text), expected) {
        (Err(error), Err(word)) => assert!(error.contains(word), "{error}"),
        (found, _) => assert_eq!(found, expected.map_err(String::from)),
    }
}

#[test]
fn an_h_is_hours_only_in_a_field_of_times() {
    assert_value("step: 1mV", "10h", Ok(16));
    assert_value("step: 1h", "10h", Ok(10));
    assert_value("step: 1h", "5H", Ok(5));
    assert_value("step: 1h", "0AH", Ok(10));
    assert_value("step: 1h", "10H", Err("ambiguous"));
    assert_value("step: 1s", "10H", Ok(16));
    assert_value("step: 1s", "10h", Err("out of range"));
    assert_value("values: {0: 1h, 1: 2h}", "1h", Ok(0));
}

#[test]
fn values_are_never_rounded_truncated_or_guessed() {
    let current = "offset: 8mA, step: 8mA, max: 456mA";
    assert_value(current, "0.128A", Ok(15));
    assert_value(current, "57", Ok(57));
    assert_value(current, "130mA", Err("128 mA and 136 mA"));
    assert_value(current, "464mA", Err("8 mA to 456 mA"));
    assert_value(current, "128mV", Err("wrong kind"));
    assert_value(current, "256", Err("does not fit"));
    assert_value(current, "-1", Err("does not fit"));
    assert_value(current, "0.128", Err("no unit"));
    assert_value("signed: true", "-3", Ok(0xFD));
    assert_value("signed: true", "0xFD", Ok(0xFD));
    assert_value("signed: true", "253", Err("-128 to 127"));
    assert_value("signed: true, step: 2mV", "-4mV", Ok(0xFE));
    assert_value("values: {0: 1, 1: 2, 2: 4}", "4", Ok(2));
    assert_value("values: {0: 1, 1: 2, 2: 4}", "2", Err("ambiguous"));
    assert_value("values: {0: 1V, 1: 1V}", "1V", Err("codes 0 and 1"));
    assert_value("values: {0: 8b, 1: 10b, 2: 12b}", "10b", Ok(1));
    assert_value("values: {0: VBAT<3V}", "VBAT>3V", Err("use one of"));
    assert_value("values: {0: Off, 1: VBAT<3V}", "vbat_3v", Ok(1));
    assert_value("values: {0: Gain1}", "Gain2", Err("use one of"));
    assert_value("values: {0: No, 1: Off}", "off", Ok(1));
    assert_value(
        "values: {0: Slow, 1: Fast}",
        "Fsat",
        Err("did you mean `Fast`"),
    );
}

#[test]
fn a_unit_has_one_value_in_maps_and_elsewhere() {
    use regtwin_map::unit_text::real;
    let mut compared = 0;
    for prefix in ["", "n", "N", "u", "U", "µ", "m", "M", "k", "K"] {
        for unit in [
            "V", "a", "A", "W", "s", "S", "C", "ohm", "Ω", "Hz", "HZ", "%",
        ] {
            let text = format!("2.5 {prefix}{unit}");
            if let Ok(exact) = regtwin_map::literal::quantity(&text) {
                let found = real(&text, exact.dimension.symbol()).unwrap();
                assert_eq!((found * 1e9).round(), exact.nanos as f64, "{text}");
                compared += 1;
            }
        }
    }
    assert_eq!(compared, 96);
    for text in [
        "12MHz", "12mhz", "12m", "12 M", "12e6", "12000k", "0.012GHz",
    ] {
        assert_eq!(real(text, "Hz").map(f64::round), Some(12e6), "{text}");
    }
    assert_eq!(real("12mHz", "Hz"), Some(0.012));
    assert_eq!(real("1MOHM", "Ω"), Some(1e6));
    for text in ["5", "5A", "--5V", "5kkV", "V", "1e999V"] {
        assert_eq!(real(text, "V"), None, "{text}");
    }
}
