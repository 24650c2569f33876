//! The names of all that the testbench checks. docs/reference/rules.md gives their sources.

use std::fmt::{self, Display, Formatter};

use std::str::FromStr;

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::Error;

macro_rules! rules {
    ($($variant:ident $name:literal $text:literal,)*) => {
        /// One thing that the testbench demands of a slave. `Display` gives its name.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[non_exhaustive]
        pub enum Rule {
            $(#[doc = concat!("`", $name, "`: ", $text, ".")] $variant,)*
        }

        impl Rule {
            /// Every rule.
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            /// Its short name, which later releases keep.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }

            /// What it demands, as a clause.
            pub fn text(self) -> &'static str {
                match self {
                    $(Self::$variant => $text,)*
                }
            }
        }
    };
}

rules! {
    Ack "ack" "the slave ACKs exactly the addresses, pointers and data that the map accepts",
    ReadData "read-data" "a read gives what the map says that the register holds",
    Outputs "outputs" "an output port shows its field whenever the bus is free",
    Pulses "pulses" "a pulse port is high for one clock for each write that fires it",
    PortShape "port-shape" "a field's port has the direction and width that the map gives it",
    SdaRelease "sda-release" "the slave pulls SDA only for its own ACKs and data",
    SdaStable "sda-stable" "the slave moves SDA only while SCL is low",
    DataValid "data-valid" "data and ACKs are valid within 900 ns of SCL falling, or 3,450 ns in Standard-mode",
    DataSetup "data-setup" "a slave that stretches the clock sets SDA 100 ns before it releases SCL, or 250 ns in Standard-mode",
    SclStretch "scl-stretch" "the slave pulls SCL only while it is low already",
    OpenDrain "open-drain" "the slave pulls a line low or releases it, and never drives it high",
    Spikes "spikes" "a Fast-mode slave ignores spikes of up to 50 ns, which may last a whole clock of the RTL",
    BusTiming "bus-timing" "the slave works at every timing that I2C allows a master",
    FallingEdge "falling-edge" "the slave takes no move of SDA for a START or STOP while SCL is still falling",
    PointerRest "pointer-rest" "a read without a pointer begins where the map says that the pointer rests",
    CommitPoint "commit-point" "a byte is taken in its eighth bit, at the edge of SCL that the map says, and not at the STOP",
    ReadPoint "read-point" "a register is sampled and cleared once, as the ACK before its first byte ends, and no fault may be lost",
    BusLock "bus-lock" "the slave never holds SCL for 100 ms, or SDA through ten clocks",
    Halt "halt" "the RTL does not end the simulation",
}

impl Rule {
    /// Whether a break of it ends all traffic, so that no choice of a datasheet can excuse it.
    pub fn is_fatal(self) -> bool {
        matches!(self, Self::BusLock | Self::Halt)
    }
}

impl Display for Rule {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

impl Serialize for Rule {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.name())
    }
}

impl FromStr for Rule {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let found = Self::ALL.iter().find(|rule| rule.name() == name);
        found.copied().ok_or_else(|| {
            let names: Vec<_> = Self::ALL.iter().map(|rule| rule.name()).collect();
            let (name, names) = (name.escape_debug(), names.join(", "));
            Error::new(format!("there is no rule `{name}`; use one of: {names}"))
        })
    }
}

impl<'de> Deserialize<'de> for Rule {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let name = String::deserialize(deserializer)?;
        name.parse().map_err(serde::de::Error::custom)
    }
}

/// A set of rules.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Rules(u32);

impl Rules {
    pub const NONE: Self = Self(0);

    #[inline]
    pub fn has(self, rule: Rule) -> bool {
        (self.0 >> rule as u32) & 1 == 1
    }

    pub fn with(self, rule: Rule) -> Self {
        Self(self.0 | (1 << rule as u32))
    }

    pub fn without(self, rule: Rule) -> Self {
        Self(self.0 & !(1 << rule as u32))
    }

    pub fn iter(self) -> impl Iterator<Item = Rule> {
        Rule::ALL
            .iter()
            .copied()
            .filter(move |&rule| self.has(rule))
    }
}
