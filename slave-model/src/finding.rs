//! Things that a host did and probably did not mean.

use std::fmt;
use std::time::Duration;

use crate::layout::Layout;
use crate::log::list_fields;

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
}

impl FindingKind {
    pub(crate) fn describe(self, layout: &Layout, address: u16, value: u32) -> String {
        let Some((register, label)) = layout.labelled(address) else {
            return match self {
                Self::UnsupportedBurst => format!("burst from 0x{address:02X} is not supported"),
                _ => format!("register 0x{address:02X} is undefined"),
            };
        };
        match self {
            Self::SettingsUndone => {
                let lost = list_fields(register, value, |f| f.extract(value) != f.reset);
                format!("the watchdog undid {lost} in {label}")
            }
            Self::InvalidCode => {
                let invalid = list_fields(register, value, |f| {
                    f.access.is_setting() && !f.is_valid(f.extract(value))
                });
                format!("{label} was written with {invalid}")
            }
            Self::ReservedBitChanged => {
                let bits = layout
                    .masks_at(address)
                    .map_or(0, |m| (value ^ m.reset) & m.reserved);
                format!(
                    "reserved bits 0x{bits:02X} of {label} were changed by writing 0x{value:02X}"
                )
            }
            Self::UnsupportedBurst | Self::UndefinedRegister => {
                format!("burst from {label} is not supported")
            }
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
    /// The address of the register.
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
struct Record {
    kind: FindingKind,
    address: u16,
    value: u32,
    ns: u64,
    count: u64,
}

#[derive(Clone, Debug, Default)]
pub struct Findings(Vec<Record>);

impl Findings {
    #[cold]
    pub fn add(&mut self, ns: u64, kind: FindingKind, address: u16, value: u32) {
        let mut of_kind = 0;
        for record in self.0.iter_mut().filter(|record| record.kind == kind) {
            if record.address == address {
                record.count += 1;
                return;
            }
            of_kind += 1;
        }
        if of_kind < PER_KIND {
            self.0.push(Record {
                kind,
                address,
                value,
                ns,
                count: 1,
            });
        }
    }

    pub fn render(&self, layout: &Layout) -> Vec<Finding> {
        let finding = |record: &Record| Finding {
            kind: record.kind,
            register: record.address,
            time: Duration::from_nanos(record.ns),
            count: record.count,
            text: record.kind.describe(layout, record.address, record.value),
        };
        self.0.iter().map(finding).collect()
    }
}
