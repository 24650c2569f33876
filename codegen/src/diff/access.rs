//! Changes to how a driver reaches a register that has not changed itself.
//!
//! A new bank can hide an old register, and a new reset can end a run at its trigger. So the two
//! access plans are put into words, which are compared and shown.

use std::collections::{HashMap, HashSet};

use regtwin_map::Map;
use regtwin_map::diff::{Impact, MapChange};
use regtwin_map::names::snake;

use super::names::DEVICE;
use crate::route::{AccessPlan, Feeder, READ, RouteKind, STEERS, STORE};

/// Adds the calls that go another way, unless `changes` gives a reason for that already.
pub fn add_changes(old: &Map, new: &Map, changes: &mut Vec<MapChange>) {
    let harmful = changes.iter().filter(|c| c.impact != Impact::Harmless);
    let registers = harmful.filter_map(|change| change.subject.split('.').next());
    let reported: HashSet<_> = registers.map(str::to_owned).collect();
    if reported.contains(DEVICE) {
        return;
    }
    let (old_plan, new_plan) = (AccessPlan::new(old), AccessPlan::new(new));
    let mut note = |subject: &str, message| {
        changes.push(MapChange::new(Impact::Behaviour, subject.into(), message));
    };
    let names = new.registers.iter().map(|register| snake(&register.name));
    let indices: HashMap<_, _> = names.zip(0..).collect();
    for (index, register) in old.registers.iter().enumerate() {
        let kept = indices.get(&snake(&register.name));
        let Some(&new_index) = kept.filter(|_| !reported.contains(&register.name)) else {
            continue;
        };
        let (before, after) = (&old_plan.registers[index], &new_plan.registers[new_index]);
        let is_writable = before.masks.is_writable();
        let calls = [
            ("read", READ, before.masks.is_readable),
            ("write", STORE, is_writable),
        ];
        for (call, operation, exists) in calls {
            let was = describe(old, &old_plan, index, operation);
            let now = describe(new, &new_plan, new_index, operation);
            if exists && before.can(operation) && !same_words(&was, &now) {
                note(
                    &register.name,
                    format!("a {call} {now}; in the old map it {was}"),
                );
            }
        }
        if is_writable && !old_plan.rules.is_empty() && after.traits & !before.traits & STEERS != 0
        {
            let message = "it now selects a bank or a burst rule, or fires a reset, so a run of \
                           writes that goes on after it fails";
            note(&register.name, message.into());
        }
    }
    if let (Some(was), Some(now)) = (feeding(old, &old_plan), feeding(new, &new_plan)) {
        if !same_words(&was, &now) {
            note(
                "watchdog",
                format!("`kick_watchdog` {now}; in the old map it {was}"),
            );
        }
    }
}

/// Whether two descriptions differ only in how the map's names are spelt.
fn same_words(old: &str, new: &str) -> bool {
    old == new || snake(old) == snake(new)
}

/// What a driver does to reach a register, such as `goes to 0x02, depending on PAGE`.
fn describe(map: &Map, plan: &AccessPlan, index: usize, operation: u8) -> String {
    let (register, access) = (&map.registers[index], &plan.registers[index]);
    if !access.can(operation) {
        return "fails".into();
    }
    let routes = (access.routes.iter()).filter(|route| route.operations & operation != 0);
    let mut addresses = Vec::new();
    for route in routes.clone() {
        match route.kind {
            RouteKind::At(address) => addresses.push(format!("{address:#04X}")),
            RouteKind::After(address) => addresses.push(format!("{address:#04X} with no pointer")),
            RouteKind::Hidden | RouteKind::Select => {}
        }
    }
    addresses.dedup();
    if addresses.is_empty() {
        let pointer = register.address | access.direct.unwrap_or(0);
        addresses.push(format!("{pointer:#04X}"));
    }
    let mut text = format!("goes to {}", addresses.join(" or "));
    let tested = routes.fold(0, |all, route| all | route.when.0);
    for selector in plan.selectors.all.iter().filter(|s| s.mask & tested != 0) {
        text += &format!(", depending on {}", map.field(selector.field).name);
    }
    let order = &plan.order[usize::from(operation != READ)];
    match order.iter().position(|&(each, _)| each == index) {
        Some(passed @ 1..) => format!("{text}, past {passed} other registers"),
        _ => text,
    }
}

/// What `kick_watchdog` does on a chip without a kick field.
fn feeding(map: &Map, plan: &AccessPlan) -> Option<String> {
    Some(match plan.feeder? {
        Feeder::Read(index) => format!("reads {}", map.registers[index].name),
        Feeder::WriteBack(index) => format!("rewrites {}", map.registers[index].name),
    })
}
