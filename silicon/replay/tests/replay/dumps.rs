//! The output of i2cdump. The command line's tests also run the real program.

use pretty_assertions::assert_eq;

use crate::{assert_refused, map, pasted, replay_text, script};

const DUMP: &str = include_str!("../../../../tests/fuzz/seeds/i2cdump.txt");
const HEADER: &str = "     0  1  2  3  4  5  6  7  8  9  a  b  c  d  e  f    0123456789abcdef\n";

#[test]
fn shows_fields_and_what_differs_from_power_on() {
    let gd = map("gd30ws8663", &[]);
    let plain = replay_text(&gd, DUMP)
        .agrees()
        .says("0x02  REG02H = 0x1F\n")
        .says("  ICC      256 mA  <- not the default (128 mA)\n")
        .says("  VBAT_REG  4.2 V\n")
        .says("changed since power-on: 1 of ");
    let squeezed: Vec<_> = DUMP.split(' ').filter(|word| !word.is_empty()).collect();
    let forms = [squeezed.join(" "), DUMP.replace(' ', "\u{A0}")];
    for file in pasted(DUMP).into_iter().chain(forms) {
        assert_eq!(replay_text(&gd, &file).text, plain.text, "{file}");
    }
}

#[test]
fn constants_and_nacks_are_checked() {
    let gd = map("gd30ws8663", &[]);
    replay_text(&gd, &DUMP.replace("e0 01", "e1 01")).differs(1);
    replay_text(&gd, &DUMP.replace("00 XX", "XX XX")).differs(1);
    replay_text(&gd, &DUMP.replace("00 XX", "00 00")).says("silicon ACKed byte 1 (0x0D)");
}

#[test]
fn each_mode_makes_its_own_reads() {
    let dump = |mode: &str| {
        let row = format!("00: {:51}99\n", "39 39");
        script(format!("# i2cdump -y 1 0x40 {mode}\n{HEADER}{row}"))
    };
    assert_eq!(dump(""), "S 80 00 S 81 39- P S 80 01 S 81 39- P");
    assert_eq!(dump("c"), "S 80 00 S 81 39- P S 81 39- P");
    assert_eq!(dump("i"), "S 80 00 S 81 39 39- P");
    let words = "     0,8  1,9  2,a  3,b  4,c  5,d  6,e  7,f\n00: 9f39 \n";
    replay_text(&map("ina219", &[]), words).says("CONFIGURATION = 0x399F");
}

#[test]
fn what_cannot_be_placed_is_refused() {
    let command = "$ i2cdump -y 1 0x40\n";
    assert_refused(format!("{HEADER}00: 01\n"), "give its map with --map");
    assert_refused(DUMP.replace("a3", "a"), "line 3: `a 7a c0");
    assert_refused(DUMP.replace("a3 ", ""), "line 3: ");
    let squeezed = "0 1 2 3 4 5 6 7 8 9 a b c d e f\n00: 01 02\n";
    assert_refused(
        format!("{command}{squeezed}"),
        "paste it with all its spaces",
    );
    assert_refused(format!("{HEADER}00:          -- -- 05 --\n"), "i2cdetect");
}

/// One byte of a bundled chip, as i2cdump shows it.
fn one_byte(pointer: usize, value: u8) -> String {
    let (row, before, after) = (pointer & 0xF0, pointer % 16 * 3, 49 - pointer % 16 * 3);
    format!(
        "{HEADER}{row:02x}: {:before$}{value:02x}{:after$}?\n",
        "", ""
    )
}

#[test]
fn only_the_unused_bits_that_a_datasheet_fixes_are_compared() {
    for (chip, pointer, value) in [
        ("mpu6050", 0x10, 0xA9),
        ("bme280", 0xF3, 0x04),
        ("lis3dh", 0x28, 0x01),
        ("rtc8564", 0x00, 0x57),
    ] {
        replay_text(&map(chip, &[]), &one_byte(pointer, value)).agrees();
    }
    for (chip, pointer, value) in [("mpu6050", 0x75, 0x69), ("bme280", 0xF9, 0x01)] {
        replay_text(&map(chip, &[]), &one_byte(pointer, value)).differs(1);
    }
}

#[test]
fn a_calibration_is_no_changed_setting() {
    for (pointer, changed) in [(0xA1, 0), (0xF2, 1)] {
        replay_text(&map("bme280", &[]), &one_byte(pointer, 0x01))
            .says(&format!("changed since power-on: {changed} of 1"));
    }
}

/// The header and row of two registers.
fn table(cells: &str, text: &str) -> String {
    format!("{HEADER}00: {cells:51}{text}\n")
}

#[test]
fn the_warning_gives_the_same_reads_as_the_command() {
    let command = "$ i2cdump -r 0-1 7 0x20 W\n";
    let warning = "I will probe file /dev/i2c-7, address 0x20, mode word\n\
        Only probing even register addresses.\nProbe range limited to 0x00-0x01.\nContinue? [Y/n] ";
    for above in [command, warning, &format!("{command}{warning}")] {
        let file = above.to_owned() + &table("55 55", "UU");
        assert_eq!(script(&file), "S 40 00 S 41 55 55- P", "{file}");
    }
}

#[test]
fn the_output_of_other_commands_is_no_dump() {
    let detected = "     0  1  2  3  4  5  6  7  8  9  a  b  c  d  e  f\n\
        00:          03 04 05 06 07 08 09 0a 0b 0c 0d 0e 0f\n10: -- UU 12 --\n";
    let pci = format!("$ lspci -x\n00:{}\n", " 86".repeat(16));
    for other in [&format!("$ i2cdetect -y 1\n{detected}"), detected, &pci] {
        for file in [format!("{other}{DUMP}"), format!("{DUMP}{other}")] {
            assert_eq!(script(&file), script(DUMP), "{file}");
        }
    }
    assert_refused(detected, "i2cdetect");
    let trace = include_str!("../../../../tests/fuzz/seeds/linux.trace");
    assert_eq!(script(format!("{detected}{trace}")), script(trace));
    replay_text(&map("gd30ws8663", &[]), &format!("{DUMP}{trace}"))
        .says("also holds a Linux trace, which is not read");
}

#[test]
fn each_table_has_its_own_command() {
    let tables = table("01", "?") + &table("02", "?");
    let both = format!("$ i2cdump -y 1 0x20; i2cdump -y 1 041|cat\n{tables}");
    assert_eq!(script(both), "S 40 00 S 41 01- P S 42 00 S 43 02- P");
    let looped = format!("$ for a in 0x20 0x21; do i2cdump -y 1 $a; done\n{tables}");
    let options = regtwin_replay::CaptureOptions {
        address: Some(0x20),
        ..Default::default()
    };
    let error = crate::read(looped, &options).unwrap_err();
    assert!(
        error.contains("line 5: the command's address is a variable"),
        "{error}"
    );
}
