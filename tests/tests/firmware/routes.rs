//! The driver on the keys of docs/reference/addressing.md, against embedded-hal-mock.

use embedded_hal::i2c::{ErrorKind, NoAcknowledgeSource};
use embedded_hal_mock::eh1::i2c::{Mock, Transaction};
use regtwin::model::block_on;
use regtwin::{Error, ValueError};

macro_rules! chips {
    ($($name:ident $path:literal)*) => {$(
        mod $name {
            regtwin::device!($path);

            /// Runs calls that must make exactly this traffic.
            pub fn on(traffic: &[super::Transaction], test: impl FnOnce(&mut Driver<super::Mock>)) {
                let mut driver = Driver::new(super::Mock::new(traffic));
                test(&mut driver);
                driver.release().done();
            }
        }
    )*};
}

chips! {
    banks "addressing/banks.yaml"
    behind "maps/behind_write_only.yaml"
    bursts "addressing/bursts.yaml"
    bytes "addressing/bytes.yaml"
    commands "addressing/commands.yaml"
    fifo_ahead "maps/fifo_ahead.yaml"
    fifos "addressing/fifos.yaml"
    groups "addressing/groups.yaml"
    no_pointer "addressing/no_pointer.yaml"
    over_fifo "maps/over_fifo.yaml"
    pec "addressing/pec.yaml"
    steps "maps/steps.yaml"
}

fn read(pointer: &[u8], answer: &[u8]) -> Transaction {
    Transaction::write_read(0x2A, pointer.to_vec(), answer.to_vec())
}

fn bare_read(answer: &[u8]) -> Transaction {
    Transaction::read(0x2A, answer.to_vec())
}

fn write(bytes: &[u8]) -> Transaction {
    Transaction::write(0x2A, bytes.to_vec())
}

#[test]
fn a_bank_is_selected_unless_it_is_in_force() {
    use banks::registers::*;
    let traffic: [&[_]; 2] = [
        &[read(&[0], &[0]), write(&[0, 1]), read(&[1], &[0x20])],
        &[read(&[0], &[1]), read(&[1], &[0x21])],
    ];
    banks::on(&traffic.concat(), |d| {
        assert_eq!(d.read(SECOND).unwrap().bits(), 0x20);
        assert_eq!(d.read(SECOND).unwrap().bits(), 0x21);
    });
}

#[test]
fn each_code_of_a_name_is_in_its_bank() {
    for mode in 0..8 {
        let mut traffic = vec![read(&[0], &[mode])];
        traffic.extend((!(1..=5).contains(&mode)).then(|| write(&[0, 1])));
        traffic.push(read(&[1], &[0x20]));
        groups::on(&traffic, |d| {
            assert_eq!(d.read(groups::registers::BUSY).unwrap().bits(), 0x20);
        });
    }
}

#[test]
fn an_alias_gets_no_1_for_a_flag() {
    groups::on(&[write(&[5, 0x03]), write(&[6, 0x03])], |d| {
        d.set(groups::fields::LEVEL, 3).unwrap();
        d.set(groups::fields::LEVEL, 0).unwrap();
    });
}

#[test]
fn set_and_clear_aliases_need_no_read() {
    use banks::fields::LATCH;
    let traffic = [
        write(&[4, 0xFF]),
        write(&[5, 0xFF]),
        read(&[3], &[0]),
        write(&[3, 0x0F]),
    ];
    banks::on(&traffic, |d| {
        for value in [0xFF, 0, 0x0F] {
            d.set(LATCH, value).unwrap();
        }
    });
}

#[test]
fn a_run_follows_the_pointer_bit_the_pairs_and_the_wrap() {
    use bursts::registers::*;
    let values = (A::from_bits(1), B::from_bits(2));
    let [pairs_off, pairs_on] = [0, 1].map(|control| read(&[2], &[control]));
    let traffic = [
        read(&[0x80], &[1, 2]),
        pairs_off,
        write(&[0x80, 1, 2]),
        pairs_on,
        write(&[1, 2, 0, 1]),
        read(&[6], &[7, 8]),
    ];
    bursts::on(&traffic, |d| {
        assert_eq!(d.read_run((A, B)), Ok(values));
        d.write_run((A, B), values).unwrap();
        d.write_run((B, A), (values.1, values.0)).unwrap();
        let (last, first) = d.read_run((RING.at(2).unwrap(), RING)).unwrap();
        assert_eq!((last.bits(), first.bits()), (7, 8));
        assert_eq!(d.read_run((B, A)), Err(Error::NoBurst));
        assert_eq!(d.read_run((A, CONTROL)), Err(Error::NoBurst));
        let beyond = d.read_run_bytes(RING, &mut [0; 4]);
        assert_eq!(beyond, Err(ValueError::NoSuchElement.into()));
    });
}

#[test]
fn wide_registers_and_runs_over_byte_addresses() {
    use bytes::{fields::HIGH, registers::*};
    let traffic = [
        read(&[14], &[1, 2, 3, 4, 5, 6]),
        write(&[14, 1, 2, 3, 0xEF, 0xCD, 0xAB]),
        read(&[0], &[0x12, 0x34, 0x56, 0x78, 0xBC, 0x9A]),
        write(&[22, b'h', b'i']),
    ];
    bytes::on(&traffic, |d| {
        d.set(HIGH, 0xAB_CDEF).unwrap();
        let (a, b, c) = d.read_run((WHOLE, TORN, FROZEN)).unwrap();
        assert_eq!([a.bits(), b.bits(), c.bits()], [0x1234, 0x5678, 0x9ABC]);
        d.write_run_bytes(NAME.at(2).unwrap(), b"hi").unwrap();
    });
}

#[test]
fn a_wide_register_gets_the_pointer_bit_or_goes_byte_by_byte() {
    use steps::registers::*;
    let pass = |high, low| [read(&[0x10], &[high]), read(&[0x11], &[low])];
    let traffic: [&[_]; 6] = [
        &[read(&[0x80], &[0x34, 0x12])],
        // The count goes from 0x01FF to 0x0200 between the first two reads.
        &[pass(1, 0), pass(2, 0), pass(2, 0)].concat(),
        &[1, 2, 3, 4, 5].map(|low| pass(0, low)).concat(),
        &[write(&[0x12, 0xAB]), write(&[0x13, 0xCD])],
        &[write(&[0x1E, 1, 2])],
        // A page ends at 0x1F.
        &[write(&[0x1E, 1, 2]), write(&[0x20, 3])],
    ];
    steps::on(&traffic.concat(), |d| {
        assert_eq!(d.read(AXIS).unwrap().bits(), 0x1234);
        assert_eq!(d.read(COUNT).unwrap().bits(), 0x0200);
        assert_eq!(d.read(COUNT), Err(Error::Unsettled));
        d.write(LIMIT, Limit::from_bits(0xABCD)).unwrap();
        assert_eq!(d.write(ATOMIC, Atomic::from_bits(1)), Err(Error::NoRoute));
        let memory = MEMORY.at(2).unwrap();
        d.write_run_bytes(memory, &[1, 2]).unwrap();
        d.write_run_bytes(memory, &[1, 2, 3]).unwrap();
    });
}

#[test]
fn a_register_that_moves_itself_is_followed() {
    use steps::{fields::*, registers::*};
    let traffic = [
        read(&[0x30], &[0]),
        write(&[0x30, 1]),
        read(&[0x31], &[1]),
        write(&[0x3F, 0x12]),
        read(&[0x31], &[1]),
        write(&[0x3F, 0xB6]),
        read(&[0x30], &[0]),
        read(&[0x31], &[1]),
    ];
    steps::on(&traffic, |d| {
        d.set(MOVED, true).unwrap();
        d.read(LAYOUT).unwrap();
        for key in [0x12, 0xB6] {
            d.set(steps::fields::RESET, key).unwrap();
            d.read(LAYOUT).unwrap();
        }
        d.assume_written(LAYOUT, Layout::from_bits(1));
        d.read(LAYOUT).unwrap();
    });
}

/// Sensirion's datasheets give 0x92 as the CRC of 0xBEEF.
#[test]
fn a_result_is_read_after_its_command_and_checked() {
    use commands::{fields, registers::*};
    let (result, busy) = (
        [0xBE, 0xEF, 0x92, 0, 0, 0x81],
        ErrorKind::NoAcknowledge(NoAcknowledgeSource::Address),
    );
    let traffic = [
        write(&[0x24, 0x00]),
        bare_read(&[0; 6]).with_error(busy),
        bare_read(&result),
        write(&[0x61, 0x00, 0xBE, 0xEF, 0x92]),
        read(&[0x61, 0x00], &[0xBE, 0xEE, 0x92]),
    ];
    commands::on(&traffic, |d| {
        assert_eq!(d.read(RESULT), Err(Error::NoRoute));
        d.fire(fields::MEASURE).unwrap();
        assert_eq!(d.read(RESULT), Err(Error::Bus(busy)));
        assert_eq!(d.read(RESULT).unwrap().bits(), 0xBEEF_0000);
        assert_eq!(d.read(RESULT), Err(Error::NoRoute));
        d.set(fields::MEASURE, false).unwrap();
        d.write(LIMIT, Limit::from_bits(0xBEEF)).unwrap();
        assert_eq!(d.read(LIMIT), Err(Error::CheckByte));
    });
}

/// The bytes of addressing/pec.i2c.
#[test]
fn the_pec_covers_the_address_in_use() {
    use pec::{fields, registers::*};
    let object = |address| Transaction::write_read(address, vec![0x07], vec![0xD2, 0x3A, 0x30]);
    let traffic = [
        object(0x5A),
        Transaction::write(0x5A, vec![0x22, 0x07, 0xC8, 0x48]),
        Transaction::write(0x5A, vec![0xFF, 0xE8]),
        object(0x5B),
    ];
    pec::on(&traffic, |d| {
        assert_eq!(d.read(OBJECT).unwrap().bits(), 0x3AD2);
        d.write(SETTING, Setting::from_bits(0xC807)).unwrap();
        d.fire(fields::SLEEP).unwrap();
        d.set_address(0x5B);
        assert_eq!(d.read(OBJECT), Err(Error::CheckByte));
    });
}

#[test]
fn fifos_and_blocks_move_many_entries_at_once() {
    use fifos::{fields, registers::*};
    let traffic = [
        read(&[1], &[1, 2, 3, 4, 5, 6]),
        write(&[2, 7]),
        write(&[2, 8, 9]),
        read(&[3], &[1, 2, 3, 0x44]),
        read(&[3], &[1, 2]),
        write(&[3, 1, 9]),
    ];
    fifos::on(&traffic, |d| {
        let mut samples = [Samples::default(); 3];
        d.read_runs(SAMPLES, &mut samples).unwrap();
        assert_eq!(samples.map(Samples::bits), [0x0102, 0x0304, 0x0506]);
        d.set(fields::LOOP, 7).unwrap();
        d.write_run_bytes(LOOP, &[8, 9]).unwrap();
        let [a, b, c] = [0, 1, 2].map(|index| SERIAL.at(index).unwrap());
        assert_eq!(d.read_run((a, b, c, AFTER)).unwrap().2.bits(), 3);
        d.write(b, Serial::from_bits(9)).unwrap();
        assert_eq!(d.write_run_bytes(LOOP, &[0; 300]), Err(Error::TooLong));
    });
}

#[test]
fn without_a_pointer_every_transfer_begins_at_the_first_register() {
    use no_pointer::{fields::*, registers as r};
    let traffic = [
        write(&[0x5A]),
        bare_read(&[0x5A, 1]),
        bare_read(&[0x5A]),
        write(&[0x5A]),
    ];
    no_pointer::on(&traffic, |d| {
        d.write(r::PORT, r::Port::from_bits(0x5A)).unwrap();
        assert_eq!(d.get(FAULT), Ok(true));
        d.kick_watchdog().unwrap();
    });
}

#[test]
fn the_async_driver_takes_the_same_routes() {
    use banks::registers::*;
    let traffic = [read(&[0], &[0]), write(&[0, 1]), read(&[1], &[0x20, 3])];
    let mut driver = banks::AsyncDriver::new(Mock::new(&traffic));
    let (second, levels) = block_on(driver.read_run((SECOND, LEVELS))).unwrap();
    assert_eq!((second.bits(), levels.bits()), (0x20, 3));
    driver.release().done();
}

#[test]
fn a_twin_tells_registers_at_one_address_apart() {
    use banks::fields::{FIRST, SECOND};
    let twin = banks::Twin::new();
    banks::Driver::new(twin.bus()).set(SECOND, 0x77).unwrap();
    assert_eq!((twin.get(FIRST), twin.get(SECOND)), (0x10, 0x77));
}

#[test]
fn the_pointer_moves_on_from_a_register_that_hides_a_fifo() {
    use over_fifo::registers::*;
    let page = |page| read(&[0], &[page]);
    let traffic = [
        page(1),
        page(1),
        write(&[2, 5, 6]),
        page(0),
        write(&[2, 5, 6]),
    ];
    over_fifo::on(&traffic, |d| {
        assert_eq!(d.write_run_bytes(Y, &[5, 6]), Err(Error::NoBurst));
        d.write_run((Y, Z), (Y::from_bits(5), Z::from_bits(6)))
            .unwrap();
        d.write_run_bytes(DATA, &[5, 6]).unwrap();
    });
}

#[test]
#[expect(deprecated)]
fn a_fifo_is_not_read_if_the_chip_would_lose_an_entry() {
    use fifo_ahead::registers::DATA;
    fifo_ahead::on(&[], |d| {
        assert_eq!(d.read(DATA), Err(Error::NoRoute));
        assert_eq!(d.read_run_bytes(DATA, &mut [0; 2]), Err(Error::NoRoute));
    });
}

#[test]
fn the_watchdog_is_fed_through_a_register_that_can_be_reached() {
    behind::on(&[bare_read(&[0])], |d| d.kick_watchdog().unwrap());
}
