//! What a bus finds, and its byte-level side.

use embedded_hal::i2c::I2c;
use pretty_assertions::assert_eq;
use regtwin::model::{Bus, BusError, Fault, FindingKind, Point};

use crate::logger::Twin;

fn found(bus: &Bus) -> Vec<(FindingKind, u16, u64)> {
    let findings = bus.findings().into_iter();
    findings.map(|f| (f.kind, f.register, f.count)).collect()
}

/// With one chip a transaction skips the wire, and with two it does not.
fn buses() -> [Bus; 2] {
    let buses = [Twin::new().bus(), Twin::new().bus()];
    Twin::on_at(&buses[1], 0x49);
    buses
}

#[test]
fn traffic_for_nobody_is_a_finding_of_the_bus_alone() {
    let twin = Twin::new();
    for _ in 0..2 {
        twin.bus().write(0x50, &[0]).unwrap_err();
        twin.bus().read(0x51, &mut [0]).unwrap_err();
    }
    let both = [0x50, 0x51].map(|address| (FindingKind::NoDevice, address, 2));
    assert_eq!(found(&twin.bus()), both);
    assert_eq!(twin.findings(), []);
    twin.bus().allow(FindingKind::NoDevice, 0x50);
    assert_eq!(found(&twin.bus()), both[1..]);
}

#[test]
fn a_scan_is_no_finding_but_what_follows_it_is() {
    for mut bus in buses() {
        _ = bus.write(0x20, &[]);
        (0x08..0x78).for_each(|address| _ = bus.write(address, &[]));
        (0x08..0x78)
            .rev()
            .for_each(|address| _ = bus.write(address, &[0]));
        for address in 0x46..0x78 {
            _ = (bus.write(address, &[])).or_else(|_| bus.read(address, &mut [0]));
        }
        assert_eq!(found(&bus), []);
        _ = bus.write(0x77, &[0xD0]);
        assert_eq!(found(&bus), [(FindingKind::NoDevice, 0x77, 1)]);
    }
}

#[test]
fn injected_faults_are_no_findings() {
    for fault in [Fault::Nack, Fault::FlipBit(5), Fault::DeviceGone] {
        for mut bus in buses() {
            bus.inject(fault, Point::transaction(0));
            assert_eq!(bus.write(0x48, &[0]), Err(BusError::AddressNack));
            _ = bus.write(0x48, &[0]);
            assert_eq!(found(&bus), []);
        }
    }
}

#[test]
fn two_chips_at_one_address_are_a_finding_even_without_traffic() {
    let mut bus = Twin::new().bus();
    Twin::on(&bus);
    assert_eq!(found(&bus), [(FindingKind::AddressConflict, 0x48, 1)]);
    bus.write_read(0x48, &[0], &mut [0]).unwrap();
    assert_eq!(found(&bus), [(FindingKind::AddressConflict, 0x48, 2)]);
}

#[test]
fn one_finding_of_a_chip_can_be_allowed() {
    let twin = Twin::new();
    twin.allow(FindingKind::UndefinedRegister, 0x20);
    _ = (
        twin.bus().write(0x48, &[0x20]),
        twin.bus().write(0x48, &[0x21]),
    );
    let registers: Vec<_> = twin.findings().iter().map(|f| f.register).collect();
    assert_eq!(registers, [0x21]);
}

#[test]
fn a_master_can_work_byte_by_byte() {
    for mut bus in buses() {
        bus.write(0x48, &[0x00, 0x02]).unwrap();
        bus.inject(Fault::FlipBit(4), Point::transaction(0).byte(3));
        bus.inject(Fault::BusError, Point::transaction(2).byte(1));
        bus.start(0x48, false).unwrap();
        assert_eq!(bus.write(0x48, &[0]), Err(BusError::ArbitrationLoss));
        bus.write_byte(0x00).unwrap();
        bus.start(0x48, true).unwrap();
        assert_eq!(bus.read_byte(), Ok(0x12));
        bus.stop();
        assert_eq!(bus.write_byte(0x00), Err(BusError::DataNack));
        bus.start(0x48, false).unwrap();
        assert_eq!(bus.write_byte(0x00), Err(BusError::Bus));
        bus.stop();
        assert_eq!(bus.write(0x48, &[0]), Ok(()));
    }
}
