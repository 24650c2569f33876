//! Power-on, the watchdog, system resets and shipping mode: sections 6.2.1, 6.3 and 6.4.

use gd30ws8663::twin::FindingKind;
use gd30ws8663::{Twin, fields};
use pretty_assertions::assert_eq;

use crate::rig::{HOUR, NEVER, Rig, charging, rig};

const DEFAULTS: [u8; 13] = [
    0x9F, 0xAC, 0x0F, 0x91, 0xA3, 0x7A, 0xC0, 0x37, 0x00, 0x02, 0xE0, 0x01, 0x00,
];

fn registers(rig: &Rig) -> Vec<u8> {
    (0..13)
        .map(|register| rig.byte(register).unwrap())
        .collect()
}

#[test]
fn a_chip_that_nobody_writes_to_keeps_sys_up() {
    let chip = Twin::new();
    chip.set("vin", "5V").unwrap();
    chip.wait(HOUR);
    assert_eq!((chip.expiries(), chip.sys_cuts()), (0, 0));
    assert!(chip.get(fields::PG_STAT));
}

#[test]
fn losing_all_power_is_a_power_on_reset() {
    let rig = charging(
        "write REG08H 0x40  # NO_IN_ILIM = 1
         write REG02H 0x03  # ICC = 3
         set vin 7V
         write REG0AH 0xA0  # ADDR = 5
         set vin 0V
         set vbat 0V
         expect state == unpowered",
    );
    rig.run(
        "read REG00H nack
         set vbat 3V
         read REG00H nack
         set vbat 3.1V
         read REG00H == xx
         expect sys_cuts == 1",
    );
    assert_eq!(registers(&rig), DEFAULTS);
    assert!(rig.log().contains("the chip has no power"));
}

#[test]
fn either_source_keeps_the_registers() {
    charging(
        "write REG02H 0x03  # ICC = 3
         set battery none
         wait 1h
         expect ICC == 3
         set vbat 2.5V
         set vin 0V
         wait 1h
         expect ICC == 3",
    );
}

#[test]
fn unplugging_a_chip_without_a_battery_resets_it() {
    charging(
        "write REG02H 0x03  # ICC = 3
         set battery none
         set vin 0V
         wait 10s
         expect state == unpowered
         set vin 5V
         expect ICC == 15",
    );
}

#[test]
fn the_bench_can_cycle_the_power() {
    let rig = charging(
        "write REG02H 0x03  # ICC = 3
         set vin 7V
         set vin 0V",
    );
    rig.power_cycle();
    assert_eq!(registers(&rig), DEFAULTS);
    rig.run(
        "set vin 5V
         wait 1ms
         write REG01H 0xA4  # CEB = 0
         expect ibat == 128mA",
    );
}

#[test]
fn the_watchdog_cuts_sys_for_the_time_that_was_set_before() {
    let rig = charging(
        "write REG01H 0x84  # TRST_DUR = 0
         write REG00H 0x99  # IBUS_LIM = 9
         write REG05H 0x3A  # WATCHDOG = 1",
    );
    rig.reaches("watchdog-reset", 40.0);
    rig.run(
        "expect vsys == 0V
         expect int_pulses == 2
         expect sys_cuts == 1",
    )
    .leaves("watchdog-reset", 2.0)
    .run("expect vsys == 4.55V");
    rig.run(
        "expect CEB == 1
         expect TRST_DUR == 1
         expect IBUS_LIM == 9
         read REG08H == 0x80/0x80  # WATCHDOG_FAULT = 1
         wait 1h
         expect sys_cuts == 1",
    );
    assert!(rig.log().contains("the watchdog cuts SYS for 2s"));
    assert_eq!(rig.findings()[0].kind, FindingKind::SettingsUndone);
}

#[test]
fn unplugging_holds_the_watchdog_at_zero() {
    charging(
        "write REG05H 0x3A  # WATCHDOG = 1
         wait 39s
         set vin 0V
         wait 1h
         set vin 5V",
    )
    .reaches("watchdog-reset", 40.0);
}

#[test]
fn a_long_press_resets_the_system_once() {
    let rig = rig("write REG02H 0x03  # ICC = 3
        set int low
        wait 15s
        set int high
        set int low");
    rig.reaches("system-reset", 16.0).run("expect vsys == 0V");
    rig.leaves("system-reset", 4.0).run(
        "expect vsys == 3.7V
         expect ICC == 3
         wait 1h
         expect sys_cuts == 1",
    );
    rig.run(
        "set int high
         write REG01H 0x6C  # TRST_DGL = 1
         set int low",
    )
    .reaches("system-reset", 12.0);
}

#[test]
fn a_system_reset_leaves_the_input_feeding_sys() {
    charging(
        "write REG0CH 0x08  # COLD_RESET = 1
         expect vsys == 4.55V
         expect CHG_STAT == 0
         wait 4s
         expect ibat == 128mA
         expect sys_cuts == 0",
    );
}

#[test]
fn cold_reset_clears_itself_afterwards() {
    rig("write REG0CH 0x08  # COLD_RESET = 1
        wait 3.9s
        expect COLD_RESET == 1
        wait 0.1s
        expect COLD_RESET == 0
        wait 1h
        expect sys_cuts == 1");
}

#[test]
fn shipping_mode_is_silent_and_waking_resets_the_wtd_fields() {
    for wake in [
        "set int low\nwait 2s\nset int high",
        "set vin 5V\nwait 101ms",
    ] {
        let rig = rig("write REG02H 0x03  # ICC = 3
            write REG00H 0x99  # IBUS_LIM = 9
            set load 10mA
            write REG06H 0xE0  # FET_DIS = 1
            wait 0.9s
            expect FET_DIS == 1
            wait 0.1s");
        assert!(!rig.get(fields::FET_DIS));
        rig.run(
            "read REG00H nack
             expect vsys == 0V
             expect sys_cuts == 1
             set int low
             wait 1.9s
             set int high
             wait 1h
             read REG00H nack",
        );
        rig.run(wake).run(
            "expect isys == 10mA
             expect ICC == 15
             expect IBUS_LIM == 9
             expect FET_DIS == 0",
        );
        assert!(rig.log().contains("NACKed: shipping mode"));
    }
}

#[test]
fn clearing_fet_dis_in_time_cancels_shipping() {
    rig("write REG06H 0xE0  # FET_DIS = 1
        wait 0.9s
        write REG06H 0xC0  # FET_DIS = 0")
    .reaches("shipping", NEVER);
}

#[test]
fn a_supply_feeds_sys_in_shipping_mode_and_ends_it() {
    charging("write REG06H 0xE0  # FET_DIS = 1")
        .reaches("shipping", 1.0)
        .run("expect vsys == 4.55V")
        .leaves("shipping", 0.1)
        .run(
            "expect CEB == 1
             expect sys_cuts == 0",
        );
}
