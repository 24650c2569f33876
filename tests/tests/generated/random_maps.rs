//! Whatever a map says, the generated code is clean and the model agrees with the RTL.
//!
//! A few seeds run by default. `REGTWIN_RANDOM_MAPS=100` runs the first hundred, and
//! `REGTWIN_RANDOM_MAPS=17..18` only seed 17.

use std::fmt::Write;
use std::ops::Range;
use std::path::Path;
use std::{env, fs};

use regtwin_codegen::{rust, verilog};
use regtwin_cosim::{CCompiler, Testbench};
use regtwin_map::Map;
use regtwin_tests::random_map::{self, random_addressing_map};
use regtwin_tests::tools::{attempt, root};
use regtwin_tests::user_crate::UserCrate;
use regtwin_tests::verilog::Source;

fn seeds(by_default: u64) -> Range<u64> {
    let Ok(text) = env::var("REGTWIN_RANDOM_MAPS") else {
        return 0..by_default;
    };
    let (first, end) = text.split_once("..").unwrap_or(("0", &text));
    match (first.parse(), end.parse()) {
        (Ok(first), Ok(end)) if first < end => first..end,
        _ => panic!("REGTWIN_RANDOM_MAPS is `{text}`; give a count, or a range such as 17..18"),
    }
}

/// Odd seeds give maps with unusual addressing, and even ones maps with unusual names and values.
fn random_map(seed: u64) -> String {
    match seed % 2 {
        0 => random_map::random_map(seed),
        _ => random_addressing_map(seed),
    }
}

fn map(seed: u64) -> Map {
    let parsed = regtwin_map::parse(&format!("seed-{seed}.yaml"), random_map(seed).as_bytes());
    parsed.unwrap_or_else(|errors| panic!("{errors}")).map
}

/// Checks the map of each seed, and saves those that fail.
fn for_each_map(by_default: u64, check: impl Fn(&Map, u64) -> Result<(), String>) {
    let mut failures = String::new();
    for seed in seeds(by_default) {
        if let Err(report) = check(&map(seed), seed) {
            let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("seed-{seed}.yaml"));
            fs::write(&path, random_map(seed)).unwrap();
            writeln!(failures, "{}:\n{report}", path.display()).unwrap();
        }
    }
    assert!(failures.is_empty(), "\n{failures}");
}

#[test]
fn the_verilog_is_clean() {
    for_each_map(8, |map, _| {
        let source = Source::new(&verilog::emit(map));
        source.lint(&[])?;
        source.compile()?;
        source.elaborate()
    });
}

#[test]
fn the_assertions_are_proved() {
    for_each_map(1, |map, _| {
        Source::new(&verilog::emit_with_assertions(map)).prove()
    });
}

fn agree(map: &Map, seed: u64) -> Result<(), String> {
    let bench = Testbench::new(map).c_accessors(CCompiler::find().unwrap());
    let report = bench.quick().seed(seed).run();
    let report = report.map_err(|error| error.to_string())?;
    let agreed = report.passed && report.transactions > 0;
    agreed.then_some(()).ok_or_else(|| report.to_string())
}

#[test]
fn the_model_and_the_rtl_agree() {
    for_each_map(3, agree);
}

#[test]
fn they_agree_when_expiry_triggers_a_domain_that_stops_the_watchdog() {
    let yaml =
        fs::read_to_string(root().join("tests/tests/generated/rtl/maps/small.yaml")).unwrap();
    let both = yaml.replace("{watchdog: true}", "{watchdog: true, stops_watchdog: true}");
    assert_ne!(both, yaml);
    let map = regtwin_map::parse("both.yaml", both.as_bytes())
        .unwrap()
        .map;
    agree(&map, 1).unwrap_or_else(|report| panic!("{report}"));
}

/// Runs clippy and rustdoc on a crate with these modules, allowing no warning.
fn cargo_accepts(name: &str, modules: &[(String, String)]) -> Result<(), String> {
    let options = "default-features = false, features = ['model', 'defmt']";
    let user = UserCrate::new(env!("CARGO_TARGET_TMPDIR"), name, options, "");
    let mut library = "//! Random maps.\n#![no_std]\n#![deny(warnings, missing_docs)]\n".to_owned();
    for (module, code) in modules {
        writeln!(library, "/// One map.\npub mod {module};").unwrap();
        user.write(&format!("src/{module}.rs"), code);
    }
    user.write("src/lib.rs", &library);

    // Generated code allows all of clippy's lints. Those that find bugs are to look at it anyway.
    let clippy =
        "clippy --quiet -- --force-warn=clippy::correctness --force-warn=clippy::suspicious";
    for tool in [clippy, "doc --quiet --no-deps"] {
        let (success, report) = attempt(&mut user.cargo(tool));
        if !success || report.contains("warning") {
            return Err(format!("in {}:\n{report}", user.path("").display()));
        }
    }
    Ok(())
}

#[test]
fn the_rust_is_clean() {
    let module = |seed| (format!("seed_{seed}"), rust::emit(&map(seed)));
    let modules = Vec::from_iter(seeds(8).map(module));
    cargo_accepts("clean", &modules).unwrap_or_else(|report| panic!("{report}"));
}

#[test]
fn a_warning_from_clippy_or_rustdoc_is_noticed() {
    for (code, lint) in [
        (
            "/// One.\npub fn one() -> u8 { return 1; }",
            "needless_return",
        ),
        (
            "/// Same.\n#[allow(clippy::all)]\npub fn same(a: u8) -> bool { a == a }",
            "eq_op",
        ),
        (
            "/// See [nothing].\npub struct Unit;",
            "broken_intra_doc_links",
        ),
    ] {
        let report = cargo_accepts("seeded", &[("flawed".into(), code.into())]).unwrap_err();
        assert!(report.contains(lint), "{report}");
    }
}
