//! Every field under power-on and under each reset domain.

use super::{Plan, Script, Suite, watchdog};
use crate::bus::{Action, Op};

/// The states that registers are put in before a reset.
const STATES: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Trigger {
    Field(usize),
    Hardware(usize),
    Watchdog,
}

pub fn triggers(plan: &Plan) -> Vec<Trigger> {
    let mut triggers = Vec::new();
    for (index, domain) in plan.reach.map.domains.iter().enumerate() {
        triggers.extend(domain.field.map(|_| Trigger::Field(index)));
        triggers.extend(plan.reach.resets(index).then_some(Trigger::Hardware(index)));
    }
    triggers.extend(plan.shortest().map(|_| Trigger::Watchdog));
    triggers
}

pub fn fire(s: &mut Script<'_>, trigger: Trigger) {
    match trigger {
        Trigger::Field(domain) => s.map.domains[domain]
            .field
            .into_iter()
            .for_each(|id| s.set(id, 1)),
        Trigger::Hardware(domain) => s.push(Op::Act(Action::Reset(domain))),
        Trigger::Watchdog => watchdog::expire(s),
    }
}

fn prepare(s: &mut Script<'_>, state: usize) {
    match state {
        0 => {
            s.plan.detailed.iter().for_each(|&spot| s.clear_flags(spot));
            s.invert_all();
        }
        // The watchdog's own fault is set, and its condition is over.
        1 => {
            watchdog::expire(s);
            s.invert_all();
        }
        _ => s.randomise_all(state == 2),
    }
}

pub fn power_on(_: &Plan) -> Suite {
    Suite::new(
        "every field after power-on, from random states",
        STATES,
        |s, case| {
            s.read_on(1);
            s.power_cycle();
            let spots = if case == 0 {
                &s.plan.swept
            } else {
                &s.plan.detailed
            };
            spots.iter().for_each(|&spot| s.read(spot));
            // The first case is the quickest that finds most mistakes, so the long wait comes last.
            prepare(s, (case + 2) % STATES);
            s.power_cycle();
            s.read_on(1);
            s.read_all();
        },
    )
}

pub fn domains(plan: &Plan) -> Suite {
    let domains = plan.reach.map.domains.iter();
    let names: Vec<_> = domains.map(|domain| domain.name.as_str()).collect();
    let cases = if names.is_empty() {
        0
    } else {
        triggers(plan).len() * STATES
    };
    let what = format!("every field under {}", crate::report::some_of(&names, 4));
    Suite::new(what, cases, |s, case| {
        let triggers = triggers(s.plan);
        prepare(s, case / triggers.len());
        fire(s, triggers[case % triggers.len()]);
        s.read_all();
        s.read_all();
        // No domain touches the pointer.
        s.randomise_all(false);
        fire(s, triggers[case % triggers.len()]);
        s.read_on(1);
    })
}
