//! What happens when a user's crate is built.

use std::fs;
use std::process::Command;

use regtwin_tests::tools::{attempt, run};
use regtwin_tests::user_crate::UserCrate;

const SCRATCH: &str = env!("CARGO_TARGET_TMPDIR");
const SENSOR: &str = include_str!("../../maps/sensor.yaml");

fn sensor_source() -> String {
    regtwin_codegen::rust::emit(&regtwin_map::parse("sensor", SENSOR.as_bytes()).unwrap().map)
}

#[test]
fn editing_a_map_rebuilds_its_user_and_errors_are_compile_errors() {
    let user = UserCrate::new(SCRATCH, "edited", "features = []", "");
    let main = "mod chip { regtwin::device!(\"chip.yaml\"); }\nfn main() { print!(\"{:#x}\", chip::ADDRESS) }";
    user.write("src/main.rs", main).write("chip.yaml", SENSOR);
    assert_eq!(run(&mut user.cargo("run -q")), "0x48");
    user.write(
        "chip.yaml",
        &SENSOR.replace("address: 0x48", "address: 0x50"),
    );
    assert_eq!(run(&mut user.cargo("run -q")), "0x50");

    let broken = SENSOR
        .replace("bits: 4:3", "bits: 4:2")
        .replace("count: 8", "cuont: 8");
    user.write("chip.yaml", &broken);
    let (success, output) = attempt(&mut user.cargo("run -q"));
    assert!(!success);
    let diagnostics = regtwin_map::load(user.path("chip.yaml")).unwrap_err();
    assert_eq!(diagnostics.errors(), 3);
    for error in diagnostics.iter() {
        let place = format!("chip.yaml:{}:{}", error.line, error.column);
        assert!(
            output.contains(&error.message) && output.contains(&place),
            "{output}"
        );
    }
}

/// A static library with its own panic handler and no allocator does not build if `std` or `alloc`
/// is anywhere among its dependencies.
const FIRMWARE: &str = r#"#![no_std]
pub mod chip;
use chip::{fields::*, registers::*};
use embedded_hal::i2c::{ErrorKind, ErrorType, I2c, Operation};

struct Opaque;
impl ErrorType for Opaque { type Error = ErrorKind; }
impl I2c for Opaque {
    fn transaction(&mut self, address: u8, operations: &mut [Operation<'_>]) -> Result<(), ErrorKind> {
        core::hint::black_box((address, operations));
        core::hint::black_box(Ok(()))
    }
}

#[unsafe(no_mangle)]
pub fn firmware(index: usize, bias: i32, key: u8) -> Result<(), regtwin::Error<ErrorKind>> {
    let mut driver = chip::Driver::new(Opaque);
    driver.set(BIAS, bias)?;
    driver.set(HIGH, key)?;
    driver.set(DATA.at(index)?, key)?;
    let degrees = DEGREES.round_down(driver.get(DEGREES)?)?;
    driver.modify(FLAGS, |flags| flags.set_enable(flags.hot() || degrees.0 > 0))?;
    core::hint::black_box(driver.get(TYPE)?.quantity());
    driver.fire(RESET)?;
    driver.kick_watchdog()
}

#[panic_handler]
fn panic(_: &core::panic::PanicInfo) -> ! { loop {} }
"#;

/// More firmware, for registers that take more than one plain transaction.
const ROUTED: &str = r#"
pub mod steps;

#[unsafe(no_mangle)]
pub fn routed(index: usize, bytes: &mut [u8]) -> Result<(), regtwin::Error<ErrorKind>> {
    use steps::{fields as f, registers as r};
    let mut driver = steps::Driver::new(Opaque);
    let (axis, long) = driver.read_run((r::AXIS, r::LONG))?;
    driver.set(f::TOP, long.top())?;
    driver.set(f::BACK, axis.bits() as u8)?;
    driver.read_run_bytes(r::MEMORY.at(index)?, bytes)?;
    driver.write_run_bytes(r::QUEUE, bytes)
}
"#;

const BARE: &str = "[lib]\ncrate-type = ['staticlib']\n[profile.dev]\npanic = 'abort'\n\
                    [profile.release]\npanic = 'abort'\nopt-level = 's'\noverflow-checks = true\n";

#[test]
fn checked_in_code_is_no_std_needs_no_macro_and_cannot_panic() {
    let user = UserCrate::new(SCRATCH, "bare", "default-features = false", BARE);
    user.write("src/chip.rs", &sensor_source());
    let panics = |source: &str| {
        let assembly = user.path("firmware.s");
        user.write("src/lib.rs", source);
        let mut build = user.cargo("rustc -q --release -- -Dwarnings -Ccodegen-units=1");
        run(build.arg(format!("--emit=asm={}", assembly.display())));
        fs::read_to_string(assembly).unwrap().contains("panicking")
    };
    let steps = regtwin_tests::maps::parse(include_str!("../../maps/steps.yaml"));
    user.write("src/steps.rs", &regtwin_codegen::rust::emit(&steps));
    assert!(!panics(&format!("{FIRMWARE}{ROUTED}")));
    assert!(
        panics(&FIRMWARE.replace("DATA.at(index)?", "[DATA][index]")),
        "a seeded panic"
    );
    assert!(!run(&mut user.cargo("tree")).contains("proc-macro"));

    user.write("src/lib.rs", &format!("{FIRMWARE}\nextern crate std;"));
    let (success, output) = attempt(&mut user.cargo("build -q --release"));
    assert!(
        !success && output.contains("duplicate lang item"),
        "a seeded leak of std: {output}"
    );
}

#[test]
fn the_macro_is_no_std_with_defmt() {
    let user = UserCrate::new(
        SCRATCH,
        "logged",
        "features = ['defmt']",
        &format!("defmt = '1'\n{BARE}"),
    );
    let logs = "pub fn log(flags: Flags, kind: chip::enums::Type, error: regtwin::Error<u8>) {\n\
                defmt::println!(\"{} {} {}\", flags, kind, error) }";
    user.write("src/lib.rs", &format!("{FIRMWARE}{logs}"))
        .write("chip.yaml", SENSOR);
    user.write("src/chip.rs", "regtwin::device!(\"chip.yaml\");");
    assert_eq!(run(&mut user.cargo("build -q")), "");
}

#[test]
fn the_slave_of_the_stand_in_example_needs_neither_std_nor_an_allocator() {
    let user = UserCrate::new(SCRATCH, "stand_in", "features = ['slave']", BARE);
    let example = include_str!("../../../examples/stand-in/src/lib.rs").replace("../", "");
    let handler = &FIRMWARE[FIRMWARE.find("#[panic_handler]").unwrap()..];
    user.write("src/lib.rs", &format!("{example}{handler}"))
        .write(
            "thermometer.yaml",
            include_str!("../../../examples/thermometer.yaml"),
        );
    assert_eq!(run(&mut user.cargo("build -q")), "");
}

#[test]
fn generated_source_is_as_reviewed() {
    insta::assert_snapshot!("sensor", sensor_source());
}

/// The generated Rust of every bundled map, and of the test map with every feature.
fn all_sources() -> impl Iterator<Item = (&'static str, String)> {
    let every = ("every", include_str!("../../maps/every.yaml"));
    let maps = regtwin_map::BUNDLED.iter().copied().chain([every]);
    maps.map(|(name, yaml)| {
        let map = regtwin_map::parse(name, yaml.as_bytes()).unwrap().map;
        (name, regtwin_codegen::rust::emit(&map))
    })
}

/// The changes that rustfmt would make. Its lines are narrow here, so that it rewrites nearly any
/// item that it is not told to skip.
fn rustfmt_changes(source: &str, edition: &str) -> Option<String> {
    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(&file, source).unwrap();
    let (is_unchanged, changes) = attempt(
        Command::new("rustfmt")
            .args(["--check", "--config", "max_width=60", "--edition", edition])
            .arg(file.path()),
    );
    (!is_unchanged).then_some(changes)
}

/// Otherwise `cargo fmt` and `regtwin gen --check` could not both pass in a user's project.
#[test]
fn rustfmt_leaves_generated_source_alone() {
    for (name, source) in all_sources() {
        for edition in ["2021", "2024"] {
            assert_eq!(rustfmt_changes(&source, edition), None, "{name}");
        }
    }

    let (source, skip) = (sensor_source(), "#[rustfmt::skip]\n");
    assert!(source.contains(skip));
    for (at, _) in source.match_indices(skip) {
        let seeded = [&source[..at], &source[at + skip.len()..]].concat();
        let changes = rustfmt_changes(&seeded, "2024").unwrap_or_default();
        assert!(changes.contains("Diff in"), "without the skip at byte {at}");
    }
}

/// The first line that is too long, or is indented by a part of a level. Documentation and strings
/// hold text from the map, which is never wrapped; and prettyplease does not break a long type.
fn badly_laid_out(source: &str) -> Option<&str> {
    source.lines().find(|line| {
        let code = line.trim_start();
        let is_text = code.starts_with("///") || code.contains('"');
        (line.len() > 120 && !is_text) || (line.len() - code.len()) % 4 != 0
    })
}

/// Users review the file that they check in, and rustfmt skips it, so the generator must lay it out.
#[test]
fn generated_source_is_laid_out_for_reading() {
    for (name, source) in all_sources() {
        assert_eq!(badly_laid_out(&source), None, "{name}");
    }

    let source = sensor_source();
    assert!(badly_laid_out(&source.replace(",\n", ",")).is_some());
    assert!(badly_laid_out(&source.replace("\n    ", "\n  ")).is_some());
}
