//! Puts events and findings into field names and units.

use super::legend::Entry;
use super::{Blueprint, FindingKind};
use crate::engine::{ByteRule, RegisterCell, RegisterEvent};

impl Blueprint {
    /// `NAME`, or `NAME[3]` for an element of an array.
    fn label(&self, cell: RegisterCell) -> String {
        let name = self.legend.register(cell.register);
        match self.tables().registers[cell.register].count {
            1 => name.into(),
            _ => format!("{name}[{}]", cell.element),
        }
    }

    /// `NAME = value` for each field that passes `test`.
    fn list(&self, cell: RegisterCell, value: u64, test: impl Fn(&Entry<'_>) -> bool) -> String {
        let chosen = self.legend.fields(cell.register).filter(test);
        let texts = chosen.map(|field| format!("{} = {}", field.name, field.describe(value)));
        texts.collect::<Vec<_>>().join(", ")
    }

    fn access(&self, verb: &str, cell: RegisterCell, value: u64, shown: u64) -> String {
        let digits = 2 * usize::from(self.tables().registers[cell.register].bytes);
        let fields = self.list(cell, value, |field| field.mask & shown != 0);
        let text = format!("{verb} {} 0x{value:0digits$X}: {fields}", self.label(cell));
        text.trim_end_matches([':', ' ']).to_owned()
    }

    pub(super) fn describe(&self, event: RegisterEvent) -> String {
        let masks = |cell: RegisterCell| &self.tables().registers[cell.register];
        match event {
            RegisterEvent::Read { cell, value } => self.access(
                "read",
                cell,
                value,
                !(masks(cell).hidden | masks(cell).reserved),
            ),
            RegisterEvent::Written { cell, .. } if masks(cell).bytes == 0 => {
                format!("command {}", self.label(cell))
            }
            RegisterEvent::Written { cell, value, mask } => {
                let masks = masks(cell);
                let flags = masks.cleared_by_one | masks.cleared_by_zero;
                self.access(
                    "write",
                    cell,
                    value,
                    mask & (masks.stored | flags | (masks.pulse & value)),
                )
            }
            RegisterEvent::Driven { cell, value, mask } => {
                match value & masks(cell).cleared_by_hardware {
                    0 => format!(
                        "hardware drives {}",
                        self.list(cell, value, |f| f.mask & mask != 0)
                    ),
                    cleared => {
                        let fields = self
                            .legend
                            .fields(cell.register)
                            .filter(|f| f.mask & cleared != 0);
                        let names: Vec<_> = fields.map(|field| field.name).collect();
                        format!("hardware clears {}", names.join(", "))
                    }
                }
            }
            RegisterEvent::Refused {
                rule,
                pointer,
                cell,
            } => {
                let place =
                    cell.map_or_else(|| format!("0x{pointer:02X}"), |cell| self.label(cell));
                match rule {
                    ByteRule::NotAddressed => "the transfer is another device's".into(),
                    ByteRule::Busy => "the address is NACKed: the chip is busy".into(),
                    ByteRule::Undefined | ByteRule::LeftOpen if cell.is_some() => {
                        format!("{place} cannot be reached in this direction")
                    }
                    ByteRule::Undefined | ByteRule::LeftOpen => {
                        format!("register {place} is undefined")
                    }
                    ByteRule::NoBurst => format!("burst from {place} is not supported"),
                    ByteRule::Locked => format!("{place} was written while it was locked"),
                    ByteRule::WrongCheck => format!("the check byte for {place} is wrong"),
                    ByteRule::MissingCheck => {
                        format!("a write to {place} lacks its check byte, and is dropped")
                    }
                    ByteRule::FifoEmpty => format!("{place} was read while it was empty"),
                    ByteRule::FifoFull => format!("{place} was written while it was full"),
                }
            }
            RegisterEvent::Undone { cell, bits } => {
                let lost = self.list(cell, masks(cell).reset ^ bits, |f| f.mask & bits != 0);
                format!("the watchdog undid {lost} in {}", self.label(cell))
            }
            RegisterEvent::Reset(domain) => format!("reset {}", self.legend.domain(domain)),
            RegisterEvent::Kick => "watchdog restarted".into(),
            RegisterEvent::Expiry | RegisterEvent::Skipped(_) => "watchdog expired".into(),
            RegisterEvent::PowerCycle => "power cycle".into(),
        }
    }

    pub(super) fn describe_finding(&self, kind: FindingKind, event: RegisterEvent) -> String {
        let RegisterEvent::Written { cell, value, mask } = event else {
            return self.describe(event);
        };
        let (masks, label) = (&self.tables().registers[cell.register], self.label(cell));
        if kind == FindingKind::InvalidCode {
            let invalid = self.list(cell, value, |field| {
                field.mask & masks.stored != 0 && !field.codes.is_valid(field.code(value))
            });
            return format!("{label} was written with {invalid}");
        }
        let bits = (value ^ masks.reset) & masks.reserved & mask;
        format!("reserved bits 0x{bits:02X} of {label} were changed by writing 0x{value:02X}")
    }
}
