use std::fmt::Write;

use regtwin_map::{limits, load, parse};

use crate::{HEAD, errors, read};

fn registers(count: usize, field: &str) -> String {
    let mut yaml = format!("{HEAD}x-f: &f {{V: {field}}}\nregisters:\n");
    for at in 0..count {
        writeln!(yaml, " R{at}: {{address: {at}, fields: *f}}").unwrap();
    }
    yaml
}

#[test]
fn every_address_can_have_a_register_of_its_own() {
    let map = read(registers(65_536, "{bits: 7:0, access: ro}"));
    assert_eq!(map.registers.len(), 65_536);
    assert_eq!(map.registers[0xFFFF].fields[0].ident, "r65535_v");
}

#[test]
fn one_more_register_is_refused() {
    let keys: String = (0..=65_536).map(|at| format!(" R{at}:\n")).collect();
    assert!(errors(format!("{HEAD}registers:\n{keys}")).contains("limit of 65536 registers"));
}

#[test]
fn the_entries_of_all_fifos_are_bounded() {
    let mut yaml = format!("{HEAD}x-f: &f {{depth: 65536, when_full: drop_oldest}}\nregisters:\n");
    for at in 0..=32_768 {
        writeln!(yaml, " R{at}: {{address: {at}, access: ro, fifo: *f}}").unwrap();
    }
    assert!(errors(yaml).contains("limit of 2147483648 entries"));
}

#[test]
fn a_flood_of_errors_is_counted_but_not_shown() {
    let yaml = registers(1000, "{bits: 9, access: ro}");
    let errors = parse("chip.yaml", yaml.as_bytes()).unwrap_err();
    assert_eq!((errors.errors(), errors.len()), (1000, limits::DIAGNOSTICS));
    assert!(errors.to_string().ends_with("900 more not shown"));
}

#[test]
fn aliases_and_nesting_are_bounded() {
    let mut laughs = String::from("a0: &a0 [x, x]\n");
    let mut chain = laughs.clone();
    for level in 1..40 {
        let below = format!("*a{}, ", level - 1);
        writeln!(laughs, "a{level}: &a{level} [{}]", below.repeat(9)).unwrap();
        writeln!(chain, "a{level}: &a{level} [{below}]").unwrap();
    }
    assert!(errors(laughs).contains("limit of 16000000 keys and values"));
    assert!(errors(chain).contains("limit of 32 levels"));
    let long = format!("a: &a {}\nb: [{}]", "x".repeat(70_000), "*a,".repeat(1000));
    assert!(errors(long).contains("limit of 64 MiB"));
    assert!(errors("[".repeat(100_000)).contains("limit of 32 levels"));
    assert!(errors("- ".repeat(100_000)).contains("limit of 32 levels"));
    assert!(errors("a: &a [*a]").contains("its own anchor"));
}

#[test]
fn a_file_that_is_too_large_is_refused_unread() {
    let path = std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join("sparse.yaml");
    std::fs::File::create(&path)
        .unwrap()
        .set_len(1 << 30)
        .unwrap();
    let error = load(&path).unwrap_err().to_string();
    std::fs::remove_file(path).unwrap();
    assert!(error.contains("larger than the limit of 64 MiB"), "{error}");
}

#[test]
fn an_error_far_along_one_line_keeps_its_column() {
    let text = errors(format!("{{x-a: {}, format: 7}}", "µ".repeat(5000)));
    assert!(
        text.contains("chip.yaml:1:5017") && text.len() < 800,
        "{text}"
    );
}
