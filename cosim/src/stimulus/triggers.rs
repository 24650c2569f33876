//! The fields and ports that fire a reset domain.

use super::StimulusPlan;
use super::script::StimulusScript;
use crate::bus::{Op, SidebandAction};

/// A way to fire a reset domain, with the domain's index in the map.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ResetTrigger {
    Field(usize),
    Hardware(usize),
}

impl ResetTrigger {
    /// Returns the triggers that the testbench can fire.
    pub fn all(plan: &StimulusPlan) -> Vec<Self> {
        let mut triggers = Vec::new();
        for (index, domain) in plan.dut.map.domains.iter().enumerate() {
            triggers.extend(domain.field.map(|_| Self::Field(index)));
            triggers.extend(plan.dut.can_reset(index).then_some(Self::Hardware(index)));
        }
        triggers
    }

    pub fn fire(self, s: &mut StimulusScript<'_>) {
        match self {
            Self::Field(domain) => {
                if let Some(id) = s.map.domains[domain].field {
                    s.set(id, s.map.domains[domain].key.first());
                }
            }
            Self::Hardware(domain) => s.push(Op::Act(SidebandAction::Reset(domain))),
        }
    }
}
