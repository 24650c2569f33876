//! What must compile without a warning, and what must not compile.

use std::fs;

use regtwin_codegen::c::emit;
use regtwin_tests::tools::{attempt, root, run};

use super::{compilers, maps, parse, with_headers};

fn device(name: &str, registers: &str) -> String {
    let device =
        format!("{{name: {name}, address: 0x20, pointer: 8, burst: single, undefined: nack}}");
    emit(&parse(&format!(
        "format: 1\ndevice: {device}\nregisters:\n{registers}"
    )))
}

/// Compiles each header, included twice, with the code that comes with it.
fn compile(sources: impl IntoIterator<Item = (String, &'static str)>) {
    let folder = tempfile::tempdir().unwrap();
    let mut files = Vec::new();
    for (at, (header, code)) in sources.into_iter().enumerate() {
        fs::write(folder.path().join(format!("{at}.h")), header).unwrap();
        let source = format!("#include \"{at}.h\"\n").repeat(2) + code;
        fs::write(folder.path().join(format!("{at}.c")), source).unwrap();
        files.push(format!("{at}.c"));
    }
    for mut compiler in compilers(folder.path()) {
        run(compiler
            .args(["-fsyntax-only", "-ffreestanding"])
            .args(&files));
    }
}

#[test]
fn snapshot() {
    insta::assert_snapshot!(device(
        "TINY",
        "
  CHARGE:
    address: 0x02
    description: Charge control.
    fields:
      FAULT: {bits: 7, access: latched, description: Too hot.}
      GO: {bits: 6, access: pulse}
      PHASE: {bits: 5:4, access: ro, values: {0: Idle, 2: FastCharge}}
      CURRENT: {bits: 3:0, access: rw, offset: 8mA, step: 8mA, max: 96mA, reset: 16mA}"
    ));
}

#[test]
fn a_header_has_only_the_runtime_that_its_map_needs() {
    let one = device(
        "ONE",
        "  R: {address: 0, fields: {F: {bits: 7:0, access: rw, reset: 0}}}",
    );
    for absent in ["crc", "route_", "selector", "shadow_[", "scale", "#if ONE"] {
        assert!(!one.contains(absent), "{absent}");
    }
    let lines = one.lines().count();
    assert!(lines <= 600, "{lines}");
}

#[test]
fn exact_quantities_convert_as_in_rust() {
    let folder = tempfile::tempdir().unwrap();
    let main = "int main(void) {
        values_exact_celsius_128_t t = {0};
        int64_t milli = 0;
        if (values_exact_celsius_128_of(251, 10, &t) != VALUES_ERROR_STEP) return 1;
        if (values_exact_celsius_128_of(-51, 2, &t) || t.value != -3264) return 2;
        if (values_exact_celsius_128_at_most(-251, 10, &t) || t.value != -3213) return 3;
        if (values_exact_celsius_128_round(t, 1000, &milli) || milli != -25102) return 4;
        values_tmp117_quantity_t *same = &t;
        if (values_tmp117_quantity_of(51, 2, same) || t.value != 3264) return 5;
        if (values_tmp117_quantity_at_most(251, 10, same) || t.value != 3212) return 6;
        if (values_tmp117_quantity_round(*same, 10, &milli) || milli != 251) return 7;
        return values_exact_celsius_128_of(INT64_MAX, 1, &t) != VALUES_ERROR_RANGE;
    }";
    let source = emit(&regtwin_tests::maps::values()) + main + "\n";
    std::fs::write(folder.path().join("main.c"), source).unwrap();
    for mut compiler in compilers(folder.path()) {
        run(compiler.args(["main.c", "-o", "main"]));
        run(&mut std::process::Command::new(folder.path().join("main")));
    }
}

#[test]
fn bundled_and_random_maps_are_clean_as_c_and_as_cpp() {
    let routed = (0..20).map(|seed| parse(&regtwin_tests::random_map::random_addressing_map(seed)));
    let all = maps(40)
        .into_iter()
        .chain(regtwin_tests::maps::addressing())
        .chain(routed);
    compile(all.map(|map| (emit(&map), "")));
}

#[test]
fn names_that_meet_once_prefixed_stay_apart() {
    let clashing = "
  STATUS: {address: 0, fields: {ERROR: {bits: 1:0, access: ro, values: {0: Bus, 1: Range}}}}
  DRIVER: {address: 1, fields: {BUS: {bits: 0, access: ro, values: {0: Idle, 1: Busy}}}}
  A: {address: 2, fields: {B: {bits: 1:0, access: ro, reset: 1, values: {1: C_D, 2: C_D_2}}}}
  B: {address: 3, fields: {B_C: {bits: 1:0, access: ro, reset: 3, values: {3: D}}}}
  REGTWIN: {address: 4, fields: {MUST: {bits: 0, access: ro, values: {0: Use}}}}
  MILLIVOLTS:
    address: 5
    fields:
      V: {bits: 3:0, access: rw, step: 5mV, reset: 0V}
      V_ROUND_DOWN: {bits: 4, access: rw, reset: 0}";
    let uses = "
typedef char first_keeps_its_name[X_B_C_D == 1 && X_B_C_D_2 == 2 ? 1 : -1];
typedef char later_is_marked[X_B_C_D_Alt2 == 3 && X_ERROR_BUS_Alt2 == 0 ? 1 : -1];
x_status_value_t status_register;
x_bus_enum_t bus_field;
";
    let standard = "
  LEAST8: {address: 0, fields: {FAST16: {bits: 3:0, access: ro}}}
  ALIGN: {address: 1, fields: {ATOMIC: {bits: 3:0, access: ro}}}";
    let awkward = ["INT", "uint", "max", "SIG", "24LC02", "prefix", "size"];
    let awkward = awkward.map(|name| (device(name, standard), ""));
    compile(awkward.into_iter().chain([(device("X", clashing), uses)]));
}

#[test]
fn descriptions_stay_in_their_comments() {
    let text = r#""*/ int leaked; /* ??/\n#error leaked\n*\\\n/ \u202E /*/ \\""#;
    let registers = format!(
        "
  R:
    address: 0
    description: {text}
    fields:
      F: {{bits: 0, access: ro, description: {text}, values: {{0: {{name: A, description: {text}}}}}}}"
    );
    compile([(device("X", &registers), "double leaked;\n")]);
}

#[test]
fn the_example_in_the_manual_compiles() {
    let page = fs::read_to_string(root().join("docs/guides/c-driver.md")).unwrap();
    let (_, example) = page.split_once("```c\n").unwrap();
    let folder = with_headers();
    let example = example.split_once("```").unwrap().0;
    fs::write(folder.path().join("example.c"), example).unwrap();
    for mut compiler in compilers(folder.path()) {
        run(compiler.args(["-Os", "-S", "example.c"]));
    }
}

#[test]
fn misuse_does_not_compile() {
    // The first line of each pair is the nearest correct code.
    let cases = [
        (
            "return gd30ws8663_set_icc(chip, gd30ws8663_milliamps(8));",
            "return gd30ws8663_set_icc(chip, gd30ws8663_millivolts(8));",
            "gd30ws8663_millivolts",
        ),
        (
            "return gd30ws8663_set_icc(chip, gd30ws8663_milliamps(8));",
            "return gd30ws8663_set_icc(chip, 8);",
            "gd30ws8663_milliamps_t",
        ),
        (
            "return gd30ws8663_set_en_hiz(chip, true);",
            "return gd30ws8663_set_pg_stat(chip, true);",
            "gd30ws8663_set_pg_stat",
        ),
        (
            "return gd30ws8663_write_reg02h(chip, gd30ws8663_reg02h_power_on());",
            "return gd30ws8663_write_reg02h(chip, gd30ws8663_reg03h_power_on());",
            "gd30ws8663_reg02h_value_t",
        ),
        (
            "return gd30ws8663_set_ceb(chip, GD30WS8663_CEB_CHARGE_ENABLED);",
            "return gd30ws8663_set_ceb(chip, GD30WS8663_WATCHDOG_OFF);",
            "gd30ws8663_ceb_enum_t",
        ),
        (
            "return gd30ws8663_kick_watchdog(chip);",
            "gd30ws8663_kick_watchdog(chip); return GD30WS8663_OK;",
            "warn_unused_result",
        ),
    ];
    let folder = with_headers();
    let compile = |body: &str| {
        let head = "gd30ws8663_status_t f(gd30ws8663_driver_t *chip)";
        let source = format!("#include \"gd30ws8663.h\"\n{head}\n{{ {body} }}\n");
        fs::write(folder.path().join("use.c"), source).unwrap();
        let options = ["-S", "-fno-diagnostics-show-caret", "use.c"];
        compilers(folder.path()).map(|mut compiler| attempt(compiler.args(options)))
    };
    for (right, wrong, mention) in cases {
        for (compiled, said) in compile(right) {
            assert!(compiled, "{right}\n{said}");
        }
        for (compiled, said) in compile(wrong) {
            assert!(!compiled && said.contains(mention), "{wrong}\n{said}");
        }
    }
}
