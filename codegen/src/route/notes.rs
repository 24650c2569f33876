//! What the caller of a register's accessors must know, for their documentation.

use regtwin_map::tables::Direction;
use regtwin_map::{Access, Map, Register};

use super::bits::{CONSUMED, READ, STORE};
use super::bursts;
use super::obstacles::Obstacle;
use super::plan::AccessPlan;
use super::routes::RouteKind;
use super::selectors::SelectorSource;

/// Sentences of plain text about register `index`.
pub fn notes(map: &Map, plan: &AccessPlan, index: usize) -> Vec<String> {
    let (register, access) = (&map.registers[index], &plan.registers[index]);
    let words = |condition| super::guards::words(map, condition);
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
    let mut guards = plan.guards.iter();
    if let Some(guard) = guards.find(|guard| guard.register == index && guard.open.is_empty()) {
        let condition = &guard.condition;
        notes.push(format!(
            "The driver changes no mode to reach it. A call needs this: {condition}."
        ));
    }
    for selector in plan
        .selectors
        .followed()
        .filter(|s| s.source == SelectorSource::Remembered && s.field.register == index)
    {
        let name = map.field_label(selector.field);
        notes.push(format!("The driver cannot find out {name}, on which other registers depend. It assumes the power-on value, and then follows its own writes."));
    }
    if let Some(lock) = &register.port.lock {
        let locked = register
            .fields
            .iter()
            .filter(|f| f.mask() & lock.mask != 0 && f.access != Access::Reserved);
        let locked: Vec<_> = locked.map(|field| field.name.as_str()).collect();
        let outcome = match plan.selectors.when(&lock.open_when).1 {
            true => "the driver returns an error",
            false => "the driver cannot always tell",
        };
        notes.push(format!(
            "Unless {}, the chip ignores writes to {}, and {outcome}.",
            words(&lock.open_when),
            locked.join(", ")
        ));
    }
    if register.port.busy_micros > 0 {
        let time = f64::from(register.port.busy_micros) / 1000.0;
        notes.push(format!("After a write to it, the chip does not answer for up to {time} ms. Give the driver a bus that waits."));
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
    for (verb, obstacle) in obstacles(map, plan, index) {
        notes.push(format!(
            "The driver has no way to {verb} it: {}.",
            obstacle.why
        ));
    }
    if let Some(next) = lost_ahead(map, plan, index) {
        notes.push(format!(
            "The chip reads ahead, so a read of it alone loses what {} holds. Read both as a run.",
            next.name
        ));
    }
    notes
}

/// What stops the reads and the writes that a register's fields ask for, each with its verb.
fn obstacles(
    map: &Map,
    plan: &AccessPlan,
    index: usize,
) -> impl Iterator<Item = (&'static str, Obstacle)> {
    let masks = &plan.registers[index].masks;
    let uses = [
        ("read", READ, masks.is_readable),
        ("write", STORE, masks.is_writable()),
    ];
    let uses = uses.into_iter().filter(|&(.., is_used)| is_used);
    uses.filter_map(move |(verb, operation, _)| Some((verb, plan.obstacle(map, index, operation)?)))
}

/// Another register whose flags or entry a read of this one takes, because the chip reads ahead.
fn lost_ahead<'a>(map: &'a Map, plan: &AccessPlan, index: usize) -> Option<&'a Register> {
    bursts::read_ahead(map, index).into_iter().find_map(|next| {
        let mut others = map.registers.iter().enumerate();
        let found = others.find(|&(other, register)| {
            other != index
                && plan.registers[other].traits & CONSUMED != 0
                && register
                    .views()
                    .any(|view| view.address == next && view.direction.meets(Direction::Read))
        });
        found.map(|(_, register)| register)
    })
}

/// The calls of a map's drivers that can never work, or that lose data: what is wrong, and why.
pub fn call_warnings(map: &Map) -> Vec<(String, String)> {
    let (plan, mut warnings) = (&AccessPlan::new(map), Vec::new());
    let why = |obstacle: Obstacle| match obstacle.culprit {
        Some(other) => format!("{} (`{}`)", obstacle.why, map.registers[other].name),
        None => obstacle.why.into(),
    };
    for (index, Register { name, .. }) in map.registers.iter().enumerate() {
        for (verb, obstacle) in obstacles(map, plan, index) {
            warnings.push((
                format!("a driver's {verb} of `{name}` always fails"),
                why(obstacle),
            ));
        }
        if let Some(next) =
            lost_ahead(map, plan, index).filter(|_| plan.registers[index].masks.is_readable)
        {
            let what = format!(
                "a read that ends with `{name}` loses what `{}` holds",
                next.name
            );
            warnings.push((what, "the chip reads ahead".into()));
        }
    }
    let kick = plan.kick_obstacle(map);
    warnings.extend(kick.map(|obstacle| ("`kick_watchdog` always fails".into(), why(obstacle))));
    warnings
}
