use regtwin_map::diff::Impact::{self, Behaviour, Build, Harmless};
use regtwin_map::diff::compare;

use crate::{FROZEN, edited, read};

/// Asserts the gravest impact of each edit, and gives the report.
#[track_caller]
fn report(impact: Impact, edits: &[&str]) -> String {
    let old = read(FROZEN);
    let mut text = String::new();
    for edit in edits {
        let new = read(edited(edit));
        let changes = compare(&old, &new);
        assert_eq!(
            changes.first().map(|c| c.impact),
            Some(impact),
            "{edit}: {changes:?}"
        );
        assert!(!compare(&new, &old).is_empty(), "{edit}");
        assert_eq!(compare(&new, &new), []);
        text += &format!("{edit:?}\n");
        for change in changes {
            text += &format!("    {}: {change}\n", change.impact.keyword());
        }
    }
    text
}

#[test]
fn changes_that_break_the_build() {
    let edits = [
        "name: Frozen => name: Thawed",
        "  LIMIT: =>   BOUND:",
        "KICK => FEED",
        "TIMEOUT => EXPIRY",
        "      EVENT: {bits: 6, access: rc}\n => ",
        "  ID: =>   REV:;;0x11 => 0x12;;PART => STEPPING",
        "      EVENT: {bits: 6, access: rc}\n => ;;      PART: =>       EVENT: {bits: 0, access: rc}\n      PART:",
        "      PART: =>       EVENT: {bits: 0, access: ro}\n      PART:",
        "access: rc => access: reserved",
        "access: rc => access: rc, values: {0: Quiet, 1: Seen}",
        "step: 15mV => step: 7.5mV",
        "signed: true, min: -7, max: 7, reset: -3 => reset: 13",
        "Slow => Crawl",
        "0b00: Slow => 0b00: {name: Slow, value: 1kHz}",
        "Slow => -Slow",
        "KICK => /KICK",
        "min: 3.9V, max: 4.5 V,  => ",
        "          0b00: Slow\n => ",
        "0b11: 1MHz => 0b11: 1MHz\n          0b10: Brisk",
        "500ms => 1s",
        "    count: 4\n    stride: 2\n => ",
        "{hardware: true} => {watchdog: true}",
        "  TIMEOUT: {watchdog: true}\n => ;;, reset_by: TIMEOUT => ",
    ];
    insta::assert_snapshot!(report(Build, &edits));
}

#[test]
fn changes_of_behaviour() {
    let edits = [
        "0x2A => 0x3A",
        "  address_field: {field: PINS, bits: 2:1}\n => ",
        "bits: 2:1} => bits: 4:3}",
        "burst: increment => burst: hold;;  wrap_after: 01FFH\n  write_page: 8\n  read_page: 256\n => ",
        "01FFH => 0xFF;;write_page: 8 => write_page: 16;;  read_page: 256\n => ",
        "undefined: 0xFF => undefined: nack",
        "CTRL.SOFT_RST, stops_watchdog: true => KICK, watchdog: true, hardware: true",
        "period: PERIOD => period: 2s",
        "kick: KICK => kick: SOFT_RST;;fault: EXPIRED => fault: EVENT",
        "start: kick => start: write;;[ENABLE, AWAKE] => ENABLE",
        "address: 0x11 => address: 0x12;;width: 24 => width: 32",
        "byte_order: little => byte_order: big",
        "count: 4 => count: 3;;stride: 2 => stride: 1",
        "EVENT: {bits: 6 => EVENT: {bits: 3",
        "ENABLE: {<<: *flag, bits: 3 => ENABLE: {<<: *flag, bits: 0",
        "access: w1c => access: w0c",
        "reset: 4.2V => reset: 4.35V",
        "[PIN, SOFT] => [PIN]",
        "offset: 3.6V => offset: 3.3V",
        "step: 0.0625°C => step: 0.0626°C",
        "signed: true, step => step",
        "max: 4.5 V => max: 4.35V",
        "0b00: Slow => 0b11: Slow;;0b11: 1MHz => 0b00: 1MHz",
        "400 kHz => 100 kHz",
        "max: 4.5 V => max: 4.8V",
        "count: 4 => count: 5",
        "SPARE: {bits: 1:0, access: reserved => POR: {bits: 1:0, access: w1c",
        "SPARE: {bits: 1:0, access: reserved => GAIN: {bits: 1:0, access: rw",
        "      PART: =>       NEW: {bits: 0, access: rw, reset: 1}\n      PART:",
        "      PART: =>       NEW: {bits: 0, access: rc}\n      PART:",
        "      SPARE: {bits: 1:0, access: reserved, reset: 0b10}\n => ",
    ];
    insta::assert_snapshot!(report(Behaviour, &edits));
}

#[test]
fn harmless_changes() {
    let edits = [
        "Control. => Controls.;;Stays => Keeps;;The usual => Usual;;every key => all",
        "  LIMIT: =>   Limit:;;Slow => SLOW",
        ", volatile: true => ",
        "  ID: =>   NEW: {address: 5, fields: {N: {bits: 0, access: rw, reset: 1}}}\n  ID:",
        "      PART: =>       NEW: {bits: 0, access: rw, reset: 0}\n      PART:",
        "SPARE: {bits: 1:0, access: reserved => REV: {bits: 1:0, access: const",
        "  PIN: =>   ALSO: {hardware: true}\n  PIN:",
    ];
    insta::assert_snapshot!(report(Harmless, &edits));
}

#[test]
fn a_watchdog_that_comes_or_goes_is_never_harmless() {
    let edits =
        "\nwatchdog: => \nx-watchdog:;;, stops_watchdog: true => ;;{watchdog: => {hardware:";
    let (with, without) = (read(FROZEN), read(edited(edits)));
    let impact = |old, new| {
        let mut changes = compare(old, new).into_iter();
        changes.find(|c| c.subject == "watchdog").map(|c| c.impact)
    };
    assert_eq!(impact(&with, &without), Some(Build));
    assert_eq!(impact(&without, &with), Some(Behaviour));
}

#[test]
fn a_register_that_loses_its_default_breaks_the_build() {
    let report = report(Impact::Build, &["reset: 4.2V => reset: unknown"]);
    assert!(report.contains("no default"), "{report}");
}
