//! Puts a fault into words.

use std::sync::Arc;

use regtwin_map::FieldId;
use regtwin_scenario::{RegisterRef, StepLine, describe_code};

use super::Failure;
use crate::bus::{BusHalt, ByteRole, Culprit, FaultKind, Framer};
use crate::wiring::Wiring;
use crate::words::grouped;

/// The register of the latest data byte.
fn register_name(framer: &Framer) -> Option<String> {
    let (index, element) = framer.slot.register?;
    Some(framer.model.map().registers[index].label(element))
}

/// The byte that is on the bus.
fn byte_name(framer: &Framer) -> String {
    let slot = framer.slot;
    let place = match register_name(framer) {
        Some(name) => format!("{name} ({})", RegisterRef::Address(slot.address)),
        None if slot.nth > 0 => format!("byte {} of a burst, past the registers", slot.nth + 1),
        None => format!("undefined register {}", RegisterRef::Address(slot.address)),
    };
    let (byte, taken) = (framer.byte, framer.clock == 9);
    match framer.role {
        ByteRole::Idle => "traffic that is not for the slave".into(),
        ByteRole::Address if taken => {
            let direction = if byte & 1 == 1 { "read" } else { "write" };
            format!("address 0x{:02X} ({direction})", byte >> 1)
        }
        ByteRole::Address => "an address byte".into(),
        ByteRole::Pointer if taken => format!("pointer byte 0x{byte:02X}"),
        ByteRole::Pointer => "a pointer byte".into(),
        ByteRole::Write if taken => format!("0x{byte:02X} written to {place}"),
        ByteRole::Write => "a written byte".into(),
        ByteRole::Read => format!("the read of {place}"),
    }
}

fn moment(framer: &Framer) -> String {
    match framer.role {
        ByteRole::Idle => "while no transfer is for it".into(),
        _ if framer.clock == 0 => format!("before {}", byte_name(framer)),
        _ => format!("in clock {} of {}", framer.clock, byte_name(framer)),
    }
}

/// Fills in the rule, the message, the place and the values.
pub fn describe(fault: &BusHalt, framer: &Framer, wirings: &[Arc<Wiring>]) -> Failure {
    let who = match fault.culprit {
        Culprit::Pins => "the pin-level model".into(),
        Culprit::Rtl(index) => format!("the {}", wirings[index].name()),
    };
    let mut failure = Failure {
        rule: Some(fault.kind.rule(framer)),
        ..Failure::default()
    };
    let moment = moment(framer);
    failure.message = match &fault.kind {
        FaultKind::Sda { expected } => sda(&mut failure, framer, &who, *expected),
        &FaultKind::Output {
            field,
            expected,
            found,
        } => {
            let [expected, found] = port(&mut failure, framer, field, [expected, found]);
            let place = field_name(framer, field);
            format!("{place}: the model holds {expected}, the port of {who} shows {found}")
        }
        &FaultKind::Pulse {
            field,
            expected,
            found,
        } => {
            port(&mut failure, framer, field, [expected, found]);
            let place = field_name(framer, field);
            format!("{place}: the model fired {expected}, {who} fired {found}")
        }
        &FaultKind::LongPulse { field, clocks } => {
            port(&mut failure, framer, field, [1, clocks.into()]);
            let place = field_name(framer, field);
            format!(
                "{place}: the pulse of {who} was high for {clocks} clocks, not one for each write"
            )
        }
        FaultKind::MovedSda => format!("{who} moved SDA while SCL was high, {moment}"),
        FaultKind::LateSda { nanos, limits } => {
            let is_ack = framer.clock == 9 && framer.role != ByteRole::Read;
            let (what, symbol) = if is_ack {
                ("ACK", "tVD;ACK")
            } else {
                ("data", "tVD;DAT")
            };
            let [nanos, limit] = [*nanos, limits.data_valid.into()].map(grouped);
            format!(
                "the {what} of {who} is valid up to {nanos} ns after SCL falls, and {} allows {limit} ns ({symbol}), {moment}",
                limits.mode
            )
        }
        FaultKind::ShortSetup { nanos, limits } => format!(
            "{who} released SCL {nanos} ns after it set SDA, and {} needs {} ns (tSU;DAT), {moment}",
            limits.mode, limits.data_setup
        ),
        FaultKind::DrivenHigh(wire) => {
            let line = if *wire == StepLine::Scl { "SCL" } else { "SDA" };
            format!("{line} is driven high by {who}, {moment}")
        }
        FaultKind::PulledScl => format!("{who} pulled SCL low after it had risen, {moment}"),
        FaultKind::SclStuck => format!("the bus is stuck: {who} held SCL low for 100 ms, {moment}"),
        FaultKind::SdaStuck => format!("the bus is stuck: {who} held SDA low through ten clocks"),
        FaultKind::Halted(why) => {
            failure.details.extend(why.lines().map(str::to_owned));
            format!("{who} ended the simulation {moment}")
        }
    };
    if let (FaultKind::MovedSda | FaultKind::LateSda { .. }, Culprit::Rtl(index)) =
        (&fault.kind, fault.culprit)
    {
        let megahertz = wirings[index].library.clock_hz() as f64 / 1e6;
        failure.details.push(format!(
            "if it is only slow to answer, check that its clock runs at {megahertz} MHz (--clock), or try Standard-mode"
        ));
    }
    failure
}

fn sda(failure: &mut Failure, framer: &Framer, who: &str, expected: bool) -> String {
    let (level, other) = (u32::from(expected), u32::from(!expected));
    (failure.expected, failure.found) = (Some(level), Some(other));
    let data = framer.role == ByteRole::Read || framer.role == ByteRole::Write && framer.clock == 9;
    failure.register = register_name(framer).filter(|_| data);
    let byte = byte_name(framer);
    match (framer.role, framer.clock) {
        (ByteRole::Read, clock @ 1..=8) => {
            let bit = framer.slot.shift + 8 - u32::from(clock);
            let registers = &framer.model.map().registers;
            let fields = framer
                .slot
                .register
                .map(|(index, _)| &registers[index].fields);
            let field = fields
                .into_iter()
                .flatten()
                .find(|f| f.mask() >> bit & 1 == 1);
            (failure.bit, failure.field) = (Some(bit), field.map(|f| f.name.clone()));
            let field = field.map_or(String::new(), |f| format!(", field {}", f.name));
            format!("{byte}, bit {bit}{field}: the model sends {level}, {who} sends {other}")
        }
        (ByteRole::Address | ByteRole::Pointer | ByteRole::Write, 9) if expected => {
            format!("{byte}: the model NACKs, {who} ACKs")
        }
        (ByteRole::Address | ByteRole::Pointer | ByteRole::Write, 9) => {
            format!("{byte}: the model ACKs, {who} NACKs")
        }
        _ => format!("{who} pulls SDA low {}; the model does not", moment(framer)),
    }
}

fn field_name(framer: &Framer, id: FieldId) -> String {
    let map = framer.model.map();
    let (register, field) = (map.registers[id.register].label(id.element), map.field(id));
    format!("{register} field {} [{}]", field.name, field.position())
}

/// Gives both codes in words.
fn port(failure: &mut Failure, framer: &Framer, id: FieldId, codes: [u64; 2]) -> [String; 2] {
    let map = framer.model.map();
    let field = map.field(id);
    failure.register = Some(map.registers[id.register].label(id.element));
    failure.field = Some(field.name.clone());
    let highest = ((codes[0] ^ codes[1]) & field.max_code()).checked_ilog2();
    failure.bit = highest.map(|bit| bit + u32::from(field.lsb));
    [failure.expected, failure.found] = codes.map(|code| code.try_into().ok());
    codes.map(|code| describe_code(field, code))
}
