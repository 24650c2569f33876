//! The register file: strobes, flops and memories.

use regtwin_map::tables::{Snapshot, WriteKind};
use regtwin_map::{Access, FieldId, Register};

use super::decoder::{self, is_large, is_plain, writes_as};
use super::ports::{fifo_access, is_memory};
use super::signals::{
    VerilogSignals, bits_of, element, has_filled, is_block, is_flag, of, takes_writes,
    write_strobe, written,
};
use super::text::{literal, plain, put, quote, range, repeat};
use super::writes::stored;
use super::{fifo, multiplexer, resets};

/// Declares what a condition or a FIFO may refer to before the register itself comes.
pub(super) fn declare(out: &mut String, signals: &VerilogSignals) {
    for (id, field) in signals.map.fields().filter(|(_, f)| is_flag(f.access)) {
        let width = u32::from(field.width) * signals.map.registers[id.register].count;
        put!(out, "    reg {}{};", range(width), signals.flops(id));
    }
    for register in &signals.map.registers {
        if let Some(queue) = &register.port.fifo {
            fifo::declare(out, register, queue);
        }
    }
    fifo::shared_counts(out, signals);
}

/// Writes all that belongs to one register. Gives what a read of it returns.
pub(super) fn register(out: &mut String, signals: &VerilogSignals, index: usize) -> String {
    let register = &signals.map.registers[index];
    let (name, address, count) = (plain(&register.name), register.address, register.count);
    let place = match register.stride {
        _ if register.port.is_command => format!("command 0x{address:02X}"),
        _ if is_block(register) => format!("a block of {count} at 0x{address:02X}"),
        _ if count == 1 => format!("register 0x{address:02X}"),
        stride => format!("{count} registers from 0x{address:02X}, {stride} apart"),
    };
    put!(out);
    put!(out, "    // ---- {name}: {place}");
    quote(out, "    ", &register.description);
    strobes(out, signals, register);
    for (id, field) in signals.fields(index) {
        let (name, access) = (plain(&field.name), field.access.keyword());
        put!(out);
        put!(out, "    // [{}] {name}, {access}", field.position());
        quote(out, "    ", &field.description);
        match field.access {
            _ if register.port.fifo.is_some() => {}
            Access::ReadOnly | Access::Constant | Access::Reserved => {}
            _ if is_memory(register, field) => memory(out, signals, id),
            _ => flops(out, signals, id),
        }
    }
    if let Some(queue) = &register.port.fifo {
        fifo::logic(out, signals, index, queue);
    }
    multiplexer::readable(out, signals, index)
}

/// Whether a read clears its flags by what the master saw, and not all at once with the sample.
fn clears_what_is_seen(signals: &VerilogSignals, register: &Register) -> bool {
    signals.map.addresses_each(register) > 1 || register.port.snapshot != Snapshot::Register
}

/// Whether a register has only settings, which compare the address once there is a write. A simulator
/// then passes over all such registers with one test.
fn decodes_late(signals: &VerilogSignals, register: &Register) -> bool {
    let port = &register.port;
    let is_simple = |access| matches!(access, Access::ReadWrite | Access::WriteOnly);
    is_large(signals.map)
        && is_plain(signals.map, register)
        && register.mask(takes_writes) == register.mask(is_simple)
        && (port.lock.is_none() && port.fifo.is_none() && port.busy_micros == 0)
}

fn strobes(out: &mut String, signals: &VerilogSignals, register: &Register) {
    let (port, addressed) = (&register.port, decoder::register(out, signals, register));
    let has_flags = register.mask(Access::is_cleared_by_read) != 0;
    let by_byte = clears_what_is_seen(signals, register);
    let is_popped = port.fifo.is_some() && fifo_access(register) != Access::WriteOnly;
    let writable = register.mask(takes_writes);
    let write = if port.is_command { "_fire" } else { "_write" };
    let strobes = [
        (
            "write",
            write,
            (writable != 0 || port.busy_micros > 0) && !decodes_late(signals, register),
        ),
        ("read", "_read", (has_flags && !by_byte) || is_popped),
        (
            "loaded",
            "_loaded",
            (has_flags && by_byte) || port.snapshot == Snapshot::Held,
        ),
    ];
    for (kind, strobe, _) in strobes.into_iter().filter(|strobe| strobe.2) {
        put!(
            out,
            "    wire {} = {strobe} && {addressed};",
            of(kind, register)
        );
    }
    if let Some(lock) = port
        .lock
        .as_ref()
        .filter(|lock| lock.mask & writable != 0 || port.busy_micros > 0)
    {
        let open = signals.holds(&lock.open_when).join(" && ");
        put!(out, "    wire {} = {open};", of("open", register));
    }
}

/// When the host acts on the addressed element of a field, and what that becomes.
fn by_host(signals: &VerilogSignals, id: FieldId) -> (String, String) {
    let (register, field) = (&signals.map.registers[id.register], signals.map.field(id));
    let (old, data) = (signals.code(id), written(signals, register, field));
    let input = format!("{}{}", signals.input(id), element(register, field));
    let bits = |word| bits_of(word, signals, register, field);
    let value = match field.access {
        Access::Latched | Access::ReadClear if clears_what_is_seen(signals, register) => {
            return (
                of("loaded", register),
                format!("({old} & ~{}) | {input}", bits("_seen")),
            );
        }
        Access::Latched | Access::ReadClear => return (of("read", register), input),
        Access::WriteOneClear => format!("({old} & ~{data}) | {input}"),
        Access::WriteZeroClear => {
            let plain = match register.port.byte_writes {
                true => format!("({data} | ~{})", bits("_lanes")),
                false => data.clone(),
            };
            let aliases = [
                (WriteKind::Set, old.clone()),
                (WriteKind::Clear, format!("~{data}")),
                (WriteKind::Toggle, format!("~{data}")),
            ];
            let kept = aliases.into_iter().fold(plain, |rest, (kind, kept)| {
                match writes_as(register, kind) {
                    Some(applies) => format!("({applies} ? {kept} : {rest})"),
                    None => rest,
                }
            });
            format!("({old} & {kept}) | {input}")
        }
        Access::Pulse => data,
        Access::HardwareClear => stored(signals, id, &old, &format!("({old} & ~{input})")),
        _ => stored(signals, id, &old, &old),
    };
    (write_strobe(register, field), value)
}

fn flops(out: &mut String, signals: &VerilogSignals, id: FieldId) {
    let (register, field) = (&signals.map.registers[id.register], signals.map.field(id));
    let all = signals.flops(id);
    if field.unknown == 0 || field.access == Access::Pulse {
        return process(out, signals, id, &all, true);
    }
    if field.unknown == field.max_code() {
        return process(out, signals, id, &all, false);
    }
    let [known, unknown] = ["known", "unknown"].map(|kind| format!("_{kind}_{}", field.ident));
    let mask = repeat(register.count, &literal(field.width, field.unknown));
    put!(
        out,
        "    // Only some bits are reset. Synthesis keeps one flop of each pair."
    );
    put!(
        out,
        "    reg {}{known}, {unknown};",
        range(u32::from(field.width) * register.count)
    );
    put!(
        out,
        "    always @* {all} = ({known} & ~{mask}) | ({unknown} & {mask});"
    );
    process(out, signals, id, &known, true);
    process(out, signals, id, &unknown, false);
}

/// Writes the process that gives `target` the next value of a field.
fn process(out: &mut String, signals: &VerilogSignals, id: FieldId, target: &str, is_reset: bool) {
    let (register, field) = (&signals.map.registers[id.register], signals.map.field(id));
    let (all, input) = (signals.flops(id), signals.input(id));
    let power_on = repeat(register.count, &literal(field.width, field.reset));
    let (strobe, value) = by_host(signals, id);
    let store = format!("{target}{} <= {value};", element(register, field));
    let by_host = match register.views().next() {
        Some(own) if field.access.is_setting() && decodes_late(signals, register) => {
            format!(
                "if (_write) begin if ({}) {store} end",
                decoder::reaches(signals, register, &own)
            )
        }
        _ => format!("if ({strobe}) {store}"),
    };
    let otherwise = match field.access {
        Access::Pulse => Some(power_on.clone()),
        Access::HardwareClear => Some(format!("{all} & ~{input}")),
        access => is_flag(access).then(|| format!("{all} | {input}")),
    };

    let mut branches = Vec::new();
    if is_reset {
        let first = repeat(
            register.count,
            &literal(field.width, signals.first_code(id)),
        );
        branches.push(format!("if (!rst_n) {target} <= {first};"));
    }
    // A pulse still fires in the write that triggers its domain.
    if let Some(domains) =
        resets::triggers(signals, [field]).filter(|_| field.access != Access::Pulse)
    {
        let set = if is_flag(field.access) {
            format!(" | {input}")
        } else {
            String::new()
        };
        branches.push(format!("if ({domains}) {target} <= {power_on}{set};"));
    }
    match otherwise {
        None => branches.push(by_host),
        Some(otherwise) if register.is_array() => branches.push(format!(
            "begin\n            {target} <= {otherwise};\n            {by_host}\n        end"
        )),
        Some(otherwise) => branches.extend([by_host, format!("{target} <= {otherwise};")]),
    }
    let reset = if is_reset { " or negedge rst_n" } else { "" };
    put!(out, "    always @(posedge clk{reset})");
    put!(out, "        {}", branches.join("\n        else "));
}

fn memory(out: &mut String, signals: &VerilogSignals, id: FieldId) {
    let (register, field) = (&signals.map.registers[id.register], signals.map.field(id));
    let (ident, count, word) = (&field.ident, register.count, range(field.width));
    let ((write, value), index) = (by_host(signals, id), of("index", register));
    let (cell, filled) = (
        format!("_memory_{ident}[{index}]"),
        format!("_filled_{ident}"),
    );
    let (power_on, empty) = (literal(field.width, field.reset), repeat(count, "1'b0"));
    put!(out, "    reg {word}_memory_{ident} [0:{}];", count - 1);
    if has_filled(field) {
        put!(
            out,
            "    // A memory has no reset, so a word counts only once it is filled."
        );
        put!(out, "    reg {}{filled};", range(count));
        put!(
            out,
            "    wire {word}_word_{ident} = {filled}[{index}] ? {cell} : {power_on};"
        );
        put!(out, "    always @(posedge clk or negedge rst_n)");
        put!(out, "        if (!rst_n) {filled} <= {empty};");
        if let Some(domains) = resets::triggers(signals, [field]) {
            put!(out, "        else if ({domains}) {filled} <= {empty};");
        }
        put!(out, "        else if ({write}) {filled}[{index}] <= 1'b1;");
    } else {
        put!(out, "    wire {word}_word_{ident} = {cell};");
    }
    put!(out, "    always @(posedge clk)");
    put!(out, "        if ({write}) {cell} <= {value};");
}
