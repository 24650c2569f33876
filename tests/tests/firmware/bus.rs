//! The virtual bus against embedded-hal's contract, its faults, and its clock.

use std::cell::RefCell;
use std::pin::pin;
use std::rc::Rc;
use std::task::Poll;
use std::time::Duration;

use embedded_hal::i2c::{Error, ErrorKind, I2c, NoAcknowledgeSource, Operation};
use embedded_hal_async::delay::DelayNs;
use regtwin::model::{Bus, BusError, Clock, Device, Fault, Point, block_on};
use regtwin::units::Milliamps;

use crate::{charger, charger::fields::ICC, sensor};

/// Writes down what it sees, in the contract's notation. It NACKs the byte 0xBB.
#[derive(Default)]
struct Spy(Vec<String>);

impl Device for Spy {
    fn advance_to(&mut self, _: u64) {}

    fn start(&mut self, address: u8, read: bool) -> bool {
        self.0
            .push(format!("ST {address}{}", if read { "R" } else { "W" }));
        address == 9
    }

    fn write(&mut self, byte: u8) -> bool {
        self.0.push(byte.to_string());
        byte != 0xBB
    }

    fn read(&mut self) -> u8 {
        self.0.push("in".into());
        0
    }

    fn stop(&mut self) {
        self.0.push("SP".into());
    }
}

/// What a spy sees, alone on the bus and with company, which take different paths.
fn seen(address: u8, operations: &mut [Operation<'_>]) -> (String, Result<(), ErrorKind>) {
    let [alone, shared] = [false, true].map(|company| {
        let (mut bus, spy) = (Bus::new(), Rc::new(RefCell::new(Spy::default())));
        bus.attach(spy.clone());
        let _other = company.then(|| sensor::Twin::on(&bus));
        let result = bus.transaction(address, operations).map_err(|e| e.kind());
        (spy.borrow().0.join(" "), result)
    });
    assert_eq!(alone, shared);
    alone
}

#[test]
fn adjacent_operations_of_one_direction_share_a_transfer() {
    let (mut a, mut b) = ([0], [0]);
    let operations = &mut [
        Operation::Write(&[1]),
        Operation::Write(&[]),
        Operation::Write(&[2]),
        Operation::Read(&mut a),
        Operation::Read(&mut b),
        Operation::Write(&[3]),
    ];
    assert_eq!(
        seen(9, operations),
        ("ST 9W 1 2 ST 9R in in ST 9W 3 SP".into(), Ok(()))
    );
    assert_eq!(
        seen(9, &mut [Operation::Write(&[])]),
        ("ST 9W SP".into(), Ok(()))
    );
}

#[test]
fn a_nack_ends_the_transaction_with_a_stop_and_names_its_source() {
    let nack = |source| Err(ErrorKind::NoAcknowledge(source));
    let operations = &mut [Operation::Write(&[0xBB, 1])];
    assert_eq!(
        seen(9, operations),
        ("ST 9W 187 SP".into(), nack(NoAcknowledgeSource::Data))
    );
    assert_eq!(
        seen(8, operations),
        ("ST 8W SP".into(), nack(NoAcknowledgeSource::Address))
    );
    assert_eq!(
        seen(0x89, operations),
        (String::new(), Err(ErrorKind::Other))
    );
}

#[test]
fn devices_share_a_bus_and_collide_as_wired_and() {
    let bus = Bus::new();
    let (first, second) = (charger::Twin::on(&bus), sensor::Twin::on(&bus));
    charger::Driver::new(first.bus())
        .set(ICC, Milliamps(200))
        .unwrap();
    assert_eq!(
        sensor::Driver::new(second.bus()).get(sensor::fields::PART),
        Ok(0xA5)
    );
    let _third = charger::Twin::on(&bus);
    // 0b01_1000 and the power-on 0b00_1111 meet as 0b00_1000.
    assert_eq!(charger::Driver::new(bus).get(ICC), Ok(Milliamps(72)));
}

#[test]
fn a_fault_strikes_where_it_is_planned() {
    let cases = [
        (Fault::Nack, 0, Err(BusError::AddressNack), 128),
        (Fault::Nack, 2, Err(BusError::DataNack), 128),
        (
            Fault::ArbitrationLoss,
            1,
            Err(BusError::ArbitrationLoss),
            128,
        ),
        (Fault::BusError, 2, Err(BusError::Bus), 128),
        (Fault::FlipBit(0), 2, Ok(()), 248),
        (Fault::FlipBit(1), 0, Err(BusError::AddressNack), 128),
        (Fault::DeviceGone, 2, Err(BusError::DataNack), 128),
    ];
    for (fault, byte, result, current) in cases {
        let twin = charger::Twin::new();
        let mut bus = twin.bus();
        bus.write(7, &[0]).unwrap();
        bus.inject(fault, Point::transaction(1).byte(byte));
        bus.write(7, &[1]).unwrap();
        assert_eq!(bus.write(7, &[2, 0x1F]), result, "{fault}");
        assert_eq!(
            (twin.get(ICC), bus.faults_struck()),
            (Milliamps(current), 1),
            "{fault}"
        );
        assert!(twin.log().contains(&fault.to_string()));
        assert_eq!(bus.write(7, &[2]).is_ok(), fault != Fault::DeviceGone);
        bus.reconnect();
        bus.write(7, &[2]).unwrap();
    }
}

#[test]
fn a_device_that_goes_during_a_read_reads_as_ones() {
    let mut bus = charger::Twin::new().bus();
    bus.inject(Fault::DeviceGone, Point::transaction(0).byte(3));
    let mut byte = [0];
    bus.write_read(7, &[2], &mut byte).unwrap();
    assert_eq!(byte, [0xFF]);
}

#[test]
fn seeded_faults_repeat() {
    let run = |seed| {
        let mut bus = charger::Twin::new().bus();
        bus.inject_randomly(seed, 10, &[Fault::Nack, Fault::BusError]);
        (0..200)
            .map(|_| bus.write(7, &[2, 0x0F]))
            .collect::<Vec<_>>()
    };
    assert_eq!(run(1), run(1));
    assert_ne!(run(1), run(2));
    // Three bytes at one in ten: 54 of 200 are expected to fail.
    assert!((30..80).contains(&run(1).iter().filter(|result| result.is_err()).count()));
}

#[test]
fn traffic_takes_time_once_the_bus_has_a_frequency() {
    let mut bus = charger::Twin::new().bus();
    bus.write(7, &[2, 0x0F]).unwrap();
    bus.set_frequency(100_000);
    bus.write(7, &[2, 0x0F]).unwrap();
    assert_eq!(bus.clock().now(), Duration::from_micros(270));
}

#[test]
fn the_shorter_of_two_async_delays_ends_first() {
    let clock = Clock::new();
    let (mut a, mut b) = (clock.clone(), clock.clone());
    {
        let (mut long, mut short) = (pin!(a.delay_ms(500)), pin!(b.delay_us(20)));
        let first = block_on(std::future::poll_fn(|context| {
            match long.as_mut().poll(context) {
                Poll::Ready(()) => Poll::Ready("long"),
                Poll::Pending => short.as_mut().poll(context).map(|()| "short"),
            }
        }));
        assert_eq!((first, clock.now()), ("short", Duration::from_micros(20)));
    }
    block_on(a.delay_ms(1_000));
    assert_eq!(clock.now(), Duration::from_micros(1_000_020));
}
