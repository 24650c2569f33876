//! Maps that are valid, but probably do not say what their author means.

use regtwin_map::{Period, parse};

use crate::{FROZEN, HEAD, edited, read, with_fields};

#[track_caller]
fn warnings(yaml: &str) -> String {
    parse("chip.yaml", yaml.as_bytes())
        .unwrap()
        .warnings
        .to_string()
}

fn field_warnings(keys: &str) -> String {
    warnings(&with_fields(&format!(
        "F: {{bits: 1:0, access: ro, {keys}}}"
    )))
}

#[test]
fn text_that_looks_like_a_quantity() {
    let of = |text: &str| field_warnings(&format!("values: {{0: {text}}}"));
    for text in [
        "4.2 volts",
        "~40s",
        "1/2 s",
        "1e3 Hz",
        "-6dB",
        "±2g",
        "3V3",
        "10-20mA",
        "2.2k",
    ] {
        let found = of(text);
        assert!(found.contains("read as a name"), "{text}");
        assert_eq!(of(&format!("{{name: {text}}}")), "");
    }
    assert!(of("2 mins (default)").contains("write `2min`"));
    for text in ["-5V (typ)", "<5 V", "1e3 Hz"] {
        assert!(of(text).contains("one decimal number"), "{text}");
    }
    for text in ["1/2 s", "5 mV/us", "2g"] {
        assert!(of(text).contains(&format!("`{{value: {text}}}`")), "{text}");
    }
    for text in ["12bit", "4x", "CH1A", "VBAT<3V", "16"] {
        assert_eq!(of(text), "", "{text}");
    }
    assert!(of("1V, 1: minus 5V").contains("one decimal number"));
    for text in ["80", "Slow (80s)"] {
        assert!(of(&format!("40s, 1: {text}")).contains("read as a name"));
    }
}

#[test]
fn a_time_inside_a_name_does_not_turn_the_watchdog_off() {
    let period = |text: &str| match read(edited(&format!("1min => {text}")))
        .watchdog
        .unwrap()
        .period
    {
        Period::Field { millis, .. } => millis[3],
        Period::Fixed(_) => panic!("not a field"),
    };
    for text in [
        "120s (default)",
        "120 seconds",
        "2 mins",
        "typ. 2 Minutes",
        "120000 msec",
    ] {
        assert_eq!(period(text), 120_000, "{text}");
    }
    assert_eq!(period("Disabled"), 0);
    assert!(warnings(&edited("1min => 1min 30s")).contains("turns the watchdog off"));
}

#[test]
fn text_with_two_readings() {
    for keys in ["values: {0: 0.05C, 1: 0.1C}", "step: 0.05 C"] {
        assert!(field_warnings(keys).contains("0.05 °C, but could be a battery's C-rate"));
    }
    for keys in [
        "values: {0: 0.5°C}",
        "values: {0: 5C, 1: 60C}",
        "step: 1C, signed: true",
    ] {
        assert_eq!(field_warnings(keys), "");
    }
    let hours = "values: {0: 30min, 1: 2h, 2: 4h, 3: 3h}, reset: ";
    let found = field_warnings(&format!("{hours}2h"));
    assert!(found.contains("the time 2 h (code 1), but could be hexadecimal: code 2 (4 h)"));
    for reset in ["2 h", "0x2", "3h", "4h"] {
        assert_eq!(field_warnings(&format!("{hours}{reset}")), "");
    }
}

#[test]
fn a_domain_that_resets_nothing() {
    assert_eq!(warnings(FROZEN), "");
    assert!(warnings(&edited("[PIN, SOFT] => SOFT")).contains("PIN resets nothing"));
}

#[test]
fn wide_registers_that_are_spaced_as_bytes() {
    let warns = |places: &[&str]| {
        let mut yaml = format!("{HEAD}registers:\n");
        for (at, place) in places.iter().enumerate() {
            yaml += &format!("  R{at}: {{access: ro, byte_order: big, address: {place}}}\n");
        }
        warnings(&yaml).contains("`addressing: byte`")
    };
    assert!(warns(&["59, width: 16", "61, width: 16"]));
    assert!(warns(&["0, width: 24", "3"]));
    assert!(warns(&["0, width: 16, count: 3, stride: 2"]));
    assert!(!warns(&["0, width: 16", "1, width: 16", "3, width: 16"]));
    assert!(!warns(&["0", "1, width: 16"]));
}

#[test]
fn a_narrower_condition_takes_its_codes_from_a_name() {
    let banks = "registers:
  C: {address: 0, access: rw, reset: 0, fields: {P: {bits: 7}, M: {bits: 2:0, values: {0: Off, 1..7: On}}}}
";
    let check = |text: &str, rest: &str| {
        let [named, plain] = ["On", rest].map(|codes| {
            let yaml = text.replace('@', codes);
            let (device, registers) = yaml.split_once(';').unwrap();
            let head = HEAD.replace("nack}", &format!("nack, {device}}}"));
            format!("{head}{banks}{registers}")
        });
        assert!(read(&named) == read(&plain), "{text}");
        assert_eq!(warnings(&plain), "");
        let is_narrowed = warnings(&named).contains("takes some codes");
        assert_eq!(is_narrowed, rest != "1..7", "{text}");
    };
    let at_1 = |whens: &[&str]| {
        let lines = whens
            .iter()
            .enumerate()
            .map(|(n, when)| format!("  R{n}: {{address: 1, access: ro, when: {{{when}}}}}\n"));
        format!(";{}", String::from_iter(lines))
    };
    check(&at_1(&["M: @", "M: 2"]), "1|3..7");
    check(&at_1(&["M: 7", "M: @", "M: 2"]), "1|3..6");
    check(&at_1(&["M: @, P: 1", "M: 2"]), "1|3..7");
    check(&at_1(&["M: @", "M: 2, P: 1"]), "1..7");
    check(&at_1(&["M: @, P: 0", "M: 2, P: 1"]), "1..7");
    let alias = "  A: {address: 2, access: ro, aliases: [{address: 1, when: {M: @}}]}";
    check(&(at_1(&["M: 2"]) + alias), "1|3..7");
    let rules = "bursts: [{when: {M: @}, burst: hold}, {when: {M: 2}, burst: increment}];";
    check(rules, "1|3..7");
    for whens in [["M: On", "M: On"], ["M: 1..3", "M: 2..4"]] {
        let found = crate::errors(format!("{HEAD}{banks}{}", &at_1(&whens)[1..]));
        assert!(found.contains("both at address"), "{found}");
    }
}

#[test]
fn a_selector_that_looks_like_a_mode() {
    let map = |name: &str, keys: &str, banked: &str| {
        format!(
            "format: 1\ndevice: {{name: X, address: 0x20, burst: single, undefined: nack}}\nregisters:
  {name}: {{address: 0, access: rw, reset: 0{keys}}}
  DATA: {{address: 1, access: ro, when: {{{name}: 1}}{banked}}}\n"
        )
    };
    let fifo = ", fifo: {depth: 2, when_full: drop_oldest}";
    for (name, banked) in [("ADC_EN", ""), ("OpMode", ""), ("FM", fifo)] {
        assert!(warnings(&map(name, "", banked)).contains("looks like a mode"));
        let [bank, mode] = [", mode: false", ", mode: true"].map(|keys| map(name, keys, banked));
        assert_eq!(warnings(&bank) + &warnings(&mode), "");
        let changes = regtwin_map::diff::compare(&read(&bank), &read(&mode));
        assert_eq!(changes[0].impact, regtwin_map::diff::Impact::Behaviour);
    }
    for name in ["PAGE", "BANK_EN", "LENGTH"] {
        assert_eq!(warnings(&map(name, "", "")), "");
    }
}
