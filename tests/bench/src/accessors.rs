//! Three driver workloads, on the model and on embedded-hal-mock.

use std::hint::black_box;

use embedded_hal::i2c::I2c;
use embedded_hal_mock::eh1::i2c::{Mock, Transaction};
use regtwin::model::{Modelled, Twin};
use regtwin::units::{Milliamps, Millivolts};

use crate::timed;

mod charger {
    regtwin::device!("gd30ws8663");
}

mod words {
    regtwin::device!("words.yaml");
}

mod motion {
    regtwin::device!("motion.yaml");
}

/// The settings repeat after this many rounds, and end on their power-on values.
const PERIOD: u64 = 64;

fn left(round: u64) -> u8 {
    (PERIOD - 1 - round % PERIOD) as u8
}

/// Rounds of driver calls, whose every read is checked.
trait Workload {
    type Chip: Modelled;
    fn round(bus: &mut impl I2c, round: u64);
    fn expectations(round: u64) -> Vec<Transaction>;
}

/// Changes two settings and reads them back, polls the status and kicks the watchdog.
struct Bytes;

/// The codes of ICC and VBAT_REG.
fn codes(round: u64) -> (u8, u8) {
    ((15 + left(round)) % 32, (40 + 3 * left(round)) % 64)
}

impl Workload for Bytes {
    type Chip = charger::Chip;

    fn round(bus: &mut impl I2c, round: u64) {
        use charger::{enums::ChgStat, fields};
        let mut driver = charger::Driver::new(bus);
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

    fn expectations(round: u64) -> Vec<Transaction> {
        use charger::ADDRESS;
        let read = |register, value| Transaction::write_read(ADDRESS, vec![register], vec![value]);
        let write = |register, value| Transaction::write(ADDRESS, vec![register, value]);
        let ((old_icc, old_vbat_reg), (icc, vbat_reg)) = (codes(round + PERIOD - 1), codes(round));
        vec![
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
}

/// Changes a field of a 16-bit register, reads it back, and reads a result.
struct Words;

impl Workload for Words {
    type Chip = words::Chip;

    fn round(bus: &mut impl I2c, round: u64) {
        use words::fields::{LIMIT, RESULT};
        let (mut driver, limit) = (words::Driver::new(bus), black_box(left(round)));
        driver.set(LIMIT, limit).unwrap();
        assert_eq!(driver.get(LIMIT).unwrap(), limit);
        assert_eq!(driver.get(RESULT).unwrap(), 0x3456);
    }

    fn expectations(round: u64) -> Vec<Transaction> {
        let read = |register, value| Transaction::write_read(words::ADDRESS, vec![register], value);
        vec![
            read(0, vec![0x12, left(round + PERIOD - 1)]),
            Transaction::write(words::ADDRESS, vec![0, 0x12, left(round)]),
            read(0, vec![0x12, left(round)]),
            read(1, vec![0x34, 0x56]),
        ]
    }
}

/// Reads three 16-bit axes in one burst.
struct Bursts;

impl Workload for Bursts {
    type Chip = motion::Chip;

    fn round(bus: &mut impl I2c, _: u64) {
        let mut axes = [0; 6];
        bus.write_read(motion::ADDRESS, &[black_box(0)], &mut axes)
            .unwrap();
        assert_eq!(axes, [1, 2, 3, 4, 5, 6]);
    }

    fn expectations(_: u64) -> Vec<Transaction> {
        vec![Transaction::write_read(
            motion::ADDRESS,
            vec![0],
            vec![1, 2, 3, 4, 5, 6],
        )]
    }
}

/// What `measure` finds for the rounds, for each transaction.
fn on_model<W: Workload>(rounds: u64, measure: impl FnOnce(&mut dyn FnMut()) -> f64) -> f64 {
    fn sendable<T: Send>(handle: T) -> T {
        handle
    }
    let twin = Twin::<W::Chip>::new();
    let mut bus = sendable(twin.bus());
    // The first transaction allocates the log, once.
    (0..PERIOD).for_each(|index| W::round(&mut bus, index));
    let cost = measure(&mut || (0..rounds).for_each(|index| W::round(&mut bus, index)));
    let each = W::expectations(0).len() as u64;
    assert_eq!(bus.transactions(), (PERIOD + rounds) * each);
    assert_eq!(twin.findings(), []);
    cost / (rounds * each) as f64
}

/// The same, with the mock given `batch` rounds at a time from a list that is built beforehand.
fn on_mock<W: Workload>(
    rounds: u64,
    batch: u64,
    measure: impl FnOnce(&mut dyn FnMut()) -> f64,
) -> f64 {
    assert!(PERIOD.is_multiple_of(batch) && rounds.is_multiple_of(batch));
    let (list, each) = (
        Vec::from_iter((0..PERIOD).flat_map(W::expectations)),
        W::expectations(0).len(),
    );
    let mut mock = Mock::new(&[]);
    let cost = measure(&mut || {
        let batches = list.chunks(batch as usize * each).cycle();
        for (first, expected) in (0..rounds).step_by(batch as usize).zip(batches) {
            mock.update_expectations(expected);
            (first..first + batch).for_each(|index| W::round(&mut mock, index));
        }
    });
    mock.done();
    cost / (rounds * each as u64) as f64
}

/// The cost of one transaction of a workload, on the mock if there is a `batch`.
pub fn cost(
    workload: &str,
    rounds: u64,
    batch: Option<u64>,
    measure: impl FnOnce(&mut dyn FnMut()) -> f64,
) -> f64 {
    fn of<W: Workload>(
        rounds: u64,
        batch: Option<u64>,
        measure: impl FnOnce(&mut dyn FnMut()) -> f64,
    ) -> f64 {
        match batch {
            Some(batch) => on_mock::<W>(rounds, batch, measure),
            None => on_model::<W>(rounds, measure),
        }
    }
    match workload {
        "bytes" => of::<Bytes>(rounds, batch, measure),
        "words" => of::<Words>(rounds, batch, measure),
        "bursts" => of::<Bursts>(rounds, batch, measure),
        _ => panic!("there is no workload {workload}"),
    }
}

/// The CPU seconds of some work.
pub fn seconds(work: &mut dyn FnMut()) -> f64 {
    timed(work).1
}
