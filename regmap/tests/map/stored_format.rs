use regtwin_map::{Access, BurstMode, ByteOrder, Period, Undefined, WatchdogStart};
use regtwin_tests::map_yaml::ToYaml;

use crate::{FROZEN, read};

#[test]
fn a_format_1_map_keeps_its_meaning() {
    let map = read(FROZEN);
    let id = |name| map.find_field(name).unwrap();
    let field = |name| map.field(id(name));
    let burst = BurstMode::Increment {
        wrap_to: 0,
        wrap_after: 0x1FF,
        write_page: Some(8),
        read_page: Some(256),
    };
    assert_eq!((map.address, map.pointer_bits), (0x2A, 16));
    assert_eq!((map.burst, map.undefined), (burst, Undefined::Reads(0xFF)));
    let resets: Vec<_> = map.registers.iter().map(|r| r.reset()).collect();
    assert_eq!(resets, [0x24, 0x11, 0x28D6, 0xAB_CDE0, 0]);
    assert_eq!(map.registers[2].byte_order, ByteOrder::Little);
    assert_eq!(map.address_of(id("LOG[3].TEMP")), 0x106);
    assert_eq!(field("LOG[0].TEMP").describe(0xE70), "-25 °C");
    assert_eq!(field("AWAKE").access, Access::ReadWrite);
    assert_eq!(field("ALARM").reset_by, [0, 1]);
    let valid: Vec<_> = (0..256).filter(|&c| field("VOLTS").is_valid(c)).collect();
    assert_eq!(valid, (20..=60).collect::<Vec<_>>());
    let watchdog = map.watchdog.as_ref().unwrap();
    let period = Period::Field {
        field: id("PERIOD"),
        millis: vec![0, 500, 2000, 60_000],
    };
    assert_eq!(
        (&watchdog.period, watchdog.start),
        (&period, WatchdogStart::Kick)
    );
    insta::assert_snapshot!(map.to_yaml());
}

#[test]
fn lookups_ignore_case_and_say_what_is_wrong() {
    let map = read(FROZEN);
    assert_eq!(map.find_register("log[0x2]"), Ok((4, 2)));
    assert_eq!(map.find_field("ctrl.Kick"), map.find_field("KICK"));
    assert_eq!(
        map.field_label(map.find_field("temp[1]").unwrap()),
        "LOG[1].TEMP"
    );
    for (name, error) in [
        ("VOLST", "did you mean `VOLTS`?"),
        ("CTLR.KICK", "did you mean `CTRL`?"),
        ("STATUS.KICK", "STATUS has no field `KICK`"),
        ("TEMP", "from `LOG[0]` to `LOG[3]`"),
        ("LOG[4].TEMP", "no element 4"),
        ("CTRL[0].KICK", "not an array"),
    ] {
        let found = map.find_field(name).unwrap_err();
        assert!(found.contains(error), "{found}");
    }
    let shared = read(crate::edited("EVENT: => START:"));
    let error = shared.find_field("START").unwrap_err();
    assert!(error.contains("`CTRL.START` or `STATUS.START`"), "{error}");
    assert_eq!(
        shared.find_field("status_start"),
        shared.find_field("STATUS.START")
    );
}
