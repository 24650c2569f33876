//! Wires that show each register whole, and what the bus does to it.

use regtwin_map::tables::{Snapshot, WriteKind};
use regtwin_map::{Access, ByteOrder, CodeSet, Condition, FieldId, Register, View, names};

use super::super::decoder::goes;
use super::super::ports::is_memory;
use super::super::signals::{VerilogSignals, assemble, has_filled, is_flag, of, select};
use super::super::text::{all, any, concat, is_among, literal, plain, put, range, slice};

/// True when a pulse field is written with one of `codes`.
pub(super) fn is_fired(signals: &VerilogSignals, id: FieldId, codes: &CodeSet) -> String {
    let (register, field) = (&signals.map.registers[id.register], signals.map.field(id));
    let ones = slice(&of("ones", register), field.lsb, field.width);
    is_among(&ones, field.width, codes)
}

/// True while a condition holds, by the views of its fields.
pub(super) fn holds(signals: &VerilogSignals, when: &Condition) -> String {
    let test = |&(id, ref codes): &(FieldId, CodeSet)| {
        is_among(&code(signals, id), signals.map.field(id).width, codes)
    };
    all(&Vec::from_iter(when.iter().map(test)))
}

/// True while the chosen element is addressed through a view that passes `test`.
fn reached(signals: &VerilogSignals, register: &Register, test: impl Fn(&View) -> bool) -> String {
    let (chosen, each) = (of("any", register), signals.map.addresses_each(register));
    let terms = register.views().filter(test).map(|view| {
        let (first, mut terms) = match register.stride {
            _ if !register.is_array() => (view.address.to_string(), Vec::new()),
            0 => (
                view.address.to_string(),
                vec![format!("_element == {chosen}")],
            ),
            stride => (
                format!("{} + {chosen} * {stride}", view.address),
                Vec::new(),
            ),
        };
        terms.push(match each {
            1 => format!("_address == {first}"),
            _ => format!("_address >= {first} && _address < {first} + {each}"),
        });
        terms.extend(goes(view.direction));
        terms.extend(signals.banks.wins(view.when));
        format!("({})", all(&terms))
    });
    any(&Vec::from_iter(terms))
}

/// A field's code, taken from the view of its register.
pub(super) fn code(signals: &VerilogSignals, id: FieldId) -> String {
    let (register, field) = (&signals.map.registers[id.register], signals.map.field(id));
    slice(&of("image", register), field.lsb, field.width)
}

/// Writes the wires that show a register's state. For an array they show one element, which may be any.
pub(super) fn state(out: &mut String, signals: &VerilogSignals, index: usize) {
    let register = &signals.map.registers[index];
    let chosen = of("any", register);
    put!(out);
    put!(out, "    // ---- Views of {}", plain(&register.name));
    if register.is_array() {
        put!(out, "    (* anyconst *) reg [15:0] {chosen};");
        put!(out, "    always @* assume ({chosen} < {});", register.count);
    }
    let image = assemble(signals, index, |id, field| {
        let (ident, element) = (&field.ident, select(register, field, &chosen));
        let power_on = literal(field.width, field.reset);
        Some(match field.access {
            Access::Constant | Access::Reserved => power_on,
            _ if register.port.fifo.is_some() => power_on,
            _ if is_memory(register, field) && !has_filled(field) => {
                format!("_memory_{ident}[{chosen}]")
            }
            Access::ReadOnly => format!("{}{element}", signals.input(id)),
            _ if is_memory(register, field) => {
                format!("(_filled_{ident}[{chosen}] ? _memory_{ident}[{chosen}] : {power_on})")
            }
            _ => format!("{}{element}", signals.flops(id)),
        })
    });
    put!(
        out,
        "    wire {}{} = {image};",
        range(register.bits),
        of("image", register)
    );
}

/// Writes the wires that show what the bus and the hardware do to that element.
pub(super) fn actions(out: &mut String, signals: &VerilogSignals, index: usize) {
    let register = &signals.map.registers[index];
    let (port, zero) = (&register.port, literal(register.bits, 0u8));
    let [chosen, here, image, ones, zeros] =
        ["any", "here", "image", "ones", "zeros"].map(|kind| of(kind, register));
    put!(out);
    put!(out, "    // ---- What acts on {}", plain(&register.name));
    put!(
        out,
        "    wire {here} = {};",
        reached(signals, register, |_| true)
    );
    let inputs = |wanted: fn(Access) -> bool| {
        assemble(signals, index, |id, field| {
            let input = format!("{}{}", signals.input(id), select(register, field, &chosen));
            wanted(field.access).then_some(input)
        })
    };
    let from_bus = |signal: &str| {
        let lsb = signals.word_bits - register.bits;
        let lsbs = (lsb..lsb + register.bits).step_by(8);
        match register.byte_order {
            ByteOrder::Big => slice(signal, lsb, register.bits),
            ByteOrder::Little => concat(&Vec::from_iter(lsbs.map(|lsb| slice(signal, lsb, 8)))),
        }
    };
    let (write, data, mut reach) = match port.is_command {
        true => ("_fire", "8'h01".to_owned(), "8'h01".to_owned()),
        false => ("_write", from_bus("_data"), from_bus("_lanes")),
    };
    if let Some(lock) = &port.lock {
        let (open, locked) = (
            holds(signals, &lock.open_when),
            literal(register.bits, lock.mask),
        );
        reach = format!("{reach} & ~({open} ? {zero} : {locked})");
    }
    let [stores, sets, clears, toggles] = [
        WriteKind::Store,
        WriteKind::Set,
        WriteKind::Clear,
        WriteKind::Toggle,
    ]
    .map(|kind| reached(signals, register, |view| view.write == kind));
    let toggled = |bits: &str| format!("{toggles} ? {ones} & {bits}{image} : {zero}");
    let taken =
        match port.snapshot == Snapshot::Register && signals.map.addresses_each(register) == 1 {
            true => format!("_read && {here} ? ~{zero} : {zero}"),
            false => format!("_loaded && {here} ? {} : {zero}", from_bus("_seen")),
        };
    let wires = [
        ("shown", from_bus("_value")),
        ("sets", inputs(is_flag)),
        ("clears", inputs(|access| access == Access::HardwareClear)),
        (
            "ones",
            format!("{write} && {here} ? {data} & {reach} : {zero}"),
        ),
        (
            "zeros",
            format!("{write} && {here} ? ~{data} & {reach} : {zero}"),
        ),
        (
            "up",
            format!("{stores} || {sets} ? {ones} : {}", toggled("~")),
        ),
        (
            "down",
            format!("{stores} ? {zeros} : {clears} ? {ones} : {}", toggled("")),
        ),
        ("taken", taken),
    ];
    for (kind, value) in wires {
        put!(
            out,
            "    wire {}{} = {value};",
            range(register.bits),
            of(kind, register)
        );
    }
}

/// The name of the assertions' own signal for the trigger of a reset domain.
pub fn cause(signals: &VerilogSignals, domain: usize) -> String {
    format!("_cause_{}", names::snake(&signals.map.domains[domain].name))
}
