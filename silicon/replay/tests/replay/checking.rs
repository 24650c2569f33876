//! What is compared, learned and skipped. Bytes follow the chips' register tables.

use regtwin_replay::StartingState;

use crate::{map, replay, replay_from};

const POWER_ON: StartingState = StartingState {
    address: None,
    power_on: true,
};

#[test]
fn a_setting_is_learned_once_and_then_held_to() {
    let tca = map("tca6408a", &[]);
    replay(&tca, "S 40 03 S 41 FE- P S 41 FE FE- P")
        .agrees()
        .bits([16, 8, 0]);
    replay(&tca, "S 40 03 S 41 FE- P S 41 FC- P")
        .differs(1)
        .says("byte 1, CONFIGURATION, is 0xFC on silicon and 0xFE in the model");
    replay(&tca, "S 40 03 0F S 41 0E- P")
        .differs(1)
        .bits([8, 0, 0]);
}

#[test]
fn from_power_on_nothing_is_learned() {
    let tca = map("tca6408a", &[]);
    replay_from(POWER_ON, &tca, "S 41 5A- P S 40 03 S 41 FF- P")
        .agrees()
        .bits([8, 0, 8]);
    replay_from(POWER_ON, &tca, "S 40 03 S 41 FE- P").differs(1);
}

#[test]
fn inputs_and_volatile_bits_are_skipped_but_their_neighbours_are_not() {
    replay(&map("tca6408a", &[]), "S 40 00 S 41 12 34- P")
        .agrees()
        .bits([0, 0, 16])
        .says("no data bit was compared");
    let clock = map("ds1307", &[]);
    replay(&clock, "S D0 00 59 P S D0 00 S D1 00 01- P")
        .agrees()
        .bits([2, 0, 14]);
    replay(&clock, "S D0 01 S D1 81- P")
        .differs(1)
        .says("bit 7, in no field");
}

#[test]
fn wide_registers_are_decoded_into_units() {
    let ina = map("ina219", &[]);
    replay(&ina, "S 80 01 S 81 83 00- P S 80 02 S 81 5D 98- P")
        .agrees()
        .says("read SHUNT_VOLTAGE = 0x8300: SD -320 mV")
        .says("BD 11.98 V");
    replay(&ina, "S 80 00 S 81 19- P S 81 19 9F- P")
        .agrees()
        .bits([8, 14, 2])
        .says("= 0x19xx");
    replay(&ina, "S 80 05 10 00 P S 80 05 20 P S 81 10 00- P")
        .agrees()
        .says("partial write");
}

#[test]
fn a_reset_makes_its_fields_known() {
    let ina = map("ina219", &[]);
    replay(&ina, "S 80 00 80 00 P S 81 39 9F- P S 80 05 S 81 00 00- P")
        .agrees()
        .bits([31, 0, 1]);
    replay(&ina, "S 80 00 80 00 P S 81 31 9F- P")
        .differs(1)
        .says("PG [12:11]: expected 3 (320 mV), found 2 (160 mV)");
}

#[test]
fn a_wrong_wrap_is_caught() {
    let traffic = "S D0 3F AA 80 P S D0 3F S D1 AA 80- P";
    replay(&map("ds1307", &[]), traffic).agrees();
    replay(
        &map("ds1307", &[("wrap_after: 0x3F", "wrap_after: 0xFF")]),
        traffic,
    )
    .differs(1)
    .says("0x40, which is no register");
}

#[test]
fn a_wrong_burst_policy_is_caught() {
    let traffic = "S 34 00 3F S 35 3F 3F- P";
    replay(&map("ad5258", &[]), traffic).agrees();
    replay(
        &map("ad5258", &[("burst: hold", "burst: increment")]),
        traffic,
    )
    .differs(2);
    replay(&map("ad5258", &[("burst: hold", "burst: single")]), traffic).differs(1);
}

#[test]
fn each_ack_is_compared() {
    let gd = map("gd30ws8663", &[]);
    replay(&gd, "S 0E 0D- P S 0E 02 0F 00- P")
        .agrees()
        .says("compared 6 ACKs");
    replay(&gd, "S 0E 0D P")
        .differs(1)
        .says("silicon ACKed byte 1 (0x0D); the model NACKs it");
    replay(&gd, "S 0E 0A E0- P")
        .differs(1)
        .says("silicon NACKed byte 2 (0xE0)");
    replay(&gd, "S 0F- P")
        .differs(1)
        .says("silicon NACKed address 0x07");
}

#[test]
fn an_unknown_pointer_is_found_when_only_one_fits() {
    let clock = map("rtc8564", &[]);
    let round = "08 00 00 00 00 01 00 01 14 82 8D A0 A0 80 03 21";
    let read = format!("S A3 {round} {round}- P");
    replay(&clock, &read)
        .agrees()
        .says("the pointer is unknown")
        .bits([0, 0, 256]);
    replay(
        &map("rtc8564", &[("wrap_after: 0x0F", "wrap_after: 0xFF")]),
        &read,
    )
    .differs(1)
    .says("from none would the model");

    // With one byte of RAM, the bits that read 0 tell the registers apart.
    let ds = map(
        "ds1307",
        &[
            ("count: 56", "count: 1"),
            ("wrap_after: 0x3F", "wrap_after: 0x08"),
        ],
    );
    replay(&ds, "S D1 99- P S D1 93 FF 80 59- P S D1 A3- P")
        .differs(1)
        .says("only 0x07 fits")
        .says("HOURS");
}

#[test]
fn a_read_that_ends_in_an_ack_may_have_moved_the_pointer() {
    let clock = map("ds1307", &[]);
    let start = "S D0 08 11 22 33 P S D0 08 S D1 11 P";
    replay(&clock, &format!("{start} S D1 22- P"))
        .agrees()
        .says("only 0x09");
    replay(&clock, &format!("{start} S D1 33- P"))
        .agrees()
        .says("only 0x0A");
    replay(&clock, &format!("{start} S D1 11- P")).differs(1);
}

#[test]
fn a_gap_forgets_what_was_known() {
    let tca = map("tca6408a", &[]);
    replay(&tca, "S 40 03 0F P X S 40 03 S 41 F0- P")
        .agrees()
        .bits([0, 8, 0]);
}

#[test]
fn other_devices_are_left_alone() {
    let tca = map("tca6408a", &[]);
    let traffic = "S 42 01 55 P S 34 01 AA P S 42 01 S 43 55- P";
    replay(&tca, traffic)
        .says("nothing was compared")
        .says("4 more went to 0x1A, 0x21");
    let strapped = StartingState {
        address: Some(0x21),
        power_on: false,
    };
    replay_from(strapped, &tca, traffic)
        .agrees()
        .bits([8, 0, 0]);
}

#[test]
fn the_address_follows_its_field() {
    let gd = map("gd30ws8663", &[]);
    replay(&gd, "S 0E 0A A0 P S 0E- P S 0A 0A S 0B A0- P")
        .agrees()
        .bits([8, 0, 0]);
    let moved = StartingState {
        address: Some(0x05),
        power_on: false,
    };
    replay_from(moved, &gd, "S 0A 0A S 0B A0- P")
        .agrees()
        .bits([8, 0, 0]);
    replay_from(moved, &gd, "S 0A 0A S 0B E0- P").differs(1);
}

#[test]
fn hardware_may_clear_or_reset_but_not_set() {
    let gd = map("gd30ws8663", &[]);
    replay(&gd, "S 0E 0C 08 P S 0F 08- P S 0F 00- P").agrees();
    replay(&gd, "S 0E 0C 08 P S 0F 00- P S 0F 08- P")
        .differs(1)
        .says("COLD_RESET");

    let ina = map(
        "ina219",
        &[("{field: RST}", "{field: RST, hardware: true}")],
    );
    replay(&ina, "S 80 05 10 00 P S 81 00 00- P")
        .agrees()
        .says("hardware may have reset it");
    replay(&ina, "S 80 05 10 00 P S 81 20 00- P").differs(1);
}

#[test]
fn a_reset_may_put_the_address_back() {
    let traffic = "S 0E 0A A0 P +200000 S 0A- P S 0F E0- P";
    replay(&map("gd30ws8663", &[]), traffic).differs(1);
    let reset = map(
        "gd30ws8663",
        &[("rw, reset: 7,", "rw, reset: 7, reset_by: [WTD],")],
    );
    replay(&reset, traffic)
        .agrees()
        .says("back to 0x07")
        .bits([8, 0, 0]);
}
