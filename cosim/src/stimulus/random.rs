//! Seeded random traffic: mostly plain writes and reads, with a little of everything else.

use regtwin_scenario::StepLine;

use super::script::StimulusScript;
use super::{StimulusPlan, Suite, protocol};
use crate::bus::{Op, SidebandAction};

/// A case is made whole before it runs, so this bounds the memory of any number of transactions.
const TRANSACTIONS_PER_CASE: u64 = 1000;

pub fn suite(plan: &StimulusPlan) -> Suite {
    let cases = plan.choices.transactions.div_ceil(TRANSACTIONS_PER_CASE);
    let what = format!("a mix of all these, from seed {}", plan.choices.seed);
    Suite::new(what, cases as usize, |s, case| {
        let left = s.plan.choices.transactions - case as u64 * TRANSACTIONS_PER_CASE;
        // A long period is costly to wait for, so it is waited for less often.
        let period = s.plan.shortest_period().map(|period| period.millis);
        let period = period.filter(|_| s.plan.choices.wants("watchdog"));
        for _ in 0..left.min(TRANSACTIONS_PER_CASE) {
            if let Some(millis) = period.filter(|millis| s.rng.u32(..20 + millis / 20) == 0) {
                let before = s.rng.u32(..3);
                s.push(Op::NearExpiry(before, millis.saturating_mul(4)));
            }
            if s.rng.u32(..10) == 0 {
                sideband_event(s);
            }
            transaction(s);
        }
    })
}

/// Picks a power cycle, a reset, a wait or a change of an input.
fn sideband_event(s: &mut StimulusScript<'_>) {
    let (plan, domains) = (s.plan, s.map.domains.len());
    match s.rng.u32(..100) {
        0 => s.power_cycle(),
        1..5 if domains > 0 => {
            let domain = s.rng.usize(..domains);
            if plan.dut.can_reset(domain) && plan.choices.wants("resets") {
                s.push(Op::Act(SidebandAction::Reset(domain)));
            }
        }
        5..25 if plan.shortest_period().is_some() && plan.choices.wants("watchdog") => {
            let millis = s.rng.u32(1..8);
            s.wait(millis);
        }
        25.. if !plan.inputs.is_empty() => {
            let id = s.pick(&plan.inputs);
            let code = s.rng.u64(..=s.map.field(id).max_code());
            s.drive(id, code);
        }
        _ => {}
    }
}

/// Appends one random transaction. The ranges of the `match` are weights out of 200.
fn transaction(s: &mut StimulusScript<'_>) {
    let plan = s.plan;
    let targets = if s.rng.u32(..8) == 0 {
        &plan.sampled
    } else {
        &plan.detailed
    };
    let (target, value) = (s.pick(targets), s.rng.u64(..));
    let wants = |suite| plan.choices.wants(suite);
    match s.rng.u32(..200) {
        0..16 => s.write_untracked(target, value),
        16..84 => s.write_untracked(target, s.without_pulses(target, value)),
        84..90 => s.read_current(s.register(target).bytes()),
        90..96 if wants("bursts") => {
            s.set_pointer(target.address);
            s.send_random(value as usize % 9);
            s.push(Op::Stop);
        }
        96..102 if wants("bursts") => {
            s.set_pointer(target.address);
            s.read_current(value as usize % 9 + 1);
        }
        102..105 if wants("pointers") => {
            s.set_pointer(value as u16);
            s.send_random(1);
            s.push(Op::Stop);
        }
        105..107 if wants("addresses") => protocol::other_slave(s),
        107 if wants("interruptions") => protocol::chain(s),
        108..116 => {
            let bits = s.capture_bits(|s| {
                if value & 1 << 31 == 0 {
                    s.read(target)
                } else {
                    s.write_untracked(target, value)
                }
            });
            disturb(s, &bits);
        }
        _ => s.read(target),
    }
}

/// Appends a transaction with one disturbance at a random bit, such as a STOP or a spike.
fn disturb(s: &mut StimulusScript<'_>, bits: &[Op]) {
    let plan = s.plan;
    let (head, tail) = bits.split_at(s.rng.usize(1..bits.len()));
    s.extend(head);
    match s.rng.u32(..6) {
        0 if plan.choices.wants("interruptions") => return s.push(Op::Stop),
        1 if plan.choices.wants("interruptions") => return s.read_current(1),
        2 if plan.choices.wants("interruptions") => return s.push(Op::Recover),
        3 if plan.choices.wants("races") && plan.choices.wants("interruptions") => {
            s.lower_scl_for_reset();
            sideband_event(s);
        }
        4 if plan.choices.wants("spikes") => {
            let wire = s.pick(&[StepLine::Scl, StepLine::Sda]);
            s.push(Op::Spike(wire, 50));
        }
        5 if plan.choices.wants("timing") => {
            let timing = protocol::any_timing(s);
            s.push(Op::Timing(timing));
            s.extend(tail);
            return s.push(Op::Timing(plan.choices.mode.usual));
        }
        _ => {}
    }
    s.extend(tail);
}
