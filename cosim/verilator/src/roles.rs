//! The parts that a slave's pins play, and the names that commonly go with them.

use crate::interface::{PortKind, RtlPort};

/// What a pin does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum PinRole {
    Clock,
    ResetLow,
    ResetHigh,
    Tick,
    /// Reads the line; as an `inout` it also drives it.
    Sense(BusLine),
    /// 1 drives the line.
    Enable(BusLine),
    /// 0 drives the line.
    EnableLow(BusLine),
    /// The level that is driven; 1 lets go.
    Level(BusLine),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum BusLine {
    Scl,
    Sda,
}

use BusLine::{Scl, Sda};
use PinRole::*;

/// The name of each role, which is also the name of a port that needs no explanation.
const NAMES: [(&str, PinRole); 14] = [
    ("clk", Clock),
    ("rst_n", ResetLow),
    ("rst", ResetHigh),
    ("tick", Tick),
    ("scl", Sense(Scl)),
    ("scl_i", Sense(Scl)),
    ("scl_oe", Enable(Scl)),
    ("scl_oe_n", EnableLow(Scl)),
    ("scl_o", Level(Scl)),
    ("sda_i", Sense(Sda)),
    ("sda", Sense(Sda)),
    ("sda_oe", Enable(Sda)),
    ("sda_oe_n", EnableLow(Sda)),
    ("sda_o", Level(Sda)),
];

/// Parts of a name that say nothing about its role.
const FILLERS: [&str; 15] = [
    "i", "in", "o", "out", "io", "i2c", "iic", "twi", "smb", "pad", "pin", "sys", "core", "wb", "s",
];

/// First parts of a name that say which bus a pin belongs to, or that it is bidirectional.
const PREFIXES: &str = "apb apb3 apb4 ahb axi axi4 axil lite s0 s00 avs csi rsi tl bus smbus pmbus i2cs slv slave target b";

impl PinRole {
    pub fn named(name: &str) -> Option<Self> {
        let found = NAMES
            .iter()
            .find(|(known, _)| known.eq_ignore_ascii_case(name));
        found.map(|&(_, role)| role)
    }

    pub fn name(self) -> &'static str {
        let found = NAMES.iter().find(|(_, role)| *role == self);
        found.map_or("", |(name, _)| name)
    }

    /// Roles that differ only in polarity share a slot, which one port at most can fill.
    pub fn slot(self) -> Self {
        match self {
            ResetHigh => ResetLow,
            EnableLow(line) => Enable(line),
            other => other,
        }
    }

    pub fn fits(self, port: &RtlPort) -> bool {
        port.width == 1
            && match self {
                Clock | ResetLow | ResetHigh | Tick => port.kind == PortKind::Input,
                Sense(_) => matches!(port.kind, PortKind::Input | PortKind::Inout),
                Enable(_) | EnableLow(_) | Level(_) => port.kind == PortKind::Output,
            }
    }

    pub fn needs(self) -> &'static str {
        match self {
            Clock | ResetLow | ResetHigh | Tick => "a 1-bit input",
            Sense(_) => "a 1-bit input or inout",
            Enable(_) | EnableLow(_) | Level(_) => "a 1-bit output",
        }
    }

    /// The role that a port's name and direction suggest, and whether a prefix had to be ignored.
    pub fn guess(port: &RtlPort) -> Option<(Self, bool)> {
        let name = port.name.to_ascii_lowercase();
        let parts = name.split('_').filter(|part| !FILLERS.contains(part));
        let is_prefix = |part: &&str| PREFIXES.split(' ').any(|prefix| prefix == *part);
        let plain = Self::of_core(parts.clone().collect(), port).map(|role| (role, false));
        plain.or_else(|| {
            Some((
                Self::of_core(parts.skip_while(is_prefix).collect(), port)?,
                true,
            ))
        })
    }

    fn of_core(core: String, port: &RtlPort) -> Option<Self> {
        let role = match (core.split_once("scl"), core.split_once("sda")) {
            (Some(("" | "i2c", rest)), _) if rest != "k" => bus_role(Scl, rest, port),
            (_, Some(("" | "i2c", rest))) => bus_role(Sda, rest, port),
            _ if is_clock(&core) => Some(Clock),
            _ if ["tick", "tickms", "mstick", "tick1ms", "tick1khz"].contains(&&*core) => {
                Some(Tick)
            }
            _ => reset_role(&core),
        };
        role.filter(|role| role.fits(port))
    }
}

fn bus_role(line: BusLine, rest: &str, port: &RtlPort) -> Option<PinRole> {
    match (port.kind, rest.trim_start_matches("pad")) {
        (PortKind::Output, "" | "o" | "out") => Some(Level(line)),
        (
            PortKind::Output,
            "oe" | "en" | "drive" | "drivelow" | "low" | "pull" | "pulldown" | "pd",
        ) => Some(Enable(line)),
        (PortKind::Output, "oen" | "oeno" | "oeb" | "enn" | "t" | "tri") => Some(EnableLow(line)),
        (_, "" | "i" | "in" | "io") => Some(Sense(line)),
        _ => None,
    }
}

fn is_clock(core: &str) -> bool {
    let rate = core.trim_end_matches("mhz").trim_end_matches('m');
    let bare = rate.trim_end_matches(|c: char| c.is_ascii_digit());
    ["clk", "clock", "sysclk", "aclk", "hclk", "mclk", "pclk"].contains(&bare)
}

fn reset_role(core: &str) -> Option<PinRole> {
    let stems = [
        "rst", "reset", "por", "arst", "areset", "srst", "hreset", "preset",
    ];
    stems.iter().find_map(|stem| match core.split_once(stem)? {
        ("", "") => Some(ResetHigh),
        ("n", "") | ("", "n" | "ni" | "b" | "l") => Some(ResetLow),
        _ => None,
    })
}
