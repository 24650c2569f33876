//! The coverage points of the protocol, each one bit of a set.

use regtwin_map::{BurstMode, Map, Period, Undefined};

use crate::bus::ByteRole;

/// A point other than a START or STOP within a byte.
#[derive(Clone, Copy, Debug)]
pub enum ProtocolPoint {
    ForeignAddress,
    GeneralCall,
    UndefinedPointer,
    ReadWithoutPointer,
    StartChain,
    BurstWrite,
    BurstRead,
    Wrap,
    PartialWrite,
    PartialRead,
    StandardMode,
    FastMode,
    ZeroHold,
    UnevenClock,
    SclSpike,
    SdaSpike,
    Recovery,
    PowerOnInTransfer,
    FaultInRead,
    FaultAtEdge,
    ExpiryInTransfer,
    Kick,
    AddressChange,
}

impl ProtocolPoint {
    pub fn bit(self) -> u128 {
        1 << self as u32
    }
}

const ROLES: [(ByteRole, &str); 4] = [
    (ByteRole::Address, "an address byte"),
    (ByteRole::Pointer, "a pointer byte"),
    (ByteRole::Write, "a written byte"),
    (ByteRole::Read, "a read byte"),
];

/// A START or STOP in a clock, from 1 to 9, of a byte.
pub fn condition(start: bool, role: ByteRole, clock: u8) -> u128 {
    match ROLES.iter().position(|known| known.0 == role) {
        Some(role) if clock > 0 => {
            1 << (32 + 36 * usize::from(start) + 9 * role + usize::from(clock - 1))
        }
        _ => 0,
    }
}

/// Each protocol point that a map gives rise to.
pub fn points(map: &Map) -> Vec<(u128, String)> {
    use ProtocolPoint::*;
    let defined: u32 = map
        .registers
        .iter()
        .map(|r| r.count * map.addresses_each(r) as u32)
        .sum();
    let has_gaps = defined <= u32::from(map.last_pointer())
        && map.pointer_bits > 0
        && map.undefined != Undefined::Any;
    let wide = map.registers.iter().any(|r| r.bits > 8);
    let cleared =
        |(id, f): (_, &regtwin_map::Field)| f.access.is_cleared_by_read() && map.has_input(id);
    let faults = map.fields().any(cleared);
    let watchdog = map.watchdog.as_ref().is_some_and(|w| match &w.period {
        Period::Fixed(_) => true,
        Period::Field { millis, .. } => millis.iter().any(|&ms| ms > 0),
    });
    let cases = [
        (ForeignAddress, true, "traffic for another address"),
        (GeneralCall, true, "a general call"),
        (UndefinedPointer, has_gaps, "a pointer to no register"),
        (ReadWithoutPointer, true, "a read with no pointer before it"),
        (StartChain, true, "a chain of repeated STARTs"),
        (BurstWrite, true, "a write beyond the first register"),
        (BurstRead, true, "a read beyond the first register"),
        (
            Wrap,
            matches!(map.burst, BurstMode::Increment { .. }),
            "a burst that wraps",
        ),
        (PartialWrite, wide, "a write of part of a wide register"),
        (PartialRead, wide, "a read of part of a wide register"),
        (StandardMode, true, "100 kHz"),
        (FastMode, true, "400 kHz"),
        (ZeroHold, true, "zero SDA hold time"),
        (UnevenClock, true, "an uneven clock"),
        (SclSpike, true, "a spike on SCL"),
        (SdaSpike, true, "a spike on SDA"),
        (
            Recovery,
            true,
            "nine clocks to free a slave that is sending",
        ),
        (PowerOnInTransfer, true, "power-on reset in a transfer"),
        (
            FaultInRead,
            faults,
            "a fault during the read that clears it",
        ),
        (
            FaultAtEdge,
            faults,
            "a one-clock fault as its register is loaded",
        ),
        (ExpiryInTransfer, watchdog, "watchdog expiry in a transfer"),
        (
            Kick,
            watchdog && map.watchdog.as_ref().is_some_and(|w| w.kick.is_some()),
            "a kick that puts expiry off",
        ),
        (
            AddressChange,
            map.address_field.is_some(),
            "a changed bus address",
        ),
    ];
    let wanted = cases.into_iter().filter(|case| case.1);
    let mut points: Vec<_> = wanted
        .map(|(case, _, name)| (case.bit(), name.to_owned()))
        .collect();
    for (start, name) in [(true, "START"), (false, "STOP")] {
        for (role, byte) in ROLES
            .into_iter()
            .filter(|role| role.0 != ByteRole::Pointer || map.pointer_bits > 0)
        {
            // In the ninth clock of any other byte the slave holds SDA low.
            for clock in 1..=if role == ByteRole::Read { 9 } else { 8 } {
                let name = format!("{name} in clock {clock} of {byte}");
                points.push((condition(start, role, clock), name));
            }
        }
    }
    points
}
