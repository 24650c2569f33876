use regtwin_map::parse;

use crate::{HEAD, edited, errors};

/// Each edit makes one mistake, which must give one error.
#[track_caller]
fn each_alone(mistakes: &[&str]) -> String {
    let rendered = mistakes.iter().map(|edit| {
        let found = parse("chip.yaml", edited(edit).as_bytes());
        let found = found.map(|_| ()).expect_err(edit);
        assert_eq!(found.errors(), 1, "{edit}{found:?}");
        assert!(found.iter().all(|d| d.line > 0 && d.help.is_some()));
        found.to_string()
    });
    rendered.collect::<Vec<_>>().join("\n\n")
}

#[test]
fn all_errors_come_in_one_run() {
    let shown = errors(edited(
        "kick: KICK => kick: KCIK;;EVENT: {bits: 6 => EVENT: {bits: 6:5;;reset: 4.2V => reset: 4.21V;;\
         address: 0x11 => address: 0x10;;START: => enable:;;volatile => volatlie;;\
         reset: 0b10} => reset: 17}",
    ));
    insta::assert_snapshot!(shown);
}

#[test]
fn yaml() {
    let shown = each_alone(&[
        "  pointer => \tpointer",
        "      KICK => \t\t\tKICK",
        "    address: 0x01 =>   \taddress: 0x01",
        "# Users => ```yaml\n# Users",
        "access: rc} => access: rc",
        "Stays awake. => Stays awake, always.",
        "Control. => Control: all of it.",
        "access: rc => access: rc, volatile:true",
        "access: rc => access: rc, keep: true",
        "access: rc => access: rc, masks: true",
        "access: rc => access: rc, ACCESS: ro",
        "access: rc => access: !x rc",
        "access: rc => access: [rc]",
        "access: rc => access: ",
        "*flag, bits: 3 => *flog, bits: 3",
        "volatile: true} => volatile: true}\n---\nformat: 1",
        "format: 1 => format: 2\nnovelty: 1",
        "format: 1\n => ",
    ]);
    insta::assert_snapshot!(shown);
    assert!(errors("# nothing\n").contains("the map is empty"));
    assert!(errors("some prose").contains("expected the entries of a map"));
    assert!(errors(format!("{HEAD}registers: {{}}")).contains("no registers"));
}

#[test]
fn device() {
    let shown = each_alone(&[
        "address: 0x2A => address: 0xD0",
        "address: 0x2A => address: 0x2C",
        "bits: 2:1} => bits: 2:0}",
        "bits: 2:1} => bits: 7:6}",
        "field: PINS => field: EVENT",
        "  burst: increment\n => ",
        "burst: increment => burst: hold;;  write_page: 8\n => ;;  read_page: 256\n => ",
        "  undefined: 0xFF\n => ",
        "undefined: 0xFF => undefined: nak",
        "write_page: 8 => write_page: 12",
        "pointer: 16 => pointer: 8;;01FFH => 0xFF",
        "name: Frozen => name: 充电",
    ]);
    insta::assert_snapshot!(shown);
}

#[test]
fn resets_and_watchdog() {
    let shown = each_alone(&[
        "{hardware: true} => {hardware: false}",
        "{hardware: true} => {hardware: yes}",
        "CTRL.SOFT_RST => CTRL.ENABLE",
        "reset_by: TIMEOUT => reset_by: TIMOUT",
        "access: ro, reset: 1 => access: ro, reset: 1, reset_by: PIN",
        "  PIN: =>   Soft: {hardware: true}\n  PIN:",
        "period: PERIOD => period: VOLTS",
        "period: PERIOD => period: 0s",
        "500ms => 500us",
        "  start: kick\n => ",
        "[ENABLE, AWAKE] => [TEMP]",
        "fault: EXPIRED => fault: EVENT;;EVENT: {bits: 6 => EVENT: {bits: 3:2",
    ]);
    insta::assert_snapshot!(shown);
    let text = errors(edited("\nwatchdog: => \nx-watchdog:"));
    assert_eq!(text.matches("the map has no watchdog").count(), 2);
}

#[test]
fn registers_and_fields() {
    let shown = each_alone(&[
        "address: 0x10\n => address: 010\n",
        "address: 0x11 => address: 0x104",
        "count: 4 => count: 40000",
        "    count: 4\n => ",
        "    byte_order: little\n => ",
        "width: 24 => width: 12",
        "reset: 0b0010_0100 => reset: 0b0010_0101",
        "reset: 0b0010_0100 => reset: 0b0001_0100",
        "reset: 0b0010_0100 => reset: 0b0110_0100",
        "reset: 0b0010_0100 => reset: 0x124",
        "EVENT: {bits: 6, => EVENT: {bits: 8,",
        "bits: 15:8 => bits: 8:15",
        "EVENT: {bits: 6, access: rc => EVENT: {bits: 6",
        "access: w1c => access: R/C",
        "access: w1c => acess: w1c",
        ", reset: -3 => ",
        "  ID: =>   Status:",
        "EVENT: => A_1:;;ALARM: => A1:",
        "EVENT: => START:;;TRIM: => CTRL_START:",
        "EVENT: => P0.1:",
    ]);
    insta::assert_snapshot!(shown);
}

#[test]
fn values() {
    let shown = each_alone(&[
        "offset: 3.6V => offset: 3,6V",
        "offset: 3.6V => offset: 3.6A",
        "step: 15mV => step: 15",
        "step: 15mV => step: 0mV",
        " step: 15mV, => ",
        "max: 4.5 V => max: 45 V",
        "min: -7, max: 7 => min: 7, max: -7",
        "reset: -3 => reset: -8",
        "reset: -3 => reset: 3mV",
        "0.0625°C => 0.0000000001C",
        "0.0625°C => 9000000000000000C",
        "reset: Fast => reset: Fats",
        "reset: Fast => reset: 2",
        "reset: Fast => reset: Fast\n        step: 1Hz",
        "0b11: 1MHz => 0b100: 1MHz",
        "0b11: 1MHz => 1: 1MHz",
        "0b11: 1MHz => 0b11: SLOW",
        "2: 2 s => 2: 2,5 s",
    ]);
    insta::assert_snapshot!(shown);
}

#[test]
fn warnings() {
    let yaml = edited("0x2A => 0x7A;;, 3: 1min => ");
    insta::assert_snapshot!(parse("chip.yaml", yaml.as_bytes()).unwrap().warnings);
}

#[test]
fn a_field_that_shows_two_things_gets_a_warning() {
    let warnings = |yaml: String| {
        let checked = regtwin_map::parse("chip.yaml", yaml.as_bytes()).unwrap();
        checked.warnings.to_string()
    };
    let fifo = "Q: {address: 1, access: ro, fifo: {depth: 2, when_full: drop_oldest, count: N}}";
    let count = "S: {address: 0, fields: {N: {bits: 0, access: ro}}}";
    let watchdog = "watchdog: {period: 1s, fed_by: write, start: write, status: N}";
    let both = warnings(format!("{HEAD}{watchdog}\nregisters: {{{count}, {fifo}}}"));
    assert!(both.contains("N is the watchdog's status, so it cannot be the count of a FIFO"));
    let own = fifo.replace("count: N", "count: Q");
    let inside = warnings(format!("{HEAD}registers: {{{own}}}"));
    assert!(inside.contains("Q is in the entries of the FIFO Q, so it cannot be the count"));
}
