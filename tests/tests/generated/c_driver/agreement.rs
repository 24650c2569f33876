//! The same calls through the C and the Rust driver give the same traffic and the same results.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::Command;

use regtwin_map::Map;
use regtwin_map::names::snake;
use regtwin_tests::tools::run;
use regtwin_tests::user_crate::UserCrate;

use super::calls::{calls, prefix};
use super::{compilers, every, maps};

/// Each breaks one rule of the C driver.
const FAULTS: [(&str, &str); 6] = [
    ("*kept | (value", "(value"),
    ("(hidden & reported)", "(hidden & 0)"),
    ("(~clears & layout->cleared_by_zero)", "0"),
    (
        "~(layout->pulse | layout->write_only)",
        "~layout->write_only",
    ),
    ("every_restore_(chip, 1u, 3u, 0xF8u, 0x50u);", ""),
    ("0x06u, 1, 0x01u);", "0x06u, 1, 0x00u);"),
];

#[test]
fn both_drivers_put_the_same_bytes_on_the_bus() {
    // The walk covers the large maps, which take long to compile.
    let mut maps = [maps(6), regtwin_tests::maps::addressing()].concat();
    maps.push(regtwin_tests::maps::guards());
    maps.retain(|map| map.fields().count() < 100);
    let rust = build_rust(&maps);
    let folder = tempfile::tempdir().unwrap();
    let script_file = folder.path().join("script");
    let play = |program: &mut Command| run(program.stdin(File::open(&script_file).unwrap()));
    for (at, map) in maps.iter().enumerate() {
        fs::write(&script_file, script(map)).unwrap();
        let wanted = play(Command::new(&rust).arg(at.to_string()));
        assert!(wanted.contains(": ok") && wanted.contains("bus error"));
        let header = regtwin_codegen::c::emit(map);
        let through_c = |header: &str| play(&mut Command::new(build_c(folder.path(), map, header)));
        if let Some(difference) = first_difference(&through_c(&header), &wanted) {
            panic!("map {at}, {}:\n{difference}", map.name);
        }
        if *map == every() {
            for (right, wrong) in FAULTS {
                assert!(header.contains(right), "{right}");
                let got = through_c(&header.replace(right, wrong));
                assert!(first_difference(&got, &wanted).is_some(), "missed: {right}");
            }
        }
    }
}

fn first_difference(c: &str, rust: &str) -> Option<String> {
    let same = c.lines().zip(rust.lines()).take_while(|(a, b)| a == b);
    let skipped = same.count().saturating_sub(4);
    let excerpt = |text: &str| {
        text.lines()
            .skip(skipped)
            .take(8)
            .collect::<Vec<_>>()
            .join("\n")
    };
    (c != rust).then(|| format!("C:\n{}\nRust:\n{}", excerpt(c), excerpt(rust)))
}

/// Lines of a call, an index and a number, in random order.
fn script(map: &Map) -> String {
    let calls = calls(map);
    let mut rng = fastrand::Rng::with_seed(7);
    let lines = (0..calls.len() * 40).map(|_| {
        let at = rng.usize(..calls.len());
        let (count, numbers) = (calls[at].count, &calls[at].numbers);
        let (index, n) = match rng.u8(..10) {
            0 if count > 1 => (count, numbers[0]),
            1 => (count - 1, numbers[0]),
            _ => (rng.u32(..count.min(3)), numbers[rng.usize(..numbers.len())]),
        };
        format!("{at} {index} {n}\n")
    });
    lines.collect()
}

fn build_c(folder: &Path, map: &Map, header: &str) -> PathBuf {
    let p = prefix(map);
    let changes = map.registers.iter();
    let changes = changes.map(|r| format!("CHANGE(change_{0}, {p}_{0}_value_t)\n", snake(&r.name)));
    let cases = calls(map).into_iter().enumerate();
    let cases = cases.map(|(at, call)| format!("case {at}: {{ {} break; }}\n", call.c));
    let source = include_str!("harness.c")
        .replace("chip_", &format!("{p}_"))
        .replace("CHIP_", &format!("{}_", p.to_uppercase()))
        .replace("/* CHANGES */", &changes.collect::<String>())
        .replace("/* CALLS */", &cases.collect::<String>());
    fs::write(folder.join("driver.h"), header).unwrap();
    fs::write(folder.join("harness.c"), source).unwrap();
    let [mut gcc, _] = compilers(folder);
    run(gcc.args(["harness.c", "-o", "harness"]));
    folder.join("harness")
}

/// One program for all the maps, in a folder that keeps Cargo's cache between runs.
fn build_rust(maps: &[Map]) -> PathBuf {
    let (mut source, mut arms) = (include_str!("harness.rs.in").to_owned(), String::new());
    for (at, map) in maps.iter().enumerate() {
        let cases = calls(map).into_iter().enumerate();
        let cases: String = cases
            .map(|(at, call)| format!("{at} => {{ {} }}\n", call.rust))
            .collect();
        source += &format!(
            "mod map{at} {{ {} }}
            fn play{at}() {{
                use map{at}::{{Chip, Driver, fields, registers}};
                register_calls!();
                let chip = &mut Driver::new(Bus(1));
                play(|call, index, n| match call {{ {cases} _ => panic!() }});
            }}\n",
            regtwin_codegen::rust::emit(map),
        );
        arms += &format!("\"{at}\" => play{at}(),\n");
    }
    source += &format!(
        "fn main() {{ match &*std::env::args().nth(1).unwrap() {{ {arms} _ => panic!() }} }}"
    );
    let scratch = env!("CARGO_TARGET_TMPDIR");
    let user = UserCrate::new(scratch, "harness", "default-features = false", "");
    run(&mut user.write("src/main.rs", &source).cargo("build --quiet"));
    user.target().join("debug/harness")
}
