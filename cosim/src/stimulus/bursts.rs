//! The suite `bursts`: transfers of more, or less, than one register.

use regtwin_map::BurstMode;

use super::sample::sample;
use super::script::StimulusScript;
use super::{StimulusPlan, Suite};
use crate::bus::Op;

/// The most bytes in a burst around the whole map.
const LONGEST_BURST: usize = 1100;

/// Where bursts begin: at registers, and just before each place where the pointer may wrap.
fn starts(plan: &StimulusPlan) -> Vec<u16> {
    let map = &plan.dut.map;
    let targets = sample(&plan.detailed, if plan.choices.quick { 6 } else { 32 });
    let mut starts: Vec<_> = targets.iter().map(|target| target.address).collect();
    if matches!(map.burst, BurstMode::Increment { .. }) {
        starts.extend(wrap_points(map.burst, &starts));
        starts.extend([map.last_pointer(), map.last_pointer().saturating_sub(1)]);
    }
    starts.sort_unstable();
    starts.dedup();
    starts
}

/// The last two addresses before each wrap, and before the ends and middles of some pages.
pub fn wrap_points(burst: BurstMode, starts: &[u16]) -> Vec<u16> {
    let BurstMode::Increment {
        wrap_after,
        write_page,
        read_page,
        ..
    } = burst
    else {
        return Vec::new();
    };
    let mut wrap_points = vec![wrap_after];
    for size in write_page.into_iter().chain(read_page) {
        let within = (size - 1) as u16;
        wrap_points.extend(
            sample(starts, 4)
                .iter()
                .flat_map(|at| [at | within, at | (within >> 1)]),
        );
    }
    wrap_points
        .iter()
        .flat_map(|&end| [end, end.saturating_sub(1)])
        .collect()
}

pub fn suite(plan: &StimulusPlan) -> Suite {
    let count = starts(plan).len();
    let what = format!("longer and shorter transfers from {count} pointers");
    Suite::new(what, count, |s, case| {
        let start = starts(s.plan)[case];
        let widest = s.map.registers.iter().map(|r| r.bytes()).max().unwrap_or(1);
        s.randomise_all(false);
        for bytes in 1..=3 * widest + 1 {
            burst(s, start, bytes);
        }
        if matches!(s.map.burst, BurstMode::Increment { .. }) && case % 8 == 0 {
            let span = (usize::from(s.map.last_pointer()) + 3) * widest;
            burst(s, start, span.min(LONGEST_BURST));
        }
        if let BurstMode::Increment {
            write_page: Some(size),
            ..
        } = s.map.burst
        {
            // If a write wraps to an undefined address, only reading on to the next register shows
            // where.
            s.set_pointer(start);
            s.send_random(widest);
            s.push(Op::Stop);
            s.read_current(((size as usize + 1) * widest).min(LONGEST_BURST / 8));
        }
        s.read_all();
    })
}

/// Reads and writes `bytes` from `start`, each followed by a read that shows where it left the
/// pointer.
pub fn burst(s: &mut StimulusScript<'_>, start: u16, bytes: usize) {
    s.set_pointer(start);
    s.read_current(bytes);
    s.read_current(2);
    s.set_pointer(start);
    s.send_random(bytes);
    s.push(Op::Stop);
    s.read_current(2);
    s.set_pointer(start);
    s.read_current(bytes + 1);
}
