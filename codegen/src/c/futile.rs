//! Macros that make the use of a call that always fails a warning.
//!
//! They end the header, so its own functions call each other without one.

use std::collections::BTreeMap;

use regtwin_map::Map;

use super::header::CHeader;
use super::listing::FieldNames;
use crate::route::{AccessPlan, Obstacle, READ, STORE};

/// Lets a program that calls every function compile without these warnings.
pub const ALLOW: &str = "#ifdef __GNUC__
#pragma GCC diagnostic ignored \"-Wdeprecated-declarations\"
#endif
";

/// The macros, or nothing if every call can work.
pub fn macros(header: &CHeader, map: &Map, plan: &AccessPlan) -> String {
    let mut by_note = BTreeMap::<String, Vec<&String>>::new();
    let mut add = |obstacle: Option<Obstacle>, names| {
        let names: Vec<_> = names;
        if let Some(obstacle) = obstacle.filter(|_| !names.is_empty()) {
            by_note.entry(obstacle.note()).or_default().extend(names);
        }
    };
    for (index, register) in header.listing.iter().enumerate() {
        let whole = [
            vec![&register.read],
            register.write.iter().chain(&register.modify).collect(),
        ];
        for (operation, mut names) in [READ, STORE].into_iter().zip(whole) {
            names.extend(
                register
                    .fields
                    .iter()
                    .flatten()
                    .flat_map(|field| calls(field, operation)),
            );
            // A register without a getter is not worth a warning.
            if operation != READ || plan.registers[index].masks.is_readable {
                add(plan.obstacle(map, index, operation), names);
            }
        }
    }
    for (derived, names) in map.derived.iter().zip(&header.derived) {
        for operation in [READ, STORE] {
            add(
                plan.derived_obstacle(map, derived, operation),
                calls(names, operation).collect(),
            );
        }
    }
    add(plan.kick_obstacle(map), header.kick.iter().collect());
    let mut out = String::new();
    for (number, (note, names)) in by_note.iter().enumerate() {
        let marker = format!("{}_always_fails{number}_", header.names.lower);
        out += &format!(
            "__attribute__((deprecated(\"{note}\")))\nstatic inline void {marker}(void) {{}}\n"
        );
        for name in names {
            out += &format!("#define {name}(...) ({marker}(), {name}(__VA_ARGS__))\n");
        }
    }
    match out.is_empty() {
        true => out,
        false => format!(
            "\n/* These calls always fail, so using one gives a warning. */\n#ifdef __GNUC__\n{out}#endif\n"
        ),
    }
}

/// The functions on the driver that read a field, or those that write it.
fn calls(field: &FieldNames, operation: u8) -> impl Iterator<Item = &String> {
    let pairs = match operation {
        READ => vec![&field.get],
        _ => vec![&field.set, &field.round_down, &field.act],
    };
    pairs.into_iter().flatten().map(|pair| &pair.on_driver)
}
