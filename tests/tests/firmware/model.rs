//! The typed twin, byte by byte. The scenarios in `tests/scenarios` cover the GD30WS8663 further.

use std::time::Duration;

use embedded_hal::delay::DelayNs;
use embedded_hal::i2c::I2c;
use regtwin::model::{BusError, FindingKind};
use regtwin::units::{Milliamps, Millicelsius};

use crate::charger::{self, fields::*, registers::*};
use crate::sensor::{self, fields as s};

fn read<const N: usize>(bus: &mut impl I2c, address: u8, pointer: &[u8]) -> [u8; N] {
    let mut bytes = [0; N];
    bus.write_read(address, pointer, &mut bytes).unwrap();
    bytes
}

#[test]
fn the_watchdog_expires_on_the_nanosecond_and_says_what_it_undid() {
    let twin = charger::Twin::new();
    twin.drive(PG_STAT, true);
    charger::Driver::new(twin.bus())
        .set(ICC, Milliamps(256))
        .unwrap();
    twin.clock().delay_ms(159_999);
    twin.clock().delay_ns(999_999);
    assert_eq!((twin.get(ICC), twin.findings()), (Milliamps(256), vec![]));
    twin.clock().delay_ns(1);
    assert_eq!(
        (twin.get(ICC), twin.get(WATCHDOG_FAULT)),
        (Milliamps(128), true)
    );
    assert_eq!(
        twin.findings()[0].to_string(),
        "at 160s: the watchdog undid ICC = 256 mA in REG02H"
    );
    insta::assert_snapshot!(twin.log(), @r"
      0.000000 s  hardware drives PG_STAT = 1
      0.000000 s  read REG02H 0x0F: ICC = 128 mA
      0.000000 s  write REG02H 0x1F: ICC = 256 mA
    160.000000 s  watchdog expired
    160.000000 s  reset WTD
    ");
}

#[test]
fn an_instant_without_power_good_zeroes_the_count() {
    let twin = charger::Twin::new();
    twin.drive(PG_STAT, true);
    twin.bus().write(7, &[2, 0x1F]).unwrap();
    twin.advance(Duration::from_secs(100));
    twin.drive(PG_STAT, false);
    twin.drive(PG_STAT, true);
    twin.advance(Duration::from_secs(159));
    assert_eq!(twin.expiries(), 0);
}

#[test]
fn looking_clears_nothing() {
    let twin = charger::Twin::new();
    twin.drive(BAT_FAULT, true);
    twin.drive(BAT_FAULT, false);
    assert!(twin.get(BAT_FAULT) && twin.peek(REG09H).bat_fault());
    assert_eq!(read(&mut twin.bus(), 7, &[9]), [0x0A]);
    assert!(!twin.get(BAT_FAULT));
}

#[test]
fn each_mistake_is_a_finding() {
    let twin = charger::Twin::new();
    let mut bus = twin.bus();
    assert_eq!(read(&mut bus, 7, &[8]), [0x00, 0xFF]);
    assert_eq!(bus.write(7, &[0x0D]), Err(BusError::DataNack));
    bus.write(7, &[2, 0x39]).unwrap();
    bus.write(7, &[0x0C, 0x02]).unwrap();
    bus.write(7, &[0x0C, 0x80]).unwrap();
    let found: Vec<_> = twin
        .findings()
        .iter()
        .map(|f| (f.kind, f.register, f.count))
        .collect();
    let expected = [
        (FindingKind::UnsupportedBurst, 0x08, 1),
        (FindingKind::UndefinedRegister, 0x0D, 1),
        (FindingKind::InvalidCode, 0x02, 1),
        (FindingKind::ReservedBitChanged, 0x0C, 2),
    ];
    assert_eq!(found, expected);
    twin.clear_findings();
    assert_eq!(twin.findings(), []);
}

#[test]
fn slicing_time_changes_nothing_and_the_log_stays_bounded() {
    let (whole, sliced) = (sensor::Twin::new(), sensor::Twin::new());
    whole.advance(Duration::from_secs(63));
    for _ in 0..9_000 {
        sliced.advance(Duration::from_millis(7));
        sliced.address();
    }
    assert_eq!((whole.expiries(), sliced.expiries()), (6_300, 6_300));
    assert_eq!(whole.log(), sliced.log());
    assert_eq!(
        (whole.log().entries.len(), whole.log().dropped),
        (1_024, 5_276)
    );
    whole.advance(Duration::from_secs(100 * 365 * 86_400));
    assert_eq!(whole.expiries(), 315_360_006_300);
}

#[test]
fn writes_wrap_in_their_page_and_reads_at_the_end() {
    let mut bus = sensor::Twin::new().bus();
    bus.write(0x48, &[0x01, 0x0E, 1, 2, 3]).unwrap();
    assert_eq!(
        read(&mut bus, 0x48, &[0x01, 0x0B]),
        [0xEE, 3, 0xFF, 1, 2, 0xFF]
    );
    assert_eq!(read(&mut bus, 0x48, &[0x01, 0x13]), [0xFF, 0xA5, 0x20]);
}

#[test]
fn a_partial_write_of_a_wide_register_is_dropped() {
    let twin = sensor::Twin::new();
    twin.bus().write(0x48, &[0, 6, 1, 2, 3]).unwrap();
    assert_eq!(twin.get(s::TICKS), 0);
    twin.bus()
        .write(0x48, &[0, 5, 0x10, 0x32, 0x04, 1, 2, 3, 4])
        .unwrap();
    assert_eq!(
        (twin.get(s::BIAS), twin.get(s::TICKS)),
        (0x04321, 0x0102_0304)
    );
    twin.drive(s::DEGREES, Millicelsius(-125));
    assert_eq!(read(&mut twin.bus(), 0x48, &[0, 4]), [0xFF, 0xF0]);
}

#[test]
fn each_kind_of_flag_clears_in_its_own_way() {
    let twin = sensor::Twin::new();
    let mut bus = twin.bus();
    twin.drive(s::READY, true);
    twin.drive(s::ALARM, true);
    twin.drive(s::OVERRUN, true);
    twin.drive(s::HOT, true);
    assert_eq!(read(&mut bus, 0x48, &[0, 2]), [0b1011_1000]);
    assert_eq!(read(&mut bus, 0x48, &[0, 2]), [0b1010_1000]);
    bus.write(0x48, &[0, 2, 0b1010_0000]).unwrap();
    assert_eq!(read(&mut bus, 0x48, &[0, 2]), [0b0010_1000]);
    bus.write(0x48, &[0, 2, 0]).unwrap();
    assert_eq!(read(&mut bus, 0x48, &[0, 2]), [0b0000_1000]);
}

#[test]
fn hardware_sees_pulses_and_triggers_domains() {
    let twin = sensor::Twin::new();
    let mut driver = sensor::Driver::new(twin.bus());
    driver.set(s::TYPE, sensor::enums::Type::Ms2).unwrap();
    assert_eq!(twin.take_pulse(s::KICK), None);
    driver.kick_watchdog().unwrap();
    assert_eq!(
        (twin.take_pulse(s::KICK), twin.take_pulse(s::KICK)),
        (Some(true), None)
    );
    twin.reset(sensor::resets::PIN);
    assert_eq!(driver.get(s::TYPE), Ok(sensor::enums::Type::Off));
    assert_eq!(twin.findings(), []);
}

#[test]
#[should_panic(expected = "only the watchdog sets WATCHDOG_FAULT")]
fn the_watchdog_fault_cannot_be_driven() {
    charger::Twin::new().drive(WATCHDOG_FAULT, true);
}
