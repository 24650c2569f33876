//! Matches the ports that a map asks for with those that an RTL has.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use regtwin_codegen::verilog::{self, PortRole};
use regtwin_map::{Access, FieldId, Map};
use regtwin_model::Model;
use regtwin_verilator::{Library, PortDirection, PortId};

use crate::bus::Framer;
use crate::{Error, Origin, Rtl};

/// The bits of a port that belong to one field of one register.
#[derive(Clone, Copy, Debug)]
pub struct Tap {
    pub field: FieldId,
    pub port: PortId,
    pub lsb: u32,
    pub width: u32,
}

/// A built RTL, and how it connects to a map.
#[derive(Clone, Debug)]
pub struct Wiring {
    pub map: Arc<Map>,
    pub library: Library,
    pub origin: Origin,
    ports: HashMap<PortRole, PortId>,
    pub outputs: Vec<Tap>,
    pub pulses: Vec<Tap>,
    /// Level inputs that the user has tied, with their values.
    tied: Vec<(FieldId, u64)>,
    /// Ports that the RTL lacks, or that the user has tied.
    missing: Vec<verilog::MapPort>,
    /// Ports of the right name that have the wrong direction or width.
    pub misfits: Vec<String>,
    pub notes: Vec<String>,
}

fn whole(field: FieldId) -> FieldId {
    FieldId {
        element: 0,
        ..field
    }
}

fn input_role(map: &Map, field: FieldId) -> PortRole {
    if map.field(field).access.has_level_input() {
        PortRole::Level(whole(field))
    } else {
        PortRole::Strobe(whole(field))
    }
}

fn shape(input: bool, width: u32) -> String {
    format!("a {width}-bit {}", if input { "input" } else { "output" })
}

impl Wiring {
    pub fn new(map: &Arc<Map>, rtl: &Rtl) -> Result<Arc<Self>, Error> {
        let library = rtl.build()?;
        let mut wiring = Self {
            map: map.clone(),
            notes: library.notes().to_vec(),
            library: library.clone(),
            origin: rtl.origin,
            ports: HashMap::new(),
            outputs: Vec::new(),
            pulses: Vec::new(),
            tied: Vec::new(),
            missing: Vec::new(),
            misfits: Vec::new(),
        };
        let wanted = verilog::ports(map);
        let names: HashSet<&str> = wanted.iter().map(|port| port.name.as_str()).collect();
        let mut used = HashSet::new();
        for port in &wanted {
            // `busy_in` may stand for `busy`, unless the map has a `busy_in` of its own.
            let found = library.port(&port.name);
            let found = found.filter(|f| f.name == port.name || !names.contains(f.name.as_str()));
            used.extend(found.map(|found| found.id));
            match found {
                Some(found) => wiring.connect(port, found),
                None => wiring.missing.push(port.clone()),
            }
        }
        let spare = library
            .ports()
            .iter()
            .filter(|port| !used.contains(&port.id));
        for port in spare.filter(|port| port.direction == PortDirection::Input) {
            let (name, level) = (&port.rtl_name, port.tied.unwrap_or(0));
            let note = format!("input `{name}` is not in the map and is held at {level}");
            wiring.notes.push(note);
        }
        Ok(Arc::new(wiring))
    }

    fn connect(&mut self, wanted: &verilog::MapPort, found: &regtwin_verilator::DataPort) {
        let is_input = found.direction == PortDirection::Input;
        if (is_input, found.width) != (wanted.role.is_input(), wanted.width) {
            self.misfits.push(format!(
                "port `{}` of {} is {}, but the map makes it {}",
                found.rtl_name,
                self.name(),
                shape(is_input, found.width),
                shape(wanted.role.is_input(), wanted.width),
            ));
            return self.missing.push(wanted.clone());
        }
        let taps = |field: FieldId| {
            let count = self.map.registers[field.register].count;
            let (port, width) = (found.id, wanted.width / count);
            (0..count).map(move |element| Tap {
                field: FieldId { element, ..field },
                port,
                lsb: element * width,
                width,
            })
        };
        match (wanted.role, found.tied) {
            (PortRole::Level(field), Some(level)) => {
                let code = |tap: Tap| (tap.field, level.checked_shr(tap.lsb).unwrap_or(0));
                self.tied.extend(taps(field).map(code));
            }
            (PortRole::Value(field), _) => self.outputs.extend(taps(field)),
            (PortRole::Pulse(field), _) => self.pulses.extend(taps(field)),
            _ => {}
        }
        match found.tied {
            Some(_) => self.missing.push(wanted.clone()),
            None => _ = self.ports.insert(wanted.role, found.id),
        }
    }

    /// What messages call it.
    pub fn name(&self) -> String {
        match self.origin {
            Origin::Given => format!("RTL `{}`", self.library.top()),
            Origin::Generated => "generated RTL".into(),
            Origin::Reference => "reference RTL".into(),
        }
    }

    fn tap(&self, role: PortRole, field: FieldId) -> Option<Tap> {
        let width = u32::from(self.map.field(field).width);
        Some(Tap {
            field,
            port: *self.ports.get(&role)?,
            lsb: field.element * width,
            width,
        })
    }

    /// The input of a FIFO's field counts only together with its push strobe.
    pub fn input(&self, field: FieldId) -> Option<Tap> {
        let is_queued = self.map.registers[field.register].port.fifo.is_some();
        let tap = self.tap(input_role(&self.map, field), field);
        tap.filter(|_| !is_queued || self.push(field).is_some())
    }

    /// The strobe that adds an entry to the FIFO that holds a field.
    pub fn push(&self, field: FieldId) -> Option<PortId> {
        self.ports.get(&PortRole::Push(field.register)).copied()
    }

    pub fn output(&self, field: FieldId) -> Option<Tap> {
        self.tap(PortRole::Value(whole(field)), field)
    }

    pub fn pulse(&self, field: FieldId) -> Option<Tap> {
        self.tap(PortRole::Pulse(whole(field)), field)
    }

    pub fn reset(&self, domain: usize) -> Option<PortId> {
        self.ports.get(&PortRole::Reset(domain)).copied()
    }
}

/// What the bench can drive and see in every one of its RTLs.
#[derive(Clone, Debug)]
pub struct Reach {
    pub map: Arc<Map>,
    pub wirings: Vec<Arc<Wiring>>,
    /// The watchdog can be run in step with the model's.
    pub time: bool,
    /// The fields that let the watchdog count, and follow an input out of reach.
    pub hidden_gates: Vec<FieldId>,
    /// For each register, the bits that follow an input out of reach.
    pub unknown: Arc<[u64]>,
}

impl Reach {
    pub fn new(map: &Arc<Map>, wirings: Vec<Arc<Wiring>>) -> Self {
        let mut reach = Self {
            map: map.clone(),
            time: wirings.iter().all(|wiring| wiring.library.has_tick()),
            wirings,
            hidden_gates: Vec::new(),
            unknown: Arc::new([]),
        };
        let mut unknown = vec![0; map.registers.len()];
        for (id, field) in map.fields() {
            let known = reach.drives(id) || reach.is_tied(id);
            if map.has_input(id) && field.access != Access::HardwareClear && !known {
                unknown[id.register] |= field.mask();
            }
        }
        let gates = map.watchdog.iter().flat_map(|w| &w.counts_while).copied();
        let is_hidden = |gate: &FieldId| unknown[gate.register] & map.field(*gate).mask() != 0;
        reach.hidden_gates = gates.clone().filter(is_hidden).collect();
        // One field that the bench can set makes it count, whatever the others are.
        let opens = |gate| map.field(gate).access.is_setting() || reach.drives(gate);
        reach.time &= reach.hidden_gates.is_empty() || gates.clone().any(opens);
        reach.unknown = unknown.into();
        reach
    }

    /// Whether all RTL is regtwin's own, which keeps to every word of docs/reference/semantics.md.
    pub fn is_ours(&self) -> bool {
        self.wirings.iter().all(|w| w.origin != Origin::Given)
    }

    /// Whether all RTL takes its time from `tick`.
    pub fn has_tick(&self) -> bool {
        self.wirings.iter().all(|wiring| wiring.library.has_tick())
    }

    /// Puts a model on the lines.
    pub fn framer(&self, model: Model) -> Framer {
        let mut framer = Framer::new(model, self.unknown.clone());
        framer.times_busy = self.has_tick();
        framer
    }

    pub fn drives(&self, field: FieldId) -> bool {
        self.map.has_input(field) && self.wirings.iter().all(|w| w.input(field).is_some())
    }

    /// Whether the user holds a field's level input at a value.
    pub fn is_tied(&self, field: FieldId) -> bool {
        self.wirings
            .iter()
            .any(|w| w.tied.iter().any(|tie| tie.0 == field))
    }

    /// Whether a field's value or pulse shows on a port of some RTL.
    pub fn shows(&self, field: FieldId) -> bool {
        let shown = |w: &Arc<Wiring>| w.output(field).or(w.pulse(field)).is_some();
        self.wirings.iter().any(shown)
    }

    pub fn resets(&self, domain: usize) -> bool {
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
        if self.map.watchdog.is_some() && !self.time {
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
        if self.time && !self.hidden_gates.is_empty() {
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
                let (count, list) = (outputs.len(), crate::report::some_of(&outputs, 6));
                gaps.push(format!(
                    "{count} output ports that {} lacks: {list}",
                    wiring.name()
                ));
            }
        }
        gaps
    }
}
