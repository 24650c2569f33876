//! The top module's name and ports.
//!
//! They are read from the C++ that Verilator writes, because that is alike in all versions:
//! old ones have no JSON output and new ones no XML.

use serde::{Deserialize, Serialize};

use crate::Error;
use crate::delay::Delay;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum PortKind {
    Input,
    Output,
    Inout,
    /// An unpacked array or struct, a real or a string.
    Unpacked,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct RtlPort {
    pub name: String,
    pub kind: PortKind,
    pub width: u32,
    /// The number of its lowest bit.
    pub lsb: i32,
}

impl RtlPort {
    pub fn msb(&self) -> i32 {
        self.lsb.saturating_add_unsigned(self.width) - 1
    }

    /// Why the bench cannot connect it.
    pub fn shape(&self) -> &'static str {
        match self.kind {
            PortKind::Inout => "an inout",
            _ => "not a packed vector",
        }
    }

    /// Reads a line such as `VL_IN8(&name,7,0);`.
    fn parse(line: &str) -> Option<Self> {
        let (before, after) = line.trim().strip_suffix(';')?.split_once('&')?;
        let name_end = after.find([',', ')', '[']).unwrap_or(after.len());
        let (name, rest) = after.split_at(name_end);
        let mut bounds = rest.split([',', ')']).skip(1).map(str::parse::<i32>);
        let kind = [
            ("VL_INOUT", PortKind::Inout),
            ("VL_IN", PortKind::Input),
            ("VL_OUT", PortKind::Output),
        ]
        .into_iter()
        .find(|(start, _)| before.starts_with(start) && !before.ends_with("(("));
        let (kind, width, lsb) = match (kind, bounds.next(), bounds.next()) {
            (Some((_, kind)), Some(Ok(msb)), Some(Ok(lsb))) => {
                (kind, msb.abs_diff(lsb) + 1, lsb.min(msb))
            }
            _ => (PortKind::Unpacked, 0, 0),
        };
        Some(Self {
            name: decode(name),
            kind,
            width,
            lsb,
        })
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Interface {
    pub top: String,
    pub ports: Vec<RtlPort>,
    /// The longest `#` delay, if there is one.
    pub delay: Option<Delay>,
    /// What the user should know about how it is simulated.
    pub notes: Vec<String>,
}

impl Interface {
    /// Reads the ports from a model's main header.
    pub fn ports(header: &str) -> Vec<RtlPort> {
        let section = header.lines().skip_while(|line| line.trim() != "// PORTS");
        let section = section.take_while(|line| line.trim() != "// CELLS");
        section.filter_map(RtlPort::parse).collect()
    }

    /// Refuses RTL whose longest delay matters at this clock rate.
    pub fn check_delay(&self, clock_hz: u64) -> Result<(), Error> {
        self.delay
            .as_ref()
            .map_or(Ok(()), |delay| delay.check(clock_hz))
    }

    /// The ports, for the end of an error message.
    pub fn listing(&self) -> String {
        let mut text = format!("`{}` has", self.top);
        let kinds = [
            ("inputs", PortKind::Input),
            ("outputs", PortKind::Output),
            ("inouts", PortKind::Inout),
            ("others", PortKind::Unpacked),
        ];
        for (heading, kind) in kinds {
            let name = |port: &RtlPort| match port.width {
                0 | 1 => port.name.clone(),
                _ => format!("{}[{}:{}]", port.name, port.msb(), port.lsb),
            };
            let names: Vec<_> = self
                .ports
                .iter()
                .filter(|port| port.kind == kind)
                .map(name)
                .collect();
            if !names.is_empty() {
                text += &format!("\n  {heading}: {}", names.join(", "));
            }
        }
        text
    }
}

/// The members of a symbol table that are module instances, the root first.
pub(crate) fn instances(symbols: &str) -> Vec<&str> {
    let section = symbols
        .lines()
        .skip_while(|line| line.trim() != "// MODULE INSTANCE STATE");
    let members = section.skip(1).map_while(|line| line.strip_suffix(';'));
    members
        .filter_map(|line| line.split_whitespace().last())
        .collect()
}

/// Undoes Verilator's escapes: `__SYM__` before a C++ keyword, and `__0` with two hex digits.
pub(crate) fn decode(name: &str) -> String {
    let mut rest = name.strip_prefix("__SYM__").unwrap_or(name);
    let mut decoded = String::new();
    while let Some(first) = rest.chars().next() {
        let escape = rest
            .strip_prefix("__0")
            .and_then(|after| u8::from_str_radix(after.get(..2)?, 16).ok());
        decoded.push(escape.map_or(first, char::from));
        rest = &rest[if escape.is_some() {
            5
        } else {
            first.len_utf8()
        }..];
    }
    decoded
}
