//! Changes to registers, and fields that come and go.

use super::{Diff, Impact, hex};
use crate::names::snake;
use crate::{Access, Field, FieldId, Register};

impl Diff<'_> {
    pub(super) fn registers(&mut self) {
        let (old, new, matches) = (self.old, self.new, self.matches);
        for (at, register) in old.registers.iter().enumerate() {
            self.subject.clone_from(&register.name);
            let partner = matches.registers.get(at).map(|at| &new.registers[at]);
            match partner {
                Some(partner) => self.register(register, partner),
                None => self.note(Impact::Build, "removed"),
            }
            for field in 0..register.fields.len() {
                let id = FieldId {
                    register: at,
                    field,
                    element: 0,
                };
                self.subject = format!("{}.{}", register.name, old.field(id).name);
                match matches.fields.get(&id) {
                    Some(&new_id) => self.field(id, new_id),
                    None if partner.is_some() => self.removed_field(id),
                    None => {}
                }
            }
        }
        for register in matches.registers.added().map(|at| &new.registers[at]) {
            self.subject.clone_from(&register.name);
            let address = hex(register.address);
            self.note(Impact::Harmless, format!("added at {address}"));
        }
        for &id in &matches.added_fields {
            if let Some(before) = matches.registers.origin(id.register) {
                self.added_field(id, &old.registers[before]);
            }
        }
    }

    fn register(&mut self, old: &Register, new: &Register) {
        let Register {
            name,
            description,
            address,
            count,
            stride,
            bits,
            byte_order,
            fields: _,
        } = old;
        self.name(name, &new.name);
        self.description(description, &new.description);
        self.fact("address", hex(*address), hex(new.address));
        self.fact("width", *bits, new.bits);
        if *bits > 8 && new.bits > 8 {
            self.fact("byte order", byte_order.keyword(), new.byte_order.keyword());
        }
        if *count != new.count {
            // The accessors of an array take an index, which is checked at run time.
            let impact = if old.is_array() != new.is_array() {
                Impact::Build
            } else if new.count < *count {
                Impact::Behaviour
            } else {
                Impact::Harmless
            };
            self.changed(impact, "count", count, new.count);
        }
        if old.is_array() && new.is_array() {
            self.fact("stride", *stride, new.stride);
        }
    }

    fn removed_field(&mut self, id: FieldId) {
        let field = self.old.field(id);
        if field.access != Access::Reserved {
            return self.note(Impact::Build, "removed");
        }
        let partner = self.matches.registers.get(id.register);
        let now = partner.map_or(0, |at| field.extract(self.new.registers[at].reset()));
        if now == field.reset {
            self.note(Impact::Harmless, "reserved bits no longer listed");
        } else {
            let what = "no longer listed, and the power-on value of its bits";
            self.changed(Impact::Behaviour, what, hex(field.reset), hex(now));
        }
    }

    fn added_field(&mut self, id: FieldId, before: &Register) {
        let field = self.new.field(id);
        self.subject = format!("{}.{}", self.new.registers[id.register].name, field.name);
        let (bits, access) = (field.position(), field.access.keyword());
        let added = format!("added at [{bits}] as {access}");
        let method = snake(&field.name);
        let has_method = |other: &&Field| {
            let verb = match other.access {
                Access::WriteOneClear | Access::WriteZeroClear => "clear",
                access if access.is_setting() || access == Access::Pulse => "set",
                _ => return false,
            };
            method == format!("{verb}_{}", snake(&other.name))
        };
        if let Some(other) = before.fields.iter().find(has_method) {
            let message = format!("{added}: it takes the name `{method}` from {}", other.name);
            return self.note(Impact::Build, message);
        }
        let was = field.extract(before.reset());
        let effect = if was == field.reset {
            side_effect(field.access).map(String::from)
        } else {
            let (was, now) = (hex(was), hex(field.reset));
            Some(format!("these bits now power on as {now}, not {was}"))
        };
        match effect {
            Some(effect) => self.note(Impact::Behaviour, format!("{added}: {effect}")),
            None => self.note(Impact::Harmless, added),
        }
    }
}

/// How a new field changes what existing code does to its register.
pub(super) fn side_effect(access: Access) -> Option<&'static str> {
    match access {
        Access::Latched | Access::ReadClear => Some("existing reads of the register clear it"),
        Access::WriteZeroClear => Some("writes to the register now send ones there"),
        Access::WriteOnly => Some("existing writes to the register set it"),
        Access::ReadWrite
        | Access::ReadOnly
        | Access::WriteOneClear
        | Access::Pulse
        | Access::HardwareClear
        | Access::Constant
        | Access::Reserved => None,
    }
}
