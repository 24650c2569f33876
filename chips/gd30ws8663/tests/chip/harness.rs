//! What a firmware test has around the chip: the log, peeks, findings and the bus.

use std::time::Duration;

use embedded_hal::i2c::{I2c, Operation};
use gd30ws8663::enums::ChgStat;
use gd30ws8663::fields::{ADDR, CHG_STAT, ICC, VBUS_FAULT};
use gd30ws8663::registers::REG09H;
use gd30ws8663::twin::{Amps, Bus, Fault, FindingKind, Point, Volts};
use gd30ws8663::{ADDRESS, Config, Driver, Milliamps, Millivolts, Twin, ValueError};
use pretty_assertions::assert_eq;

use crate::rig::{charging, near, rig};

#[test]
fn the_log_keeps_traffic_and_events_in_order() {
    let chip = Twin::new();
    chip.plug(Volts(5.0)).unwrap();
    chip.wait(Duration::from_secs(1));
    chip.bus().write(ADDRESS, &[0x01, 0xA4]).unwrap();
    chip.set_load(Amps(0.01)).unwrap();
    chip.bus().inject(Fault::Nack, Point::transaction(0));
    Driver::new(chip.bus()).status().unwrap_err();
    let log = chip.log().to_string();
    let expected = [
        "0.000000 s  set vin 5V",
        "0.000250 s  state idle",
        "0.000250 s  int low",
        "0.000250 s  hardware drives PG_STAT",
        "0.000506 s  int hiz",
        "1.000000 s  write REG01H 0xA4: TRST_DGL = 16",
        "1.000000 s  state cc",
        "1.000000 s  int low",
        "1.000000 s  hardware drives CHG_STAT = Charge",
        "1.000000 s  set load 10mA",
        "1.000000 s  injected fault at byte 0: NACK",
    ];
    assert_eq!(log.lines().count(), expected.len(), "{log}");
    for (line, start) in log.lines().zip(expected) {
        assert!(line.trim_start().starts_with(start), "{log}");
    }
}

#[test]
fn the_log_is_bounded_and_outlives_taking_the_events() {
    let rig = rig("");
    for milliamps in 1..=1500 {
        rig.run(&format!("set load {milliamps}mA")).take_events();
    }
    let log = rig.log();
    assert_eq!((log.entries.len(), log.dropped), (1024, 477));
    assert_eq!(log.entries[1023].text, "set load 1.5A");
}

#[test]
fn a_peek_clears_nothing() {
    let rig = charging(
        "set vin 7V
         set vin 5V
         wait 1ms",
    );
    assert!(rig.get(VBUS_FAULT) && rig.peek(REG09H).vbus_fault());
    assert_eq!(rig.get(CHG_STAT), ChgStat::Charge);
    rig.run(
        "read REG09H == 0x20/0x20  # VBUS_FAULT = 1
         read REG09H == 0x00/0x20  # VBUS_FAULT = 0",
    );
}

#[test]
fn careless_traffic_is_found() {
    let rig = rig("write REG02H 0x3C  # ICC = 60");
    assert_eq!(rig.try_get(ICC), Err(ValueError::InvalidCode));
    rig.bus().write(ADDRESS, &[0x0C, 0x80]).unwrap();
    assert_eq!(rig.byte(0x0D), None);
    let kinds: Vec<_> = rig.findings().iter().map(|finding| finding.kind).collect();
    use FindingKind::{InvalidCode, ReservedBitChanged, UndefinedRegister};
    assert_eq!(kinds, [InvalidCode, ReservedBitChanged, UndefinedRegister]);
    rig.clear_findings();
    assert_eq!(rig.findings(), []);
}

#[test]
fn a_write_acts_within_its_transaction() {
    let (rig, mut status) = (
        rig("set vin 5V
            wait 1ms"),
        [0; 2],
    );
    let [echo, after] = status.each_mut().map(std::slice::from_mut);
    let mut operations = [
        Operation::Write(&[0x01, 0xA4]),
        Operation::Read(echo),
        Operation::Write(&[0x08]),
        Operation::Read(after),
    ];
    rig.bus().transaction(ADDRESS, &mut operations).unwrap();
    assert_eq!(status, [0xA4, 0x12]);
}

#[test]
fn two_chargers_share_a_bus_and_a_clock() {
    let bus = Bus::new();
    let (left, mut left_driver) = (Twin::on(&bus), Driver::new(bus.clone()));
    left_driver.set(ADDR, 5).unwrap();
    let (right, mut right_driver) = (Twin::on(&bus), Driver::new(bus.clone()));
    left_driver
        .configure(&Config::new(Millivolts(4200), Milliamps(40)))
        .unwrap();
    right_driver
        .configure(&Config::new(Millivolts(4200), Milliamps(80)))
        .unwrap();
    left.plug(Volts(5.0)).and(right.plug(Volts(5.0))).unwrap();
    left.wait(Duration::from_secs(1));
    assert_eq!((left.address(), right.address()), (5, 7));
    assert!(near(left.read().ibat.0, 0.04) && near(right.read().ibat.0, 0.08));
}

#[test]
fn polling_on_a_timed_bus_sees_time_pass() {
    let rig = rig("set vin 5V");
    rig.bus().set_frequency(400_000);
    let mut driver = Driver::new(rig.bus());
    // Four bytes of 22.5 µs each, against 250 µs of immunity time.
    assert_eq!(
        (1..9).find(|_| driver.status().unwrap().power_good),
        Some(3)
    );
}

#[test]
fn the_pins_ack_the_address_unless_shipped() {
    for (script, acks) in [
        ("", true),
        ("write REG06H 0xE0  # FET_DIS = 1\nwait 1s", false),
    ] {
        let mut pins = rig(script).i2c_pins();
        pins.set(true, false);
        for bit in (0..8).rev() {
            let sda = 0x0E >> bit & 1 == 1;
            pins.set(false, sda);
            pins.set(true, sda);
        }
        assert_eq!(pins.set(false, true), acks);
    }
}
