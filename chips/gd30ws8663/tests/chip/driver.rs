//! The task-level calls.

use std::time::Duration;

use gd30ws8663::enums::{ChgStat, ChgTmr, EnPcbOtp, NtcState, Watchdog};
use gd30ws8663::twin::{Fault, Point, block_on};
use gd30ws8663::{AsyncDriver, Config, Driver, Error, Milliamps, Millivolts, ValueError};
use pretty_assertions::assert_eq;

use crate::rig::{Rig, charging, rig};

const PLAIN: Config = Config::new(Millivolts(4200), Milliamps(128));
const FULL: Config = Config::new(Millivolts(4350), Milliamps(30))
    .with_termination(Some(Milliamps(11)))
    .with_input_limit(Milliamps(140))
    .with_input_floor(Millivolts(3880))
    .with_safety_timer(Some(ChgTmr::H12))
    .with_thermistor(Some(EnPcbOtp::BatteryNtc))
    .with_watchdog(Watchdog::S40);
/// REG00H to REG07H and REG0CH.
const FULL_BYTES: [u8; 9] = [0x03, 0xA4, 0x0E, 0x95, 0xCB, 0x3E, 0xC0, 0xB7, 0x01];

fn settings(rig: &Rig) -> [u8; 9] {
    [0, 1, 2, 3, 4, 5, 6, 7, 12].map(|register| rig.byte(register).unwrap())
}

#[test]
fn a_plain_config_differs_from_power_on_only_in_ceb() {
    let rig = rig("");
    Driver::new(rig.bus()).configure(&PLAIN).unwrap();
    assert_eq!(
        settings(&rig),
        [0x9F, 0xA4, 0x0F, 0x91, 0xA3, 0x7A, 0xC0, 0x37, 0x00]
    );
}

#[test]
fn both_drivers_write_the_same_bytes() {
    let (blocking, asynchronous) = (rig("set vin 5V"), rig("set vin 5V"));
    Driver::new(blocking.bus()).configure(&FULL).unwrap();
    block_on(AsyncDriver::new(asynchronous.bus()).configure(&FULL)).unwrap();
    assert_eq!(settings(&blocking), FULL_BYTES);
    assert_eq!(settings(&asynchronous), FULL_BYTES);
    assert_eq!(blocking.log(), asynchronous.log());
    blocking.run(
        "wait 1ms
         expect ibat == 30mA",
    );
}

#[test]
fn feeding_keeps_the_settings_and_repairs_a_flipped_current() {
    let rig = rig("set vin 5V");
    let mut driver = Driver::new(rig.bus());
    driver.configure(&FULL).unwrap();
    rig.bus()
        .inject(Fault::FlipBit(5), Point::transaction(0).byte(2));
    driver.feed_watchdog(&FULL).unwrap();
    assert_eq!(rig.byte(2), Some(0x2E));
    for _ in 0..3 {
        rig.wait(Duration::from_secs(30));
        block_on(AsyncDriver::new(rig.bus()).feed_watchdog(&FULL)).unwrap();
        assert_eq!(settings(&rig), FULL_BYTES);
    }
    assert_eq!(rig.sys_cuts(), 0);
    let too_much = Config::new(Millivolts(4200), Milliamps(464));
    let refused = Err(Error::Value(ValueError::OutOfRange));
    assert_eq!(driver.feed_watchdog(&too_much), refused);
}

#[test]
fn features_can_be_turned_off() {
    let rig = charging("");
    let off = PLAIN
        .with_termination(None)
        .with_safety_timer(None)
        .with_thermistor(None);
    let off = off.with_watchdog(Watchdog::Off).with_charging(false);
    Driver::new(rig.bus()).configure(&off).unwrap();
    assert_eq!(
        settings(&rig),
        [0x9F, 0xAC, 0x0F, 0x91, 0xA3, 0x02, 0x40, 0x37, 0x00]
    );
}

#[test]
fn settings_that_would_override_the_config_are_undone() {
    let rig = charging(
        "write REG08H 0x40  # NO_IN_ILIM = 1
         write REG08H 0x60  # ILIM_ADD200mA = 1
         write REG0CH 0x01  # CC_FINE = 1
         write REG05H 0x1B  # TERM_TMR = 1
         write REG07H 0x77  # EN_VBUSLOOP = 1",
    );
    Driver::new(rig.bus()).configure(&PLAIN).unwrap();
    rig.run(
        "expect ibat == 128mA
         set load 1A
         expect iin == 500mA
         set vin 5V 2ohm
         expect vin == 4.6V
         expect TERM_TMR == 0",
    );
}

#[test]
fn a_bad_value_anywhere_sends_nothing() {
    use ValueError::{OffStep, OutOfRange};
    let current = |milliamps| Config::new(Millivolts(4200), Milliamps(milliamps));
    for (config, error, field) in [
        (current(464), OutOfRange, "ICC"),
        (current(0), OutOfRange, "ICC"),
        (current(i32::MAX), OutOfRange, "ICC"),
        (current(116), OffStep, "ICC"),
        (current(101), OffStep, "ICC"),
        (
            Config::new(Millivolts(4560), Milliamps(8)),
            OutOfRange,
            "VBAT_REG",
        ),
        (
            Config::new(Millivolts(4100), Milliamps(8)),
            OffStep,
            "VBAT_REG",
        ),
        (
            PLAIN.with_termination(Some(Milliamps(33))),
            OutOfRange,
            "ITERM",
        ),
        (PLAIN.with_input_limit(Milliamps(100)), OffStep, "IBUS_LIM"),
        (
            PLAIN.with_input_floor(Millivolts(3800)),
            OutOfRange,
            "VBUS_MIN",
        ),
    ] {
        let bus = gd30ws8663::Twin::new().bus();
        assert_eq!(
            Driver::new(bus.clone()).configure(&config),
            Err(Error::Value(error))
        );
        assert_eq!(bus.transactions(), 0);
        let text = config.validate().unwrap_err().to_string();
        assert!(text.ends_with(&format!(" ({field}): {error}")), "{text}");
    }
}

#[test]
fn a_broken_configure_never_overcharges_and_can_be_repeated() {
    let fine = Config::new(Millivolts(4200), Milliamps(114));
    for (old, new) in [(fine, PLAIN), (PLAIN, fine)] {
        for transaction in 0..22 {
            let rig = charging("");
            let mut driver = Driver::new(rig.bus());
            driver.configure(&old).unwrap();
            rig.bus()
                .inject(Fault::Nack, Point::transaction(transaction));
            assert!(matches!(driver.configure(&new), Err(Error::Bus(_))) || transaction >= 20);
            assert!(rig.read().ibat.0 < 0.1281);
            driver
                .configure(&FULL)
                .or_else(|_| driver.configure(&FULL))
                .unwrap();
            assert_eq!(settings(&rig), FULL_BYTES);
        }
    }
}

#[test]
fn a_shorter_watchdog_period_starts_afresh() {
    let rig = charging(
        "write REG05H 0x7A  # WATCHDOG = 3
         wait 100s",
    );
    Driver::new(rig.bus()).configure(&FULL).unwrap();
    rig.reaches("watchdog-reset", 40.0);
}

#[test]
fn status_and_faults_take_one_read_each() {
    let rig = charging(
        "set vin 7V
         set vbat 4.4V
         set tj 160C
         set tj auto
         set vbat 3.7V
         set vin 5V
         set load 450mA
         wait 1ms",
    );
    let (mut driver, before) = (Driver::new(rig.bus()), rig.bus().transactions());
    let (status, faults) = (driver.status().unwrap(), driver.faults().unwrap());
    assert_eq!(rig.bus().transactions() - before, 2);
    assert_eq!(status.charge, ChgStat::Charge);
    assert!(status.power_good && status.input_limited);
    assert!(!status.thermally_limited && !status.watchdog_expired);
    assert!(faults.input && faults.thermal_shutdown && faults.battery_over_voltage);
    assert!(!faults.safety_timer && faults.any());
    assert!(!driver.faults().unwrap().any());

    rig.run(
        "set load 0mA
         set tj 125C
         set ntc 80%",
    );
    assert!(driver.status().unwrap().thermally_limited);
    let faults = driver.faults().unwrap();
    assert!(faults.thermistor == NtcState::Cold && faults.any());
    rig.run(
        "set ntc 50%
         wait 6h",
    );
    assert!(driver.faults().unwrap().safety_timer);
}

#[test]
fn configuring_does_not_swallow_a_watchdog_fault() {
    let rig = charging(
        "write REG05H 0x3A  # WATCHDOG = 1
         wait 1min",
    );
    let mut driver = Driver::new(rig.bus());
    driver.configure(&PLAIN).unwrap();
    assert!(driver.status().unwrap().watchdog_expired);
    assert!(!driver.status().unwrap().watchdog_expired);
}

#[test]
fn ship_cuts_the_battery_off() {
    let rig = rig("");
    Driver::new(rig.bus()).ship().unwrap();
    rig.wait(Duration::from_secs(1));
    rig.run(
        "expect state == shipping
         expect vsys == 0V",
    );
}
