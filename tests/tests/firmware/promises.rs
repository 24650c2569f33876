//! What docs/guides/drivers.md promises of modes, locks and busy times, against the model.

use embedded_hal::i2c::{ErrorKind, I2c, NoAcknowledgeSource};
use embedded_hal_mock::eh1::i2c::{Mock, Transaction};
use regtwin::accessor_test::assert_accessors;
use regtwin::model::block_on;
use regtwin::{BusyWait, Error};

use guards::{AsyncDriver, Chip, Driver, Twin, fields::*, registers as r};

mod guards {
    regtwin::device!("maps/guards.yaml");
}

mod lis3dh {
    regtwin::device!("lis3dh");
}

#[test]
fn every_accessor_works() {
    assert_accessors::<Chip>("maps/guards.yaml");
}

#[test]
fn a_getter_leaves_the_fifo_of_the_lis3dh_streaming() {
    use lis3dh::{enums::Fm, fields::*};
    let twin = lis3dh::Twin::new();
    let mut driver = lis3dh::Driver::new(twin.bus());
    assert_eq!(driver.get(STREAM_SAMPLE), Err(Error::WrongMode));
    driver.set(FIFO_EN, true).unwrap();
    driver.set(FM, Fm::Stream).unwrap();
    assert_eq!(driver.get_acceleration_x(), Err(Error::WrongMode));
    let condition = driver.unmet_condition().unwrap();
    assert!(condition.contains("FIFO_EN is 1"), "{condition}");
    assert_eq!((twin.get(FIFO_EN), twin.get(FM)), (true, Fm::Stream));
    assert!(driver.get(STREAM_SAMPLE).is_ok());
}

#[test]
fn a_locked_write_leaves_the_driver_as_it_was() {
    let twin = Twin::new();
    let mut driver = Driver::new(twin.bus());
    assert_eq!(driver.unmet_condition(), None);
    assert_eq!(driver.set(ADDR, 0x31), Err(Error::Locked));
    assert!(driver.unmet_condition().unwrap().contains("KEY is"));
    assert_eq!(driver.address(), 0x30);
    assert_eq!(driver.set(BOOST, true), Err(Error::Locked));
    driver.set(KEY, 0x5A).unwrap();
    driver.set(LED, true).unwrap();
    assert_eq!((twin.get(BOOST), twin.get(LED)), (false, true));
}

#[test]
fn a_run_may_open_its_own_lock_or_shut_it() {
    let twin = Twin::new();
    let mut driver = AsyncDriver::new(twin.bus());
    let mut run = |key, setup| {
        let values = (r::Key::from_bits(key), r::Setup::from_bits(setup));
        block_on(driver.write_run((r::KEY, r::SETUP), values))
    };
    assert_eq!(run(0x5A, 1), Ok(()));
    assert_eq!(run(0, 2), Err(Error::Locked));
    assert_eq!((twin.get(KEY), twin.get(BOOST)), (0x5A, true));
}

/// Whether a call can work is read from the model, and so is what it did.
#[test]
fn a_call_changes_its_field_or_fails_and_changes_nothing() {
    let twin = Twin::new();
    let mut driver = Driver::new(twin.bus());
    let state = || {
        let trim = [twin.get(CAL).into(), twin.get(GAIN), twin.get(FREE)];
        let rest = [
            twin.get(SAVED),
            twin.get(ACTIVE),
            twin.get(IDLE),
            twin.get(LIVE),
        ];
        [&[twin.get(KEY), twin.get(LED).into()][..], &trim, &rest].concat()
    };
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..2000 {
        twin.drive(WP, rng.bool());
        let (mut wanted, at, bit) = (state(), rng.usize(..9), rng.u8(..2));
        let locked = (twin.get(KEY) != 0x5A).then_some(Error::Locked);
        let needs_run = |code| (twin.get(ACTIVE) != code).then_some(Error::WrongMode);
        let value = if at == 0 { 0x5A * bit } else { bit };
        let (refusal, outcome) = match at {
            0 => (None, driver.set(KEY, value)),
            1 => (locked, driver.set(LED, bit == 1)),
            // A 1 goes through the alias, and so without a read that could show it to be there.
            2 => (
                locked.filter(|_| bit == 1 || wanted[at] != bit),
                driver.set(CAL, bit == 1),
            ),
            3 => (locked.filter(|_| wanted[at] != bit), driver.set(GAIN, bit)),
            4 => (None, driver.set(FREE, bit)),
            5 => (
                twin.get(WP).then_some(Error::Locked),
                driver.set(SAVED, bit),
            ),
            6 => (None, driver.set(ACTIVE, bit)),
            7 => (needs_run(0), driver.set(IDLE, bit)),
            _ => (needs_run(1), driver.set(LIVE, bit)),
        };
        assert_eq!(outcome.err(), refusal, "call {at} with {value}");
        if refusal.is_none() {
            wanted[at] = value;
        }
        assert_eq!(state(), wanted, "call {at} with {value}");
    }
}

fn slow_calls(twin: &Twin, bus: impl I2c) {
    let mut driver = Driver::new(bus);
    driver.set_limit(0x1234).unwrap();
    driver.set(LEVEL, 5).unwrap();
    assert_eq!(driver.get(BACK).unwrap(), 0x44);
    assert_eq!(driver.get(FRONT).unwrap(), 0x33);
    assert_eq!(
        [twin.get(HI), twin.get(LO), twin.get(LEVEL)],
        [0x12, 0x34, 5]
    );
    let third = r::MEMORY.at(2).unwrap();
    driver.write_run_bytes(third, b"3 pages").unwrap();
    let mut memory = [0; 10];
    driver.read_run_bytes(r::MEMORY, &mut memory).unwrap();
    assert_eq!(&memory, b"\xFF\xFF3 pages\xFF");
}

#[test]
fn with_a_delay_or_polls_calls_outlast_busy_times() {
    assert_eq!((Chip::BUSY_MICROS, Chip::PAGE_SIZE), (5000, 4));
    let twin = Twin::new();
    slow_calls(
        &twin,
        BusyWait::with_delay(twin.bus(), twin.clock(), Chip::BUSY_MICROS),
    );
    let twin = Twin::new();
    twin.bus().set_frequency(100_000);
    slow_calls(&twin, BusyWait::with_polls(twin.bus(), 60));

    let twin = Twin::new();
    let mut driver = AsyncDriver::new(BusyWait::with_delay(twin.bus(), twin.clock(), 5000));
    block_on(driver.set_limit(0x1234)).unwrap();
    assert_eq!((twin.get(HI), twin.get(LO)), (0x12, 0x34));
}

#[test]
fn polls_end_and_no_other_error_is_polled() {
    use NoAcknowledgeSource::{Address, Data, Unknown};
    let nack = |source| Transaction::write(1, vec![2]).with_error(ErrorKind::NoAcknowledge(source));
    let mut bus = BusyWait::with_polls(Mock::new(&[Address, Unknown, Address, Data].map(nack)), 2);
    for source in [Address, Data] {
        assert_eq!(bus.write(1, &[2]), Err(ErrorKind::NoAcknowledge(source)));
    }
    bus.release().0.done();
}
