//! What the addressed register reads as, and how the engine is to treat it.

use regtwin_map::tables::{Check, Snapshot};
use regtwin_map::{Access, BurstMode, ByteOrder, Register, Undefined};

use super::decoder::{is_large, is_plain};
use super::ports::is_memory;
use super::signals::{VerilogSignals, assemble, element, has_filled, is_block, of};
use super::text::{concat, literal, put, range, repeat, slice};
use super::{fifo, resets};

/// A signal that is 0 for most registers: its name, its width, and its other value at one of
/// the map's registers.
type Trait = (
    &'static str,
    u8,
    fn(&VerilogSignals, usize, &Register) -> Option<String>,
);

fn set_if(holds: bool) -> Option<String> {
    holds.then(|| "1'b1".to_owned())
}

/// All but the last are inputs of the engine.
const TRAITS: [Trait; 8] = [
    ("offset", 3, |s, _, r| {
        (s.map.addresses_each(r) > 1).then(|| slice(&of("byte", r), 0, 3))
    }),
    ("which", 16, |s, index, r| {
        (s.map.addresses_each(r) > 1 && !s.banks.numbers.is_empty()).then(|| format!("16'd{index}"))
    }),
    ("covered", 1, |s, _, r| {
        set_if(s.map.check != Check::None && !r.port.is_command)
    }),
    ("command", 1, |_, _, r| set_if(r.port.is_command)),
    ("more", 1, |_, _, r| {
        is_block(r).then(|| format!("{} != {}", of("index", r), r.count - 1))
    }),
    ("bytewise", 1, |_, _, r| set_if(r.port.byte_writes)),
    ("resampled", 1, |_, _, r| {
        set_if(r.port.snapshot == Snapshot::None)
    }),
    ("queued", 1, |s, _, r| {
        set_if(r.port.fifo.is_some() && s.map.burst != BurstMode::Single)
    }),
];

/// The traits that some register has, with their widths.
pub(super) fn traits(signals: &VerilogSignals) -> Vec<(&'static str, u8)> {
    let registers = || signals.map.registers.iter().enumerate();
    let used = |(_, _, value): &&Trait| registers().any(|(i, r)| value(signals, i, r).is_some());
    TRAITS.iter().filter(used).map(|t| (t.0, t.1)).collect()
}

/// The connections of the engine's inputs for traits.
pub(super) fn connections(signals: &VerilogSignals) -> impl Iterator<Item = String> {
    let used = traits(signals);
    TRAITS[..TRAITS.len() - 1]
        .iter()
        .map(
            move |&(name, width, _)| match used.contains(&(name, width)) {
                true => format!(".{name}(_{name})"),
                false => format!(".{name}({})", literal(width, 0u8)),
            },
        )
}

fn is_hidden(access: Access) -> bool {
    matches!(access, Access::WriteOnly | Access::Pulse)
}

/// Whether a read shows the field, and it can change.
fn varies(access: Access) -> bool {
    !is_hidden(access) && !matches!(access, Access::Constant | Access::Reserved)
}

/// Writes the copies that a register's snapshot rule needs. Gives what a read of it returns.
pub(super) fn readable(out: &mut String, signals: &VerilogSignals, index: usize) -> String {
    let register = &signals.map.registers[index];
    let is_frozen = register.port.snapshot == Snapshot::Transfer;
    // Only a reset can change a memory during a read, so a copy of its `_filled` bits is enough.
    let copies = signals.fields(index).filter(|(_, field)| {
        is_frozen && varies(field.access) && (!is_memory(register, field) || has_filled(field))
    });
    for (id, field) in copies {
        let (width, live) = match is_memory(register, field) {
            true => (1, format!("_filled_{}", field.ident)),
            false => (field.width, signals.packed(id)),
        };
        let frozen = format!("_frozen_{}", field.ident);
        put!(
            out,
            "    reg {}{frozen};",
            range(u32::from(width) * register.count)
        );
        put!(
            out,
            "    always @(posedge clk) if (_opened) {frozen} <= {live};"
        );
    }
    let mut value = assemble(signals, index, |id, field| {
        let (ident, at) = (&field.ident, of("index", register));
        Some(match field.access {
            access if is_hidden(access) => return None,
            access if varies(access) && register.port.fifo.is_some() => fifo::head(register, field),
            access if !is_frozen || !varies(access) => signals.code(id),
            _ if !is_memory(register, field) => {
                format!("_frozen_{ident}{}", element(register, field))
            }
            _ if !has_filled(field) => signals.code(id),
            _ => {
                let power_on = literal(field.width, field.reset);
                format!("(_frozen_{ident}[{at}] ? _memory_{ident}[{at}] : {power_on})")
            }
        })
    });
    if register.port.snapshot == Snapshot::Held {
        value = held(out, signals, register, &value);
    }
    if register.byte_order == ByteOrder::Big {
        return value;
    }
    let whole = of("whole", register);
    put!(out, "    wire {}{whole} = {value};", range(register.bits));
    let lsbs = (0..register.bits).step_by(8);
    concat(&Vec::from_iter(lsbs.map(|lsb| slice(&whole, lsb, 8))))
}

fn held(out: &mut String, signals: &VerilogSignals, register: &Register, live: &str) -> String {
    let [held, holding, loaded] = ["held", "holding", "loaded"].map(|kind| of(kind, register));
    let none = repeat(register.count, "1'b0");
    let (words, at) = match register.is_array() {
        true => (
            format!(" [0:{}]", register.count - 1),
            format!("[{}]", of("index", register)),
        ),
        false => Default::default(),
    };
    put!(out, "    reg {}{held}{words};", range(register.bits));
    put!(out, "    reg {}{holding};", range(register.count));
    put!(out, "    always @(posedge clk)");
    put!(
        out,
        "        if ({loaded} && !{holding}{at}) {held}{at} <= {live};"
    );
    put!(out, "    always @(posedge clk or negedge rst_n)");
    put!(out, "        if (!rst_n) {holding} <= {none};");
    if let Some(domains) = resets::triggers(signals, &register.fields) {
        put!(out, "        else if ({domains}) {holding} <= {none};");
    }
    put!(
        out,
        "        else if ({loaded} && (_read || _last_byte)) {holding}{at} <= !_last_byte;"
    );
    let sample = of("sample", register);
    put!(
        out,
        "    wire {}{sample} = {holding}{at} ? {held}{at} : {live};",
        range(register.bits)
    );
    sample
}

/// Writes the multiplexer that drives `_bytes`, `_value` and the traits. `values` has what
/// [`readable`] gave for each register.
pub(super) fn logic(out: &mut String, signals: &VerilogSignals, values: &[String]) {
    let (map, traits) = (signals.map, traits(signals));
    let answer = |bytes: usize, value: &str, bits: u8, register: Option<usize>| {
        let mut parts = vec![value.to_owned()];
        if bits < signals.word_bits {
            parts.push(literal(signals.word_bits - bits, 0u8));
        }
        let mut text = format!("_bytes = 4'd{bytes}; _value = {};", concat(&parts));
        for (name, width, value) in TRAITS.iter().filter(|t| traits.contains(&(t.0, t.1))) {
            let value = register.and_then(|index| value(signals, index, &map.registers[index]));
            text += &format!(" _{name} = {};", value.unwrap_or(literal(*width, 0u8)));
        }
        format!("begin {text} end")
    };
    let nothing = |register| match map.undefined {
        Undefined::Nack => answer(0, "8'hFF", 8, register),
        Undefined::Any => answer(1, "8'hFF", 8, register),
        Undefined::Reads(value) => answer(1, &literal(8u8, value), 8, register),
    };
    let answers = map
        .registers
        .iter()
        .zip(values)
        .enumerate()
        .map(|(index, (register, value))| {
            let answer = match register.port.is_command {
                true => nothing(Some(index)),
                false => answer(register.bytes(), value, register.bits, Some(index)),
            };
            (register, answer)
        });
    let (plain, others): (Vec<_>, Vec<_>) = answers.partition(|(r, _)| is_plain(map, r));

    put!(out);
    put!(out, "    // ---- What the addressed register reads as");
    put!(out, "    always @* begin");
    let plain = Vec::from_iter(plain.into_iter().map(|(r, answer)| (r.address, answer)));
    if is_large(map) {
        put!(out, "        {}", nothing(None));
        digits(out, &plain, signals.address_bits - 4, 2);
    } else {
        put!(out, "        case (_address)");
        for (address, answer) in plain {
            put!(out, "            {}: {answer}", signals.address(address));
        }
        put!(out, "            default: {}", nothing(None));
        put!(out, "        endcase");
    }
    for (register, answer) in others {
        put!(out, "        if ({}) {answer}", of("at", register));
    }
    put!(out, "    end");
}

/// Writes a `case` for each hexadecimal digit of the address, from the one at bit `lsb` down.
/// `answers` is sorted by address.
fn digits(out: &mut String, answers: &[(u16, String)], lsb: u8, depth: usize) {
    let (indent, digit) = ("    ".repeat(depth), |address: u16| (address >> lsb) & 0xF);
    put!(out, "{indent}case ({})", slice("_address", lsb, 4));
    for group in answers.chunk_by(|a, b| digit(a.0) == digit(b.0)) {
        let label = literal(4u8, digit(group[0].0));
        if lsb == 0 {
            put!(out, "{indent}    {label}: {}", group[0].1);
        } else {
            put!(out, "{indent}    {label}:");
            digits(out, group, lsb - 4, depth + 2);
        }
    }
    put!(out, "{indent}    default: ;");
    put!(out, "{indent}endcase");
}
