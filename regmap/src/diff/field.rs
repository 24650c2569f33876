//! Changes to a field that both maps have.

use super::change::Impact;
use super::comparison::{Diff, hex, list, same_in_code};
use super::new_field::effect_on_old_code;
use crate::{Access, Field, FieldId, Map};

impl Diff<'_> {
    pub(super) fn field(&mut self, old_id: FieldId, new_id: FieldId) {
        let (old, new) = (self.old.field(old_id), self.new.field(new_id));
        let Field {
            name,
            ident,
            code_name: _,
            code_ident: _,
            description,
            lsb,
            width,
            access,
            reset,
            unknown,
            reset_by,
            volatile,
            keep,
            masks,
            mode,
            value: _,
        } = old;
        // No code can name reserved bits.
        let was_reserved = *access == Access::Reserved;
        let if_used = |impact| {
            if was_reserved {
                Impact::Harmless
            } else {
                impact
            }
        };

        let home = &self.new.registers[new_id.register];
        if self.matches.registers.get(old_id.register) != Some(new_id.register) {
            let impact = if was_reserved {
                Impact::Behaviour
            } else {
                Impact::Build
            };
            self.note(impact, format!("moved to {}", home.name));
        }
        if !was_reserved {
            self.name(name, &new.name);
        } else if *name != new.name {
            self.note(Impact::Harmless, format!("renamed to {}", new.name));
        }
        if *ident != new.ident && same_in_code(name, &new.name) {
            let what = "device-wide name (of its ports and model inputs)";
            self.changed(if_used(Impact::Build), what, ident, &new.ident);
        }
        self.description(description, &new.description);
        if (*lsb, *width) != (new.lsb, new.width) {
            let show = |field: &Field| format!("[{}]", field.position());
            let is_inert = *reset == 0 && new.reset == 0;
            let impact = if is_inert {
                if_used(Impact::Behaviour)
            } else {
                Impact::Behaviour
            };
            self.changed(impact, "bits", show(old), show(new));
        }
        self.fact(
            "bits without a power-on value",
            hex(*unknown),
            hex(new.unknown),
        );
        if *access != new.access {
            let (was, now) = (access.keyword(), new.access.keyword());
            let message = format!("access changed from {was} to {now}");
            let before = &self.old.registers[old_id.register];
            match effect_on_old_code(new, before) {
                _ if new.access == Access::Reserved => self.note(Impact::Build, message),
                _ if !was_reserved => self.note(Impact::Behaviour, message),
                Some(effect) => self.note(Impact::Behaviour, format!("{message}: {effect}")),
                None => self.note(Impact::Harmless, message),
            }
        }
        if *reset != new.reset || !was_reserved && quantity(old, *reset) != quantity(new, *reset) {
            let (old, new) = (show_reset(old), show_reset(new));
            self.changed(Impact::Behaviour, "power-on value", old, new);
        }
        let now = reset_by.iter().map(|&at| self.matches.domains.get(at));
        let mut now: Vec<_> = now.collect();
        now.sort_unstable();
        if !now.into_iter().eq(new.reset_by.iter().copied().map(Some)) {
            let show = |map: &Map, field: &Field| {
                let names = field.reset_by.iter().map(|&at| &map.domains[at].name);
                format!("[{}]", list(names))
            };
            let (old, new) = (show(self.old, old), show(self.new, new));
            self.changed(if_used(Impact::Behaviour), "reset domains", old, new);
        }
        for (key, old, new) in [
            ("volatile", volatile, new.volatile),
            ("keep", keep, new.keep),
            ("masks", masks, new.masks),
        ] {
            if *old != new {
                self.changed(Impact::Harmless, key, old, new);
            }
        }
        let (was_mode, is_mode) = (*mode == Some(true), new.mode == Some(true));
        if was_mode != is_mode {
            self.changed(if_used(Impact::Behaviour), "mode", was_mode, is_mode);
        } else if *mode != new.mode {
            self.note(Impact::Harmless, "`mode: false` was added or removed");
        }
        let first = self.changes.len();
        self.value(old, new);
        for change in &mut self.changes[first..] {
            change.impact = if_used(change.impact);
        }
    }
}

/// The quantity of a code as printed, if it has one.
fn quantity(field: &Field, code: u64) -> Option<String> {
    Some(field.unit()?.exact(field.value_of(code)?))
}

fn show_reset(field: &Field) -> String {
    let (code, meaning) = (field.number(field.reset), field.describe(field.reset));
    if meaning == code.to_string() {
        return meaning;
    }
    format!("{meaning} (code {code})")
}
