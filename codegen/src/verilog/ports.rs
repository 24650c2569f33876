//! The names of the module and its ports.

use std::collections::HashSet;

use regtwin_map::{Access, Field, FieldId, Map, Register, names};

use super::keywords::is_keyword;

/// The ports that every module has.
const FIXED: [&str; 6] = ["clk", "rst_n", "scl", "sda_i", "sda_oe", "tick"];

/// The `rw` fields of an array with more elements than this are memory, and have no port.
const LARGEST_ARRAY_OF_FLOPS: u32 = 64;

/// A port that belongs to a field, a FIFO or a reset domain.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct MapPort {
    /// Its name, which is a plain identifier in Verilog, SystemVerilog and C++.
    pub name: String,
    /// Its width in bits. The elements of an array are packed, element 0 in the lowest bits.
    pub width: u32,
    /// What it carries.
    pub role: PortRole,
}

/// What a port carries. A field of an array is named by its element 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum PortRole {
    /// Input: the level behind an `ro` or `latched` field.
    Level(FieldId),
    /// Input: one-clock strobes that set an `rc`, `w1c` or `w0c` field, or clear a `hw_clear` one.
    Strobe(FieldId),
    /// Output: the value of an `rw`, `wo` or `hw_clear` field.
    Value(FieldId),
    /// Output: high for one clock when a `pulse` field fires.
    Pulse(FieldId),
    /// Input: a strobe that triggers this one of [`Map::domains`].
    Reset(usize),
    /// Input: a strobe that adds the `Level` inputs to the `ro` FIFO of this one of [`Map::registers`].
    Push(usize),
    /// Output: high while that register's `wo` FIFO has an entry, which its `Value` outputs show.
    Valid(usize),
    /// Input: a strobe that removes that entry.
    Pop(usize),
}

impl PortRole {
    /// Whether hardware drives it into the slave.
    pub fn is_input(self) -> bool {
        !matches!(self, Self::Value(_) | Self::Pulse(_) | Self::Valid(_))
    }
}

/// The name of the top module: the device's, in lower case.
pub fn module_name(map: &Map) -> String {
    claim(&names::snake(&map.name), &mut fixed_names())
}

/// The ports after `clk`, `rst_n`, `scl`, `sda_i`, `sda_oe` and `tick`, in the module's order.
pub fn ports(map: &Map) -> Vec<MapPort> {
    let mut taken = fixed_names();
    // Verilator refuses a port that is named after its module.
    taken.insert(module_name(map));
    let mut ports = Vec::new();
    let mut add = |name: &str, width, role| {
        let name = claim(name, &mut taken);
        ports.push(MapPort { name, width, role });
    };
    for (id, field) in map.fields() {
        let register = &map.registers[id.register];
        let width = u32::from(field.width) * register.count;
        let loops_back = register.port.fifo.is_some() && field.access == Access::ReadWrite;
        if field.access.is_setting() && !is_memory(register, field) && !loops_back {
            add(&field.ident, width, PortRole::Value(id));
        }
        match field.access {
            Access::Pulse => add(&field.ident, width, PortRole::Pulse(id)),
            Access::HardwareClear => {
                add(
                    &format!("{}_clear", field.ident),
                    width,
                    PortRole::Strobe(id),
                );
            }
            _ if !map.has_input(id) => {}
            access if access.has_level_input() => add(&field.ident, width, PortRole::Level(id)),
            _ => add(&field.ident, width, PortRole::Strobe(id)),
        }
    }
    for (index, domain) in map.domains.iter().enumerate() {
        if domain.hardware {
            let name = format!("{}_reset", names::snake(&domain.name));
            add(&name, 1, PortRole::Reset(index));
        }
    }
    let registers = map.registers.iter().enumerate();
    for (index, register) in registers.filter(|(_, r)| r.port.fifo.is_some()) {
        let name = names::snake(&register.name);
        match fifo_access(register) {
            Access::ReadOnly => add(&format!("{name}_push"), 1, PortRole::Push(index)),
            Access::WriteOnly => {
                add(&format!("{name}_valid"), 1, PortRole::Valid(index));
                add(&format!("{name}_pop"), 1, PortRole::Pop(index));
            }
            _ => {}
        }
    }
    ports
}

/// The access that all fields of a FIFO have, apart from reserved ones.
pub(super) fn fifo_access(register: &Register) -> Access {
    let mut kinds = register.fields.iter().map(|field| field.access);
    kinds
        .find(|&kind| kind != Access::Reserved)
        .unwrap_or(Access::ReadOnly)
}

/// Whether a field is kept in a memory, where only the bus can reach it.
pub(super) fn is_memory(register: &Register, field: &Field) -> bool {
    field.access == Access::ReadWrite && register.count > LARGEST_ARRAY_OF_FLOPS
}

fn fixed_names() -> HashSet<String> {
    FIXED.into_iter().map(String::from).collect()
}

fn claim(wanted: &str, taken: &mut HashSet<String>) -> String {
    let starts_with_digit = wanted.starts_with(|c: char| c.is_ascii_digit());
    let mut name = format!("{}{wanted}", if starts_with_digit { "_" } else { "" });
    while is_keyword(&name) || !taken.insert(name.clone()) {
        name.push('_');
    }
    name
}
