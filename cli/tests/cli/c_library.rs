//! The C library, from C. These tests are here because the example also needs `regtwin gen`.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::PathBuf;
use std::process::Command;

use crate::common::{Scratch, root};
use pretty_assertions::assert_eq;
use regtwin_tests::tools;

/// Cargo builds the library, as a dependency of this test, into the test's own folder.
fn library_folder() -> PathBuf {
    std::env::current_exe().unwrap().parent().unwrap().into()
}

fn read(path: &str) -> String {
    fs::read_to_string(root().join(path)).unwrap()
}

/// Builds a program against the shared library, with no warning allowed, and runs it.
fn build_and_run(compiler: &str, standard: &str, source: &str) -> String {
    let scratch = Scratch::new();
    scratch.write("main.c", source);
    scratch
        .run(&["gen", "gd30ws8663", "--emit", "c", "-o", "gd30ws8663.h"])
        .exits(0);
    let mut build = Command::new(compiler);
    build.args([
        standard,
        "-Wall",
        "-Wextra",
        "-Wconversion",
        "-pedantic",
        "-Werror",
    ]);
    build.arg("-I").arg(root().join("bindings/c/include"));
    build.arg("-L").arg(library_folder());
    tools::run(
        build
            .args(["main.c", "-lregtwin_c"])
            .current_dir(scratch.path("")),
    );
    let mut program = Command::new(scratch.path("a.out"));
    program.env("LD_LIBRARY_PATH", library_folder());
    tools::run(program.env("VERSION", env!("CARGO_PKG_VERSION")))
}

#[test]
fn every_function_works_from_c_and_cpp() {
    let source = read("cli/tests/c_library/api.c");
    assert_eq!(build_and_run("gcc", "-std=c99", &source), "done\n");
    assert_eq!(build_and_run("g++", "-std=c++11", &source), "done\n");
    for name in declared().keys() {
        assert!(source.contains(&format!("{name}(")), "api.c lacks {name}");
    }
}

/// `released/` holds the header of release d1433d2 and a program written against it. Never edit them.
#[test]
fn a_program_of_the_first_release_runs_with_its_own_header_and_with_ours() {
    let source = read("cli/tests/c_library/released/api.c");
    assert_eq!(build_and_run("gcc", "-std=c99", &source), "done\n");
    let header = read("cli/tests/c_library/released/regtwin.h");
    let source = source.replace("#include \"regtwin.h\"", &header);
    assert_eq!(build_and_run("gcc", "-std=c99", &source), "done\n");
}

#[test]
fn the_manuals_program_runs() {
    let page = read("docs/guides/c-library.md");
    let block = |tag| page.split(tag).nth(1).unwrap().split("```").next().unwrap();
    let printed = build_and_run("gcc", "-std=c99", block("```c\n"));
    assert_eq!(printed, block("```text\n"));
}

/// Each function of the header, with the C types of its result and parameters.
fn declared() -> BTreeMap<String, Vec<String>> {
    let header = read("bindings/c/include/regtwin.h");
    let code: String = (header.split("/*"))
        .map(|part| part.rsplit("*/").next().unwrap())
        .collect();
    let split = |declaration: &str| {
        let declaration = declaration.trim();
        let (kind, name) = declaration.split_at(declaration.rfind([' ', '*'])? + 1);
        Some((kind.trim().to_owned(), name.to_owned()))
    };
    let function = |statement: &str| {
        let (head, parameters) = statement.strip_suffix(')')?.split_once('(')?;
        let (result, name) = split(head)?;
        let parameters = parameters.split(',').filter_map(split).map(|p| p.0);
        Some((name, [result].into_iter().chain(parameters).collect()))
    };
    code.split(';').filter_map(function).collect()
}

/// The Rust type that has the layout of a C type.
fn rust_type(c: &str) -> &str {
    match c {
        "regtwin_t *" | "void *" => "Handle",
        "const char *" => "CText",
        "const uint8_t *" | "uint8_t *" => "Buffer",
        "int" => "c_int",
        "uint8_t" => "u8",
        "uint32_t" => "u32",
        "uint64_t" => "u64",
        "size_t" => "usize",
        "bool *" => "Out<bool>",
        "double *" => "Out<f64>",
        "size_t *" => "Out<usize>",
        "uint32_t *" => "Out<u32>",
        "uint64_t *" => "Out<u64>",
        other => other,
    }
}

#[test]
fn the_header_matches_the_exports_in_names_and_types() {
    let mut nm = Command::new("nm");
    nm.args(["-D", "--defined-only", "--format=posix"]);
    let symbols = tools::run(nm.arg(library_folder().join("libregtwin_c.so")));
    let exported: BTreeSet<_> = symbols
        .lines()
        .filter_map(|l| l.split(' ').next())
        .collect();
    let declared = declared();
    assert_eq!(exported, declared.keys().map(String::as_str).collect());

    let files = fs::read_dir(root().join("bindings/c/src")).unwrap();
    let source = files.map(|file| fs::read_to_string(file.unwrap().path()).unwrap());
    let source: String = source.collect();
    for (name, types) in &declared {
        let (_, rest) = source.split_once(&format!("fn {name}(")).unwrap();
        let (parameters, result) = rest.split_once('{').unwrap().0.split_once(')').unwrap();
        let result = result.trim().strip_prefix("-> ").unwrap_or("void");
        let mut found = vec![if result == "*const c_char" {
            "CText"
        } else {
            result
        }];
        found.extend(
            parameters
                .split(',')
                .filter_map(|p| Some(p.split_once(':')?.1.trim())),
        );
        // A pointer to one byte looks like a buffer in C.
        let found: Vec<_> = found
            .iter()
            .map(|t| t.replace("Out<u8>", "Buffer"))
            .collect();
        let expected: Vec<_> = types.iter().map(|c| rust_type(c)).collect();
        assert_eq!(found, expected, "{name}");
    }
}

#[test]
fn the_cmake_example_passes_and_catches_a_firmware_fault() {
    let scratch = Scratch::new();
    fs::create_dir(scratch.path("my firmware")).unwrap();
    for file in ["CMakeLists.txt", "charger.c", "charger.h", "charger_test.c"] {
        scratch.write(
            &format!("my firmware/{file}"),
            read(&format!("examples/cmake/{file}")),
        );
    }
    let tool = |name: &str, arguments: &[&str]| {
        let mut command = Command::new(name);
        // Cargo sets this, and a user's shell does not.
        command.env_remove("LD_LIBRARY_PATH");
        command.args(arguments).current_dir(scratch.path(""));
        command
    };
    tools::run(
        tool(
            "cmake",
            &[
                "-S",
                "my firmware",
                "-B",
                "build",
                "-DCMAKE_C_FLAGS=-Werror",
            ],
        )
        .args([
            format!(
                "-Dregtwin_DIR={}",
                root().join("bindings/c/cmake").display()
            ),
            format!("-DREGTWIN_LIBRARY_DIR={}", library_folder().display()),
            format!("-DREGTWIN_EXECUTABLE={}", env!("CARGO_BIN_EXE_regtwin")),
        ]),
    );
    let test = || {
        tools::run(&mut tool("cmake", &["--build", "build"]));
        tools::attempt(&mut tool(
            "ctest",
            &["--test-dir", "build", "--output-on-failure"],
        ))
    };
    let (passed, report) = test();
    assert!(
        passed && report.contains("0 tests failed out of 2"),
        "{report}"
    );

    let kick = "if (!status) status = gd30ws8663_kick_watchdog(chip);";
    scratch.write(
        "my firmware/charger.c",
        read("examples/cmake/charger.c").replace(kick, ""),
    );
    let (passed, report) = test();
    assert!(
        !passed && report.contains("2 tests failed out of 2"),
        "{report}"
    );
    assert!(
        report.contains("the watchdog undid ICC = 200 mA"),
        "{report}"
    );
}

#[test]
fn a_cmake_cross_build_needs_only_the_command_on_path() {
    let scratch = Scratch::new();
    let toolchain = "set(CMAKE_SYSTEM_NAME Generic)
        set(CMAKE_C_COMPILER avr-gcc)
        set(CMAKE_TRY_COMPILE_TARGET_TYPE STATIC_LIBRARY)
        set(CMAKE_FIND_ROOT_PATH /usr/lib/avr)
        foreach(kind LIBRARY INCLUDE PACKAGE)
          set(CMAKE_FIND_ROOT_PATH_MODE_${kind} ONLY)
        endforeach()";
    scratch.write("avr.cmake", toolchain);
    let command = PathBuf::from(env!("CARGO_BIN_EXE_regtwin"));
    let folder = command.parent().unwrap().display();
    let path = format!("{folder}:{}", std::env::var("PATH").unwrap());
    let cmake = || {
        let mut cmake = Command::new("cmake");
        cmake.current_dir(scratch.path("")).env("PATH", &path);
        cmake.env("CARGO_TARGET_DIR", scratch.path("unbuilt"));
        cmake
    };
    let toolchain = format!(
        "-DCMAKE_TOOLCHAIN_FILE={}",
        scratch.path("avr.cmake").display()
    );
    let options = ["-B", "build", &toolchain, "-S"];
    tools::run(cmake().args(options).arg(root().join("examples/cmake")));
    tools::run(cmake().args(["--build", "build"]));
    assert!(scratch.path("build/libfirmware.a").is_file());
}

#[test]
fn the_arduino_sketch_runs_on_simavr_and_a_fault_in_it_is_caught() {
    let scratch = Scratch::new();
    let example = root().join("examples/arduino/.");
    tools::run(
        Command::new("cp")
            .arg("-R")
            .arg(example)
            .arg(scratch.path("")),
    );
    let test = || {
        let mut make = Command::new("make");
        make.arg(format!("REGTWIN={}", root().display()));
        make.arg(format!(
            "REGTWIN_LIBRARY_DIR={}",
            library_folder().display()
        ));
        tools::attempt(make.arg("-s").current_dir(scratch.path("")))
    };
    let (passed, report) = test();
    let manual = read("docs/guides/c-library.md");
    let (_, section) = manual.split_once("## Arduino\n").unwrap();
    let shown = section
        .split("```text\n")
        .nth(1)
        .unwrap()
        .split("```")
        .next();
    assert_eq!((passed, Some(&*report)), (true, shown));

    let sketch = read("examples/arduino/charger/charger.ino");
    let kick = "writeCharger(REG02H, WD_RST | ICC_200_MA);";
    scratch.write("charger/charger.ino", sketch.replace(kick, ""));
    let (passed, report) = test();
    assert!(
        !passed && report.contains("the watchdog undid ICC = 200 mA"),
        "{report}"
    );

    // Wire gives 0 for success, 2 for a NACK of the address, and 3 for a NACK of data.
    let sketch = "#include <Wire.h>
        void send(uint8_t address, uint8_t pointer) {
          Wire.beginTransmission(address);
          Wire.write(pointer);
          Serial.print(Wire.endTransmission());
        }
        void setup() {
          Serial.begin(115200);
          Wire.begin();
          send(0x07, 0x00), send(0x50, 0x00), send(0x07, 0x0D), send(0x40, 0x00);
        }
        void loop() { delay(1000); }";
    scratch.write("charger/charger.ino", sketch);
    let report = test().1;
    assert!(report.starts_with("0230"), "{report}");
}
