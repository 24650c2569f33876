//! A call that always fails gives a warning where it is used, and nowhere else.

use std::fs;
use std::process::Command;
use std::sync::Arc;

use regtwin::walk::Extent;
use regtwin_codegen::route::call_warnings;
use regtwin_codegen::{c, rust};
use regtwin_cosim::CCompiler;
use regtwin_tests::tools::{attempt, run};
use regtwin_tests::user_crate::UserCrate;

use super::{compilers, parse};

const AHEAD: &str = include_str!("../../../maps/fifo_ahead.yaml");
const BEHIND: &str = include_str!("../../../maps/behind_write_only.yaml");
const OVER: &str = include_str!("../../../maps/over_fifo.yaml");

/// Only a write feeds its watchdog, and the driver has no safe one.
fn unfed() -> String {
    BEHIND.replace("fed_by: access", "fed_by: write")
}

#[test]
fn check_says_why() {
    let said = |yaml: &str| {
        let warnings = call_warnings(&parse(yaml)).into_iter();
        warnings
            .map(|(what, why)| format!("{what}: {why}\n"))
            .collect::<String>()
    };
    assert_eq!(said(OVER), "");
    assert!(
        said(AHEAD).starts_with("a driver's read of `DATA` always fails: the chip reads ahead")
    );
    assert!(said(BEHIND).ends_with("cannot be written back unchanged (`A`)\n"));
    assert!(
        !said(BEHIND).contains("kick") && said(&unfed()).contains("`kick_watchdog` always fails")
    );
    let before = AHEAD.replace("DATA: {address: 0", "DATA: {address: 2");
    assert!(said(&before).contains("a read that ends with `FREE` loses what `DATA` holds"));
    assert!(
        said(include_str!("../../../maps/steps.yaml")).contains("write of `ATOMIC` always fails")
    );
}

#[test]
fn c_warns_only_of_calls_that_always_fail() {
    let folder = tempfile::tempdir().unwrap();
    for (yaml, name, call, warns) in [
        (AHEAD, "fifo_ahead", "set_free(chip, 1)", false),
        (AHEAD, "fifo_ahead", "read_data(chip, NULL)", true),
        (BEHIND, "behind", "kick_watchdog(chip)", false),
        (BEHIND, "behind", "read_b(chip, NULL)", false),
        (BEHIND, "behind", "set_b(chip, 1)", true),
        (&unfed(), "behind", "kick_watchdog(chip)", true),
    ] {
        let user =
            format!("{name}_status_t f({name}_driver_t *chip) {{ return {name}_{call}; }}\n");
        fs::write(folder.path().join("use.c"), c::emit(&parse(yaml)) + &user).unwrap();
        for mut compiler in compilers(folder.path()) {
            let (is_clean, said) = attempt(compiler.args(["-fsyntax-only", "use.c"]));
            assert_eq!(
                (is_clean, said.contains("this always fails")),
                (!warns, warns),
                "{call}: {said}"
            );
        }
    }
}

#[test]
fn rust_warns_only_of_calls_that_always_fail() {
    let options = "default-features = false, features = ['model']";
    let user = UserCrate::new(env!("CARGO_TARGET_TMPDIR"), "futile", options, "");
    user.write("src/ahead.rs", &rust::emit(&parse(AHEAD)));
    user.write("src/unfed.rs", &rust::emit(&parse(&unfed())));
    let source = "pub mod ahead;
pub mod unfed;
pub fn calls(a: &mut ahead::Driver<regtwin::model::Bus>, b: &mut unfed::Driver<regtwin::model::Bus>) {
    _ = a.get(ahead::fields::DATA);
    _ = a.read(ahead::registers::DATA);
    _ = b.kick_watchdog();
    _ = (a.get(ahead::fields::FREE), b.get(unfed::fields::B));
}";
    let said = run(&mut user
        .write("src/lib.rs", source)
        .cargo("check --quiet --message-format=short"));
    let places = said.lines().filter(|line| line.contains("warning: "));
    let places =
        Vec::from_iter(places.map(|line| (&line[..12], line.contains("this always fails"))));
    assert_eq!(
        places,
        ["src/lib.rs:4", "src/lib.rs:5", "src/lib.rs:6"].map(|place| (place, true)),
        "{said}"
    );
}

#[test]
fn the_c_driver_does_what_is_possible_and_refuses_the_rest() {
    let compiler = CCompiler::find().unwrap();
    for yaml in [AHEAD, BEHIND, OVER, &unfed()] {
        let map = Arc::new(parse(yaml));
        compiler
            .walk(&map, &c::emit(&map), Extent::Sample, None)
            .unwrap();
    }
    // The bus answers that page 1 is selected, and takes no write.
    let main = "static int page(void *c, uint8_t a, const uint8_t *b, size_t n, uint8_t *reply, size_t m)
{ (void)c; (void)a; (void)b; (void)n; (void)m; *reply = 1; return 0; }
static int refuse(void *c, uint8_t a, const uint8_t *b, size_t n) { (void)c; (void)a; (void)b; (void)n; return 1; }
int main(void) {
    over_fifo_bus_t bus = {refuse, page, NULL};
    over_fifo_driver_t chip;
    over_fifo_y_value_t values[2] = {{5, 0}, {6, 0}};
    over_fifo_item_t item = over_fifo_y_item(values);
    over_fifo_init(&chip, bus);
    return over_fifo_write_run(&chip, &item, 1, 2) != OVER_FIFO_ERROR_NO_BURST;
}
";
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("main.c"), c::emit(&parse(OVER)) + main).unwrap();
    let [mut gcc, _] = compilers(folder.path());
    run(gcc.args(["main.c", "-o", "main"]));
    run(&mut Command::new(folder.path().join("main")));
}
