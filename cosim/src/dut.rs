//! What the testbench can drive and observe in the designs under test (DUT).

use std::sync::Arc;

use regtwin_codegen::verilog::PortRole;
use regtwin_map::{Access, FieldId, Map};
use regtwin_model::Model;

use crate::Origin;
use crate::bus::Framer;
use crate::wiring::Wiring;

/// What the testbench can drive and observe in every one of its RTLs.
#[derive(Clone, Debug)]
pub struct DutAccess {
    pub map: Arc<Map>,
    pub wirings: Vec<Arc<Wiring>>,
    /// Whether the RTL's watchdog can be run in step with the model's.
    pub runs_watchdog: bool,
    /// The fields that let the watchdog count, and follow an input that the testbench cannot drive.
    pub hidden_gates: Vec<FieldId>,
    /// For each register, the bits that follow an input that the testbench cannot drive.
    pub unknown: Arc<[u64]>,
}

impl DutAccess {
    pub fn new(map: &Arc<Map>, wirings: Vec<Arc<Wiring>>) -> Self {
        let mut dut = Self {
            map: map.clone(),
            runs_watchdog: wirings.iter().all(|wiring| wiring.library.has_tick()),
            wirings,
            hidden_gates: Vec::new(),
            unknown: Arc::new([]),
        };
        let mut unknown = vec![0; map.registers.len()];
        for (id, field) in map.fields() {
            let known = dut.can_drive(id) || dut.is_tied(id);
            if map.has_input(id) && field.access != Access::HardwareClear && !known {
                unknown[id.register] |= field.mask();
            }
        }
        let gates = map.watchdog.iter().flat_map(|w| &w.counts_while).copied();
        let is_hidden = |gate: &FieldId| unknown[gate.register] & map.field(*gate).mask() != 0;
        dut.hidden_gates = gates.clone().filter(is_hidden).collect();
        // One open gate makes the watchdog count, whatever the others are.
        let opens = |gate| map.field(gate).access.is_setting() || dut.can_drive(gate);
        dut.runs_watchdog &= dut.hidden_gates.is_empty() || gates.clone().any(opens);
        dut.unknown = unknown.into();
        dut
    }

    /// Whether all RTL is regtwin's own, which keeps to every word of docs/reference/semantics.md.
    pub fn is_regtwin_rtl(&self) -> bool {
        self.wirings.iter().all(|w| w.origin != Origin::Given)
    }

    /// Whether all RTL takes its time from `tick`.
    pub fn has_tick(&self) -> bool {
        self.wirings.iter().all(|wiring| wiring.library.has_tick())
    }

    /// Wraps a byte-level model so that it answers on SCL and SDA.
    pub fn framer(&self, model: Model) -> Framer {
        let mut framer = Framer::new(model, self.unknown.clone());
        framer.times_busy = self.has_tick();
        framer
    }

    /// Whether every RTL has a free input port for a field.
    pub fn can_drive(&self, field: FieldId) -> bool {
        self.map.has_input(field) && self.wirings.iter().all(|w| w.input(field).is_some())
    }

    /// Whether the user holds a field's level input at a value.
    pub fn is_tied(&self, field: FieldId) -> bool {
        self.wirings
            .iter()
            .any(|w| w.tied.iter().any(|tie| tie.0 == field))
    }

    /// Whether a field's value or pulse shows on a port of some RTL.
    pub fn can_observe(&self, field: FieldId) -> bool {
        let shown = |w: &Arc<Wiring>| w.output(field).or(w.pulse(field)).is_some();
        self.wirings.iter().any(shown)
    }

    /// Whether every RTL has a port that fires a reset domain.
    pub fn can_reset(&self, domain: usize) -> bool {
        self.map.domains[domain].hardware && self.wirings.iter().all(|w| w.reset(domain).is_some())
    }

    /// A model of `map`, which may be a mutant, with its inputs where the RTL's start.
    pub fn model(&self, map: Arc<Map>) -> Model {
        let mut model = Model::new(map);
        let live = self.map.fields().filter(|(id, f)| {
            f.access == Access::ReadOnly && self.map.registers[id.register].port.fifo.is_none()
        });
        for (id, field) in live {
            if model.map().field(id).access == Access::ReadOnly {
                for element in 0..self.map.registers[id.register].count {
                    model.drive(FieldId { element, ..id }, field.reset);
                }
            }
        }
        for &(field, level) in self.wirings.iter().flat_map(|wiring| &wiring.tied) {
            model.drive(field, level);
        }
        model
    }

    /// What goes unchecked for want of a port.
    pub fn gaps(&self) -> Vec<String> {
        let mut gaps = Vec::new();
        if self.map.watchdog.is_some() && !self.runs_watchdog {
            let cause = if self.has_tick() {
                "an input that lets it count"
            } else {
                "`tick`"
            };
            gaps.push(format!(
                "the watchdog and what it resets: the RTL lacks {cause}"
            ));
        }
        for register in &self.map.registers {
            if register.port.fifo.is_some() && register.mask(|a| a == Access::WriteOnly) != 0 {
                gaps.push(format!(
                    "what follows the oldest entry of {}: the bench does not pop a FIFO",
                    register.name
                ));
            }
        }
        if self.runs_watchdog && !self.hidden_gates.is_empty() {
            let gates = self.map.watchdog.iter().flat_map(|w| &w.counts_while);
            let [hidden, known] = [true, false].map(|hidden| {
                let gates = gates
                    .clone()
                    .filter(|id| self.hidden_gates.contains(id) == hidden);
                let names: Vec<_> = gates.map(|&id| self.map.field(id).name.as_str()).collect();
                names.join(" or ")
            });
            gaps.push(format!(
                "whether the watchdog counts without {known}: the RTL has no input for {hidden}"
            ));
        }
        for wiring in &self.wirings {
            let mut outputs = Vec::new();
            for port in &wiring.missing {
                let name = |id: FieldId| &self.map.field(id).name;
                let what = match port.role {
                    PortRole::Value(id) | PortRole::Pulse(id) => {
                        outputs.push(port.name.as_str());
                        match self.map.field(id).access {
                            Access::WriteOnly => format!("what write-only {} stores", name(id)),
                            _ => continue,
                        }
                    }
                    PortRole::Level(id) | PortRole::Strobe(id) => {
                        match self.unknown[id.register] & self.map.field(id).mask() {
                            0 => format!("what hardware does to {}", name(id)),
                            _ => format!("the bits of {}", name(id)),
                        }
                    }
                    PortRole::Reset(domain) => {
                        format!("the hardware trigger of {}", self.map.domains[domain].name)
                    }
                    PortRole::Push(index) | PortRole::Valid(index) | PortRole::Pop(index) => {
                        format!("the hardware side of {}", self.map.registers[index].name)
                    }
                };
                gaps.push(format!(
                    "{what}: {} has no free port `{}`",
                    wiring.name(),
                    port.name
                ));
            }
            if !outputs.is_empty() {
                let (count, list) = (outputs.len(), crate::words::some_of(&outputs, 6));
                gaps.push(format!(
                    "{count} output ports that {} lacks: {list}",
                    wiring.name()
                ));
            }
        }
        gaps
    }
}
