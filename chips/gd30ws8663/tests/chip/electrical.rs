//! The rows of section 5.5. Each corner must give its own column of the row.

use gd30ws8663::enums::{ChgStat, NtcState};
use gd30ws8663::fields::{CHG_STAT, NTC_STATE, PG_STAT};
use gd30ws8663::twin::Corner;

use crate::rig::Measure::{self, *};
use crate::rig::{Condition, Rig, near, rig_at};

const CHARGING: &str = "set vin 5V\nwrite REG01H 0xA4 # CEB = 0\nwait 1ms";

/// A sweep overshoots by up to one step.
#[track_caller]
fn assert_volts(found: f64, expected: f64) {
    assert!(
        (found - expected).abs() < 1.1e-3,
        "{found} V, not {expected} V"
    );
}

/// Checks a threshold at each corner, and the one on the way back, `hysteresis` above it.
#[track_caller]
fn threshold(
    setup: &str,
    name: &str,
    row: [f64; 3],
    hysteresis: f64,
    [there, back]: [Condition; 2],
) {
    for (corner, expected) in Corner::ALL.into_iter().zip(row) {
        let rig = rig_at(corner, setup);
        let start = expected + hysteresis + 0.05f64.copysign(hysteresis);
        let end = expected - 0.05f64.copysign(hysteresis);
        assert_volts(rig.sweep(name, start, end, there), expected);
        assert_volts(rig.sweep(name, end, start, back), expected + hysteresis);
    }
}

/// The conditions, a measurement, and the row's minimum, typical and maximum.
#[rustfmt::skip]
const ROWS: &[(&str, Measure, [f64; 3])] = &[
    ("set vin 5.5V\nset load 42mA\nwrite REG01H 0xAC\nwrite REG07H 0x30", Probe("vsys"), [4.116, 4.2, 4.284]), // CEB = 1, VSYS_REG = 0
    ("set vin 5.5V\nset load 46mA\nwrite REG01H 0xAC\nwrite REG07H 0x39", Probe("vsys"), [4.557, 4.65, 4.743]), // CEB = 1, VSYS_REG = 9
    ("set vin 5.5V\nset load 49mA\nwrite REG01H 0xAC\nwrite REG07H 0x3F", Probe("vsys"), [4.851, 4.95, 5.049]), // CEB = 1, VSYS_REG = 15
    ("set load 600mA\nwrite REG00H 0x90", Probe("iin"), [0.04, 0.05, 0.06]), // IBUS_LIM = 0
    ("set load 600mA\nwrite REG00H 0x93", Probe("iin"), [0.125, 0.14, 0.155]), // IBUS_LIM = 3
    ("set load 600mA\nwrite REG00H 0x99", Probe("iin"), [0.295, 0.32, 0.345]), // IBUS_LIM = 9
    ("set load 600mA\nwrite REG00H 0x9F", Probe("iin"), [0.455, 0.5, 0.545]), // IBUS_LIM = 15
    ("set vbat 3.2V\nwrite REG00H 0x0F\nset vin 5.5V 30ohm", Probe("vin"), [3.68, 3.88, 4.18]), // VBUS_MIN = 0
    ("write REG00H 0x9F\nset vin 5.5V 30ohm", Probe("vin"), [4.4, 4.6, 4.75]), // VBUS_MIN = 9
    ("write REG00H 0xFF\nset vin 5.5V 30ohm", Probe("vin"), [4.88, 5.08, 5.35]), // VBUS_MIN = 15
    // RON_Q1: 290 mΩ at 100 mA.
    ("write REG01H 0xAC\nwrite REG00H 0x0F\nwrite REG07H 0x3F\nset vin 4.5V\nset load 100mA", Probe("vsys"), [4.471; 3]), // CEB = 1, VBUS_MIN = 0, VSYS_REG = 15
    ("set vin 5.5V\nset vbat 4.25V\nwait 4s", Probe("iin"), [2.1e-3; 3]),
    ("set vin 5.5V\nwrite REG01H 0xAC", Probe("iin"), [1.9e-3; 3]), // CEB = 1
    ("write REG04H 0xC3\nset vbat 4.35V\nwait 4s\nexpect state == done", Probe("ibat"), [-15e-6; 3]), // VBAT_REG = 48
    ("set vin 0V\nwrite REG01H 0xAC\nset vbat 4.35V\nwrite REG07H 0xB7", Probe("ibat"), [-6.5e-6, -6.5e-6, -8.5e-6]), // CEB = 1, EN_PCB_OTP = 1
    ("set vin 0V\nwrite REG01H 0xAC\nset vbat 4.35V", Probe("ibat"), [-22e-6; 3]), // CEB = 1
    ("set vin 0V\nset vbat 4.5V\nwrite REG06H 0xE0\nwait 2s", Probe("ibat"), [-200e-9; 3]), // FET_DIS = 1
    // RON_Q2: 100 mΩ at 100 mA.
    ("set vin 0V\nset vbat 3.5V\nset load 100mA", Probe("vsys"), [3.49; 3]),
    ("set vin 0V\nwrite REG03H 0x11\nset load 400mA\nwait 1ms\nexpect sys_cuts == 0\nset load 401mA", Until("hiccup"), [60e-6; 3]), // IDSG = 1
    ("set vin 0V\nwrite REG03H 0x91\nset load 2A\nwait 1ms\nexpect sys_cuts == 0\nset load 2001mA", Until("hiccup"), [60e-6; 3]), // IDSG = 9
    // VFWD: 23 mV at about 50 mA.
    ("write REG00H 0x90\nset load 100mA", Probe("vsys"), [3.677; 3]), // IBUS_LIM = 0
    ("set vin 0V\nwrite REG09H 0x00\nwrite REG06H 0xE0", Until("shipping"), [1.0; 3]), // EN_SHIPPING_DGL = 0, FET_DIS = 1
    ("set vin 0V\nwrite REG06H 0xE0\nwait 2s\nset int low", While("shipping"), [2.0; 3]), // FET_DIS = 1
    ("write REG01H 0x24\nset int low", Until("system-reset"), [8.0; 3]), // TRST_DGL = 0
    ("write REG01H 0xA4\nset int low", Until("system-reset"), [16.0; 3]), // TRST_DGL = 2
    ("write REG01H 0x84\nset int low\nwait 16s", While("system-reset"), [2.0; 3]), // TRST_DUR = 0
    ("write REG01H 0xA4\nset int low\nwait 16s", While("system-reset"), [4.0; 3]), // TRST_DUR = 1
    ("write REG05H 0x0A\nwrite REG04H 0x03\nset battery 20mAh 2%\nwait 1h", Probe("vbat"), [3.582, 3.6, 3.618]), // EN_TERM = 0, VBAT_REG = 0
    ("write REG05H 0x0A\nwrite REG04H 0xA3\nset battery 20mAh 90%\nwait 1h", Probe("vbat"), [4.188, 4.2, 4.212]), // EN_TERM = 0, VBAT_REG = 40
    ("write REG05H 0x0A\nwrite REG07H 0x39\nwrite REG04H 0xFB\nset battery 20mAh 90%\nwait 1h", Probe("vbat"), [4.522, 4.53, 4.552]), // EN_TERM = 0, VSYS_REG = 9, VBAT_REG = 62
    ("write REG02H 0x0F", Probe("ibat"), [0.113, 0.128, 0.137]), // ICC = 15
    ("write REG02H 0x38", Probe("ibat"), [0.424, 0.456, 0.488]), // ICC = 56
    ("write REG02H 0x38\nset ambient 100C\nexpect THERM_STAT == 1", Probe("tj"), [120.0; 3]), // ICC = 56
    ("set vbat 2.5V", Probe("ibat"), [5.65e-3, 6.4e-3, 6.85e-3]),
    ("set vbat 2.5V\nwrite REG0CH 0x01", Probe("ibat"), [1.4125e-3, 1.6e-3, 1.7125e-3]), // CC_FINE = 1
    ("write REG05H 0x7A", Until("watchdog-reset"), [160.0; 3]), // WATCHDOG = 3
];

#[test]
fn levels_currents_and_times() {
    for &(conditions, measured, row) in ROWS {
        for (corner, expected) in Corner::ALL.into_iter().zip(row) {
            let found = rig_at(corner, CHARGING).run(conditions).measure(measured);
            assert!(
                near(found, expected),
                "{conditions}: {measured:?} is {found} at {corner:?}"
            );
        }
    }
}

/// The row gives a minimum of 4.358 V, which cannot be right, so the front page's 0.5 % stands in.
#[test]
fn charge_voltage_of_4350_mv() {
    for corner in Corner::ALL {
        let charged = "write REG05H 0x0A  # EN_TERM = 0
            write REG04H 0xCB  # VBAT_REG = 50
            set battery 20mAh 90%
            wait 1h";
        rig_at(corner, CHARGING).run(charged).run(
            "expect vbat > 4.328V
             expect vbat < 4.372V",
        );
    }
}

#[test]
fn input_thresholds() {
    let lost: [Condition; 2] = [|chip| !chip.get(PG_STAT), |chip| chip.get(PG_STAT)];
    threshold("set vbat 3.2V", "vin", [3.62, 3.73, 3.82], 0.17, lost);
    threshold("", "vin", [5.85, 6.0, 6.15], -0.34, lost);
    // Headroom, over a battery at 4.1 V.
    threshold(
        "set vbat 4.1V",
        "vin",
        [4.18, 4.23, 4.27],
        -0.065,
        [lost[1], lost[0]],
    );
}

#[test]
fn battery_thresholds() {
    let cut: [Condition; 2] = [
        |chip| chip.state() == "battery-uvlo",
        |chip| chip.state() == "discharge",
    ];
    threshold(
        "write REG01H 0xA8 # VBAT_UVLO = 0",
        "vbat",
        [2.35, 2.45, 2.55],
        0.19,
        cut,
    );
    threshold(
        "write REG01H 0xAC # VBAT_UVLO = 4",
        "vbat",
        [2.75, 2.85, 2.95],
        0.19,
        cut,
    );
    threshold(
        "write REG01H 0xAF # VBAT_UVLO = 7",
        "vbat",
        [3.05, 3.15, 3.25],
        0.19,
        cut,
    );
    let fast: [Condition; 2] = [
        |chip| chip.get(CHG_STAT) == ChgStat::Charge,
        |chip| chip.get(CHG_STAT) == ChgStat::PreCharge,
    ];
    threshold(CHARGING, "vbat", [2.9, 3.0, 3.1], -0.32, fast);
    // 130 mV above the corner's VBAT_REG.
    let over: [Condition; 2] = [
        |chip| chip.get(CHG_STAT) == ChgStat::NotCharging,
        |chip| chip.get(CHG_STAT) == ChgStat::Charge,
    ];
    threshold(CHARGING, "vbat", [4.318, 4.33, 4.342], -0.065, over);
}

#[test]
fn recharge_thresholds() {
    for (reg04h, row) in [(0xA2, [0.055, 0.1, 0.145]), (0xA3, [0.155, 0.2, 0.245])] {
        for corner in Corner::ALL {
            let rig = rig_at(corner, CHARGING);
            rig.run(&format!(
                "write REG04H {reg04h}  # VRECH
                 set vbat 4.22V
                 wait 4s
                 expect CHG_STAT == 3"
            ));
            let found = rig.sweep("vbat", 4.2, 3.9, |chip| {
                chip.get(CHG_STAT) == ChgStat::Charge
            });
            assert_volts(corner.of([4.188, 4.2, 4.212]) - found, corner.of(row));
        }
    }
}

#[test]
fn termination_currents() {
    for corner in Corner::ALL {
        for (code, amps) in [(0, 0.95e-3), (1, 3.05e-3), (5, 11e-3), (15, 31e-3)] {
            // A cell so large that its current barely falls during the deglitch.
            let rig = rig_at(corner, CHARGING);
            rig.run(&format!(
                "write REG05H 0x12  # EN_TIMER = 0
                 write REG03H 0x9{code:X}  # ITERM
                 set battery 10Ah 96% 0.5ohm"
            ));
            let mut last = 0.0;
            while rig.state() != "done" {
                last = rig.measure(Probe("ibat"));
                rig.wait(rig.next_event().unwrap() - rig.clock().now());
            }
            assert!(near(last, amps), "{last} A at code {code}");
        }
    }
}

#[test]
fn thermistor_thresholds() {
    // 76 %, 61 % and 30 % of a VCC of 3.3 V.
    let zones: [Condition; 4] = [
        |chip| chip.get(NTC_STATE) == NtcState::Cold,
        |chip| chip.get(NTC_STATE) == NtcState::Cool,
        |chip| chip.get(NTC_STATE) == NtcState::Normal,
        |chip| chip.get(NTC_STATE) == NtcState::Hot,
    ];
    threshold(
        "write REG07H 0xB7 # EN_PCB_OTP = 1",
        "ntc",
        [2.508; 3],
        -0.06,
        [zones[0], zones[1]],
    );
    threshold(
        "write REG07H 0xB7 # EN_PCB_OTP = 1",
        "ntc",
        [2.013; 3],
        -0.0,
        [zones[1], zones[2]],
    );
    threshold(
        "write REG07H 0xB7 # EN_PCB_OTP = 1",
        "ntc",
        [0.99; 3],
        0.07,
        [zones[3], zones[2]],
    );
    threshold(
        "write REG07H 0x37 # EN_PCB_OTP = 0",
        "ntc",
        [0.99; 3],
        0.09,
        [zones[3], zones[2]],
    );
}

#[test]
fn thermal_shutdown_thresholds() {
    let on = |rig: &Rig, die: &str| rig.run(&format!("set {die}")).measure(Probe("vsys")) > 0.0;
    for corner in Corner::ALL {
        let rig = rig_at(corner, CHARGING);
        let dies = ["tj 149.9C", "tj 150.1C", "tj 130.1C", "tj 129.9C"];
        assert_eq!(dies.map(|die| on(&rig, die)), [true, false, false, true]);
    }
}
