//! Changes to registers, and fields that come and go.

use super::change::Impact;
use super::comparison::{Diff, hex};
use super::new_field::effect_on_old_code;
use crate::{Access, FieldId, Register};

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
            match register.views().any(|view| !view.when.is_empty()) {
                true => self.note(
                    Impact::Behaviour,
                    format!("added at {address}, in a bank that may hide another register"),
                ),
                false => self.note(Impact::Harmless, format!("added at {address}")),
            }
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
            code_name: _,
            description,
            address,
            count,
            stride,
            bits,
            byte_order,
            fields: _,
            port: _,
        } = old;
        self.name(name, &new.name);
        self.description(description, &new.description);
        self.fact("address", hex(*address), hex(new.address));
        self.keys(self.old.port_keys(old), self.new.port_keys(new));
        self.fact("width", *bits, new.bits);
        if *bits > 8 && new.bits > 8 {
            self.fact("byte order", byte_order.keyword(), new.byte_order.keyword());
        }
        if old.unknown() == 0 && new.unknown() != 0 {
            let message = "has bits without a power-on value, so the drivers give it no default";
            self.note(Impact::Build, message);
        }
        if *count != new.count {
            // The accessors of an array take an index, which is checked at run time against
            // the count. C code also has the count as a constant.
            let impact = if old.is_array() != new.is_array() {
                Impact::Build
            } else {
                Impact::Behaviour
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
        let effect = effect_on_old_code(field, before);
        match effect {
            Some(effect) => self.note(Impact::Behaviour, format!("{added}: {effect}")),
            None => self.note(Impact::Harmless, added),
        }
    }
}
