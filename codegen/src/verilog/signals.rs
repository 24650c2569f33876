//! The signals of the top module, and where a register's bits lie on the bus.
//!
//! Inner signals start with an underscore and a letter, which no port does. Those that belong to a
//! register, field or domain are `_KIND_name`, and no other signal starts with such a `_KIND_`.

use std::collections::{BTreeMap, HashMap};

use regtwin_map::{
    Access, ByteOrder, CodeSet, Condition, Field, FieldId, FifoSpec, Map, Register, names,
};

use super::banks::Banks;
use super::ports::{MapPort, PortRole, is_memory, ports};
use super::text::{any, concat, is_among, literal, slice};

/// The signal that sets the watchdog's fault field.
pub(super) const FAULT: &str = "_watchdog_fault";

pub(super) struct VerilogSignals<'a> {
    pub map: &'a Map,
    pub ports: Vec<MapPort>,
    /// The width of `_data` and `_value`.
    pub word_bits: u8,
    /// The width of `_address`.
    pub address_bits: u8,
    /// The width of `_element`.
    pub element_bits: u8,
    pub banks: Banks<'a>,
    by_role: HashMap<PortRole, usize>,
    /// What the slave itself shows in an `ro` field, or sets a flag with.
    inner_inputs: HashMap<FieldId, Vec<String>>,
    /// The fields that are the count of several FIFOs, each with those FIFOs.
    pub shared_counts: BTreeMap<FieldId, Vec<&'a Register>>,
}

impl<'a> VerilogSignals<'a> {
    pub fn new(map: &'a Map) -> Self {
        let ports = ports(map);
        let widths = map.registers.iter().map(|register| register.bits);
        let blocks = map.registers.iter().filter(|register| is_block(register));
        let last_element = blocks.map(|block| block.count - 1).fold(1, u32::max);
        let shared_counts = shared_counts(map);
        Self {
            map,
            word_bits: widths.fold(8, u8::max),
            address_bits: map.pointer_bits.max(8),
            element_bits: last_element.ilog2() as u8 + 1,
            banks: Banks::new(map),
            inner_inputs: inner_inputs(map, &shared_counts),
            shared_counts,
            by_role: ports.iter().enumerate().map(|(i, p)| (p.role, i)).collect(),
            ports,
        }
    }

    pub fn port(&self, role: PortRole) -> Option<&str> {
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
    pub fn input(&self, id: FieldId) -> String {
        let port = self
            .port(PortRole::Level(id))
            .or(self.port(PortRole::Strobe(id)));
        match self.inner_inputs.get(&id).map(Vec::as_slice) {
            None => port.unwrap_or_default().to_owned(),
            Some([only]) => only.clone(),
            Some(several) => format!("({})", any(several)),
        }
    }

    /// A field's code when `rst_n` rises.
    pub fn first_code(&self, id: FieldId) -> u64 {
        let expired = self.map.watchdog.as_ref().filter(|w| w.expired_at_power_on);
        self.map.field(id).reset | u64::from(expired.is_some_and(|w| w.fault == Some(id)))
    }

    /// The value of a field that is neither constant nor in a memory or FIFO, all elements packed.
    pub fn packed(&self, id: FieldId) -> String {
        match self.map.field(id).access {
            Access::ReadOnly => self.input(id),
            _ => self.flops(id),
        }
    }

    /// The terms that say that a condition holds.
    pub fn holds(&self, when: &Condition) -> Vec<String> {
        let test = |&(id, ref codes): &(FieldId, CodeSet)| {
            is_among(&self.code(id), self.map.field(id).width, codes)
        };
        when.iter().map(test).collect()
    }

    /// Whether some address lies inside a register.
    pub fn has_byte_offsets(&self) -> bool {
        self.map.byte_addressed && self.word_bits > 8
    }

    /// The flops of a field that has them, all elements packed.
    pub fn flops(&self, id: FieldId) -> String {
        match self
            .port(PortRole::Value(id))
            .or(self.port(PortRole::Pulse(id)))
        {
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
            // The entries of a FIFO pass its fields by.
            _ if register.port.fifo.is_some() => literal(field.width, field.reset),
            _ if is_memory(register, field) => format!("_word_{}", field.ident),
            _ => format!("{}{element}", self.packed(id)),
        }
    }

    /// True in the clock in which a pulse field is written with one of `codes`.
    pub fn fires(&self, id: FieldId, codes: &CodeSet) -> String {
        let (register, field) = (&self.map.registers[id.register], self.map.field(id));
        let (write, data) = (
            write_strobe(register, field),
            written(self, register, field),
        );
        match field.width {
            1 => format!("({write} && {data})"),
            width => format!("({write} && {})", is_among(&data, width, codes)),
        }
    }

    pub fn address(&self, address: u16) -> String {
        literal(self.address_bits, address)
    }

    /// The trigger of one of [`Map::domains`].
    pub fn domain(&self, index: usize) -> String {
        format!("_reset_{}", names::snake(&self.map.domains[index].name))
    }
}

fn shared_counts(map: &Map) -> BTreeMap<FieldId, Vec<&Register>> {
    let mut counts = BTreeMap::<_, Vec<_>>::new();
    for register in &map.registers {
        if let Some(count) = register.port.fifo.and_then(|fifo| fifo.count) {
            counts.entry(count).or_default().push(register);
        }
    }
    counts.retain(|_, fifos| fifos.len() > 1);
    counts
}

/// The value of a field that is the count of several FIFOs.
pub(super) fn shared_count(field: &Field) -> String {
    format!("_entries_{}", field.ident)
}

fn inner_inputs(
    map: &Map,
    shared_counts: &BTreeMap<FieldId, Vec<&Register>>,
) -> HashMap<FieldId, Vec<String>> {
    let mut inputs = HashMap::<_, Vec<_>>::new();
    let mut add = |id: Option<FieldId>, signal: String| {
        if let Some(id) = id {
            inputs.entry(id).or_default().push(signal);
        }
    };
    for register in &map.registers {
        if let Some(queue) = &register.port.fifo {
            let width = queue.count.map_or(1, |id| map.field(id).width);
            let own = queue.count.filter(|id| !shared_counts.contains_key(id));
            add(own, fifo_count(register, queue, width));
            add(queue.overflow, of("lost", register));
        }
    }
    for &id in shared_counts.keys() {
        add(Some(id), shared_count(map.field(id)));
    }
    if let Some(watchdog) = &map.watchdog {
        add(watchdog.fault, FAULT.to_owned());
        add(watchdog.status, "_watchdog_lapsed".to_owned());
    }
    inputs
}

/// True in the clock in which a write acts on a field.
pub(super) fn write_strobe(register: &Register, field: &Field) -> String {
    match &register.port.lock {
        Some(lock) if lock.mask & field.mask() != 0 => {
            format!("{} && {}", of("write", register), of("open", register))
        }
        _ => of("write", register),
    }
}

/// Whether a field in a memory needs a record of the words that have been written.
pub(super) fn has_filled(field: &Field) -> bool {
    field.unknown != field.max_code() || !field.reset_by.is_empty()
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

/// The bits of `_data` that a write gives a field.
pub(super) fn written(signals: &VerilogSignals, register: &Register, field: &Field) -> String {
    match register.port.is_command {
        true => "1'b1".to_owned(),
        false => bits_of("_data", signals, register, field),
    }
}

/// Where a register's bit lies in the engine's words, which have the first byte in the highest bits.
pub(super) fn word_bit(signals: &VerilogSignals, register: &Register, bit: u8) -> u8 {
    match register.byte_order {
        ByteOrder::Big => signals.word_bits - register.bits + bit,
        ByteOrder::Little => signals.word_bits - 8 - bit / 8 * 8 + bit % 8,
    }
}

/// A field's bits in one of the engine's words.
pub(super) fn bits_of(
    word: &str,
    signals: &VerilogSignals,
    register: &Register,
    field: &Field,
) -> String {
    let mut runs: Vec<(u8, u8)> = Vec::new();
    for bit in (field.lsb..=field.msb()).rev() {
        let bit = word_bit(signals, register, bit);
        match runs.last_mut() {
            Some((lsb, width)) if *lsb == bit + 1 => (*lsb, *width) = (bit, *width + 1),
            _ => runs.push((bit, 1)),
        }
    }
    let parts = runs.iter().map(|&(lsb, width)| slice(word, lsb, width));
    concat(&parts.collect::<Vec<_>>())
}

/// A whole register from the expressions that `part` gives for its fields, with 0 elsewhere.
pub(super) fn assemble(
    signals: &VerilogSignals,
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

/// Whether a register's elements follow each other at one address.
pub(super) fn is_block(register: &Register) -> bool {
    register.is_array() && register.stride == 0
}

/// The width of a FIFO's number of entries.
pub(super) fn level_bits(fifo: &FifoSpec) -> u32 {
    fifo.depth.ilog2() + 1
}

/// The number of a FIFO's entries, as a field of this width shows it.
pub(super) fn fifo_count(register: &Register, fifo: &FifoSpec, width: u8) -> String {
    let (level, bits) = (of("level", register), level_bits(fifo));
    match u32::from(width).checked_sub(bits) {
        Some(0) => level,
        Some(padding) => concat(&[literal(padding, 0u8), level]),
        None => format!(
            "({level} >> {width} != 0 ? ~{} : {})",
            literal(width, 0u8),
            slice(&level, 0, width)
        ),
    }
}
