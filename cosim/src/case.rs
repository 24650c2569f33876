//! Runs one case under waivers.

use crate::Error;
use crate::bus::{Culprit, Op};
use crate::coverage::CoverageObserver;
use crate::failure::transactions;
use crate::rig::{Counts, Ended, LockstepHarness};
use crate::rule::Rules;
use crate::waiver::adapt;

/// Runs a case under all of the rig's waivers. If it fails, `ops` are the steps that fail.
///
/// After a wrong ACK the slave and the model are no longer in one state. So if that is waived,
/// the case goes on at its next transaction, from power-on.
pub fn run(
    rig: &LockstepHarness,
    ops: &mut Vec<Op>,
    seed: u64,
    observer: &mut Option<Box<CoverageObserver>>,
) -> Ended {
    let mut counts = Counts::default();
    loop {
        adapt(rig, ops);
        let mut stopped = match rig.run(ops, rig.all(), seed, observer)? {
            Ok(more) => {
                counts += more;
                return Ok(Ok(counts));
            }
            Err(stopped) => stopped,
        };
        let is_waived = rig.waived.has(stopped.rule()) && stopped.fault.culprit != Culprit::Pins;
        counts += Counts::of(&stopped.master);
        if !is_waived || stopped.locks_bus() {
            return Ok(Err(stopped));
        }
        if !skip_past(ops, stopped.at) {
            return Ok(Ok(counts));
        }
    }
}

/// Whether a case passes under the rig's waivers.
pub fn passes(rig: &LockstepHarness, ops: &[Op], seed: u64) -> Result<bool, Error> {
    Ok(run(rig, &mut ops.to_vec(), seed, &mut None)?.is_ok())
}

/// Runs a case without waivers if it can pass so, and otherwise with them. If it passes, returns
/// what was compared and the waivers that it needs.
pub fn run_strictly_first(
    rig: &LockstepHarness,
    ops: &mut Vec<Op>,
    seed: u64,
    observer: &mut Option<Box<CoverageObserver>>,
) -> Result<Option<(Counts, Rules)>, Error> {
    if rig.waived == Rules::NONE {
        let counts = run(rig, ops, seed, observer)?.ok();
        return Ok(counts.map(|counts| (counts, Rules::NONE)));
    }
    let (whole, mut needed) = (ops.clone(), rig.waived);
    if let Ok(counts) = run(&rig.waiving(Rules::NONE), &mut ops.clone(), seed, observer)? {
        return Ok(Some((counts, Rules::NONE)));
    }
    let Ok(counts) = run(rig, ops, seed, observer)? else {
        return Ok(None);
    };
    for rule in rig.waived.iter() {
        let fewer = needed.without(rule);
        if fewer != Rules::NONE && passes(&rig.waiving(fewer), &whole, seed)? {
            needed = fewer;
        }
    }
    Ok(Some((counts, needed)))
}

/// Drops the transaction of an op and all before it, but keeps the master's timing. Returns whether
/// anything is left to run.
pub fn skip_past(ops: &mut Vec<Op>, at: usize) -> bool {
    let piece = transactions(ops).into_iter().find(|piece| piece.end > at);
    let end = piece.map_or(ops.len(), |piece| piece.end);
    let timing = ops.drain(..end).rfind(|op| matches!(op, Op::Timing(_)));
    let is_over = ops.is_empty() || (end == 1 && timing.is_some());
    ops.splice(..0, timing);
    !is_over
}
