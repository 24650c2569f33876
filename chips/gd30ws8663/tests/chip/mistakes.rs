//! Mistakes that public drivers of such chargers make. Each test puts one check to a faulty driver,
//! which fails it, and to a correct one, which passes.

use std::time::Duration;

use embedded_hal::i2c::I2c;
use gd30ws8663::enums::{NtcState, Watchdog};
use gd30ws8663::fields::{ICC, VBAT_REG, VBUS_MIN, WATCHDOG};
use gd30ws8663::twin::{Bus, FindingKind};
use gd30ws8663::{ADDRESS, Driver, Milliamps, Millivolts};
use pretty_assertions::assert_eq;

use crate::rig::Measure::{self, Probe, Until};
use crate::rig::{charging, near};

type Chip = Driver<Bus>;

fn read(chip: &mut Chip, register: u8) -> u8 {
    let mut byte = [0];
    chip.bus()
        .write_read(ADDRESS, &[register], &mut byte)
        .unwrap();
    byte[0]
}

fn update(chip: &mut Chip, register: u8, mask: u8, bits: u8) {
    let byte = read(chip, register) & !mask | bits;
    chip.bus().write(ADDRESS, &[register, byte]).unwrap();
}

/// What a charging chip shows after the driver's call and some further steps.
fn outcome(call: fn(&mut Chip), steps: &str, measured: Measure) -> f64 {
    let rig = charging("");
    call(&mut Driver::new(rig.bus()));
    rig.run(steps).measure(measured)
}

#[test]
fn never_kicking_the_watchdog() {
    let check = |tick: fn(&mut Chip)| {
        let rig = charging(
            "write REG05H 0x7A  # WATCHDOG = 3
             write REG02H 0x18  # ICC = 24",
        );
        for _ in 0..10 {
            tick(&mut Driver::new(rig.bus()));
            rig.wait(Duration::from_secs(30));
        }
        (
            rig.get(ICC),
            rig.sys_cuts(),
            rig.findings().first().map(|f| f.kind),
        )
    };
    let exposed = (Milliamps(128), 1, Some(FindingKind::SettingsUndone));
    assert_eq!(check(|_| {}), exposed);
    assert_eq!(check(|chip| _ = chip.status().unwrap()), exposed);
    assert_eq!(
        check(|chip| chip.kick_watchdog().unwrap()),
        (Milliamps(200), 0, None)
    );
}

#[test]
fn a_mask_that_is_one_bit_off() {
    let limit = |set_floor| outcome(set_floor, "set load 1A", Probe("iin"));
    assert!(near(limit(|chip| update(chip, 0x00, 0xF8, 8 << 4)), 0.26));
    assert!(near(
        limit(|chip| chip.set(VBUS_MIN, Millivolts(4520)).unwrap()),
        0.5
    ));
}

#[test]
fn a_charge_voltage_in_the_wrong_bits() {
    let steps = "set battery 50mAh 90%\nwait until state == cv within 1h";
    let float = |set_voltage| outcome(set_voltage, steps, Probe("vbat"));
    assert!(near(float(|chip| update(chip, 0x04, 0x3F, 50)), 4.26));
    assert!(near(
        float(|chip| chip.set(VBAT_REG, Millivolts(4350)).unwrap()),
        4.35
    ));
}

#[test]
fn a_read_for_each_fault() {
    let seen = |faults: fn(&mut Chip) -> [bool; 2]| {
        faults(&mut Driver::new(
            charging(
                "set vin 7V
                 set vbat 4.4V
                 set vbat 3.7V
                 set vin 5V",
            )
            .bus(),
        ))
    };
    assert_eq!(
        seen(|chip| [0x20, 0x08].map(|bit| read(chip, 0x09) & bit != 0)),
        [true, false]
    );
    let correct = |chip: &mut Chip| {
        chip.faults()
            .map(|f| [f.input, f.battery_over_voltage])
            .unwrap()
    };
    assert_eq!(seen(correct), [true, true]);
}

#[test]
fn a_current_that_spills_into_the_kick_bit() {
    let current = |ask_for_520_ma| outcome(ask_for_520_ma, "", Probe("ibat"));
    assert!(near(
        current(|chip| update(chip, 0x02, 0x3F, ((520 - 8) / 8) as u8)),
        0.008
    ));
    assert!(near(
        current(|chip| assert!(chip.set(ICC, Milliamps(520)).is_err())),
        0.128
    ));
}

#[test]
fn disabling_the_watchdog_with_a_zero() {
    let faulty = |chip: &mut Chip| update(chip, 0x05, 0xFF, 0);
    let correct = |chip: &mut Chip| chip.set(WATCHDOG, Watchdog::Off).unwrap();
    for (steps, end) in [("set vbat 4.2V", Until("done")), ("", Until("timer-fault"))] {
        assert!(outcome(faulty, steps, end).is_infinite());
        assert!(outcome(correct, steps, end).is_finite());
    }
}

#[test]
fn status_and_faults_in_one_burst() {
    let check = |any_fault: fn(&mut Chip) -> bool| {
        let rig = charging("");
        (
            any_fault(&mut Driver::new(rig.bus())),
            rig.findings().first().map(|f| f.kind),
        )
    };
    let faulty = |chip: &mut Chip| {
        let mut bytes = [0; 2];
        chip.bus().write_read(ADDRESS, &[0x08], &mut bytes).unwrap();
        bytes[1] & 0x3C != 0
    };
    assert_eq!(check(faulty), (true, Some(FindingKind::UnsupportedBurst)));
    assert_eq!(
        check(|chip| chip.status().and(chip.faults()).unwrap().any()),
        (false, None)
    );
}

#[test]
fn a_siblings_thermistor_codes() {
    let at_25_and_50 = |is_hot: fn(&mut Chip) -> bool| {
        ["set ntc 25C", "set ntc 50C"].map(|ntc| is_hot(&mut Driver::new(charging(ntc).bus())))
    };
    assert_eq!(
        at_25_and_50(|chip| read(chip, 0x09) & 0b11 == 0b10),
        [true, false]
    );
    let correct = |chip: &mut Chip| chip.faults().unwrap().thermistor == NtcState::Hot;
    assert_eq!(at_25_and_50(correct), [false, true]);
}
