//! Matches the ports that a map asks for with those that an RTL has.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use regtwin_codegen::verilog::{self, PortRole};
use regtwin_map::{FieldId, Map};
use regtwin_verilator::{Library, PortDirection, PortId};

use crate::{Error, Origin, Rtl};

/// The bits of a port that belong to one field of one register.
#[derive(Clone, Copy, Debug)]
pub struct FieldPort {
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
    pub outputs: Vec<FieldPort>,
    pub pulses: Vec<FieldPort>,
    /// Level inputs that the user has tied, with their values.
    pub tied: Vec<(FieldId, u64)>,
    /// Ports that the RTL lacks, or that the user has tied.
    pub missing: Vec<verilog::MapPort>,
    /// Ports of the right name that have the wrong direction or width.
    pub wrong_ports: Vec<String>,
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
            wrong_ports: Vec::new(),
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
            self.wrong_ports.push(format!(
                "port `{}` of {} is {}, but the map makes it {}",
                found.rtl_name,
                self.name(),
                shape(is_input, found.width),
                shape(wanted.role.is_input(), wanted.width),
            ));
            return self.missing.push(wanted.clone());
        }
        let field_ports = |field: FieldId| {
            let count = self.map.registers[field.register].count;
            let (port, width) = (found.id, wanted.width / count);
            (0..count).map(move |element| FieldPort {
                field: FieldId { element, ..field },
                port,
                lsb: element * width,
                width,
            })
        };
        match (wanted.role, found.tied) {
            (PortRole::Level(field), Some(level)) => {
                let code = |field_port: FieldPort| {
                    (
                        field_port.field,
                        level.checked_shr(field_port.lsb).unwrap_or(0),
                    )
                };
                self.tied.extend(field_ports(field).map(code));
            }
            (PortRole::Value(field), _) => self.outputs.extend(field_ports(field)),
            (PortRole::Pulse(field), _) => self.pulses.extend(field_ports(field)),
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

    fn field_port(&self, role: PortRole, field: FieldId) -> Option<FieldPort> {
        let width = u32::from(self.map.field(field).width);
        Some(FieldPort {
            field,
            port: *self.ports.get(&role)?,
            lsb: field.element * width,
            width,
        })
    }

    /// The input of a FIFO's field counts only together with its push strobe.
    pub fn input(&self, field: FieldId) -> Option<FieldPort> {
        let is_queued = self.map.registers[field.register].port.fifo.is_some();
        let field_port = self.field_port(input_role(&self.map, field), field);
        field_port.filter(|_| !is_queued || self.push(field).is_some())
    }

    /// The strobe that adds an entry to the FIFO that holds a field.
    pub fn push(&self, field: FieldId) -> Option<PortId> {
        self.ports.get(&PortRole::Push(field.register)).copied()
    }

    pub fn output(&self, field: FieldId) -> Option<FieldPort> {
        self.field_port(PortRole::Value(whole(field)), field)
    }

    pub fn pulse(&self, field: FieldId) -> Option<FieldPort> {
        self.field_port(PortRole::Pulse(whole(field)), field)
    }

    pub fn reset(&self, domain: usize) -> Option<PortId> {
        self.ports.get(&PortRole::Reset(domain)).copied()
    }
}
