//! One call of a driver, and the checks that follow it.

use std::boxed::Box;
use std::collections::BTreeSet;
use std::format;
use std::string::String;
use std::vec::Vec;

use regtwin_map::tables::Direction;
use regtwin_map::{Access, FieldId, Map};
use regtwin_model::FindingKind;

use super::{Answer, Driver, DriverCall, DriverNumber, Extent, Refusal, Wire, values};

/// The error describes a mismatch.
pub type CheckResult = Result<(), String>;

pub struct AccessorTester<'a> {
    pub map: &'a Map,
    pub extent: Extent,
    pub wire: Wire,
    pub driver: Box<dyn Driver>,
    /// The fields that choose a bank or a burst rule.
    pub selectors: BTreeSet<FieldId>,
    /// The map has selectors or commands, which can get in the way of any register.
    pub shares_addresses: bool,
    /// The calls under way only prepare for another.
    pub is_preparing: bool,
    /// The error on its way up is no mismatch, but the reason why the test cannot go on.
    pub gave_up: bool,
    /// A lock was opened in the model alone, which a driver that cannot read it does not see.
    pub has_forced_lock: bool,
}

impl<'a> AccessorTester<'a> {
    pub fn new(map: &'a Map, extent: Extent, wire: Wire, driver: Box<dyn Driver>) -> Self {
        let selectors = selectors(map);
        let has_commands = map
            .registers
            .iter()
            .any(|register| register.port.is_command);
        let shares_addresses = has_commands || !selectors.is_empty();
        Self {
            map,
            extent,
            wire,
            driver,
            selectors,
            shares_addresses,
            is_preparing: false,
            gave_up: false,
            has_forced_lock: false,
        }
    }

    /// Ends a part of the test, and tells a mismatch from the reason why it was given up. Inputs
    /// outlast a power cycle, so each is released, be it a pin that opened a lock or chose a bank.
    pub fn gap(&mut self, outcome: CheckResult) -> Result<Option<String>, String> {
        let gap = match core::mem::take(&mut self.gave_up) {
            true => outcome.err(),
            false => outcome.map(|()| None)?,
        };
        let driven = self.wire.slaves().driven.clone();
        driven.into_iter().try_for_each(|id| self.release(id))?;
        self.wire.slaves().driven.clear();
        Ok(gap)
    }

    /// The fields in the same register and element as `id`, itself included.
    pub fn siblings(&self, id: FieldId) -> Vec<FieldId> {
        let fields = 0..self.map.registers[id.register].fields.len();
        fields.map(|field| FieldId { field, ..id }).collect()
    }

    /// The code that the chip holds in a field.
    pub fn code(&self, id: FieldId) -> u64 {
        self.wire.slaves().model.get(id)
    }

    pub fn can_drive(&self, id: FieldId) -> bool {
        let rtl = &self.wire.slaves().rtl;
        self.map.has_input(id) && rtl.as_ref().is_none_or(|rtl| rtl.has_input(id))
    }

    /// Whether a getter of the field must agree with the model.
    pub fn can_get(&self, id: FieldId) -> bool {
        match self.map.field(id).access {
            Access::WriteOnly | Access::Pulse | Access::Reserved => false,
            _ if !self.is_seen(id, Direction::Read) => false,
            Access::HardwareClear => true,
            _ => !self.map.has_input(id) || self.can_drive(id),
        }
    }

    /// Drives a hardware input. If that moves the bus address, the driver is told.
    pub fn drive(&mut self, id: FieldId, code: u64) -> CheckResult {
        self.wire.slaves().drive(id, code);
        if self.map.address_field.is_some_and(|a| a.field == id) {
            self.tell_address(id)?;
        }
        Ok(())
    }

    /// Starts again with a new driver, as firmware must after a reset that it did not fire.
    pub fn new_driver(&mut self, id: FieldId) -> CheckResult {
        self.has_forced_lock = false;
        self.expect(DriverCall::New, id, 0, Ok(0))?;
        if self.wire.slaves().model.address() != self.map.address {
            self.tell_address(id)?;
        }
        Ok(())
    }

    fn tell_address(&mut self, id: FieldId) -> CheckResult {
        let address = self.wire.slaves().model.address();
        self.expect(DriverCall::SetAddress, id, address.into(), Ok(0))
    }

    /// Reads until neither the chip nor the driver holds an old code of a clear-on-read field.
    pub fn drain(&mut self, id: FieldId) {
        for _ in 0..3 {
            // A read that fails is reported by the check that follows.
            _ = self.call(DriverCall::Get, id, 0);
            self.gave_up = false;
        }
    }

    /// Makes a call that must give this answer.
    pub fn expect(
        &mut self,
        call: DriverCall,
        id: FieldId,
        number: DriverNumber,
        wanted: Answer,
    ) -> CheckResult {
        let found = self.call(call, id, number)?;
        if found == wanted {
            return Ok(());
        }
        let [found, wanted] = [found, wanted].map(|answer| show(self.map.field(id), call, answer));
        let call = self.name(call, id, number);
        Err(format!("{call} gave {found}, but the map says {wanted}"))
    }

    /// Makes a call that must give what `code` means.
    pub fn shows(&mut self, call: DriverCall, id: FieldId, code: u64) -> CheckResult {
        let wanted = values::meaning(self.map.field(id), code);
        let shown = self.expect(call, id, 0, wanted);
        shown.map_err(|why| {
            if self.gave_up {
                why
            } else {
                format!("{why} for code {code}")
            }
        })
    }

    /// Makes a call that must leave `code` in the field, or fire it, and change nothing beside it.
    pub fn writes(
        &mut self,
        call: DriverCall,
        id: FieldId,
        number: DriverNumber,
        code: u64,
    ) -> CheckResult {
        self.open_lock(id)?;
        let (siblings, others) = (self.siblings(id), self.other_settings(id));
        let before: Vec<u64> = siblings.iter().map(|&each| self.code(each)).collect();
        self.wire.slaves().model.clear_findings();
        // An earlier call may have fired a command on its way.
        for &each in &siblings {
            self.wire.slaves().model.take_pulses(each);
        }
        self.expect(call, id, number, Ok(0))?;

        if let Some(&(other, _)) = others
            .iter()
            .find(|&&(other, code)| self.code(other) != code)
        {
            let (call, label) = (self.name(call, id, number), self.map.field_label(other));
            return Err(format!(
                "{call} changed {label}, which is in another register"
            ));
        }
        let triggered = |&domain: &usize| self.map.domains[domain].field == Some(id);
        for (each, before) in siblings.into_iter().zip(before) {
            let field = self.map.field(each);
            let (verb, found, untouched) = match field.access {
                Access::Pulse => ("fired", self.wire.slaves().model.take_pulses(each), 0),
                _ if field.access.is_cleared_by_read() => continue,
                _ if field.reset_by.iter().any(triggered) => continue,
                _ if each != id && self.is_not_steady(each) => continue,
                _ => ("left", self.code(each), before),
            };
            let wanted = if each == id { code } else { untouched };
            if found != wanted {
                let (call, label) = (self.name(call, id, number), self.map.field_label(each));
                return Err(format!(
                    "{call} {verb} code {found} in {label}, but the map says {wanted}"
                ));
            }
        }
        let findings = self.wire.slaves().model.findings();
        let mut findings = findings.iter();
        match findings.find(|finding| finding.kind == FindingKind::ReservedBitChanged) {
            Some(finding) => Err(format!("{}: {finding}", self.name(call, id, number))),
            None => self.wait_while_busy(id),
        }
    }

    /// Whether a write beside a field may change it: the watchdog sets it, or RTL gave it a
    /// power-on value that the model does not know.
    fn is_not_steady(&self, id: FieldId) -> bool {
        let is_status = self
            .map
            .watchdog
            .as_ref()
            .is_some_and(|w| w.status == Some(id));
        is_status || (self.map.field(id).unknown != 0 && self.wire.slaves().rtl.is_some())
    }

    /// Makes a `set` that must fail and send nothing.
    pub fn refuses(&mut self, id: FieldId, number: DriverNumber, refusal: Refusal) -> CheckResult {
        let before = self.wire.slaves().transactions;
        self.expect(DriverCall::Set, id, number, Err(refusal))?;
        if self.wire.slaves().transactions == before {
            return Ok(());
        }
        let call = self.name(DriverCall::Set, id, number);
        Err(format!("{call} was refused, but used the bus"))
    }

    /// A call, for a message.
    fn name(&self, call: DriverCall, id: FieldId, number: DriverNumber) -> String {
        let (field, label) = (self.map.field(id), self.map.field_label(id));
        let value = values::describe(field, number);
        match call {
            DriverCall::New | DriverCall::SetAddress => "setting up the driver".into(),
            DriverCall::Kick => "kick_watchdog".into(),
            DriverCall::Get => format!("get of {label}"),
            DriverCall::Read => format!("read, then the getter of {label},"),
            DriverCall::Set => format!("set of {label} to {value}"),
            DriverCall::RoundDown => format!("set of {label} to {value}, rounded down,"),
            DriverCall::Fire => format!("fire of {label}"),
            DriverCall::Clear => format!("clear of {label}"),
            DriverCall::Modify if field.access.is_setting() => {
                format!("modify of {label} to {value}")
            }
            DriverCall::Modify => format!("modify of {label} with {number}"),
            DriverCall::Run => format!("a run from {label}"),
            DriverCall::Quantity => format!("the quantity of {value} of {label}"),
        }
    }
}

/// An answer, for a message.
pub fn show(field: &regtwin_map::Field, call: DriverCall, answer: Answer) -> String {
    match answer {
        Ok(value) if matches!(call, DriverCall::Get | DriverCall::Read) => {
            values::describe(field, value)
        }
        Ok(value) if call == DriverCall::Quantity => format!("{value}"),
        Ok(_) => "success".into(),
        Err(Refusal::OutOfRange) => "the error \"out of range\"".into(),
        Err(Refusal::OffStep) => "the error \"between two steps\"".into(),
        Err(Refusal::InvalidCode) => "the error \"invalid code\"".into(),
        Err(Refusal::NoRoute) => "the error \"no route\"".into(),
        Err(Refusal::NoBurst) => "the error \"no burst\"".into(),
        Err(Refusal::Locked) => "the error \"locked\"".into(),
        Err(Refusal::Other(error)) => format!("the error \"{error}\""),
    }
}

/// The fields that choose a bank or a burst rule.
fn selectors(map: &Map) -> BTreeSet<FieldId> {
    let views = map.registers.iter().flat_map(|register| register.views());
    let conditions = views
        .map(|view| view.when)
        .chain(map.burst_rules.iter().map(|rule| &rule.when));
    conditions.flatten().map(|&(id, _)| id).collect()
}
