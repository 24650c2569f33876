//! What the testbench can find wrong on the bus, and who is to blame.

use regtwin_map::FieldId;
use regtwin_scenario::StepLine;

use super::{ByteRole, Framer, Limits};
use crate::Rule;

/// Who is at fault.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Culprit {
    /// The pin-level model, against the byte-level one.
    Pins,
    /// An index into the testbench's RTLs.
    Rtl(usize),
}

/// What went wrong.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum FaultKind {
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
    pub kind: FaultKind,
}

/// Boxed, so that the usual result fits a register.
pub type BusResult<T> = Result<T, Box<BusHalt>>;

#[cold]
pub fn fault<T>(culprit: Culprit, kind: FaultKind) -> BusResult<T> {
    Err(Box::new(BusHalt { culprit, kind }))
}

impl FaultKind {
    /// The rule that is broken. `framer` says where in its transfer the bus stands.
    pub fn rule(&self, framer: &Framer) -> Rule {
        match self {
            Self::Sda { .. } => match (framer.role, framer.clock) {
                (ByteRole::Read, 1..=8) => Rule::ReadData,
                (ByteRole::Address | ByteRole::Pointer | ByteRole::Write, 9) => Rule::Ack,
                _ => Rule::SdaRelease,
            },
            Self::Output { .. } => Rule::Outputs,
            Self::Pulse { .. } | Self::LongPulse { .. } => Rule::Pulses,
            Self::MovedSda => Rule::SdaStable,
            Self::LateSda { .. } => Rule::DataValid,
            Self::ShortSetup { .. } => Rule::DataSetup,
            Self::DrivenHigh(_) => Rule::OpenDrain,
            Self::PulledScl => Rule::SclStretch,
            Self::SclStuck | Self::SdaStuck => Rule::BusLock,
            Self::Halted(_) => Rule::Halt,
        }
    }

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
