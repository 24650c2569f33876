//! Units, exact scales and encodings in a generated driver. Bytes are from the datasheets that the
//! map names.

use embedded_hal::i2c::I2c;
use pretty_assertions::assert_eq;
use regtwin::units::{Exact, Millivolts};
use regtwin::{Error, ValueError};

use chip::enums::{Oversampling, Range};
use chip::fields::*;

mod chip {
    regtwin::device!("../regmap/tests/data/values.yaml");
}

#[test]
fn every_accessor_agrees_with_the_map() {
    regtwin::walk::assert_accessors::<chip::Chip>("../regmap/tests/data/values.yaml");
}

#[test]
fn values_become_the_datasheets_bytes() {
    let twin = chip::Twin::new();
    let mut chip = chip::Driver::new(twin.bus());
    chip.set(TMP117, Exact::of(-25, 1).unwrap()).unwrap();
    chip.set(SHT31, Exact::at_most(25, 1).unwrap()).unwrap();
    chip.set(VOLUME, Exact::of(-1, 2).unwrap()).unwrap();
    chip.set(SECONDS, 59).unwrap();
    chip.set(TRIM, -127).unwrap();
    chip.set(BUCK, BUCK.round_down(Millivolts(1259)).unwrap())
        .unwrap();
    chip.set(OVERSAMPLING, Oversampling::X16).unwrap();
    let mut bytes = [0; 17];
    chip.bus().write_read(0x48, &[0], &mut bytes).unwrap();
    assert_eq!(bytes[..4], [0xF3, 0x80, 0x66, 0x66]);
    assert_eq!(bytes[10..], [49, 0x59, 0, 0, 0xFF, 72, 0b1001_0000]);

    let refused = |error| Err(Error::Value(error));
    assert_eq!(chip.set(SECONDS, 60), refused(ValueError::OutOfRange));
    assert_eq!(chip.set(TRIM, -128), refused(ValueError::OutOfRange));
    assert_eq!(
        chip.set(BUCK, Millivolts(1210)),
        refused(ValueError::OffStep)
    );
    assert_eq!(Range::Fine.quantity().to_string(), "0.0625 g");
}

#[test]
fn a_reading_is_rounded_only_on_request_and_logged_as_the_map_says_it() {
    let twin = chip::Twin::new();
    let mut chip = chip::Driver::new(twin.bus());
    twin.drive(HUMIDITY, HUMIDITY.decode(0x8000).unwrap());
    twin.drive(VSHUNT, VSHUNT.min());
    let humidity = chip.get(HUMIDITY).unwrap();
    assert_eq!(humidity.to_string(), "~50.000762 %RH");
    assert_eq!(
        (humidity.round(1), humidity.round(1000)),
        (Ok(50), Ok(50_001))
    );
    assert_eq!(chip.get(VSHUNT).unwrap().round(10), Ok(-1638));
    chip.bus().write(0x48, &[0x0B, 0x5A]).unwrap();
    assert_eq!(
        chip.get(SECONDS),
        Err(Error::Value(ValueError::InvalidCode))
    );
    let log = twin.log().to_string();
    for text in ["= ~50.000762 %RH", "= -163.84 mV", "invalid code 90"] {
        assert!(log.contains(text), "{log}");
    }
}

#[test]
fn a_derived_value_takes_one_burst_and_the_scale_that_is_set() {
    let twin = chip::Twin::new();
    let mut chip = chip::Driver::new(twin.bus());
    chip.bus().write(0x48, &[0x30, 0xFE, 0x83, 0xFF]).unwrap();
    assert_eq!(chip.get_dig_h4(), Ok(-29));
    assert_eq!(chip.get_dig_h5().unwrap().to_string(), "-0.5 %RH");
    chip.set_dig_h4(0x145).unwrap();
    assert_eq!(twin.peek(chip::registers::H_LOW).bits(), 0x85);

    twin.drive(GYRO_XOUT, -328);
    chip.set(RANGE, Range::Fine).unwrap();
    assert_eq!(chip.get_gyro_x(), Ok(Exact::of(-10, 1).unwrap()));
}

#[test]
fn scenarios_drive_and_expect_in_the_datasheets_terms() {
    let map = regtwin_tests::maps::values();
    let run = |text: &str| {
        let played = regtwin_cosim::Player::model(&map).run(text).unwrap();
        played.passed.then_some(()).ok_or(played.to_string())
    };
    let text = "
        drive HUMIDITY ~50%RH
        read HUMIDITY == 0x80 0x00
        expect HUMIDITY > 50%RH
        drive PRESSURE 415148
        read PRESS_HIGH == 0x65 0x5A 0x00 0xC0
        write CONFIG 0xE1
        expect OVERSAMPLING == X16
        expect OVERSAMPLING != 4
        drive GYRO_X -2dps
        expect GYRO_XOUT == -131
        write CONFIG 0x00
        expect GYRO_X == -1dps
        write SECONDS 0x59
        expect SECONDS == 59";
    run(text).unwrap();
    let failure = run("drive GYRO_X 1dps\nexpect GYRO_X < 0.9dps").unwrap_err();
    assert!(
        failure.contains("GYRO_X is 131 (1 dps), expected < 0.9dps"),
        "{failure}"
    );
}
