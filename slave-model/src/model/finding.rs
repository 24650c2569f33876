//! Things that a host did and probably did not mean.

use std::fmt;
use std::time::Duration;

use crate::engine::{ByteRule, RegisterEvent};

/// How many registers are remembered for each kind of finding.
const PER_KIND: usize = 32;

/// A kind of [`Finding`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum FindingKind {
    /// The watchdog expired and reset settings that the host had changed.
    SettingsUndone,
    /// A transfer went past one register on a device without bursts.
    UnsupportedBurst,
    /// A field was given a code that the datasheet does not define.
    InvalidCode,
    /// A reserved bit was written with other than its power-on value.
    ReservedBitChanged,
    /// An address without a register was used.
    UndefinedRegister,
    /// A write met a lock.
    LockedWrite,
    /// The PEC or CRC of a write was wrong or missing.
    BadCheckByte,
    /// An empty FIFO was read, or a full one written.
    FifoLimit,
    /// There was traffic for a bus address that no chip has. Only a bus finds this.
    NoDevice,
    /// Two chips have one bus address. Only a bus finds this.
    AddressConflict,
}

impl FindingKind {
    /// Each kind, and its name on the command line and in scenarios.
    #[doc(hidden)]
    pub const NAMES: &[(Self, &str)] = &[
        (Self::SettingsUndone, "settings-undone"),
        (Self::UnsupportedBurst, "unsupported-burst"),
        (Self::InvalidCode, "invalid-code"),
        (Self::ReservedBitChanged, "reserved-bit-changed"),
        (Self::UndefinedRegister, "undefined-register"),
        (Self::LockedWrite, "locked-write"),
        (Self::BadCheckByte, "bad-check-byte"),
        (Self::FifoLimit, "fifo-limit"),
        (Self::NoDevice, "no-device"),
        (Self::AddressConflict, "address-conflict"),
    ];

    /// Its name on the command line and in scenarios, such as `undefined-register`.
    pub fn name(self) -> &'static str {
        let found = Self::NAMES.iter().find(|entry| entry.0 == self);
        found.map_or("", |entry| entry.1)
    }

    /// The finding for a byte that met a rule. Polling a busy chip is no mistake.
    pub(crate) fn of(rule: ByteRule) -> Option<Self> {
        match rule {
            ByteRule::NotAddressed | ByteRule::Busy => None,
            ByteRule::Undefined | ByteRule::LeftOpen => Some(Self::UndefinedRegister),
            ByteRule::NoBurst => Some(Self::UnsupportedBurst),
            ByteRule::Locked => Some(Self::LockedWrite),
            ByteRule::WrongCheck | ByteRule::MissingCheck => Some(Self::BadCheckByte),
            ByteRule::FifoEmpty | ByteRule::FifoFull => Some(Self::FifoLimit),
        }
    }
}

/// Something that the host did and probably did not mean. Repeats of one kind on one register are
/// counted, not listed.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Finding {
    /// What kind of thing it is.
    pub kind: FindingKind,
    /// The address of the register. In a finding of the bus, the bus address.
    pub register: u16,
    /// When it first happened, in virtual time.
    pub time: Duration,
    /// How often it has happened.
    pub count: u64,
    /// The first occurrence, in field names and units. The wording may change.
    pub text: String,
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "at {:?}: {}", self.time, self.text)?;
        if self.count > 1 {
            write!(f, " ({} times)", self.count)?;
        }
        Ok(())
    }
}

#[derive(Clone, Copy, Debug)]
struct FindingRecord {
    kind: FindingKind,
    address: u16,
    /// The first occurrence.
    event: RegisterEvent,
    ns: u64,
    count: u64,
}

#[derive(Clone, Debug, Default)]
pub struct Findings {
    records: Vec<FindingRecord>,
    allowed: Vec<(FindingKind, u16)>,
}

impl Findings {
    #[cold]
    pub fn add(&mut self, ns: u64, kind: FindingKind, address: u16, event: RegisterEvent) {
        if self.allowed.contains(&(kind, address)) {
            return;
        }
        let mut of_kind = 0;
        for record in self.records.iter_mut().filter(|record| record.kind == kind) {
            if record.address == address {
                record.count += 1;
                return;
            }
            of_kind += 1;
        }
        if of_kind < PER_KIND {
            self.records.push(FindingRecord {
                kind,
                address,
                event,
                ns,
                count: 1,
            });
        }
    }

    pub fn allow(&mut self, kind: FindingKind, address: u16) {
        self.allowed.push((kind, address));
        (self.records).retain(|record| (record.kind, record.address) != (kind, address));
    }

    pub fn clear(&mut self) {
        self.records.clear();
    }

    pub fn render(&self, describe: impl Fn(FindingKind, RegisterEvent) -> String) -> Vec<Finding> {
        let finding = |record: &FindingRecord| Finding {
            kind: record.kind,
            register: record.address,
            time: Duration::from_nanos(record.ns),
            count: record.count,
            text: describe(record.kind, record.event),
        };
        self.records.iter().map(finding).collect()
    }
}
