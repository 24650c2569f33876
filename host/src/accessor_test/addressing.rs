//! What the accessor test does for registers behind banks, locks, commands and busy times, for
//! FIFOs, and for runs.

use std::collections::BTreeSet;
use std::format;
use std::string::String;
use std::vec::Vec;

use regtwin_map::tables::Direction;
use regtwin_map::{Access, CodeSet, Condition, FieldId, Register};
use regtwin_model::engine::RegisterCell;

use super::tester::{AccessorTester, CheckResult};
use super::{Answer, DriverCall, DriverNumber, Refusal, values};

impl AccessorTester<'_> {
    /// Makes a call. If the driver finds no route, it gets the register's bank, or its command.
    pub fn call(
        &mut self,
        call: DriverCall,
        id: FieldId,
        number: DriverNumber,
    ) -> Result<Answer, String> {
        let (map, register) = (self.map, &self.map.registers[id.register]);
        let mut answer = self.driver.call(call, id, number);
        if answer == Err(Refusal::Locked) && self.has_forced_lock {
            return self.give_up("the driver cannot see that its lock is open again");
        }
        // A plain register always has a route, so there a refusal is a mismatch.
        if answer == Err(Refusal::NoRoute) && !self.is_plain(register) {
            let may_help = !self.is_preparing;
            for view in register.views().filter(|_| may_help) {
                self.establish(view.when)?;
                let is_here = |other: &Register| other.views().any(|v| v.address == view.address);
                let command = map
                    .registers
                    .iter()
                    .position(|r| r.port.is_command && is_here(r));
                if let Some(command) = command.filter(|&command| command != id.register) {
                    let command = FieldId {
                        register: command,
                        field: 0,
                        element: 0,
                    };
                    self.preparing(|tester| tester.expect(DriverCall::Fire, command, 0, Ok(0)))?;
                    self.wait_while_busy(command)?;
                }
                answer = self.driver.call(call, id, number);
                if answer != Err(Refusal::NoRoute) {
                    return Ok(answer);
                }
            }
            return self.give_up("the driver has no safe way to reach it");
        }
        Ok(answer)
    }

    /// Ends the test of a register, without a mismatch.
    pub fn give_up<T>(&mut self, why: &str) -> Result<T, String> {
        self.gave_up = true;
        Err(why.into())
    }

    pub fn is_plain(&self, register: &Register) -> bool {
        let port = &register.port;
        let is_fixed =
            port.when.is_empty() && port.direction == Direction::Both && register.stride > 0;
        is_fixed
            && !(self.map.habits.reads_ahead && port.fifo.is_some())
            && !self.shares_addresses
            && self.map.pointer_bits > 0
            && self.map.addresses_each(register) == 1
    }

    /// Whether a transfer in this direction sees the register of a field.
    pub fn is_seen(&self, id: FieldId, direction: Direction) -> bool {
        self.map.registers[id.register]
            .views()
            .any(|view| view.direction.meets(direction))
    }

    /// Runs calls that only prepare for another, and so get no help themselves.
    fn preparing(&mut self, calls: impl FnOnce(&mut Self) -> CheckResult) -> CheckResult {
        let before = core::mem::replace(&mut self.is_preparing, true);
        let checked = calls(self);
        self.is_preparing = before;
        checked
    }

    /// Makes a condition hold.
    pub fn establish(&mut self, condition: &Condition) -> CheckResult {
        for &(id, ref codes) in condition {
            let (field, code) = (self.map.field(id), codes.first());
            let value = values::meaning(field, code)
                .ok()
                .filter(|_| field.access.is_setting());
            if codes.contains(self.code(id)) {
                continue;
            } else if let Some(value) =
                value.filter(|_| self.is_seen(id, Direction::Write) && !self.is_locked(id))
            {
                self.preparing(|tester| tester.expect(DriverCall::Set, id, value, Ok(0)))?;
                self.wait_while_busy(id)?;
            } else if self.can_drive(id) {
                self.drive(id, code)?;
            }
            // Some locks stay shut once they are, but the model can be given any code.
            if !codes.contains(self.code(id))
                && self.wire.slaves().rtl.is_none()
                && !self.selectors.contains(&id)
            {
                self.wire.slaves().model.load(id, code);
                self.has_forced_lock = true;
            }
        }
        let fails = |(id, codes): &&(FieldId, CodeSet)| !codes.contains(self.code(*id));
        match condition.iter().find(fails) {
            Some(&(id, ref codes)) => self.give_up(&format!(
                "{} cannot be given code {codes}",
                self.map.field_label(id)
            )),
            None => Ok(()),
        }
    }

    /// Waits for as long as a write to the register of a field keeps the chip busy.
    pub fn wait_while_busy(&mut self, id: FieldId) -> CheckResult {
        let millis = self.map.registers[id.register]
            .port
            .busy_micros
            .div_ceil(1000);
        let expiries = self.wire.slaves().model.expiries();
        if millis == 0
            || (self.wire.slaves().wait(millis) && self.wire.slaves().model.expiries() == expiries)
        {
            return Ok(());
        }
        self.give_up("the watchdog could expire while the chip is busy")
    }

    /// The settings of other registers, where a call on this one could reach them by mistake.
    pub fn other_settings(&self, id: FieldId) -> Vec<(FieldId, u64)> {
        let (map, register) = (self.map, &self.map.registers[id.register]);
        let resets = map.domains.iter().any(|domain| domain.field == Some(id));
        if resets || (self.is_plain(register) && register.port.aliases.is_empty()) {
            return Vec::new();
        }
        let settings = map.fields().filter(|(other, field)| {
            let is_unknown = field.unknown != 0 && self.wire.slaves().rtl.is_some();
            field.access.is_setting() && !self.selectors.contains(other) && !is_unknown
        });
        let elements = settings.flat_map(|(other, _)| {
            let count = map.registers[other.register].count.min(4);
            (0..count).map(move |element| FieldId { element, ..other })
        });
        let others =
            elements.filter(|other| (other.register, other.element) != (id.register, id.element));
        others
            .take(512)
            .map(|other| (other, self.code(other)))
            .collect()
    }

    /// Tests a register again, briefly, in each bank that it is in and under each burst rule.
    pub fn other_modes(&mut self, first: FieldId) -> CheckResult {
        let (map, register) = (self.map, &self.map.registers[first.register]);
        let rules = map
            .burst_rules
            .iter()
            .filter(|_| map.addresses_each(register) > 1);
        let conditions = register
            .views()
            .map(|view| view.when)
            .chain(rules.map(|rule| &rule.when));
        for condition in conditions
            .filter(|when| !when.is_empty())
            .collect::<BTreeSet<_>>()
        {
            self.wire.slaves().power_cycle();
            self.new_driver(first)?;
            self.establish(condition)?;
            let mut fields = self.siblings(first);
            fields.retain(|id| !self.selectors.contains(id));
            self.fill(&fields)?;
            for &id in &fields {
                if self.can_get(id) && !map.field(id).access.is_cleared_by_read() {
                    self.shows(DriverCall::Get, id, self.code(id))?;
                }
            }
            let mut used = fields
                .into_iter()
                .chain(condition.iter().map(|&(id, _)| id));
            used.try_for_each(|id| self.release(id))?;
        }
        Ok(())
    }

    /// Sends some codes of a field through its FIFO, and then two entries in one transaction.
    pub fn fifo(&mut self, id: FieldId, depth: u32) -> CheckResult {
        let (field, is_on_model) = (self.map.field(id), self.wire.slaves().rtl.is_none());
        let is_sent = field.access == Access::WriteOnly && is_on_model;
        let is_filled =
            self.can_drive(id) || (field.access.is_setting() && self.is_seen(id, Direction::Write));
        if !(is_filled && (is_sent || self.can_get(id))) {
            return Ok(());
        }
        let codes = values::valid(field, false);
        let add = |tester: &mut Self, (code, value): (u64, DriverNumber)| match field.access {
            Access::ReadOnly => tester.drive(id, code),
            _ => {
                tester.open_lock(id)?;
                tester.expect(DriverCall::Set, id, value, Ok(0))?;
                tester.wait_while_busy(id)
            }
        };
        // Several entries wait at a time, so that a call that takes one by mistake shows.
        for entries in codes.chunks(depth.min(3) as usize) {
            entries.iter().try_for_each(|&entry| add(self, entry))?;
            for &(code, _) in entries {
                if !is_sent {
                    self.shows(DriverCall::Get, id, code)?;
                } else if self
                    .wire
                    .slaves()
                    .model
                    .pop(id.into())
                    .map(|entry| field.extract(entry))
                    != Some(code)
                {
                    return Err(format!(
                        "set of {} did not add code {code} to its FIFO",
                        self.map.field_label(id)
                    ));
                }
            }
        }
        let entries = [codes[0], codes[codes.len() - 1]];
        for second in [false, true].into_iter().filter(|_| depth > 1 && !is_sent) {
            entries.iter().try_for_each(|&entry| add(self, entry))?;
            let wanted = entries[usize::from(second)].0 << field.lsb;
            if !self.run_gives(id, second, field.mask(), wanted)? {
                entries
                    .iter()
                    .try_for_each(|&(code, _)| self.shows(DriverCall::Get, id, code))?;
            }
        }
        Ok(())
    }

    /// Reads two elements of an array in one transaction, or a register and the next one.
    pub fn run(&mut self, first: FieldId) -> CheckResult {
        let (map, register) = (self.map, &self.map.registers[first.register]);
        let next = match register.is_array() {
            true => FieldId {
                element: first.element + 1,
                ..first
            },
            false => FieldId {
                register: first.register + 1,
                ..first
            },
        };
        let is_steady = |id: FieldId| {
            let register = map
                .registers
                .get(id.register)
                .filter(|r| id.element < r.count);
            register.is_some_and(|r| r.port.fifo.is_none()) && self.is_seen(id, Direction::Read)
        };
        if !(is_steady(first) && is_steady(next)) {
            return Ok(());
        }
        self.wire.slaves().power_cycle();
        self.new_driver(first)?;
        for (second, id) in [(true, next), (false, first)] {
            let mut fields = self.siblings(id);
            fields.retain(|id| {
                !self.selectors.contains(id) && !map.field(*id).access.is_cleared_by_read()
            });
            self.fill(&fields)?;
            let shown = fields.iter().filter(|&&id| self.can_get(id));
            let mask = shown.fold(0, |all, &id| all | map.field(id).mask());
            let bits = self.wire.slaves().model.value(RegisterCell::from(id));
            self.run_gives(first, second, mask, bits & mask)?;
            fields.into_iter().try_for_each(|id| self.release(id))?;
        }
        Ok(())
    }

    /// Gives whether the driver made the run. It may refuse one, unless the chip simply increments.
    fn run_gives(
        &mut self,
        id: FieldId,
        second: bool,
        mask: u64,
        wanted: u64,
    ) -> Result<bool, String> {
        let name = self.map.registers[id.register].label(id.element);
        match self.driver.call(DriverCall::Run, id, second.into()) {
            Ok(bits) if bits as u64 & mask == wanted => Ok(true),
            Err(Refusal::NoBurst | Refusal::NoRoute) if !self.must_run(id) => Ok(false),
            Ok(bits) => Err(format!(
                "a run from {name} gave {:#X} as its {} value, but the map says {wanted:#X}",
                bits as u64 & mask,
                if second { "second" } else { "first" },
            )),
            Err(refusal) => Err(format!("a run from {name} failed: {refusal:?}")),
        }
    }

    fn must_run(&self, id: FieldId) -> bool {
        let (map, register) = (self.map, &self.map.registers[id.register]);
        let (next, address) = match register.is_array() {
            _ if register.port.fifo.is_some() => (register, register.address),
            true => (register, register.address_of(id.element + 1)),
            false => (
                &map.registers[id.register + 1],
                map.registers[id.register + 1].address,
            ),
        };
        let last = register.address_of(id.element);
        let steps = map.steps_from(id.register, last, 0, Direction::Read);
        let is_next = steps
            .iter()
            .all(|rule| rule.burst.step.next_address(last, map.pointer_mask) == Some(address));
        is_next && map.burst_rules.is_empty() && self.is_plain(register) && self.is_plain(next)
    }

    /// Whether the chip would ignore a write to a field.
    fn is_locked(&self, id: FieldId) -> bool {
        let lock = self.map.registers[id.register].port.lock.as_ref();
        lock.is_some_and(|lock| {
            let mut tests = lock.open_when.iter();
            lock.mask & self.map.field(id).mask() != 0
                && tests.any(|(key, codes)| !codes.contains(self.code(*key)))
        })
    }

    /// Opens the write lock of a field's register, if it has one.
    pub fn open_lock(&mut self, id: FieldId) -> CheckResult {
        match &self.map.registers[id.register].port.lock {
            Some(lock) if lock.mask & self.map.field(id).mask() != 0 => {
                self.establish(&lock.open_when)
            }
            _ => Ok(()),
        }
    }
}
