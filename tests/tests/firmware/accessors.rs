//! The accessors against embedded-hal-mock, so that every byte is spelled out.

use embedded_hal::i2c::ErrorKind;
use embedded_hal_mock::eh1::i2c::{Mock, Transaction};
use regtwin::model::block_on;
use regtwin::units::{Milliamps, Millicelsius, Milliseconds, Millivolts, Seconds};
use regtwin::walk::assert_accessors;
use regtwin::{Error, ValueError};

use crate::charger::{self, enums::*, fields::*, registers::*};
use crate::sensor::{self, enums::Type, fields as s, registers as r};

fn read(address: u8, pointer: &[u8], answer: &[u8]) -> Transaction {
    Transaction::write_read(address, pointer.to_vec(), answer.to_vec())
}

fn write(address: u8, bytes: &[u8]) -> Transaction {
    Transaction::write(address, bytes.to_vec())
}

fn on_charger(traffic: &[Transaction], test: impl FnOnce(&mut charger::Driver<Mock>)) {
    let mut driver = charger::Driver::new(Mock::new(traffic));
    test(&mut driver);
    driver.release().done();
}

fn on_sensor(traffic: &[Transaction], test: impl FnOnce(&mut sensor::Driver<Mock>)) {
    let mut driver = sensor::Driver::new(Mock::new(traffic));
    test(&mut driver);
    driver.release().done();
}

#[test]
fn set_changes_one_field() {
    let traffic = [read(7, &[4], &[0b1010_0011]), write(7, &[4, 0b1100_1011])];
    on_charger(&traffic, |d| d.set(VBAT_REG, Millivolts(4350)).unwrap());
}

#[test]
fn a_value_that_does_not_fit_sends_nothing() {
    on_charger(&[], |d| {
        for too_far in [464, 520, 0, -8, i32::MAX, i32::MIN] {
            assert_eq!(
                d.set(ICC, Milliamps(too_far)),
                Err(ValueError::OutOfRange.into())
            );
        }
        assert_eq!(d.set(ICC, Milliamps(100)), Err(ValueError::OffStep.into()));
        assert_eq!(
            d.set(IDSG, Milliamps(200)),
            Err(ValueError::OutOfRange.into())
        );
        assert_eq!(d.set(ADDR, 9), Err(ValueError::OutOfRange.into()));
    });
}

#[test]
fn rounding_down_is_explicit_and_never_clamps() {
    assert_eq!(ICC.round_down(Milliamps(103)), Ok(Milliamps(96)));
    assert_eq!(ICC.round_down(Milliamps(456)), Ok(Milliamps(456)));
    assert_eq!(ICC.round_down(Milliamps(457)), Err(ValueError::OutOfRange));
    assert_eq!(ICC.round_down(Milliamps(7)), Err(ValueError::OutOfRange));
    assert_eq!(
        s::DEGREES.round_down(Millicelsius(-1)),
        Ok(Millicelsius(-125))
    );
}

#[test]
fn a_failed_change_writes_nothing() {
    on_charger(&[read(7, &[3], &[0x91])], |d| {
        let result = d.modify(REG03H, |r| {
            r.set_iterm(Milliamps(5))?;
            r.set_idsg(Milliamps(3400))?;
            Ok(())
        });
        assert_eq!(result, Err(Error::Value(ValueError::OutOfRange)));
    });
}

#[test]
fn an_invalid_code_is_an_error_and_survives_a_modify() {
    let traffic = [
        read(7, &[2], &[0x3F]),
        read(7, &[2], &[0x3F]),
        write(7, &[2, 0x7F]),
    ];
    on_charger(&traffic, |d| {
        assert_eq!(d.get(ICC), Err(ValueError::InvalidCode.into()));
        d.kick_watchdog().unwrap();
    });
    assert_eq!(
        r::Control::from_bits(3).type_(),
        Err(ValueError::InvalidCode)
    );
    assert_eq!(r::Control::from_bits(5).type_(), Ok(Type::Ms8));
}

#[test]
fn a_pulse_bit_that_reads_one_is_not_fired_again() {
    let traffic = [read(7, &[2], &[0xCF]), write(7, &[2, 0x1F])];
    on_charger(&traffic, |d| d.set(ICC, Milliamps(256)).unwrap());
}

#[test]
fn a_fault_that_modify_read_is_delivered_once() {
    let traffic = [
        read(7, &[9], &[0b0010_1010]),
        write(7, &[9, 0b1000_0000]),
        read(7, &[9], &[0b1000_0010]),
        read(7, &[9], &[0b1000_0010]),
    ];
    on_charger(&traffic, |d| {
        d.modify(REG09H, |r| r.set_en_shipping_dgl(EnShippingDgl::S4))
            .unwrap();
        assert_eq!(d.read(REG09H).unwrap().bits(), 0b1010_1010);
        assert_eq!(d.read(REG09H).unwrap().bits(), 0b1000_0010);
    });
}

#[test]
fn getting_one_fault_keeps_the_others() {
    let quiet = || read(7, &[9], &[0b0000_0010]);
    on_charger(
        &[read(7, &[9], &[0b0010_1010]), quiet(), quiet(), quiet()],
        |d| {
            assert_eq!(d.get(NTC_STATE), Ok(NtcState::Normal));
            assert_eq!(d.get(VBUS_FAULT), Ok(true));
            assert_eq!(d.get(VBUS_FAULT), Ok(false));
            assert_eq!(d.get(BAT_FAULT), Ok(true));
        },
    );
}

#[test]
fn a_bus_error_comes_back_typed_and_loses_nothing() {
    let traffic = [
        read(7, &[8], &[0x80]),
        write(7, &[8, 0x40]).with_error(ErrorKind::ArbitrationLoss),
        read(7, &[8], &[0]).with_error(ErrorKind::Bus),
        read(7, &[8], &[0]),
    ];
    on_charger(&traffic, |d| {
        assert_eq!(
            d.set(NO_IN_ILIM, true),
            Err(Error::Bus(ErrorKind::ArbitrationLoss))
        );
        assert_eq!(d.get(WATCHDOG_FAULT), Err(Error::Bus(ErrorKind::Bus)));
        assert_eq!(d.get(WATCHDOG_FAULT), Ok(true));
    });
}

#[test]
fn the_driver_follows_addr_only_when_the_write_succeeds() {
    let traffic = [
        write(7, &[0x0A, 0xA0]).with_error(ErrorKind::Bus),
        write(7, &[0x0A, 0xA0]),
        read(5, &[2], &[0x0F]),
        write(5, &[2, 0x8F]),
    ];
    on_charger(&traffic, |d| {
        d.write(REG0AH, Reg0ah::from_bits(0xA0)).unwrap_err();
        d.write(REG0AH, Reg0ah::from_bits(0xA0)).unwrap();
        d.fire(REG_RST).unwrap();
        assert_eq!(d.address(), 5);
    });
}

#[test]
fn the_async_driver_sends_the_same_bytes() {
    let traffic = [
        read(7, &[2], &[0x0F]),
        write(7, &[2, 0x4F]),
        read(7, &[8], &[0x12]),
    ];
    let mut driver = charger::AsyncDriver::new(Mock::new(&traffic));
    block_on(driver.kick_watchdog()).unwrap();
    assert_eq!(block_on(driver.get(CHG_STAT)), Ok(ChgStat::Charge));
    driver.release().done();
}

#[test]
fn enums_carry_their_quantities() {
    assert_eq!(ChgTmr::H5.quantity(), Seconds(18_000));
    assert_eq!(Watchdog::Off.quantity(), None);
    assert_eq!(Watchdog::try_from(Seconds(80)), Ok(Watchdog::S80));
    assert_eq!(Watchdog::try_from(Seconds(60)), Err(ValueError::OffStep));
    assert_eq!(Type::try_from(Milliseconds(9)), Err(ValueError::OutOfRange));
}

#[test]
fn writing_back_a_read_value_clears_no_flag() {
    let flags = || read(0x48, &[0, 2], &[0b1100_0001]);
    let traffic = [
        flags(),
        write(0x48, &[0, 2, 0b0010_0001]),
        flags(),
        write(0x48, &[0, 2, 0b1010_0001]),
        flags(),
        write(0x48, &[0, 2, 0b0000_0001]),
    ];
    on_sensor(&traffic, |d| {
        let value = d.read(r::FLAGS).unwrap();
        d.write(r::FLAGS, value).unwrap();
        d.clear(s::READY).unwrap();
        d.modify(r::FLAGS, |flags| flags.clear_alarm()).unwrap();
    });
}

#[test]
fn write_only_fields_and_the_address_follow_a_reset() {
    let traffic = [
        write(0x48, &[0, 3, 0x95]),
        write(0x48, &[0, 3, 0x91]),
        read(0x48, &[0, 1], &[0]),
        write(0x48, &[0, 1, 0b0011_1000]),
        read(0x4E, &[0, 1], &[0b0011_1000]),
        write(0x4E, &[0, 1, 0b1011_1000]),
        write(0x48, &[0, 3, 0x32]),
    ];
    on_sensor(&traffic, |d| {
        d.set(s::HIGH, 9).unwrap();
        d.set(s::LOW, 1).unwrap();
        d.set(s::SLOT, 3).unwrap();
        d.fire(s::RESET).unwrap();
        d.set(s::LOW, 2).unwrap();
    });
}

#[test]
fn wide_registers_keep_their_byte_order_and_sign() {
    let traffic = [
        read(0x48, &[0, 4], &[0xE7, 0x00]),
        read(0x48, &[0, 5], &[0x00, 0x00, 0x80]),
        read(0x48, &[0, 5], &[0, 0, 0]),
        write(0x48, &[0, 5, 0xE0, 0xFF, 0xFF]),
        write(0x48, &[0, 6, 0xFE, 0x02, 0x03, 0x04]),
    ];
    on_sensor(&traffic, |d| {
        assert_eq!(d.get(s::DEGREES), Ok(Millicelsius(-50_000)));
        assert_eq!(d.get(s::BIAS), Ok(-524_288));
        assert_eq!(d.set(s::BIAS, 524_288), Err(ValueError::OutOfRange.into()));
        d.set(s::BIAS, -2).unwrap();
        let mut count = r::Count::default();
        count.set_ticks(0xFE02_0304);
        d.write(r::COUNT, count).unwrap();
    });
}

#[test]
fn array_indexes_are_checked() {
    assert_eq!(r::BUFFER.at(8).unwrap_err(), ValueError::NoSuchElement);
    assert_eq!(s::DATA.at(0x1_0001).unwrap_err(), ValueError::NoSuchElement);
    on_sensor(&[read(0x48, &[0x01, 0x13], &[42])], |d| {
        assert_eq!(d.get(s::DATA.at(7).unwrap()), Ok(42));
    });
}

#[test]
fn debug_output_names_fields() {
    let text = format!("{:?}", Reg04h::default());
    assert_eq!(
        text,
        "Reg04h { bits: 0xA3, vbat_reg: Millivolts(4200), vbat_pre: Mv3000, vrech: Mv200 }"
    );
}

#[test]
fn set_keeps_the_settings_of_a_two_byte_register_in_either_order() {
    mod words {
        regtwin::device!("maps/words.yaml");
    }
    // The pulse, the flag and the unnamed bit 2 read as 1, and must go back as 0.
    let mut driver = words::Driver::new(Mock::new(&[
        read(0x20, &[1], &[0xDF, 0xFE]),
        write(0x20, &[1, 0x53, 0x42]),
        read(0x20, &[2], &[0xFE, 0xDF]),
        write(0x20, &[2, 0x42, 0x53]),
    ]));
    driver.set(words::fields::B_MID, 0x34).unwrap();
    driver.set(words::fields::L_MID, 0x34).unwrap();
    driver.release().done();
}

mod faults {
    regtwin::device!("maps/faults.yaml");
}

fn on_faults(traffic: &[Transaction], test: impl FnOnce(&mut faults::Driver<Mock>)) {
    let mut driver = faults::Driver::new(Mock::new(traffic));
    test(&mut driver);
    driver.release().done();
}

#[test]
fn modify_shows_what_the_chip_holds_but_clear_and_fire_need_no_read() {
    use faults::{fields::*, registers};
    let traffic = [
        read(0x48, &[0], &[0x82]),
        write(0x48, &[0, 0x02]),
        write(0x48, &[0, 0x01]),
        read(0x48, &[2], &[0x80]),
        write(0x48, &[2, 0x01]),
        write(0x48, &[2, 0x01]),
    ];
    on_faults(&traffic, |d| {
        d.modify(registers::IRQ, |r| {
            assert_eq!((r.busy(), r.ovf(), r.rdy()), (true, true, false));
            r.clear_ovf();
        })
        .unwrap();
        d.clear(RDY).unwrap();
        d.modify(registers::COMMAND, |r| r.set_go(r.idle()))
            .unwrap();
        d.fire(GO).unwrap();
    });
}

#[test]
fn a_kept_code_is_never_mixed_with_another() {
    use faults::{enums::Cause, fields::*, registers::FAULT};
    let sent = [0x10, 0x20, 0, 0, 0x50, 0xA8, 0x90, 0, 0].map(|byte| read(0x48, &[1], &[byte]));
    on_faults(&sent, |d| {
        d.get(NTC).unwrap();
        for cause in [Cause::Input, Cause::Thermal, Cause::None] {
            assert_eq!(d.get(CAUSE), Ok(cause));
        }
        // Of two codes that nobody asked for, the first stays. Flags add up.
        d.get(NTC).unwrap();
        d.get(NTC).unwrap();
        for bits in [0x58, 0x80, 0] {
            assert_eq!(d.read(FAULT).unwrap().bits(), bits);
        }
    });
}

#[test]
fn the_imports_of_the_manual_suit_any_names() {
    use faults::{Driver, enums, fields::*, registers};
    fn start(chip: &mut Driver<Mock>) -> Result<Option<enums::Option>, Error<ErrorKind>> {
        chip.set(THRESHOLD, 5)?;
        chip.write(registers::THRESHOLD, registers::Threshold::from_bits(6))?;
        Ok(Some(chip.read(registers::RESULT)?.option()))
    }
    let traffic = [
        read(0x48, &[4], &[0]),
        write(0x48, &[4, 5]),
        write(0x48, &[4, 6]),
        read(0x48, &[3], &[1]),
    ];
    on_faults(&traffic, |d| {
        assert_eq!(start(d), Ok(Some(enums::Option::Some)));
    });
}

#[test]
fn the_macro_works_in_a_function() {
    regtwin::device!("maps/faults.yaml");
    let twin = Twin::new();
    Driver::new(twin.bus()).set(fields::THRESHOLD, 9).unwrap();
    assert_eq!((ADDRESS, twin.get(fields::THRESHOLD)), (0x48, 9));
}

#[test]
fn every_accessor_agrees_with_its_map() {
    assert_accessors::<charger::Chip>("gd30ws8663");
    assert_accessors::<sensor::Chip>("maps/sensor.yaml");
    assert_accessors::<faults::Chip>("maps/faults.yaml");
}

#[test]
#[should_panic(expected = "generate it again")]
fn a_driver_of_another_map_does_not() {
    assert_accessors::<faults::Chip>("maps/sensor.yaml");
}
