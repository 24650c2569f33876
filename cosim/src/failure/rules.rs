//! Names the rules that a shrunk failure depends on.
//!
//! Datasheets seldom settle them, so RTL that is right by its own lights can fail on one. Its
//! author needs to know which, and how to go on without it.

use regtwin_map::{Access, Burst};
use regtwin_scenario::Target;

use crate::Error;
use crate::bus::{Action, BitMaster, Culprit, Framer, Op, Role, Single, Trouble};
use crate::rig::{Rig, Stopped};

const DROPPED: &str = "a byte is taken when SCL falls after its eighth bit, so a START or STOP \
    in that clock drops it (`--skip interruptions` leaves this out)";
const CLEARED: &str = "a read clears its flags as the byte is loaded, even if it is then broken \
    off (`--skip interruptions` leaves this out)";
const TAKEN: &str = "a write takes effect as its ACK begins, not before and not at the STOP \
    (`--skip races` leaves this out)";
const LOADED: &str = "a register is sampled and cleared once, as the ACK before its first byte \
    ends, and no fault may be lost (`--skip races` leaves this out)";
const SPIKE: &str = "a Fast-mode slave ignores spikes of up to 50 ns, which may last a whole \
    clock of the RTL (`--skip spikes` leaves this out)";

/// One line for each rule.
pub fn rules(rig: &Rig, ops: &[Op], seed: u64, stopped: &Stopped) -> Result<Vec<String>, Error> {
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
        let rule = cut_short.then(|| CLEARED.into()).or(at_stake(op, &before));
        rules.extend(rule.filter(|rule| !rules.contains(rule)));
    }
    if let Some(pointed) = with_pointer(ops, stopped)
        && rig
            .run(&pointed, index..index + 1, seed, &mut None)?
            .is_ok()
    {
        rules.push(pointer(&stopped.master.slave.framer));
    }
    Ok(rules.iter().map(|rule| format!("rule: {rule}")).collect())
}

/// The rule that an op puts to the test. Shrinking has left only ops that the failure needs.
fn at_stake(op: &Op, framer: &Framer) -> Option<String> {
    let rule = match (op, framer.role) {
        (Op::Start | Op::Stop, Role::Pointer | Role::Write) if framer.clock == 7 => DROPPED,
        (Op::Act(Action::PowerCycle), _) => return None,
        (Op::Act(_), Role::Write) => TAKEN,
        (Op::Act(_) | Op::Race(..), Role::Address | Role::Read) => LOADED,
        (Op::Spike(..), _) => SPIKE,
        (Op::Timing(timing), _) if timing.hold == 0 => {
            return Some(format!(
                "I2C lets SDA move as SCL falls, and SCL be low for {} ns and high for {} ns \
                 (`--skip timing` leaves this out)",
                timing.low, timing.high
            ));
        }
        _ => return None,
    };
    Some(rule.into())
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
