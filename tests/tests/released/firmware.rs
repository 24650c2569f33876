//! The `regtwin` crate, with checked-in generated code.

use std::cell::RefCell;
use std::rc::Rc;
use std::time::Duration;

use embedded_hal::delay::DelayNs;
use embedded_hal::i2c::I2c;
use regtwin::model::{
    Bus, BusError, Clock, Device, Fault, FindingKind, LogEntry, Pins, Point, Registers, block_on,
};
use regtwin::{Error, ValueError};

use crate::every::{self, AsyncDriver, Driver, Twin, enums::Mode, fields, registers, resets};

#[test]
fn checked_in_code_drives_its_twin() {
    let twin = Twin::new();
    let mut driver = Driver::new(twin.bus());
    assert_eq!((every::ADDRESS, twin.address()), (0x52, 0x52));
    assert_eq!(driver.get(fields::TICKS), Ok(0xDEAD_BEEF_u32));
    driver.set(fields::MODE, Mode::Fast).unwrap();
    driver.modify(registers::LIMITS, |r| r.set_taps(9)).unwrap();
    assert_eq!(twin.peek(registers::LIMITS).taps(), Ok(9));
    let too_many = driver.set(fields::TAPS, 41);
    assert_eq!(too_many, Err(Error::Value(ValueError::OutOfRange)));
    let (mask, code): (u32, u32) = (fields::TRIM.mask(), fields::TRIM.encode(-1).unwrap());
    assert_eq!((mask, code, fields::TRIM.decode(code)), (0xFC0, 63, Ok(-1)));

    twin.drive(fields::DONE, true);
    assert_eq!(driver.get(fields::DONE), Ok(true));
    driver.clear(fields::DONE).unwrap();
    assert_eq!(twin.try_get(fields::DONE), Ok(false));
    driver.set(fields::GAIN.at(1).unwrap(), 5).unwrap();
    assert!(twin.log().contains("GAIN = 5"));
    twin.reset(resets::PIN);
    assert_eq!(twin.get(fields::MODE), Mode::Idle);

    driver.set(fields::MODE, Mode::Slow).unwrap();
    driver.kick_watchdog().unwrap();
    assert_eq!(twin.take_pulse(fields::KICK), Some(true));
    twin.clock().delay_ms(1500);
    assert_eq!(twin.expiries(), 1);
    let finding = &twin.findings()[0];
    let register: u16 = finding.register;
    assert_eq!(
        (finding.kind, register),
        (FindingKind::SettingsUndone, 0x102)
    );
    twin.clear_findings();
    twin.hardware_clear(fields::BUSY);
    twin.power_cycle();

    let mut driver = AsyncDriver::with_address(driver.release(), 0x52);
    assert_eq!(block_on(driver.get(fields::TAPS)), Ok(8));
}

/// A user's device, which need not be `Send`.
struct Echo(Rc<RefCell<u8>>);

impl Device for Echo {
    fn advance_to(&mut self, _ns: u64) {}
    fn start(&mut self, address: u8, _read: bool) -> bool {
        address == 0x10
    }
    fn write(&mut self, byte: u8) -> bool {
        self.0.replace(byte);
        true
    }
    fn read(&mut self) -> u8 {
        *self.0.borrow()
    }
    fn stop(&mut self) {}
}

#[test]
fn a_bus_takes_devices_and_faults() {
    let clock = Clock::new();
    let mut bus = Bus::with_clock(clock.clone());
    let echo: Rc<RefCell<dyn Device>> = Rc::new(RefCell::new(Echo(Rc::default())));
    bus.attach(echo);
    let registers = Rc::new(RefCell::new(Registers::<every::Chip>::new()));
    bus.attach(registers.clone());

    let mut reply = [0];
    bus.write_read(0x10, &[7], &mut reply).unwrap();
    assert_eq!((reply, bus.transactions()), ([7], 1));
    bus.inject(Fault::Nack, Point::transaction(0).byte(1));
    assert_eq!(bus.write(0x10, &[1]), Err(BusError::DataNack));
    assert_eq!(bus.faults_struck(), 1);
    bus.inject_randomly(1, 0, &[Fault::FlipBit(0)]);
    bus.reconnect();
    bus.set_frequency(0);

    Driver::new(bus).set(fields::TAPS, 4).unwrap();
    assert_eq!(registers.borrow().code(fields::TAPS), 4_u32);
    assert_eq!(registers.borrow().next_expiry(), None);
    block_on(clock.sleep_until(5));
    clock.advance(Duration::from_nanos(5));
    assert_eq!((clock.now_ns(), clock.now().as_nanos()), (10, 10));
    assert_eq!(LogEntry::new(clock.now(), "text").text, "text");

    let mut pins = Pins::new(Twin::new());
    assert!(!pins.set(true, false) && !pins.pulls_sda());
    pins.abort();
    assert_eq!(pins.device().address(), 0x52);
}
