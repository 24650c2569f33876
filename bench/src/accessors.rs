//! One driver workload, on the model and on embedded-hal-mock.

use std::hint::black_box;

use embedded_hal::i2c::I2c;
use embedded_hal_mock::eh1::i2c::{Mock, Transaction};
use regtwin::units::{Milliamps, Millivolts};

use crate::timed;
use chip::{ADDRESS, Driver, Twin, enums::ChgStat, fields};

pub mod chip {
    regtwin::device!("gd30ws8663");
}

pub const TRANSACTIONS_PER_ROUND: u64 = 9;

/// The settings repeat after this many rounds.
const PERIOD: u64 = 64;

/// The codes of ICC and VBAT_REG. A period ends on their power-on values.
fn codes(round: u64) -> (u8, u8) {
    let left = (PERIOD - 1 - round % PERIOD) as u8;
    ((15 + left) % 32, (40 + 3 * left) % 64)
}

/// Changes two settings and reads them back, polls the status and kicks the watchdog.
pub fn round<I: I2c>(driver: &mut Driver<I>, round: u64) {
    let (icc, vbat_reg) = black_box(codes(round));
    let current = Milliamps(8 + 8 * i32::from(icc));
    let voltage = Millivolts(3600 + 15 * i32::from(vbat_reg));
    driver.set(fields::ICC, current).unwrap();
    driver.set(fields::VBAT_REG, voltage).unwrap();
    assert_eq!(driver.get(fields::ICC).unwrap(), current);
    assert_eq!(driver.get(fields::VBAT_REG).unwrap(), voltage);
    assert_eq!(driver.get(fields::CHG_STAT).unwrap(), ChgStat::NotCharging);
    driver.kick_watchdog().unwrap();
}

fn expectations(round: u64) -> [Transaction; TRANSACTIONS_PER_ROUND as usize] {
    let read = |register, value| Transaction::write_read(ADDRESS, vec![register], vec![value]);
    let write = |register, value| Transaction::write(ADDRESS, vec![register, value]);
    let ((old_icc, old_vbat_reg), (icc, vbat_reg)) = (codes(round + PERIOD - 1), codes(round));
    [
        read(0x02, old_icc),
        write(0x02, icc),
        read(0x04, old_vbat_reg << 2 | 0b11),
        write(0x04, vbat_reg << 2 | 0b11),
        read(0x02, icc),
        read(0x04, vbat_reg << 2 | 0b11),
        read(0x08, 0),
        read(0x02, icc),
        write(0x02, 0x40 | icc),
    ]
}

/// Transactions in a CPU second.
pub fn on_model(rounds: u64) -> f64 {
    let twin = Twin::new();
    let mut driver = Driver::new(twin.bus());
    let ((), seconds) = timed(|| (0..rounds).for_each(|index| round(&mut driver, index)));
    assert_eq!(twin.bus().transactions(), rounds * TRANSACTIONS_PER_ROUND);
    assert_eq!(twin.findings(), []);
    (rounds * TRANSACTIONS_PER_ROUND) as f64 / seconds
}

/// The same, with the mock given `batch` rounds at a time from a list that is built beforehand.
pub fn on_mock(rounds: u64, batch: u64) -> f64 {
    assert!(PERIOD.is_multiple_of(batch) && rounds.is_multiple_of(batch));
    let list: Vec<_> = (0..PERIOD).flat_map(expectations).collect();
    let batches = list.chunks((batch * TRANSACTIONS_PER_ROUND) as usize);
    let mut driver = Driver::new(Mock::new(&[]));
    let ((), seconds) = timed(|| {
        for (first, expected) in (0..rounds).step_by(batch as usize).zip(batches.cycle()) {
            driver.bus().update_expectations(expected);
            (first..first + batch).for_each(|index| round(&mut driver, index));
        }
    });
    driver.bus().done();
    (rounds * TRANSACTIONS_PER_ROUND) as f64 / seconds
}
