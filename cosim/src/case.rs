//! Runs one case under waivers.

use crate::Error;
use crate::bus::{Culprit, Op, transactions};
use crate::coverage::CoverageObserver;
use crate::harness::{Counts, LockstepHarness, RunResult};
use crate::rule::Rules;
use crate::waiver::adapt;

/// Runs a case under all of the harness's waivers. If it fails, `ops` are the steps that fail.
///
/// After a wrong ACK the slave and the model are no longer in one state. So if that is waived,
/// the case goes on at its next transaction, from power-on.
pub fn run(
    harness: &LockstepHarness,
    ops: &mut Vec<Op>,
    seed: u64,
    observer: &mut Option<Box<CoverageObserver>>,
) -> RunResult {
    let mut counts = Counts::default();
    loop {
        adapt(harness, ops);
        let mut failed_run = match harness.run(ops, harness.all(), seed, observer)? {
            Ok(more) => {
                counts += more;
                return Ok(Ok(counts));
            }
            Err(failed_run) => failed_run,
        };
        let is_waived =
            harness.waived.has(failed_run.rule()) && failed_run.fault.culprit != Culprit::Pins;
        counts += Counts::of(&failed_run.master);
        if !is_waived || failed_run.locks_bus() {
            return Ok(Err(failed_run));
        }
        if !skip_past(ops, failed_run.at) {
            return Ok(Ok(counts));
        }
    }
}

/// Whether a case passes under the harness's waivers.
pub fn passes(harness: &LockstepHarness, ops: &[Op], seed: u64) -> Result<bool, Error> {
    Ok(run(harness, &mut ops.to_vec(), seed, &mut None)?.is_ok())
}

/// Runs a case without waivers if it can pass so, and otherwise with them. If it passes, returns
/// what was compared and the waivers that it needs.
pub fn run_strictly_first(
    harness: &LockstepHarness,
    ops: &mut Vec<Op>,
    seed: u64,
    observer: &mut Option<Box<CoverageObserver>>,
) -> Result<Option<(Counts, Rules)>, Error> {
    if harness.waived == Rules::NONE {
        let counts = run(harness, ops, seed, observer)?.ok();
        return Ok(counts.map(|counts| (counts, Rules::NONE)));
    }
    let (whole, mut needed) = (ops.clone(), harness.waived);
    if let Ok(counts) = run(
        &harness.waiving(Rules::NONE),
        &mut ops.clone(),
        seed,
        observer,
    )? {
        return Ok(Some((counts, Rules::NONE)));
    }
    let Ok(counts) = run(harness, ops, seed, observer)? else {
        return Ok(None);
    };
    for rule in harness.waived.iter() {
        let fewer = needed.without(rule);
        if fewer != Rules::NONE && passes(&harness.waiving(fewer), &whole, seed)? {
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
