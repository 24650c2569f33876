//! Mutants of single fields: power-on bits, access kinds, reset flags and positions.

use regtwin_map::{Access, Field, FieldId, Map, Register};

use super::pending::PendingMutant;
use super::visible::{bits, highest_shown};
use crate::dut::DutAccess;

const PULSE: &str = "a pulse holds no state, so it has nothing to reset";
const INPUT: &str = "a read-only field shows its input, and the slave holds no value for it";
const CONSTANT: &str = "a constant never leaves its power-on value";
const NO_EVENT: &str = "the two kinds differ only through a port that the RTL does not have";
const ALIKE: &str = "`const` and `reserved` differ only in the accessors";
const UNKNOWN: &str = "the RTL has no input for the field, so its bits are not compared";
const NO_PORT: &str = "the RTL has no port that shows the field";
const NO_TRIGGER: &str = "nothing within reach triggers the domain";
const SET_WINS: &str = "expiry sets the fault after it has triggered the domain";
const SHOWN: &str = "the field shows a FIFO's count or the watchdog's status from power-on";
const ENTRY: &str = "a read takes the entry from its FIFO, so there is nothing to clear";
const EMPTIED: &str = "another field has the domain empty the FIFO";
const SAME_BITS: &str = "the bits involved behave alike, and no port tells them apart";

struct Maker<'a> {
    dut: &'a DutAccess,
    id: FieldId,
    field: &'a Field,
    changes: &'a mut Vec<PendingMutant>,
}

pub fn changes(dut: &DutAccess) -> Vec<PendingMutant> {
    let mut changes = Vec::new();
    let is_command = |id: FieldId| dut.map.registers[id.register].port.is_command;
    for (id, field) in dut.map.fields().filter(|&(id, _)| !is_command(id)) {
        let changes = &mut changes;
        let mut maker = Maker {
            dut,
            id,
            field,
            changes,
        };
        maker.power_on();
        maker.access();
        maker.resets();
        maker.position();
    }
    changes
}

fn is_constant(access: Access) -> bool {
    matches!(access, Access::Constant | Access::Reserved)
}

/// Takes its role from a count or a status that has become a constant. The models would go on
/// changing it otherwise.
fn drop_role_of_constant(map: &mut Map, id: FieldId) {
    if is_constant(map.field(id).access) {
        let fifos = map.registers.iter_mut().flat_map(|r| &mut r.port.fifo);
        let counts = fifos.map(|fifo| &mut fifo.count);
        for role in counts.chain(map.watchdog.iter_mut().map(|w| &mut w.status)) {
            role.take_if(|own| *own == id);
        }
    }
}

impl Maker<'_> {
    fn is_entry(&self) -> bool {
        self.dut.map.registers[self.id.register].port.fifo.is_some()
    }

    /// `reason` is given only if the changed register is shown to behave as the true one.
    fn add(
        &mut self,
        kind: &'static str,
        text: String,
        reason: &str,
        edit: impl Fn(&mut Register, usize) + Send + Sync + 'static,
    ) {
        let (id, index, number) = (self.id, self.id.register, self.id.field);
        let register = &self.dut.map.registers[index];
        let mut changed = register.clone();
        edit(&mut changed, number);
        let alike = bits(self.dut, index, register) == bits(self.dut, index, &changed);
        let unknown = self.dut.unknown[index] & self.field.mask() != 0;
        self.changes.push(PendingMutant {
            kind,
            text: format!("{}.{}: {text}", register.name, self.field.name),
            edit: Box::new(move |map| {
                edit(&mut map.registers[index], number);
                drop_role_of_constant(map, id);
            }),
            register: Some(index),
            excuse: alike.then(|| if unknown { UNKNOWN } else { reason }.into()),
        });
    }

    fn power_on(&mut self) {
        let reason = match self.field.access {
            Access::Pulse => PULSE,
            _ if highest_shown(&self.dut.map, self.id).is_some() => SHOWN,
            Access::ReadOnly => INPUT,
            _ => NO_PORT,
        };
        for place in (0..self.field.width).filter(|place| (self.field.unknown >> place) & 1 == 0) {
            let (bit, was) = (self.field.lsb + place, self.field.reset >> place & 1);
            let text = format!("power-on bit {bit} is {}, not {was}", was ^ 1);
            self.add("power-on bit", text, reason, move |r, f| {
                r.fields[f].reset ^= 1 << place
            });
        }
    }

    fn access(&mut self) {
        let was = self.field.access;
        for access in Access::ALL.into_iter().filter(|&access| access != was) {
            let text = format!("access is {}, not {}", access.keyword(), was.keyword());
            let reason = if is_constant(was) && is_constant(access) {
                ALIKE
            } else if self.is_entry() && was == Access::ReadOnly {
                ENTRY
            } else {
                NO_EVENT
            };
            self.add("access kind", text, reason, move |register, number| {
                let field = &mut register.fields[number];
                field.access = access;
                if access == Access::ReadOnly && register.port.fifo.is_none() {
                    field.reset_by.clear();
                }
            });
        }
    }

    fn resets(&mut self) {
        for (domain, facts) in self.dut.map.domains.iter().enumerate() {
            let verb = if self.field.reset_by.contains(&domain) {
                "not reset"
            } else {
                "reset"
            };
            let reason = match self.field.access {
                Access::Pulse => PULSE,
                Access::ReadOnly if !self.is_entry() => INPUT,
                access if is_constant(access) && !self.is_entry() => CONSTANT,
                _ if !super::visible::is_triggered(self.dut, domain, true) => NO_TRIGGER,
                _ if self.is_entry() => EMPTIED,
                Access::WriteOnly => NO_PORT,
                _ if self.dut.runs_watchdog => SET_WINS,
                _ => "the watchdog cannot be run, so its fault is never set",
            };
            let text = format!("{verb} by {}", facts.name);
            self.add("reset flag", text, reason, move |register, number| {
                // The map's format has no such flag: a level comes from outside.
                if register.fields[number].access == Access::ReadOnly
                    && register.port.fifo.is_none()
                {
                    return;
                }
                let domains = &mut register.fields[number].reset_by;
                match domains.binary_search(&domain) {
                    Ok(place) => _ = domains.remove(place),
                    Err(place) => domains.insert(place, domain),
                }
            });
        }
    }

    fn position(&mut self) {
        let (register, field) = (&self.dut.map.registers[self.id.register], self.field);
        let taken = register.mask(|_| true);
        let is_free = |bit: u8| bit < register.bits && taken >> bit & 1 == 0;
        let (lsb, width) = (field.lsb, field.width);
        // No port could drive the new bit of a wider input.
        let may_widen = !self.dut.map.has_input(self.id);
        let places = [
            (is_free(field.msb() + 1), lsb + 1, width),
            (is_free(field.msb() + 1) && may_widen, lsb, width + 1),
            (is_free(lsb.wrapping_sub(1)), lsb.wrapping_sub(1), width),
            (width > 1, lsb, width - 1),
            (width > 1, lsb + 1, width - 1),
        ];
        for (_, lsb, width) in places.into_iter().filter(|place| place.0) {
            let mut moved = field.clone();
            (moved.lsb, moved.width) = (lsb, width);
            moved.reset &= moved.max_code();
            let text = format!("at bits {}, not {}", moved.position(), field.position());
            self.add("position", text, SAME_BITS, move |r, f| {
                r.fields[f] = moved.clone()
            });
        }
        if let Some(below) = register.fields.get(self.id.field + 1) {
            let (top, bottom) = (field.msb() + 1 - below.width, below.lsb);
            let text = format!("swapped with {}", below.name);
            self.add("position", text, SAME_BITS, move |register, number| {
                register.fields[number].lsb = bottom;
                register.fields[number + 1].lsb = top;
            });
        }
    }
}
