//! A bit-level master, and the slaves that it can drive.

mod framer;
mod limits;
mod master;
mod single;
mod verilated;
mod wave;

use regtwin_map::FieldId;
use regtwin_model::{Model, Pins};
use regtwin_scenario::{StepLine, Timing};

pub use framer::{ByteRole, Framer, LineEvent};
pub use limits::Limits;
pub use master::{BitMaster, MasterAction};
pub use single::Single;
pub use verilated::Verilated;
pub use wave::Wave;

/// Nanoseconds in a `tick`.
pub const TICK: u64 = 1_000_000;

/// One thing that a master does. A list of them is a test, and stays one if any are left out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Op {
    /// A START, at the first clock in which the slave leaves SDA free.
    Start,
    /// A STOP, likewise.
    Stop,
    /// The address byte for whichever address the model has by now.
    Select {
        read: bool,
    },
    /// One bit of that address.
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

/// Who is at fault.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Culprit {
    /// The pin-level model, against the byte-level one.
    Pins,
    /// An index into the bench's RTLs.
    Rtl(usize),
}

/// What went wrong.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Trouble {
    /// SDA is not at the level at which the model leaves it.
    Sda {
        expected: bool,
    },
    Output {
        field: FieldId,
        expected: u64,
        found: u64,
    },
    Pulse {
        field: FieldId,
        expected: u64,
        found: u64,
    },
    /// A pulse was high for more clocks than there were writes.
    LongPulse {
        field: FieldId,
        clocks: u32,
    },
    /// SDA moved while SCL was high.
    MovedSda,
    /// SDA became valid this long after SCL fell.
    LateSda {
        nanos: u64,
        limits: &'static Limits,
    },
    /// A slave that stretched the clock released SCL only this long after SDA was valid.
    ShortSetup {
        nanos: u64,
        limits: &'static Limits,
    },
    DrivenHigh(StepLine),
    /// SCL was pulled low while it was high.
    PulledScl,
    SclStuck,
    SdaStuck,
    Halted(String),
}

/// Why the bus cannot go on.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct BusHalt {
    pub culprit: Culprit,
    pub trouble: Trouble,
}

/// Boxed, so that the usual result fits a register.
pub type BusResult<T> = Result<T, Box<BusHalt>>;

#[cold]
pub fn fault<T>(culprit: Culprit, trouble: Trouble) -> BusResult<T> {
    Err(Box::new(BusHalt { culprit, trouble }))
}

/// Whatever is on the other end of the lines. Times are in clocks of the RTL.
pub trait PinSlave {
    /// The master leaves the lines like this (`true` is released) for a while. Gives whether the
    /// slave then pulls SDA low. A slave that stretches the clock makes it take longer.
    fn hold(&mut self, scl: bool, sda: bool, clocks: u32) -> BusResult<bool>;

    /// The same for a spike, which the models, being ideal filters, never see.
    fn glitch(&mut self, scl: bool, sda: bool, clocks: u32);

    /// Leaves the lines as they are for a long while.
    fn idle(&mut self, clocks: u64) -> BusResult<()>;

    fn act(&mut self, action: SidebandAction) -> BusResult<()>;

    /// The byte-level model, which says where a transfer stands.
    fn framer(&self) -> &Framer;

    /// The slave to blame if SDA is stuck.
    fn holder(&self) -> Culprit;

    /// The bus is free, so outputs must have settled.
    fn rest(&mut self) -> BusResult<()> {
        Ok(())
    }

    /// Announces an op that the lines do not show, such as a new timing.
    fn note(&mut self, _op: &Op) {}
}

/// Does to a model what an action does to RTL. Ending a transfer is left to the caller.
fn act_on(model: &mut Model, action: SidebandAction) {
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

impl Trouble {
    /// Whether a slave differs from the model, and has not simply broken the protocol.
    pub fn is_mismatch(&self) -> bool {
        matches!(self, Self::Sda { .. }) || self.field().is_some()
    }

    /// The field whose port is at fault.
    pub fn field(&self) -> Option<FieldId> {
        match *self {
            Self::Output { field, .. } | Self::Pulse { field, .. } => Some(field),
            Self::LongPulse { field, .. } => Some(field),
            _ => None,
        }
    }
}
