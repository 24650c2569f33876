//! Generated names keep their signs, and the names without them are aliases.

use std::fs;
use std::process::Command;

use regtwin_tests::maps::parse;
use regtwin_tests::tools::run;

use super::compilers;

const SIGNS: &str = include_str!("../../../maps/signs.yaml");

#[test]
fn both_names_work_in_c() {
    let folder = tempfile::tempdir().unwrap();
    let header = regtwin_codegen::c::emit(&parse(SIGNS));
    assert!(header.contains("@deprecated Use signs_set_not_ce."));
    assert!(!header.contains("SIGNS_TRIM_1"), "an ambiguous alias");
    fs::write(folder.path().join("signs.h"), header).unwrap();
    let source = r#"#include "signs.h"
int main(void) {
    signs_v_value_t former = signs_v_power_on();
    signs_v_plus_value_t current = signs_v_plus_power_on();
    if (signs_v_set_ce(&former, true) || signs_v_set_gain(&former, SIGNS_GAIN_1_5X)) return 1;
    if (signs_v_plus_set_not_ce(&current, true)) return 1;
    if (signs_v_plus_set_gain_plus_minus(&current, SIGNS_GAIN_PLUS_MINUS_1P5X)) return 1;
    return former.bits != 0x88 || current.bits != 0x88 || SIGNS_TRIM_PLUS_1 != 1;
}
"#;
    fs::write(folder.path().join("main.c"), source).unwrap();
    for mut compiler in compilers(folder.path()) {
        run(compiler.args(["main.c", "-o", "main"]));
        run(&mut Command::new(folder.path().join("main")));
    }
}

#[test]
fn ports_have_the_names_without_signs_where_those_are_distinct() {
    let ports = regtwin_codegen::verilog::ports(&parse(SIGNS));
    let names: Vec<_> = ports.iter().map(|port| port.name.as_str()).collect();
    assert_eq!(
        names,
        ["ce", "d_plus", "d_minus", "gain", "trim", "rst_reset"]
    );
}

mod signs {
    regtwin::device!("maps/signs.yaml");
}

#[test]
#[expect(deprecated)]
fn both_names_work_in_rust() {
    use signs::enums::{Gain, GainPlusMinus, Trim};
    use signs::{fields, registers};

    let mut value: registers::VPlus = registers::V::default();
    value.set_ce(true);
    value.set_gain(Gain::_15x);
    value.set_trim(Trim::Plus1);
    assert_eq!(value.bits(), 0x89);
    assert!(value.ce() && value.not_ce() && !value.d_minus());
    assert_eq!(value.gain_plus_minus(), GainPlusMinus::_1p5x);
    assert!(matches!(value.gain(), Gain::_15x));
    assert_eq!([fields::CE.mask(), fields::NOT_CE.mask()], [0x80; 2]);
    assert_eq!(
        [Gain::_6dB, Gain::_12, Gain::Vbat3v],
        [
            GainPlusMinus::Minus6dB,
            GainPlusMinus::_1Over2,
            GainPlusMinus::VbatBelow3v
        ]
    );
}
