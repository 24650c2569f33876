//! Finds the rules that the steps of a shrunk failure put to the test.
//!
//! A wrong bit can be the late sign of one of these, such as where the pointer rests.

use regtwin_map::Access;
use regtwin_scenario::{RegisterRef, Timing};

use crate::bus::{BitMaster, ByteRole, Culprit, Framer, Op, Single};
use crate::harness::{FailedRun, LockstepHarness};
use crate::{Error, Rule, waiver};

/// A rule that a failure depends on.
#[derive(Debug, PartialEq, Eq)]
pub struct RuleCause {
    pub rule: Rule,
    /// The part of the rule that is in question.
    text: String,
}

impl RuleCause {
    /// The line for the report.
    pub fn line(&self) -> String {
        let Self { rule, text } = self;
        format!("rule: {text} (`{rule}`; `--waive {rule}` leaves this out)")
    }
}

const DROPPED: &str = "a byte is taken when SCL falls after its eighth bit, so a START or STOP \
    in that clock drops it";
const CLEARED: &str =
    "a read clears its flags as the byte is loaded, even if it is then broken off";

/// Returns each rule whose waiver alone makes the steps pass.
pub fn causes(
    harness: &LockstepHarness,
    ops: &[Op],
    seed: u64,
    failed_run: &FailedRun,
) -> Result<Vec<RuleCause>, Error> {
    let Culprit::Rtl(index) = failed_run.fault.culprit else {
        return Ok(Vec::new());
    };
    let mut causes = Vec::new();
    for rule in waiver::OF_STIMULUS {
        let (waiving, mut milder) = (harness.waiving(harness.waived.with(rule)), ops.to_vec());
        waiver::adapt(&waiving, &mut milder);
        if milder != ops
            && harness
                .run(&milder, index..index + 1, seed, &mut None)?
                .is_ok()
        {
            let text =
                at_stake(rule, harness, ops, failed_run).unwrap_or_else(|| rule.text().into());
            causes.push(RuleCause { rule, text });
        }
    }
    Ok(causes)
}

/// Says which part of a rule the steps put to the test, if it has several.
fn at_stake(
    rule: Rule,
    harness: &LockstepHarness,
    ops: &[Op],
    failed_run: &FailedRun,
) -> Option<String> {
    if rule == Rule::PointerRest {
        let pointer = RegisterRef::Address(failed_run.master.slave.framer.slot.address);
        return Some(format!(
            "{}; here the RTL agrees once the pointer is set to {pointer} again",
            rule.text()
        ));
    }
    let mut master = BitMaster::new(Single::new(harness.framer()), harness.clock_hz);
    ops.iter().take(failed_run.at + 1).find_map(|op| {
        let before = master.slave.framer.clone();
        // The model alone has no faults.
        let answer = master.apply(op).unwrap_or(0);
        match (rule, *op) {
            (Rule::ReadPoint, _) => {
                breaks_off_a_clearing_read(op, &before, &master.slave.framer, answer)
                    .then(|| CLEARED.into())
            }
            (Rule::CommitPoint, Op::Start | Op::Stop) => {
                (before.clock == 7 && !before.model.map().habits.takes_on_rise)
                    .then(|| DROPPED.into())
            }
            (Rule::BusTiming, Op::Timing(timing)) if !waiver::is_usual(timing) => {
                let Timing { low, high, hold } = timing;
                Some(format!(
                    "I2C lets SCL be low for {low} ns and high for {high} ns, and SDA move {hold} ns after SCL falls; the RTL gets the fewest samples of each that its --clock can take"
                ))
            }
            _ => None,
        }
    })
}

/// `late` is how many clocks the slave put the START or STOP off, by its ACK and by sending zeros.
fn breaks_off_a_clearing_read(op: &Op, before: &Framer, after: &Framer, late: u8) -> bool {
    let loaded = match (before.role, before.clock) {
        (ByteRole::Address, 8) => late > 1,
        (ByteRole::Address, 9) => before.byte & 1 == 1 && before.pulling,
        (ByteRole::Read, clock) => clock < 8,
        _ => false,
    };
    let registers = &after.model.map().registers;
    let clears = |(index, _): (usize, u32)| registers[index].mask(Access::is_cleared_by_read) != 0;
    matches!(op, Op::Start | Op::Stop) && loaded && after.slot.register.is_some_and(clears)
}
