//! The walk passes both drivers of any map, and catches a seeded fault in each emitter.

use std::process::Command;
use std::sync::Arc;

use regtwin::walk::Extent;
use regtwin_codegen::{c, rust};
use regtwin_cosim::CCompiler;
use regtwin_tests::map_yaml::ToYaml;
use regtwin_tests::maps::{addressing, every, gd30ws8663, parse, values};
use regtwin_tests::random_map::{random_addressing_map, random_map};
use regtwin_tests::tools::{attempt, run};
use regtwin_tests::user_crate::UserCrate;

use super::maps;

/// Right text of the generated code, wrong text, and what the walk must then say.
type Fault = (&'static str, &'static str, &'static str);

/// `text` with the first `right` replaced.
fn seeded(text: &str, (right, wrong, _): Fault) -> String {
    assert!(text.contains(right), "there is no `{right}`");
    text.replacen(right, wrong, 1)
}

const C_FAULTS: [Fault; 10] = [
    // Masks: of a field, of the settings to keep, and of the reserved bits.
    (
        "value->bits, 0x3Fu, 0,",
        "value->bits, 0x7Fu, 0,",
        "in TRIM",
    ),
    ("false, 0x3Du,", "false, 0x3Cu,", "BUSY"),
    ("0x00u, 0x02u, 0u, 0u", "0x00u, 0x00u, 0u, 0u", "reserved"),
    // A scale that encodes and decodes alike.
    ("{-1000, 2100, 100u,", "{-1100, 2000, 100u,", "LEVEL"),
    // The sign.
    (
        "{-32, 31, 1u, 0x20u,",
        "{0, 63, 1u, 0x00u,",
        "get of TRIM gave 63",
    ),
    // The byte order.
    ("4u, true, 0x", "4u, false, 0x", "get of TICKS"),
    ("EVERY_MODE_SLOW = 1", "EVERY_MODE_SLOW = 2", "MODE"),
    (
        "result->value = 10;",
        "result->value = 11;",
        "the quantity of Slow",
    ),
    ("  0x1FEu, 2u,", "  0x1FEu, 0u,", "DAC[2]"),
    ("0xF000u, 0x3000u,", "0x8000u, 0x3000u,", "ERRORS"),
];

#[test]
fn the_c_driver_of_any_map_passes() {
    let compiler = CCompiler::find().unwrap();
    let (known, mut said) = ([maps(0), addressing()].concat(), Vec::new());
    let random = (0..4).flat_map(|seed| [random_map(seed), random_addressing_map(seed)]);
    let random = random.map(|yaml| (parse(&yaml), true));
    for (at, (map, is_random)) in known
        .into_iter()
        .map(|map| (map, false))
        .chain(random)
        .enumerate()
    {
        let (name, header) = (map.name.clone(), c::emit(&map));
        match compiler.walk(&Arc::new(map), &header, Extent::Whole, None) {
            // It may have registers that no driver can reach.
            Ok(_) if is_random => {}
            Ok(gaps) => said.extend(gaps.iter().map(|gap| format!("{name}: {gap}"))),
            Err(mismatch) => said.push(format!("{name} (map {at}): {mismatch}")),
        }
    }
    pretty_assertions::assert_eq!(said, [format!("steps: {GAP}")]);
}

/// The one register of the test maps and the bundled ones that the walk cannot finish.
const GAP: &str = "ATOMIC: the driver has no safe way to reach it";

/// In this map: right text of the C driver, wrong text, and what the walk must then say.
const ROUTE_FAULTS: [(&str, Fault); 5] = [
    (
        "banks",
        ("{0x03u, 0x01u, 0x01u,", "{0x00u, 0x00u, 0x01u,", "SECOND"),
    ),
    (
        "banks",
        (
            "0x04u, 0x04u, BANKS_AT_",
            "0x05u, 0x04u, BANKS_AT_",
            "LATCH",
        ),
    ),
    (
        "commands",
        ("CRC_START_ 0xFFu", "CRC_START_ 0x00u", "wrong PEC or CRC"),
    ),
    (
        "bursts",
        ("0x80u, 0x7Fu, 0x00u", "0x00u, 0x7Fu, 0x00u", "a run from A"),
    ),
    (
        "fifos",
        (
            "refill3_[] = {\n    0xFFu",
            "refill3_[] = {\n    0x0Fu",
            "in another register",
        ),
    ),
];

#[test]
fn seeded_faults_in_routes_are_caught() {
    let (compiler, maps) = (CCompiler::find().unwrap(), addressing());
    for (name, fault) in ROUTE_FAULTS {
        let map = maps.iter().find(|map| map.name == name).unwrap();
        let header = seeded(&c::emit(map), fault);
        let walked = compiler.walk(&Arc::new(map.clone()), &header, Extent::Sample, None);
        let said = walked.expect_err(fault.1).to_string();
        assert!(said.contains(fault.2), "{fault:?}: {said}");
    }
}

#[test]
fn seeded_faults_of_the_c_driver_are_caught() {
    let (compiler, map) = (CCompiler::find().unwrap(), Arc::new(every()));
    for fault in C_FAULTS {
        let header = seeded(&c::emit(&map), fault);
        let walked = compiler.walk(&map, &header, Extent::Sample, None);
        let said = walked.expect_err(fault.1).to_string();
        assert!(said.contains(fault.2), "{fault:?}: {said}");
    }
}

#[test]
fn every_kind_of_value_passes_in_c_and_seeded_faults_are_caught() {
    let (compiler, map) = (CCompiler::find().unwrap(), Arc::new(values()));
    let header = c::emit(&map);
    compiler.walk(&map, &header, Extent::Whole, None).unwrap();
    for fault in [
        (") & 0x0Fu) << 0)", ") & 0x1Fu) << 0)", "DIG_H4"),
        (
            "choice - 0x01u <= 0x00u",
            "choice - 0x00u <= 0x01u",
            "GYRO_X",
        ),
        ("7, VALUES_BCD_}", "7, VALUES_UNSIGNED_}", "SECONDS"),
        ("8, VALUES_SIGN_MAGNITUDE_}", "8, VALUES_SIGNED_}", "TRIM"),
        ("0x01u, true}", "0x01u, false}", "VOLUME"),
        (
            "<= 0x03u) { code = 0x04u",
            "<= 0x02u) { code = 0x04u",
            "OVERSAMPLING",
        ),
    ] {
        let walked = compiler.walk(&map, &seeded(&header, fault), Extent::Sample, None);
        let said = walked.expect_err(fault.1).to_string();
        assert!(said.contains(fault.2), "{fault:?}: {said}");
    }
}

/// It reads 0 from power-on, so only an expiry can tell.
#[test]
fn a_watchdog_fault_that_is_never_reported_is_caught() {
    let map = Arc::new(gd30ws8663());
    let getter = "reg08h_layout_, 0, 0x80u, result";
    let fault = (getter, "reg08h_layout_, 0, 0x00u, result", "");
    let header = seeded(&c::emit(&map), fault);
    let walked = CCompiler::find()
        .unwrap()
        .walk(&map, &header, Extent::Sample, None);
    let said = walked.unwrap_err().to_string();
    assert!(said.starts_with("get of WATCHDOG_FAULT gave 0"), "{said}");
}

const RUST_FAULTS: [Fault; 7] = [
    // Masks: of a field, and of the settings to keep.
    ("lsb: 0, width: 6,", "lsb: 0, width: 7,", "TAPS"),
    ("settings: 0x31,", "settings: 0x30,", "BUSY"),
    // A scale that encodes and decodes alike.
    ("step: 62500,", "step: 62400,", "get of HOT gave 79.872 °C"),
    // The sign.
    ("max: 31, signed: true,", "max: 31,", "get of TRIM"),
    // The byte order.
    (
        "bytes: 4, little_endian: true",
        "bytes: 4, little_endian: false",
        "get of TICKS",
    ),
    // A method that reaches another field.
    (
        "fields::KICK.__set_any",
        "fields::BUSY.__set_any",
        "modify of KICK",
    ),
    (
        "self.__put(fields::KICK, 1)",
        "self.__put(fields::KICK, 0)",
        "kick_watchdog",
    ),
];

/// One program holds the right driver of each map, and each faulty one.
#[test]
fn the_rust_driver_of_any_map_passes_and_seeded_faults_are_caught() {
    let options = "default-features = false, features = ['model', 'defmt']";
    let user = UserCrate::new(env!("CARGO_TARGET_TMPDIR"), "walked", options, "");
    // On one line, so that the faults do not depend on the layout.
    let code = rust::emit(&every());
    let lines = code
        .lines()
        .map(str::trim)
        .filter(|line| !line.starts_with("//"));
    let line = lines.collect::<Vec<_>>().join(" ");
    let faulty = RUST_FAULTS.map(|fault| (every(), seeded(&line, fault), Some(fault.2)));
    let random = (0..2).flat_map(|seed| [random_map(seed), random_addressing_map(seed)]);
    let known = maps(0).into_iter().chain(addressing());
    let (first_random, right) = (
        known.clone().count(),
        known.chain(random.map(|yaml| parse(&yaml))),
    );
    let right = right.map(|map| (map.clone(), rust::emit(&map), None));
    let cases: Vec<_> = right.chain(faulty).collect();

    let (mut modules, mut arms) = (String::new(), String::new());
    for (at, (map, code, _)) in cases.iter().enumerate() {
        user.write(&format!("{at}.yaml"), &map.to_yaml());
        user.write(&format!("src/chip{at}.rs"), code);
        modules += &format!("mod chip{at};\n");
        arms += &format!("\"{at}\" => assert_accessors::<chip{at}::Chip>(\"{at}.yaml\"),\n");
    }
    let main = format!(
        "#![deny(warnings)]\nuse regtwin::walk::assert_accessors;\n{modules}\
         fn main() {{ match &*std::env::args().nth(1).unwrap() {{ {arms} _ => panic!() }} }}"
    );
    user.write("src/main.rs", &main);
    run(&mut user.cargo("build --quiet"));
    for (at, (_, _, mismatch)) in cases.iter().enumerate() {
        let mut program = Command::new(user.target().join("debug/walked"));
        let (passed, said) = attempt(program.arg(at.to_string()).current_dir(user.path("")));
        let mut gaps = said.lines().filter(|line| line.starts_with("not checked"));
        assert!(
            at >= first_random || gaps.all(|gap| gap.ends_with(GAP)),
            "case {at}: {said}"
        );
        assert_eq!(passed, mismatch.is_none(), "case {at}: {said}");
        assert!(said.contains(mismatch.unwrap_or("")), "case {at}: {said}");
    }
}
