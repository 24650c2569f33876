//! What the caller of a register's accessors must know, for their documentation.

use regtwin_map::{Access, Condition, Map};

use super::bits::{READ, SET, STORE};
use super::plan::AccessPlan;
use super::routes::RouteKind;
use super::selectors::SelectorSource;

/// Sentences of plain text about register `index`.
pub fn notes(map: &Map, plan: &AccessPlan, index: usize) -> Vec<String> {
    let (register, access) = (&map.registers[index], &plan.registers[index]);
    let words = |condition: &Condition| {
        let tests = condition.iter().map(|&(id, ref codes)| {
            format!(
                "{} is {}",
                map.field_label(id),
                map.field(id).describe_codes(codes)
            )
        });
        tests.collect::<Vec<_>>().join(" and ")
    };
    let mut notes = Vec::new();
    if !register.port.when.is_empty() {
        notes.push(format!(
            "It is at this address while {}.",
            words(&register.port.when)
        ));
    }
    if access
        .routes
        .iter()
        .any(|route| route.kind == RouteKind::Select)
    {
        notes.push("The driver selects its bank, and leaves that selected.".into());
    }
    for selector in plan
        .selectors
        .followed()
        .filter(|s| s.source == SelectorSource::Remembered && s.field.register == index)
    {
        let name = map.field_label(selector.field);
        notes.push(format!("The driver cannot find out {name}, which changes how registers are reached. It assumes the power-on value, and then follows its own writes."));
    }
    if let Some(lock) = &register.port.lock {
        let locked = register
            .fields
            .iter()
            .filter(|f| f.mask() & lock.mask != 0 && f.access != Access::Reserved);
        let locked: Vec<_> = locked.map(|field| field.name.as_str()).collect();
        notes.push(format!(
            "Unless {}, the chip ignores writes to {} without an error.",
            words(&lock.open_when),
            locked.join(", ")
        ));
    }
    if register.port.busy_micros > 0 {
        let time = f64::from(register.port.busy_micros) / 1000.0;
        notes.push(format!("After a write to it, the chip does not answer for up to {time} ms. The driver does not wait."));
    }
    if let Some(fifo) = register.port.fifo {
        notes.push(format!(
            "It is a FIFO of {} entries. Each call moves a whole entry, even a call for one field.",
            fifo.depth
        ));
    }
    if access
        .routes
        .iter()
        .any(|route| matches!(route.kind, RouteKind::After(_)))
    {
        notes.push("It holds the result of a command: fire that, and read this once, as the driver's next call.".into());
    }
    if !access.can(READ) && access.masks.is_readable {
        notes.push("The driver has no way to read it.".into());
    }
    if !access.can(STORE | SET) && access.masks.is_writable() {
        notes.push("The driver has no way to write it.".into());
    }
    let next = map.registers.get(index + 1).filter(|next| {
        let follows = next.address == map.last_address(register).wrapping_add(1);
        map.habits.reads_ahead
            && follows
            && (next.mask(Access::is_cleared_by_read) != 0 || next.port.fifo.is_some())
    });
    if let Some(next) = next {
        notes.push(format!(
            "The chip reads ahead, so a read of it alone loses what {} holds. Read both as a run.",
            next.name
        ));
    }
    notes
}
