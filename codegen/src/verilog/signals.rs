//! The signals of the top module, and where a register's bits lie on the bus.
//!
//! Inner signals start with an underscore and a letter, which no port does. Those that belong to a
//! register, field or domain are `_KIND_name`, and no other signal starts with such a `_KIND_`.

use std::collections::HashMap;

use regtwin_map::{Access, ByteOrder, Field, FieldId, Map, Register, names};

use super::ports::{Port, Role, is_memory, ports};
use super::text::{concat, literal, slice};

/// The signal that sets the watchdog's fault field.
pub(super) const FAULT: &str = "_watchdog_fault";

pub(super) struct Signals<'a> {
    pub map: &'a Map,
    pub ports: Vec<Port>,
    /// The width of `_data` and `_value`.
    pub word_bits: u8,
    by_role: HashMap<Role, usize>,
}

impl<'a> Signals<'a> {
    pub fn new(map: &'a Map) -> Self {
        let ports = ports(map);
        let widths = map.registers.iter().map(|register| register.bits);
        Self {
            map,
            word_bits: widths.fold(map.pointer_bits, u8::max),
            by_role: ports.iter().enumerate().map(|(i, p)| (p.role, i)).collect(),
            ports,
        }
    }

    pub fn port(&self, role: Role) -> Option<&str> {
        self.by_role.get(&role).map(|&i| &*self.ports[i].name)
    }

    /// The fields of one of [`Map::registers`].
    pub fn fields(&self, register: usize) -> impl Iterator<Item = (FieldId, &'a Field)> + use<'a> {
        let fields = self.map.registers[register].fields.iter().enumerate();
        fields.map(move |(field, f)| {
            let id = FieldId {
                register,
                field,
                element: 0,
            };
            (id, f)
        })
    }

    /// What drives, sets or clears a field that has such a signal, all elements packed.
    pub fn input(&self, id: FieldId) -> &str {
        let port = self.port(Role::Level(id)).or(self.port(Role::Strobe(id)));
        port.unwrap_or(FAULT)
    }

    /// The flops of a field that has them, all elements packed.
    pub fn flops(&self, id: FieldId) -> String {
        match self.port(Role::Value(id)).or(self.port(Role::Pulse(id))) {
            Some(port) => port.to_owned(),
            None => format!("_flag_{}", self.map.field(id).ident),
        }
    }

    /// The code that a field holds; in an array, at the element that is addressed.
    pub fn code(&self, id: FieldId) -> String {
        let (register, field) = (&self.map.registers[id.register], self.map.field(id));
        let element = element(register, field);
        match field.access {
            Access::Constant | Access::Reserved => literal(field.width, field.reset),
            Access::ReadOnly => format!("{}{element}", self.input(id)),
            _ if is_memory(register, field) => format!("_word_{}", field.ident),
            _ => format!("{}{element}", self.flops(id)),
        }
    }

    /// True in the clock in which a one-bit pulse field is written with 1.
    pub fn fires(&self, id: FieldId) -> String {
        let register = &self.map.registers[id.register];
        let bit = written(register, self.map.field(id));
        format!("({} && {bit})", of("write", register))
    }

    pub fn address(&self, address: u16) -> String {
        literal(self.map.pointer_bits, address)
    }

    /// The trigger of one of [`Map::domains`].
    pub fn domain(&self, index: usize) -> String {
        format!("_reset_{}", names::snake(&self.map.domains[index].name))
    }
}

/// The name of a register's signal of some kind.
pub(super) fn of(kind: &str, register: &Register) -> String {
    format!("_{kind}_{}", names::snake(&register.name))
}

/// Selects the addressed element from a field's packed signal; nothing outside arrays.
pub(super) fn element(register: &Register, field: &Field) -> String {
    select(register, field, &of("index", register))
}

/// Selects element `index` from a field's packed signal; nothing outside arrays.
pub(super) fn select(register: &Register, field: &Field, index: &str) -> String {
    match field.width {
        _ if !register.is_array() => String::new(),
        1 => format!("[{index}]"),
        width => format!("[{index} * {width} +: {width}]"),
    }
}

/// Whether hardware sets it and the host clears it.
pub(super) fn is_flag(access: Access) -> bool {
    access.is_cleared_by_read() || matches!(access, Access::WriteOneClear | Access::WriteZeroClear)
}

/// Whether a write can act on it.
pub(super) fn takes_writes(access: Access) -> bool {
    use Access::{Pulse, WriteOneClear, WriteZeroClear};
    access.is_setting() || matches!(access, Pulse | WriteOneClear | WriteZeroClear)
}

/// Whether it keeps a value that a reset domain can restore.
pub(super) fn is_stored(access: Access) -> bool {
    access.is_setting() || is_flag(access)
}

/// Where a bit of a register lies in `_data`.
pub(super) fn data_bit(register: &Register, bit: u8) -> u8 {
    match register.byte_order {
        ByteOrder::Big => bit,
        ByteOrder::Little => register.bits - 8 - bit / 8 * 8 + bit % 8,
    }
}

/// The bits of `_data` that a write gives a field.
pub(super) fn written(register: &Register, field: &Field) -> String {
    let mut runs: Vec<(u8, u8)> = Vec::new();
    for bit in (field.lsb..=field.msb()).rev() {
        let bit = data_bit(register, bit);
        match runs.last_mut() {
            Some((lsb, width)) if *lsb == bit + 1 => (*lsb, *width) = (bit, *width + 1),
            _ => runs.push((bit, 1)),
        }
    }
    let parts = runs.iter().map(|&(lsb, width)| slice("_data", lsb, width));
    concat(&parts.collect::<Vec<_>>())
}

/// A whole register from the expressions that `part` gives for its fields, with 0 elsewhere.
pub(super) fn assemble(
    signals: &Signals,
    register: usize,
    part: impl Fn(FieldId, &Field) -> Option<String>,
) -> String {
    let mut parts = Vec::new();
    let mut next = signals.map.registers[register].bits;
    for (id, field) in signals.fields(register) {
        let Some(part) = part(id, field) else {
            continue;
        };
        if next > field.msb() + 1 {
            parts.push(literal(next - field.msb() - 1, 0u8));
        }
        parts.push(part);
        next = field.lsb;
    }
    if next > 0 {
        parts.push(literal(next, 0u8));
    }
    concat(&parts)
}
