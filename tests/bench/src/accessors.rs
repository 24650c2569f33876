//! Driver workloads, on twins and on embedded-hal-mock.

use std::hint::black_box;
use std::time::Duration;

use embedded_hal::i2c::I2c;
use embedded_hal_mock::eh1::i2c::{Mock, Transaction};
use regtwin::model::{Bus, Finding, Modelled, Twin};
use regtwin::units::{Milliamps, Millivolts};
use regtwin_peripherals::{ina219, mcp23017};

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

/// The bus of a twin, and a function that gives the twin's findings.
type Connection = (Bus, Box<dyn Fn() -> Vec<Finding>>);

fn connect<C: Modelled>(twin: Twin<C>) -> Connection {
    (twin.bus(), Box::new(move || twin.findings()))
}

/// Rounds of driver calls, whose every read is checked.
trait Workload {
    fn twin() -> Connection;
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
    fn twin() -> Connection {
        connect(Twin::<charger::Chip>::new())
    }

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
    fn twin() -> Connection {
        connect(Twin::<words::Chip>::new())
    }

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
    fn twin() -> Connection {
        connect(Twin::<motion::Chip>::new())
    }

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

/// The work of [`Bytes`] on the whole charger, whose analogue side follows each new setting.
struct Charger;

impl Workload for Charger {
    fn twin() -> Connection {
        let twin = gd30ws8663::Twin::new();
        (twin.bus(), Box::new(move || twin.findings()))
    }

    fn round(bus: &mut impl I2c, round: u64) {
        Bytes::round(bus, round);
    }

    fn expectations(round: u64) -> Vec<Transaction> {
        Bytes::expectations(round)
    }
}

fn read(bus: &mut impl I2c, address: u8, register: u8, expected: &[u8]) {
    let reply = &mut [0; 2][..expected.len()];
    bus.write_read(address, &[black_box(register)], reply)
        .unwrap();
    assert_eq!(reply, expected);
}

/// Changes the outputs of an MCP23017, reads them back, and reads the directions of port B. Which
/// register an address reaches depends on IOCON.BANK.
struct Banked;

impl Workload for Banked {
    fn twin() -> Connection {
        connect(mcp23017::Twin::new())
    }

    fn round(bus: &mut impl I2c, round: u64) {
        use mcp23017::ADDRESS;
        read(bus, ADDRESS, 0x14, &[left(round + PERIOD - 1)]);
        bus.write(ADDRESS, &[0x14, black_box(left(round))]).unwrap();
        read(bus, ADDRESS, 0x14, &[left(round)]);
        read(bus, ADDRESS, 0x01, &[0xFF]);
    }

    fn expectations(round: u64) -> Vec<Transaction> {
        use mcp23017::ADDRESS;
        let read = |register, value| Transaction::write_read(ADDRESS, vec![register], vec![value]);
        vec![
            read(0x14, left(round + PERIOD - 1)),
            Transaction::write(ADDRESS, vec![0x14, left(round)]),
            read(0x14, left(round)),
            read(0x01, 0xFF),
        ]
    }
}

/// Changes the calibration of an INA219 with its behaviour, reads it back, and reads the shunt
/// voltage: 10 mV, which is 1,000 steps of 10 µV.
struct WithBehaviour;

impl Workload for WithBehaviour {
    fn twin() -> Connection {
        let twin = ina219::Twin::new().with(ina219::behaviour());
        twin.set_input("vshunt", 0.01);
        twin.advance(Duration::from_millis(2));
        connect(twin)
    }

    fn round(bus: &mut impl I2c, round: u64) {
        use ina219::ADDRESS;
        read(bus, ADDRESS, 5, &[left(round + PERIOD - 1), 0]);
        bus.write(ADDRESS, &[5, black_box(left(round)), 0]).unwrap();
        read(bus, ADDRESS, 5, &[left(round), 0]);
        read(bus, ADDRESS, 1, &1000u16.to_be_bytes());
    }

    fn expectations(round: u64) -> Vec<Transaction> {
        use ina219::ADDRESS;
        let read = |register, value| Transaction::write_read(ADDRESS, vec![register], value);
        vec![
            read(5, vec![left(round + PERIOD - 1), 0]),
            Transaction::write(ADDRESS, vec![5, left(round), 0]),
            read(5, vec![left(round), 0]),
            read(1, 1000u16.to_be_bytes().into()),
        ]
    }
}

/// What `measure` finds for the rounds, for each transaction.
fn on_model<W: Workload>(rounds: u64, measure: impl FnOnce(&mut dyn FnMut()) -> f64) -> f64 {
    fn sendable<T: Send>(handle: T) -> T {
        handle
    }
    let (bus, findings) = W::twin();
    let mut bus = sendable(bus);
    // The first transaction allocates the log, once.
    (0..PERIOD).for_each(|index| W::round(&mut bus, index));
    let cost = measure(&mut || (0..rounds).for_each(|index| W::round(&mut bus, index)));
    let each = W::expectations(0).len() as u64;
    assert_eq!(bus.transactions(), (PERIOD + rounds) * each);
    assert_eq!(findings(), []);
    cost / (rounds * each) as f64
}

/// What `measure` finds for each transaction on the mock, which is given `batch` rounds at a time from a list that is built beforehand.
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
        "charger" => of::<Charger>(rounds, batch, measure),
        "banked" => of::<Banked>(rounds, batch, measure),
        "behaviour" => of::<WithBehaviour>(rounds, batch, measure),
        _ => panic!("there is no workload {workload}"),
    }
}

/// The CPU seconds of some work.
pub fn seconds(work: &mut dyn FnMut()) -> f64 {
    timed(work).1
}
