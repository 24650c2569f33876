//! Manifests of each format, what they leave unsaid, and bad ones.

mod bad_input;
mod same_bytes;

use pretty_assertions::assert_eq;
use regtwin_import::Imported;
use regtwin_map::{Map, SourceFile};
use regtwin_tests::map_yaml::ToYaml;

const LAMPS: [(&str, &str); 4] = [
    (
        "lamp.yaml",
        include_str!("../../../../examples/import/lamp.yaml"),
    ),
    (
        "lamp.json",
        include_str!("../../../../examples/import/lamp.json"),
    ),
    (
        "lamp.toml",
        include_str!("../../../../examples/import/lamp.toml"),
    ),
    (
        "lamp.ddsl",
        include_str!("../../../../examples/import/lamp.ddsl"),
    ),
];

fn attempt(file: &str, text: &str) -> Result<Imported, String> {
    let source = SourceFile::decode(file, text.as_bytes()).map_err(|errors| errors.to_string())?;
    regtwin_import::import(&source, 0x2A, Some("Lamp")).map_err(|errors| errors.to_string())
}

fn import(file: &str, text: &str) -> Imported {
    attempt(file, text).unwrap_or_else(|errors| panic!("{errors}"))
}

fn parse(yaml: &str) -> Map {
    let checked = regtwin_map::parse("expected", yaml.as_bytes());
    checked.unwrap_or_else(|errors| panic!("{errors}")).map
}

#[track_caller]
fn assert_notes(imported: &Imported, expected: &[&str]) {
    let notes = imported.notes.to_string().replace("\n  ", " ");
    for text in expected {
        assert!(notes.contains(text), "{text} is not in:\n{notes}");
    }
}

#[test]
fn every_format_gives_the_same_map_with_or_without_an_extension() {
    let expected = parse(
        r#"
format: 1
device: {name: Lamp, address: 0x2A, burst: single, undefined: any}
registers:
  CONTROL:
    address: 0
    description: 'How the lamp runs: mode, and "boost".'
    reset: 0x43
    access: rw
    fields:
      HOT: {bits: 7, description: Write 1 to clear.}
      UNNAMED_4: {bits: 6:4, volatile: true}
      MODE:
        bits: 3:1
        values: {0: Dark, 1: Steady, 2..3: Other_ALT2, 4: {name: Blink, description: Once a second.}, 5: Fade, 6..7: Other}
      ENABLED: {bits: 0}
  LEVEL: &level
    {address: 1, width: 16, byte_order: big, reset: 0x1234, access: rw,
     fields: {TINT: {bits: 15:10, signed: true}, BRIGHTNESS: {bits: 9:0}}}
  NIGHT_LEVEL: {<<: *level, address: 2, reset: 5}
  TIMING:
    {address: 3, width: 24, byte_order: little, reset: unknown, access: rw,
     fields: {HOLD: {bits: 23:8}, RISE: {bits: 7:5}, FALL: {bits: 4:0}}}
  HEAT:
    {address: 4, only: read, width: 16, byte_order: little, reset: unknown,
     fields: {DEGREES: {bits: 15:4, access: ro, signed: true}, UNNAMED_0: {bits: 3:0, access: reserved, volatile: true}}}
  KEY: {address: 4, only: write, reset: unknown, fields: {CODE: {bits: 7:0, access: wo}}}
  CURRENT: {address: 0x11, count: 3, stride: 4, reset: 0x20, fields: {AMOUNT: {bits: 7:0, access: rw}}}
  RESTART: {address: 0x30, command: true}
  FLASH:
    {address: 0x31, only: write, reset: unknown,
     fields: {UNNAMED_4: {bits: 7:4, access: reserved, volatile: true}, TIMES: {bits: 3:0, access: wo}}}
"#,
    );
    for (file, text) in LAMPS {
        assert_eq!(
            import(file, text).map.to_yaml(),
            expected.to_yaml(),
            "{file}"
        );
        let from_windows = format!("\u{FEFF}{}", text.replace('\n', "\r\n"));
        assert_eq!(import("stdin", &from_windows).map, expected, "{file}");
    }
}

#[test]
fn what_the_manifest_does_not_say_is_listed_and_marked() {
    let imported = import(LAMPS[0].0, LAMPS[0].1);
    assert_notes(
        &imported,
        &[
            "What follows a register",
            "The power-on value of 4 of 9 registers",
            "The bytes of a command",
        ],
    );
    for line in [
        "# Not in the manifest:",
        "  burst: single  # not in the manifest",
        "    reset: unknown  # not in the manifest",
        "      HOT: {bits: 7, access: rw, description: Write 1 to clear.}  # check `access`",
    ] {
        assert!(
            imported.yaml.lines().any(|found| found.starts_with(line)),
            "{line}"
        );
    }
}

#[test]
fn what_a_map_cannot_hold_is_named() {
    let manifest = r#"
config: {register_address_type: u8, default_byte_order: BE}
Main:
  type: register
  cfg: feature = "big"
  address: 0
  size_bits: 16
  reset_value: 0x0300
  fields:
    whole: {base: uint, start: 0, end: 8, try_conversion: crate::Volts}
    half: {base: uint, start: 0, end: 4}
    gear: {base: uint, start: 8, end: 10, try_conversion: {name: Gear, Low: 0, Again: 0, Huge: 9}}
    pace: {base: uint, start: 10, end: 12, conversion: {name: Pace, Slow: 1, Any: catch_all}}
Twin: {type: ref, target: main, override: {type: register, address: 0}}
Far: {type: register, address: 0x100, size_bits: 8}
Split: {type: register, address: 4, size_bits: 16, bit_order: MSB0, fields: {odd: {base: uint, start: 4, end: 12}}}
Serial: {type: register, address: 8, size_bits: 72, reset_value: 1, fields: {lot: {base: uint, start: 0, end: 8}}}
Samples: {type: buffer, address: 0x40}
"#;
    assert_notes(
        &import("odd.yaml", manifest),
        &[
            "`feature = \"big\"`; the map has these whether or not it holds: Main",
            "these are plain numbers: MAIN.WHOLE (Volts)",
            "overlap an earlier one: MAIN.HALF",
            "does not fit their field: MAIN.GEAR.Again, MAIN.GEAR.Huge",
            "A name for the power-on value of: MAIN.GEAR",
            "the lowest is written: MAIN.PACE.Any",
            "TWIN (that of MAIN)",
            "outside 0 to 0xFF: FAR",
            "in two pieces: SPLIT.ODD",
            "block of bytes: SERIAL.LOT",
            "whose bytes differ: SERIAL",
            "SAMPLES at 0x40",
            "write `addressing: byte`",
        ],
    );
}

#[test]
fn nested_and_named_repeats_are_written_out() {
    let manifest = "manifest Family {
        register-address-type: u16, register-address-mode: mapped, default-byte-order: BE,
        enum Side { Left: 0, Right: 2 },
        extern Volts -> i8,
        device Other { register Unused { address: 0, fields: fieldset _ { size-bytes: 1 } } },
        device Lamp {
            address-offset: 0x100,
            block Arm[Side stride 0x10] {
                address-offset: 0, default-access: RO,
                register Sense[2 stride 2] {
                    address: 0,
                    fields: fieldset _ { size-bytes: 2, field pin[2 stride 8] 7:0 -> _ as try Volts },
                },
            },
            register Down[2 stride -1] { address: 9, reset: 7, fields: fieldset _ { size-bytes: 1 } },
        },
    }";
    let expected = "
format: 1
device: {name: Lamp, address: 0x2A, pointer: 16, addressing: byte, burst: increment, undefined: any}
registers:
  SENSE_LEFT: &sense
    {address: 0x100, count: 2, width: 16, byte_order: big, reset: unknown, access: ro,
     fields: {PIN_1: {bits: 15:8, signed: true}, PIN_0: {bits: 7:0, signed: true}}}
  DOWN_1: {address: 0x108, access: rw, reset: 7}
  DOWN_0: {address: 0x109, access: rw, reset: 7}
  SENSE_RIGHT: {<<: *sense, address: 0x120}
";
    assert_eq!(
        import("a.ddsl", manifest).map.to_yaml(),
        parse(expected).to_yaml()
    );
    assert_notes(
        &import("a.ddsl", manifest),
        &["The access of some registers"],
    );
    let errors = attempt("a.ddsl", &manifest.replace("Lamp", "Torch")).unwrap_err();
    assert!(errors.contains("`--name`: Other, Torch"), "{errors}");
}

#[test]
fn text_stays_text_and_names_stay_apart() {
    let manifest = r#"
"a: {b}\n#c": {type: register, address: 0, size_bits: 8, description: "x\"}\n\\ format: 2 \u0007 #", cfg: "\nformat: 3"}
A_1: {type: register, address: 1, size_bits: 8, fields: {"2A": {base: uint, start: 0, end: 1, conversion: {name: E, 2A: 0, "~": 1}}}}
A1: {type: register, address: 2, size_bits: 8}
"#;
    let map = import("a\nformat: 4.yaml", manifest).map;
    let names: Vec<_> = map.registers.iter().map(|r| r.name.as_str()).collect();
    assert_eq!(names, ["A___B___C", "A_1", "A1_ALT2"]);
    assert_eq!(map.registers[0].description, "x\"} \\ format: 2 #");
}

/// The source of device-driver-generation 1.0.9 reads these keys of a manifest, and never uses them.
#[test]
fn default_accesses_are_ignored_as_device_driver_does() {
    let manifest = |config: &str| {
        let register = "{type: register, address: 1, size_bits: 8, fields: {n: {base: uint, start: 0, end: 8}}}";
        import("a.yaml", &format!("config: {{{config}}}\nCtrl: {register}"))
    };
    let imported = manifest("default_register_access: RO, default_field_access: WO");
    assert_eq!(imported.map.to_yaml(), manifest("").map.to_yaml());
    assert!(imported.yaml.contains("N: {bits: 7:0, access: rw}"));
    assert_notes(
        &imported,
        &[
            "are `rw`: `default_register_access`",
            "are `rw`: `default_field_access`",
        ],
    );
}

#[test]
fn a_negative_variant_is_in_twos_complement() {
    for base in ["_", "int", "i8"] {
        let manifest = format!(
            "device Lamp {{ register Gain {{ address: 1, fields: fieldset _ {{ size-bytes: 1,
                field step 3:0 -> {base} as try enum Step {{ Down: -2, Less: _, Flat: 0 }} }} }} }}"
        );
        let yaml = import("a.ddsl", &manifest).yaml;
        assert!(yaml.contains("{0: Flat, 14: Down, 15: Less}"), "{yaml}");
    }
}
