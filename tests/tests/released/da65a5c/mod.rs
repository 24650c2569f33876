//! A program written against release da65a5c, which every later release must build and run.
//! `gauge.rs` is what that release generated from `map.yaml`.
//!
//! Add to these files, but never change what they hold.
#![allow(deprecated)]

#[rustfmt::skip]
mod gauge;

use embedded_hal::i2c::I2c;
use regtwin::model::block_on;

use gauge::{ADDRESS, AsyncDriver, Driver, Twin, fields, registers, resets};

#[test]
fn its_driver_selects_banks_and_its_twin_has_aliases() {
    let twin = Twin::new();
    let mut driver = Driver::new(twin.bus());
    assert_eq!(driver.get(fields::SECOND), Ok(0x20));
    driver.set(fields::SECOND, 0x21).unwrap();
    assert_eq!(driver.get(fields::FIRST), Ok(0x10));
    assert_eq!(twin.get(fields::SECOND), 0x21);

    twin.bus().write(ADDRESS, &[3, 0xF0]).unwrap();
    twin.bus().write(ADDRESS, &[4, 0x30]).unwrap();
    driver.set(fields::LED, true).unwrap();
    assert_eq!(twin.peek(registers::LATCH).bits(), 0xC1);
    twin.reset(resets::SOFT);
    assert_eq!(twin.peek(registers::LATCH).bits(), 0);
}

#[test]
fn its_lock_and_its_reset_need_their_keys() {
    let twin = Twin::new();
    let mut driver = Driver::new(twin.bus());
    twin.bus().write(ADDRESS, &[6, 0x22]).unwrap();
    assert_eq!(driver.get(fields::TRIM), Ok(0x11));
    driver.set(fields::KEY, 0xA5).unwrap();
    driver.set(fields::TRIM, 0x22).unwrap();
    assert_eq!(driver.get(fields::TRIM), Ok(0x22));

    driver.set(fields::LED, true).unwrap();
    twin.bus().write(ADDRESS, &[12, 0xB5]).unwrap();
    assert_eq!(driver.get(fields::LED), Ok(true));
    driver.set(fields::RESET, 0xB6).unwrap();
    assert_eq!(driver.get(fields::LED), Ok(false));
}

#[test]
fn its_drivers_read_a_fifo_and_a_derived_value() {
    let twin = Twin::new();
    let mut driver = Driver::new(twin.bus());
    for sample in 1..=4 {
        twin.drive(fields::SAMPLES, sample);
    }
    assert_eq!(driver.get(fields::LEVEL), Ok(3));
    let mut samples = [0; 3];
    driver
        .read_run_bytes(registers::SAMPLES, &mut samples)
        .unwrap();
    assert_eq!(samples, [2, 3, 4]);

    twin.drive(fields::HIGH, 0xFF);
    twin.drive(fields::LOW, 0xE7);
    assert_eq!(driver.get_offset(), Ok(-2));
    let mut driver = AsyncDriver::new(driver.release());
    assert_eq!(block_on(driver.get_offset()), Ok(-2));
}

#[test]
fn its_accessor_test_passes() {
    regtwin::walk::assert_accessors::<gauge::Chip>("tests/released/da65a5c/map.yaml");
}
