//! Turns the engine's events into a log and findings.

use std::sync::Arc;

use super::blueprint::{Blueprint, RestrictedField};
use super::finding::{FindingKind, Findings};
use super::log::{LogEntries, Ring};
use crate::engine::{Observer, RegisterCell, RegisterEvent};

/// The observer of a [`Model`](super::Model).
#[derive(Clone, Debug)]
pub struct Journal {
    blueprint: Arc<Blueprint>,
    pub(super) log: Ring,
    pub(super) findings: Findings,
    /// The events that have not been taken, if someone has asked for them.
    pub(super) untaken: Option<Vec<RegisterEvent>>,
}

impl Journal {
    pub(super) fn new(blueprint: Arc<Blueprint>) -> Self {
        Self {
            blueprint,
            log: Ring::default(),
            findings: Findings::default(),
            untaken: None,
        }
    }

    #[cold]
    fn add_finding(
        &mut self,
        ns: u64,
        kind: FindingKind,
        cell: RegisterCell,
        event: RegisterEvent,
    ) {
        let register = &self.blueprint.tables().registers[cell.register];
        self.findings
            .add(ns, kind, register.address_of(cell.element), event);
    }

    #[cold]
    fn check_write(&mut self, ns: u64, cell: RegisterCell, value: u64, mask: u64) {
        let event = RegisterEvent::Written { cell, value, mask };
        let register = &self.blueprint.tables().registers[cell.register];
        // A value that is written byte by byte may be invalid until its last byte.
        let last_byte = || 0xFF << register.shift(register.bytes - 1);
        let is_invalid = self.blueprint.restricted[cell.register].iter().any(
            |&RestrictedField { field, .. }| {
                self.blueprint
                    .legend
                    .field(cell.register, field)
                    .is_some_and(|field| {
                        let is_whole =
                            field.mask & !mask == 0 || field.mask & mask & last_byte() != 0;
                        is_whole && !field.codes.is_valid(field.code(value))
                    })
            },
        );
        let is_masked = value & register.masking != 0;
        if (value ^ register.reset) & register.reserved & mask != 0 {
            self.add_finding(ns, FindingKind::ReservedBitChanged, cell, event);
        }
        if is_invalid && !is_masked {
            self.add_finding(ns, FindingKind::InvalidCode, cell, event);
        }
    }
}

impl Observer for Journal {
    const EXPIRIES: u64 = LogEntries::EXPIRIES;

    #[inline(always)]
    fn event(&mut self, ns: u64, event: RegisterEvent) {
        if let Some(untaken) = &mut self.untaken {
            untaken.push(event);
        }
        match event {
            RegisterEvent::Undone { cell, .. } => {
                self.add_finding(ns, FindingKind::SettingsUndone, cell, event);
            }
            RegisterEvent::Written { cell, value, mask }
                if self.blueprint.may_be_finding(cell, value) =>
            {
                self.check_write(ns, cell, value, mask)
            }
            RegisterEvent::Refused { rule, pointer, .. } => {
                if let Some(kind) = FindingKind::of(rule) {
                    self.findings.add(ns, kind, pointer, event);
                }
            }
            _ => {}
        }
        self.log.slots().event(ns, event);
    }
}
