//! The suites `power-on` and `resets`: every field after power-on and after each reset domain.

use super::script::StimulusScript;
use super::triggers::ResetTrigger;
use super::{StimulusPlan, Suite, watchdog};

/// How many states [`prepare`] can put the registers in before a reset.
const STATES: usize = 4;

/// State 0 inverts every power-on value after the FIFOs have overflowed, and 1 after the watchdog
/// has expired. States 2 and 3 are random, and 2 keeps the inputs of latched bits active.
fn prepare(s: &mut StimulusScript<'_>, state: usize) {
    match state {
        0 => {
            s.plan
                .detailed
                .iter()
                .for_each(|&target| s.clear_flags(target));
            for &target in &s.plan.detailed {
                let fifo = s.register(target).port.fifo;
                if let Some(fifo) = fifo.filter(|fifo| fifo.overflow.is_some()) {
                    s.add_entries(target, fifo.depth as usize + 1);
                }
            }
            s.invert_all();
        }
        // Expiry leaves the watchdog's fault flag set.
        1 => {
            watchdog::expire(s);
            s.invert_all();
        }
        _ => s.randomise_all(state == 2),
    }
}

pub fn power_on(_: &StimulusPlan) -> Suite {
    Suite::new(
        "every field after power-on, from random states",
        STATES,
        |s, case| {
            s.read_current(1);
            s.power_cycle();
            let targets = if case == 0 {
                &s.plan.sampled
            } else {
                &s.plan.detailed
            };
            targets.iter().for_each(|&target| s.read(target));
            // The first case is the quickest that finds most mistakes, so the long wait comes last.
            prepare(s, (case + 2) % STATES);
            s.power_cycle();
            s.read_current(1);
            s.read_all();
        },
    )
}

/// The number of ways to fire a domain: each trigger, and then the watchdog.
fn causes(plan: &StimulusPlan) -> usize {
    ResetTrigger::all(plan).len() + usize::from(plan.shortest_period().is_some())
}

pub fn domains(plan: &StimulusPlan) -> Suite {
    let domains = plan.dut.map.domains.iter();
    let names: Vec<_> = domains.map(|domain| domain.name.as_str()).collect();
    let cases = if names.is_empty() {
        0
    } else {
        causes(plan) * STATES
    };
    let what = format!("every field under {}", crate::words::some_of(&names, 4));
    Suite::new(what, cases, |s, case| {
        let trigger = ResetTrigger::all(s.plan)
            .get(case % causes(s.plan))
            .copied();
        let fire = |s: &mut StimulusScript<'_>| match trigger {
            Some(trigger) => trigger.fire(s),
            None => watchdog::expire(s),
        };
        prepare(s, case / causes(s.plan));
        fire(s);
        s.read_all();
        s.read_all();
        // No domain touches the pointer.
        s.randomise_all(false);
        fire(s);
        s.read_current(1);
    })
}
