//! What the accessor test does with a register, and with a field of each access kind.

use std::vec::Vec;

use regtwin_map::tables::Direction;
use regtwin_map::{Access, FieldId, FieldValues};

use super::tester::{AccessorTester, CheckResult};
use super::{DriverCall, Extent, values};

impl AccessorTester<'_> {
    /// Tests one element of a register, from power-on.
    pub fn register(&mut self, register: usize, element: u32) -> CheckResult {
        let first = FieldId {
            register,
            field: 0,
            element,
        };
        let fields = self.siblings(first);
        self.wire.slaves().power_cycle();
        self.new_driver(first)?;
        if let Some(fifo) = self.map.registers[register].port.fifo {
            return fields
                .into_iter()
                .try_for_each(|id| self.fifo(id, fifo.depth));
        }
        // The watchdog may have set its own fields from power-on.
        let codes: Vec<u64> = fields.iter().map(|&id| self.code(id)).collect();
        for (&id, code) in fields.iter().zip(codes) {
            let field = self.map.field(id);
            let is_chips = !(field.access.is_setting() || self.map.has_input(id));
            if self.can_get(id) && field.unknown == 0 {
                self.shows(
                    DriverCall::Get,
                    id,
                    if is_chips { code } else { field.reset },
                )?;
            }
        }
        // A write that must pass other registers has to keep their bits.
        let is_block = self.map.registers[register].stride == 0;
        let passed = FieldId {
            register: if is_block { register } else { 0 },
            element: 0,
            ..first
        };
        if (is_block || self.map.pointer_bits == 0) && passed != first {
            let mut settings = self.siblings(passed);
            settings.retain(|&id| self.map.field(id).access == Access::ReadWrite);
            self.fill(&settings)?;
        }
        // Each field is first changed beside power-on codes, and then beside many set bits.
        self.fill(&fields)?;
        for &id in &fields {
            self.field(id)?;
        }
        fields.into_iter().try_for_each(|id| self.release(id))?;
        self.other_modes(first)
    }

    /// Gives each of these fields a code with many bits set.
    pub fn fill(&mut self, fields: &[FieldId]) -> CheckResult {
        for &id in fields {
            let field = self.map.field(id);
            let (code, value) = values::densest(field);
            if field.access.is_setting() && self.is_seen(id, Direction::Write) {
                self.writes(DriverCall::Set, id, value, code)?;
            } else if !field.access.is_setting() && self.can_drive(id) {
                self.drive(id, code)?;
            }
        }
        Ok(())
    }

    /// Returns a level input to where it starts, since a power cycle does not.
    pub fn release(&mut self, id: FieldId) -> CheckResult {
        let field = self.map.field(id);
        match field.access {
            _ if self.map.registers[id.register].port.fifo.is_some() => Ok(()),
            Access::ReadOnly if self.can_drive(id) => self.drive(id, field.reset),
            Access::Latched if self.can_drive(id) => self.drive(id, 0),
            _ => Ok(()),
        }
    }

    fn field(&mut self, id: FieldId) -> CheckResult {
        let field = self.map.field(id);
        let is_flag = matches!(field.access, Access::WriteOneClear | Access::WriteZeroClear);
        let is_written = field.access.is_setting() || field.access == Access::Pulse || is_flag;
        let is_read = is_flag || !is_written;
        match field.access {
            Access::Reserved => return Ok(()),
            _ if is_written && !self.is_seen(id, Direction::Write) => {}
            _ if is_read && !self.is_seen(id, Direction::Read) => {}
            Access::Constant if field.unknown != 0 => {}
            Access::ReadWrite | Access::WriteOnly | Access::HardwareClear => self.setting(id)?,
            Access::Pulse => self.pulse(id)?,
            Access::Constant => self.both_show(id, field.reset)?,
            // The watchdog's fault has its own test.
            _ if !self.can_drive(id) => {}
            Access::ReadOnly => self.level(id)?,
            Access::Latched | Access::ReadClear => self.cleared_by_read(id)?,
            Access::WriteOneClear | Access::WriteZeroClear => self.cleared_by_write(id)?,
        }
        for (variant, quantity) in values::quantities(field) {
            self.expect(DriverCall::Quantity, id, variant, quantity)?;
        }
        // A reset has undone more than this field.
        match self.map.domains.iter().any(|d| d.field == Some(id)) {
            true => self.fill(&self.siblings(id)),
            false => self.fill(&[id]),
        }
    }

    fn all_codes(&self) -> bool {
        self.extent == Extent::Whole
    }

    fn both_show(&mut self, id: FieldId, code: u64) -> CheckResult {
        self.shows(DriverCall::Get, id, code)?;
        self.shows(DriverCall::Read, id, code)
    }

    fn setting(&mut self, id: FieldId) -> CheckResult {
        let field = self.map.field(id);
        let pairs = [
            (DriverCall::Set, DriverCall::Get, self.all_codes()),
            (DriverCall::Modify, DriverCall::Read, false),
        ];
        for (setter, getter, all) in pairs {
            for (code, value) in values::valid(field, all) {
                self.writes(setter, id, value, code)?;
                if self.can_get(id) {
                    self.shows(getter, id, code)?;
                }
            }
        }
        self.limits(id)?;

        // No accessor writes an invalid code, or the second with one meaning. The model can take it.
        let steers =
            self.map.address_field.is_some_and(|a| a.field == id) || self.selectors.contains(&id);
        if self.can_get(id) && !steers && self.wire.slaves().rtl.is_none() {
            let codes = values::codes(field, self.all_codes()).into_iter();
            for code in codes.filter(|&code| !values::is_written(field, code)) {
                self.wire.slaves().model.load(id, code);
                self.both_show(id, code)?;
            }
        }
        Ok(())
    }

    /// Tries values that the field cannot hold.
    fn limits(&mut self, id: FieldId) -> CheckResult {
        let field = self.map.field(id);
        for (value, refusal) in values::refused(field) {
            self.refuses(id, value, refusal)?;
        }
        let mut between = values::between_steps(field).into_iter();
        between.try_for_each(|(value, code)| self.writes(DriverCall::RoundDown, id, value, code))
    }

    fn pulse(&mut self, id: FieldId) -> CheckResult {
        let field = self.map.field(id);
        if field.value == FieldValues::Flag {
            self.writes(DriverCall::Fire, id, 0, 1)?;
            return self.writes(DriverCall::Modify, id, 1, 1);
        }
        for (call, all) in [
            (DriverCall::Set, self.all_codes()),
            (DriverCall::Modify, false),
        ] {
            for (code, value) in values::valid(field, all) {
                self.writes(call, id, value, code)?;
            }
        }
        self.limits(id)
    }

    fn level(&mut self, id: FieldId) -> CheckResult {
        for code in values::codes(self.map.field(id), self.all_codes()) {
            self.drive(id, code)?;
            self.both_show(id, code)?;
        }
        Ok(())
    }

    /// An event that has come and gone must outlast the calls on the fields beside it, and must be
    /// reported once.
    fn cleared_by_read(&mut self, id: FieldId) -> CheckResult {
        let mut others = self.siblings(id);
        others.retain(|&other| other != id);
        // To open a lock that tests this flag would be to change the flag.
        let lock = self.map.registers[id.register].port.lock.iter();
        let own_lock = lock.filter(|lock| lock.open_when.iter().any(|test| test.0 == id));
        let locked = own_lock.fold(0, |all, lock| all | lock.mask);
        let mut filled = others.clone();
        filled.retain(|&other| {
            let field = self.map.field(other);
            !field.access.is_setting() || field.mask() & locked == 0
        });
        self.release(id)?;
        self.drain(id);
        for (getter, all) in [
            (DriverCall::Get, self.all_codes()),
            (DriverCall::Read, false),
        ] {
            for code in values::codes(self.map.field(id), all) {
                self.drive(id, code)?;
                self.release(id)?;
                self.fill(&filled)?;
                if let Some(&other) = others.iter().find(|&&other| self.can_get(other)) {
                    self.drain(other);
                }
                self.shows(getter, id, code)?;
                self.shows(getter, id, 0)?;
            }
        }
        Ok(())
    }

    fn cleared_by_write(&mut self, id: FieldId) -> CheckResult {
        let field = self.map.field(id);
        for code in values::codes(field, self.all_codes()) {
            self.writes(DriverCall::Clear, id, 0, 0)?;
            self.drive(id, code)?;
            self.both_show(id, code)?;
        }
        for bits in values::codes(field, false) {
            if bits != 0 {
                self.drive(id, field.max_code())?;
                self.writes(
                    DriverCall::Modify,
                    id,
                    bits.into(),
                    field.max_code() & !bits,
                )?;
            }
        }
        Ok(())
    }
}
