//! A bad manifest gets an error with its place and cause, and never a panic.

use crate::{LAMPS, attempt};

#[track_caller]
fn assert_refused(file: &str, text: &str, expected: &str) {
    let errors = attempt(file, text).unwrap_err();
    assert!(errors.contains(expected), "{expected} is not in:\n{errors}");
    assert!(errors.contains(file), "{errors}");
}

#[test]
fn each_mistake_is_named() {
    let [yaml, json, toml, ddsl] = LAMPS;
    for ((file, text), old, new, expected) in [
        (
            yaml,
            "reset_value: 0x43",
            "reset_valeu: 0x43",
            "did you mean `reset_value`",
        ),
        (
            yaml,
            "reset_value: 0x43",
            "reset_value: 0x143",
            "does not fit its size",
        ),
        (yaml, "[0x12, 0x34]", "[0x12]", "does not fit its size"),
        (
            yaml,
            "start: 10, end: 16",
            "start: 10, end: 17",
            "`17` is above 16",
        ),
        (
            yaml,
            "target: Level",
            "target: Lever",
            "there is no object `Lever`",
        ),
        (yaml, "  default_byte_order: LE\n", "", "need `byte_order`"),
        (yaml, "Key:", "Heat:", "`Heat` is given twice"),
        (json, "\"RO\"", "\"R\"", "no value `R`"),
        (
            toml,
            "address = 0x30",
            "address = 3.5",
            "`3.5` is not an integer",
        ),
        (toml, "address = 0x30", "address 0x30", "not valid TOML"),
        (toml, "address = 0x30", "", "`address` is missing"),
        (ddsl, "field hot 7,", "field hot 8,", "`8` is above 7"),
        (ddsl, "reset: 5,", "reset: 5", "lamp.ddsl:35:"),
        (
            ddsl,
            "fields: Light",
            "fields: Mode",
            "there is no fieldset `Mode`",
        ),
        (ddsl, "access: RO", "acces: RO", "did you mean `access`"),
        (
            ddsl,
            "device Lamp",
            "config",
            "the DSL of device-driver 1.x",
        ),
    ] {
        assert!(text.contains(old), "{old}");
        assert_refused(file, &text.replace(old, new), expected);
    }
    assert_refused("map.yaml", "format: 1", "a regtwin map already");
    assert_refused("a.yaml", "config: {}", "no register or command");
}

#[test]
fn a_small_manifest_cannot_grow_without_end() {
    let circle = "A: {type: block, objects: {B: {type: ref, target: A, override: {type: block}}}}";
    assert_refused("a.yaml", circle, "refers to itself");
    let deep = format!("device D {{ {}", "block B { ".repeat(100_000));
    assert_refused("a.ddsl", &deep, "more than 32 levels");
    let docs = "x".repeat(10_000);
    let many =
        format!("device D {{ ///{docs}\n command C[4000000000 stride 1] {{ address: 0 }} }}");
    assert_refused("a.ddsl", &many, "the limit of 64 MiB");
}

/// Whatever the reader accepts must give a valid map.
#[test]
fn random_edits_give_a_map_or_an_error_in_the_manifest() {
    let mut random = fastrand::Rng::with_seed(1);
    let (mut accepted, mut refused) = (0, 0);
    for (file, text) in LAMPS {
        let words: Vec<_> = text
            .split_inclusive(|c: char| !c.is_alphanumeric())
            .collect();
        let numbers = ["0", "1", "2", "7", "9", "33", "64", "72", "255", "-1"];
        for _ in 0..300 {
            let mut edited: Vec<String> = words.iter().map(|&word| word.into()).collect();
            let is_number = |at: &usize| words[*at].starts_with(|c: char| c.is_ascii_digit());
            let places: Vec<_> = (0..words.len()).filter(is_number).collect();
            let at = places[random.usize(..places.len())];
            let mark = words[at].trim_start_matches(char::is_alphanumeric);
            edited[at] = format!("{}{mark}", numbers[random.usize(..numbers.len())]);
            if random.bool() {
                edited[random.usize(..words.len())] = words[random.usize(..words.len())].into();
            }
            match attempt(file, &edited.concat()) {
                Ok(_) => accepted += 1,
                Err(errors) if errors.contains("the converted map") => panic!("{errors}"),
                Err(_) => refused += 1,
            }
        }
    }
    assert!(accepted > 200 && refused > 200, "{accepted}, {refused}");
}

#[test]
fn a_file_of_another_format_is_named() {
    let old = "device_driver::create_device!(\n  device_name: Lamp,\n  dsl: {\n  }\n);";
    let call = "device_driver::create_device!(device_name: Lamp, manifest: \"lamp.yaml\");";
    for (file, text, expected) in [
        ("lib.rs", old, "` is the DSL of device-driver 1.x"),
        (
            "lamp.dsl",
            "register A {\n const SIZE_BITS = 8;\n}",
            "DSL of device-driver 1.x",
        ),
        ("lib.rs", call, "import the manifest that the call names"),
        ("a.rdl", "reg r { field {} f; };", "` is SystemRDL"),
        ("stdin", "// A chip\naddrmap chip {\n};", "` is SystemRDL"),
        ("a.svd", "<device></device>", "` is XML"),
        ("regs.txt", "#define CTRL 0x01", "` is C source"),
        ("a.csv", "name,address\nCTRL,1", "write this chip's map"),
    ] {
        assert_refused(file, text, expected);
    }
}
