//! Finds the rules that the steps of a shrunk failure put to the test.
//!
//! A wrong bit can be the late sign of one of these, such as where the pointer rests.

use regtwin_map::{Access, Burst};
use regtwin_scenario::{Target, Timing};

use crate::bus::{Action, BitMaster, Culprit, Framer, Op, Role, Single, Trouble};
use crate::rig::{Rig, Stopped};
use crate::{Error, Rule};

/// A rule that a failure depends on.
#[derive(Debug, PartialEq, Eq)]
pub struct Cause {
    pub rule: Rule,
    /// The part of the rule that is in question.
    text: String,
    /// The suite that tries it, if only one does.
    suite: Option<&'static str>,
}

impl Cause {
    fn new(rule: Rule, text: impl Into<String>, suite: &'static str) -> Self {
        Self {
            rule,
            text: text.into(),
            suite: Some(suite),
        }
    }

    /// The line for the report.
    pub fn line(&self) -> String {
        let skip = self
            .suite
            .map(|suite| format!("; `--skip {suite}` leaves this out"));
        format!(
            "rule: {} (`{}`{})",
            self.text,
            self.rule,
            skip.unwrap_or_default()
        )
    }
}

const DROPPED: &str = "a byte is taken when SCL falls after its eighth bit, so a START or STOP \
    in that clock drops it";
const CLEARED: &str =
    "a read clears its flags as the byte is loaded, even if it is then broken off";
const TAKEN: &str = "a write takes effect as its ACK begins, not before and not at the STOP";

/// Returns the causes in the order of the steps.
pub fn causes(rig: &Rig, ops: &[Op], seed: u64, stopped: &Stopped) -> Result<Vec<Cause>, Error> {
    let Culprit::Rtl(index) = stopped.fault.culprit else {
        return Ok(Vec::new());
    };
    let mut rules = Vec::new();
    let mut master = BitMaster::new(Single::new(rig.framer()), rig.clock_hz);
    for op in ops.iter().take(stopped.at + 1) {
        let before = master.slave.framer.clone();
        // The model alone has no faults.
        let answer = master.apply(op).unwrap_or(0);
        let cut_short = breaks_off_a_clearing_read(op, &before, &master.slave.framer, answer);
        let rule = cut_short
            .then(|| Cause::new(Rule::ReadPoint, CLEARED, "interruptions"))
            .or(at_stake(op, &before));
        rules.extend(rule.filter(|rule| !rules.contains(rule)));
    }
    if let Some(pointed) = with_pointer(ops, stopped)
        && rig
            .run(&pointed, index..index + 1, seed, &mut None)?
            .is_ok()
    {
        let text = pointer(&stopped.master.slave.framer);
        rules.push(Cause {
            rule: Rule::PointerRest,
            text,
            suite: None,
        });
    }
    Ok(rules)
}

/// The rule that an op puts to the test. Shrinking has left only ops that the failure needs.
fn at_stake(op: &Op, framer: &Framer) -> Option<Cause> {
    let whole = |rule: Rule, suite| Cause::new(rule, rule.text(), suite);
    Some(match (*op, framer.role) {
        (Op::Start | Op::Stop, Role::Pointer | Role::Write) if framer.clock == 7 => {
            Cause::new(Rule::CommitPoint, DROPPED, "interruptions")
        }
        (Op::Act(Action::PowerCycle), _) => return None,
        (Op::Act(_), Role::Write) => Cause::new(Rule::CommitPoint, TAKEN, "races"),
        (Op::Act(_) | Op::Race(..), Role::Address | Role::Read) => whole(Rule::ReadPoint, "races"),
        (Op::Spike(..), _) => whole(Rule::Spikes, "spikes"),
        (Op::Timing(timing), _) if ![Timing::STANDARD, Timing::FAST].contains(&timing) => {
            let Timing { low, high, hold } = timing;
            let text = format!(
                "I2C lets SCL be low for {low} ns and high for {high} ns, and SDA move {hold} ns after SCL falls; the RTL gets the fewest samples of each that its --clock can take"
            );
            Cause::new(Rule::BusTiming, text, "timing")
        }
        _ => return None,
    })
}

/// `late` is how many clocks the slave put the START or STOP off, by its ACK and by sending zeros.
fn breaks_off_a_clearing_read(op: &Op, before: &Framer, after: &Framer, late: u8) -> bool {
    let loaded = match (before.role, before.clock) {
        (Role::Address, 8) => late > 1,
        (Role::Address, 9) => before.byte & 1 == 1 && before.pulling,
        (Role::Read, clock) => clock < 8,
        _ => false,
    };
    let registers = &after.model.map().registers;
    let clears = |(index, _): (usize, u32)| registers[index].mask(Access::is_cleared_by_read) != 0;
    matches!(op, Op::Start | Op::Stop) && loaded && after.slot.register.is_some_and(clears)
}

/// The same ops with a pointer write before the read that fails, if they end in a wrong read.
fn with_pointer(ops: &[Op], stopped: &Stopped) -> Option<Vec<Op>> {
    let framer = &stopped.master.slave.framer;
    let is_read = matches!(stopped.fault.trouble, Trouble::Sda { .. }) && framer.role == Role::Read;
    let read = [Op::Start, Op::Select { read: true }];
    let (head, tail) = ops.split_at(stopped.at.checked_sub(read.len())?);
    let address = framer.slot.address.to_be_bytes().map(Op::Send);
    let address = &address[usize::from(framer.model.map().pointer_bits == 8)..];
    let write = [Op::Start, Op::Select { read: false }];
    let has_none = tail.starts_with(&read) && !head.ends_with(&[&write, address].concat());
    (is_read && has_none).then(|| [head, &write, address, tail].concat())
}

fn pointer(framer: &Framer) -> String {
    let moves = match framer.model.map().burst {
        Burst::Increment { .. } => "moves on after each register",
        _ => "does not move on",
    };
    format!(
        "the pointer is 0 at power-on, {moves}, and is kept across STOP, reset domains and a \
         refused pointer; here the RTL agrees once the pointer is set to {} again",
        Target::Address(framer.slot.address)
    )
}
