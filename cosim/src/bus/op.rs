//! The steps that a case is made of: ops on the bus, and actions beside it.

use std::ops::Range;

use regtwin_map::FieldId;
use regtwin_model::{Model, Pins};
use regtwin_scenario::{StepLine, Timing};

/// Nanoseconds in a `tick`.
pub const TICK: u64 = 1_000_000;

/// One thing that a master does. A case is a list of ops, and stays valid if any are left out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Op {
    /// A START, at the first clock in which the slave leaves SDA free.
    Start,
    /// A STOP, at the first clock in which the slave leaves SDA free.
    Stop,
    /// The address byte for whichever address the model has by now.
    Select {
        read: bool,
    },
    /// One bit, by its number, of the address that the model has by now.
    AddressBit(u8),
    Send(u8),
    Recv {
        ack: bool,
    },
    Bit(bool),
    /// Nine clocks with SDA released, then a STOP.
    Recover,
    Timing(Timing),
    /// A spike of this many nanoseconds in each half of the next clock. A START or STOP that
    /// comes first gets one on each side of its edge of SDA.
    Spike(StepLine, u32),
    Act(SidebandAction),
    /// An input for one clock, this many nanoseconds after SCL falls.
    Race(FieldId, u64, u32),
    /// Waits until this many milliseconds before the model's watchdog expires, unless that is
    /// further off than the second number.
    NearExpiry(u32, u32),
    /// Clocks without `tick`, in nanoseconds.
    Idle(u64),
}

/// What happens to a slave other than through SCL and SDA.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SidebandAction {
    Ticks(u64),
    Drive(FieldId, u64),
    Reset(usize),
    PowerCycle,
    /// Announces a `Blip` just before the SCL fall that it races.
    Arm(FieldId, u64),
    /// Drives an input for one clock.
    Blip(FieldId, u64),
}

/// Splits ops into pieces, each from a START to its STOP, or one op on a free bus.
pub fn transactions(ops: &[Op]) -> Vec<Range<usize>> {
    let (mut pieces, mut start, mut busy) = (Vec::new(), 0, false);
    for (index, op) in ops.iter().enumerate() {
        busy = match op {
            Op::Stop | Op::Recover => false,
            Op::Act(_) | Op::Timing(_) | Op::NearExpiry(..) => busy,
            _ => true,
        };
        if !busy || index + 1 == ops.len() {
            pieces.push(start..index + 1);
            start = index + 1;
        }
    }
    pieces
}

/// Does to a model what an action does to RTL. Ending a transfer is left to the caller.
pub fn act_on(model: &mut Model, action: SidebandAction) {
    match action {
        SidebandAction::Ticks(count) => model.advance(count * TICK),
        SidebandAction::Drive(field, code) => model.drive(field, code),
        SidebandAction::Reset(domain) if model.map().domains[domain].hardware => {
            model.reset_domain(domain)
        }
        SidebandAction::Reset(_) | SidebandAction::Arm(..) => {}
        SidebandAction::PowerCycle => {
            model.power_cycle();
            model.forget_pulses();
        }
        SidebandAction::Blip(field, code) => model.blip(field, code),
    }
}

/// Does an action to the pin-level model.
pub fn act_on_pins(pins: &mut Pins<Model>, action: SidebandAction) {
    act_on(pins.device_mut(), action);
    if action == SidebandAction::PowerCycle {
        pins.abort();
    }
}

/// Turns waits of any length into whole ticks.
#[derive(Clone, Copy, Debug, Default)]
pub struct Ticker {
    /// Nanoseconds since the last tick.
    spare: u64,
}

impl Ticker {
    /// The ticks of a wait, and its plain clocks. RTL without `tick` can only be counting clocks,
    /// so it gets them all; other RTL gets those of a wait that is shorter than a tick.
    pub fn wait(&mut self, nanos: u64, has_tick: bool) -> [Option<Op>; 2] {
        let ticks = (self.spare + nanos) / TICK;
        self.spare = (self.spare + nanos) % TICK;
        [
            (ticks > 0).then_some(Op::Act(SidebandAction::Ticks(ticks))),
            (nanos < TICK || !has_tick).then_some(Op::Idle(nanos)),
        ]
    }
}
