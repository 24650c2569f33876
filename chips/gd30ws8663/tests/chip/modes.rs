//! Power-on, the watchdog, system resets and shipping mode: sections 6.2.1, 6.3 and 6.4.

use gd30ws8663::twin::FindingKind;
use gd30ws8663::{Twin, fields};

use crate::rig::{HOUR, Rig, charging, rig};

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
    let rig = charging("NO_IN_ILIM=1; ICC=3; vin 7V; ADDR=5; vin 0V; vbat 0V; state == unpowered");
    rig.run("acks == 0; vbat 3V; acks == 0; vbat 3.1V; acks == 1; cuts == 1");
    assert_eq!(registers(&rig), DEFAULTS);
    assert!(rig.log().contains("the chip has no power"));
}

#[test]
fn either_source_keeps_the_registers() {
    charging("ICC=3; battery none; wait 1h; ICC == 3; vbat 2.5V; vin 0V; wait 1h; ICC == 3");
}

#[test]
fn unplugging_a_chip_without_a_battery_resets_it() {
    charging("ICC=3; battery none; vin 0V; wait 10s; state == unpowered; vin 5V; ICC == 15");
}

#[test]
fn the_bench_can_cycle_the_power() {
    let rig = charging("ICC=3; vin 7V; vin 0V");
    rig.power_cycle();
    assert_eq!(registers(&rig), DEFAULTS);
    rig.run("vin 5V; wait 1ms; CEB=0; ibat == 0.128");
}

#[test]
fn the_watchdog_cuts_sys_for_the_time_that_was_set_before() {
    let rig = charging("TRST_DUR=0; IBUS_LIM=9; WATCHDOG=1; to watchdog-reset == 40");
    rig.run("vsys == 0; pulses == 1; cuts == 1; in watchdog-reset == 2; vsys == 4.55");
    rig.run("CEB == 1; TRST_DUR == 1; IBUS_LIM == 9; WATCHDOG_FAULT == 1; wait 1h; cuts == 1");
    assert!(rig.log().contains("the watchdog cuts SYS for 2s"));
    assert_eq!(rig.findings()[0].kind, FindingKind::SettingsUndone);
}

#[test]
fn unplugging_holds_the_watchdog_at_zero() {
    charging("WATCHDOG=1; wait 39s; vin 0V; wait 1h; vin 5V; to watchdog-reset == 40");
}

#[test]
fn a_long_press_resets_the_system_once() {
    let rig = rig("ICC=3; int low; wait 15s; int high; int low; to system-reset == 16; vsys == 0");
    rig.run("in system-reset == 4; vsys == 3.7; ICC == 3; wait 1h; cuts == 1");
    rig.run("int high; TRST_DGL=1; int low; to system-reset == 12");
}

#[test]
fn a_system_reset_leaves_the_input_feeding_sys() {
    charging("COLD_RESET=1; vsys == 4.55; CHG_STAT == 0; wait 4s; ibat == 0.128; cuts == 0");
}

#[test]
fn cold_reset_clears_itself_afterwards() {
    rig("COLD_RESET=1; wait 3.9s; COLD_RESET == 1; wait 0.1s; COLD_RESET == 0; wait 1h; cuts == 1");
}

#[test]
fn shipping_mode_is_silent_and_waking_resets_the_wtd_fields() {
    for wake in ["int low; wait 2s; int high", "vin 5V; wait 101ms"] {
        let rig =
            rig("ICC=3; IBUS_LIM=9; load 10mA; FET_DIS=1; wait 0.9s; FET_DIS == 1; wait 0.1s");
        assert!(!rig.get(fields::FET_DIS));
        rig.run(
            "acks == 0; vsys == 0; cuts == 1; int low; wait 1.9s; int high; wait 1h; acks == 0",
        );
        rig.run(wake)
            .run("isys == 0.01; ICC == 15; IBUS_LIM == 9; FET_DIS == 0");
        assert!(rig.log().contains("NACKed: shipping mode"));
    }
}

#[test]
fn clearing_fet_dis_in_time_cancels_shipping() {
    rig("FET_DIS=1; wait 0.9s; FET_DIS=0; to shipping == inf");
}

#[test]
fn a_supply_feeds_sys_in_shipping_mode_and_ends_it() {
    charging("FET_DIS=1; to shipping == 1; vsys == 4.55; in shipping == 0.1; CEB == 1; cuts == 0");
}
