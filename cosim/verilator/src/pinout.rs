//! Decides what each port of the RTL connects to.

use std::collections::BTreeMap;

use crate::Error;
use crate::interface::{Interface, PortKind, RtlPort};
use crate::port::{DataPort, PortDirection, PortId};
use crate::roles::BusLine::{self, Scl, Sda};
use crate::roles::PinRole;
use crate::slices::{self, Vector};

/// Given as a port's name, it says that no port has the role.
const NONE: &str = "none";

/// The RTL's ports, sorted into pins and the rest.
#[derive(Debug, Default)]
pub(crate) struct Pinout {
    pub pins: BTreeMap<PinRole, RtlPort>,
    pub ports: Vec<DataPort>,
    /// The ports whose bits are connected apart.
    pub vectors: Vec<Vector>,
    /// The last of `ports` is not the RTL's, but chooses a mutant.
    pub has_selector: bool,
    pub notes: Vec<String>,
    /// Slots that the user has filled, or declared empty.
    settled: Vec<PinRole>,
}

impl Pinout {
    pub fn new(interface: &Interface, renames: &[(String, String)]) -> Result<Self, Error> {
        if interface.ports.is_empty() {
            let top = &interface.top;
            return Err(Error::Design(format!(
                "`{top}` has no ports; if it is a test bench, name the slave with --top"
            )));
        }
        let mut pinout = Self::default();
        let wired = pinout.connect(interface, renames);
        wired.map_err(|problem| Error::Design(format!("{problem}\n{}", interface.listing())))?;
        Ok(pinout)
    }

    /// Adds the input that chooses a mutant.
    pub fn add_selector(&mut self) {
        let selector = RtlPort {
            name: String::new(),
            kind: PortKind::Input,
            width: 32,
            lsb: 0,
        };
        self.has_selector = self.add("", &selector);
    }

    /// The ports that the RTL has.
    pub fn own_ports(&self) -> &[DataPort] {
        &self.ports[..self.ports.len() - usize::from(self.has_selector)]
    }

    pub fn has(&self, slot: PinRole) -> bool {
        self.pins.keys().any(|role| role.slot() == slot)
    }

    pub fn is_inout(&self, line: BusLine) -> bool {
        let sense = self.pins.get(&PinRole::Sense(line));
        sense.is_some_and(|port| port.kind == PortKind::Inout)
    }

    pub fn drives(&self, line: BusLine) -> bool {
        self.is_inout(line) || self.has(PinRole::Enable(line)) || self.has(PinRole::Level(line))
    }

    fn connect(
        &mut self,
        interface: &Interface,
        renames: &[(String, String)],
    ) -> Result<(), String> {
        let (ports, vectors) = slices::split(&interface.ports, renames)?;
        self.vectors = vectors;
        let mut free: Vec<&RtlPort> = ports.iter().collect();
        for (name, rtl_name) in renames {
            let role = PinRole::named(name);
            if let Some(role) = role {
                if self.settled.contains(&role.slot()) {
                    return Err(format!(
                        "--port {name}={rtl_name}: another --port has filled that role"
                    ));
                }
                self.settled.push(role.slot());
                if rtl_name == NONE {
                    continue;
                }
            }
            let at = |problem| format!("--port {name}={rtl_name}: {problem}");
            let port = take(&mut free, interface, rtl_name).map_err(at)?;
            match role {
                Some(role) if role.fits(port) => drop(self.pins.insert(role, port.clone())),
                Some(role) => return Err(at(format!("`{name}` must be {}", role.needs()))),
                None if self.add(name, port) => {}
                None => return Err(at("it must be a packed input or output".into())),
            }
        }
        self.guess(&mut free)?;
        self.require_pins()?;
        for port in free {
            if self
                .ports
                .iter()
                .any(|other| other.name == port.name && other.rtl_name != port.name)
            {
                let name = &port.name;
                return Err(format!(
                    "--port {name}=...: the RTL has a port `{name}` too; rename it as well"
                ));
            }
            if !self.add(&port.name, port) {
                self.notes.push(format!(
                    "`{}` is left open: it is {}",
                    port.name,
                    port.shape()
                ));
            }
        }
        Ok(())
    }

    fn add(&mut self, name: &str, port: &RtlPort) -> bool {
        let direction = match port.kind {
            PortKind::Input => PortDirection::Input,
            PortKind::Output => PortDirection::Output,
            PortKind::Inout | PortKind::Unpacked => return false,
        };
        self.ports.push(DataPort {
            id: PortId(self.ports.len() as u32),
            name: name.to_owned(),
            rtl_name: port.name.clone(),
            direction,
            width: port.width,
            tied: None,
        });
        true
    }

    /// Fills the open slots from the ports' names.
    fn guess(&mut self, free: &mut Vec<&RtlPort>) -> Result<(), String> {
        let mut candidates: BTreeMap<PinRole, Vec<(PinRole, &RtlPort)>> = BTreeMap::new();
        let guesses = free
            .iter()
            .filter_map(|&port| Some((PinRole::guess(port)?, port)));
        let guesses: Vec<_> = guesses.collect();
        for &((role, is_prefixed), port) in &guesses {
            // Beside `reset_n`, a `bus_reset` is some field's port.
            let is_plainer =
                |other: &((PinRole, bool), _)| other.0.0.slot() == role.slot() && !other.0.1;
            let has_rival = is_prefixed && guesses.iter().any(is_plainer);
            if !has_rival && !self.settled.contains(&role.slot()) {
                candidates
                    .entry(role.slot())
                    .or_default()
                    .push((role, port));
            }
        }
        let mut guessed = Vec::new();
        for (slot, found) in candidates {
            // The usual name wins: beside `rst_n`, a `reset` is some field's port.
            let usual = found.iter().find(|(_, port)| port.name == slot.name());
            let (role, port) = match (usual, found.as_slice()) {
                (Some(&choice), _) | (None, &[choice]) => choice,
                _ => {
                    let choices = found
                        .iter()
                        .map(|(role, port)| format!("--port {}={}", role.name(), port.name));
                    let choices = choices.collect::<Vec<_>>().join(" or ");
                    return Err(format!(
                        "several ports could be `{}`; choose with {choices}",
                        slot.name()
                    ));
                }
            };
            if PinRole::named(&port.name) != Some(role) {
                let role_name = if port.kind == PortKind::Inout {
                    role.name().trim_end_matches("_i")
                } else {
                    role.name()
                };
                guessed.push(format!("{role_name}={}", port.name));
            }
            free.retain(|other| other.name != port.name);
            self.pins.insert(role, port.clone());
        }
        if !guessed.is_empty() {
            let guessed = guessed.join(", ");
            self.notes.push(format!(
                "pins found by name: {guessed} (--port ROLE=NAME overrides)"
            ));
        }
        Ok(())
    }

    fn require_pins(&self) -> Result<(), String> {
        let decided = |slot| self.has(slot) || self.settled.contains(&slot);
        let checks = [
            (
                decided(PinRole::Clock),
                "the clock: give --port clk=NAME, or clk=none if SCL clocks it all",
            ),
            (
                decided(PinRole::ResetLow),
                "the reset: give --port rst_n=NAME, rst=NAME (active high) or rst=none",
            ),
            (self.has(PinRole::Sense(Scl)), "SCL: give --port scl=NAME"),
            (
                self.has(PinRole::Sense(Sda)),
                "SDA: give --port sda_i=NAME, or sda=NAME for an inout",
            ),
            (
                self.drives(Sda),
                "the SDA driver: give --port sda_oe=NAME (1 pulls low), sda_oe_n=NAME (0 pulls low) or sda=NAME (inout)",
            ),
        ];
        let missing = checks.iter().filter(|(found, _)| !found);
        let lines: Vec<_> = missing.map(|(_, what)| format!("\n  {what}")).collect();
        match lines.as_slice() {
            [] => Ok(()),
            _ => Err(format!(
                "cannot tell which port of the RTL is{}",
                lines.concat()
            )),
        }
    }
}

fn take<'a>(
    free: &mut Vec<&'a RtlPort>,
    interface: &Interface,
    name: &str,
) -> Result<&'a RtlPort, String> {
    let exact = free.iter().position(|port| port.name == name);
    match exact.or_else(|| {
        free.iter()
            .position(|port| port.name.eq_ignore_ascii_case(name))
    }) {
        Some(index) => Ok(free.remove(index)),
        None if interface.ports.iter().any(|port| port.name == name) => {
            Err(format!("another --port has taken `{name}`"))
        }
        None => Err(format!("the RTL has no port `{name}`")),
    }
}
