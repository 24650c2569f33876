//! FIFOs.

use regtwin_map::tables::WriteKind;
use regtwin_map::{Access, Field, FifoSpec, Register};

use super::decoder::writes_as;
use super::ports::PortRole;
use super::signals::{
    VerilogSignals, assemble, fifo_count, level_bits, of, shared_count, write_strobe, written,
};
use super::text::{any, literal, put, range, slice};
use super::{resets, writes};

/// Declares what other registers may show or test.
pub(super) fn declare(out: &mut String, register: &Register, fifo: &FifoSpec) {
    put!(
        out,
        "    reg [{}:0] {};",
        level_bits(fifo) - 1,
        of("level", register)
    );
    put!(
        out,
        "    wire {}{};",
        range(register.bits),
        of("head", register)
    );
    put!(out, "    wire {};", of("lost", register));
}

/// Writes each count that several FIFOs share. It shows the one that has changed last.
pub(super) fn shared_counts(out: &mut String, signals: &VerilogSignals) {
    for (&id, registers) in &signals.shared_counts {
        let field = signals.map.field(id);
        let latest = format!("_latest_{}", field.ident);
        let bits = (registers.len() - 1).ilog2() + 1;
        for register in registers {
            put!(out, "    wire {};", of("moved", register));
        }
        put!(out, "    reg {}{latest};", range(bits));
        put!(out, "    always @(posedge clk or negedge rst_n)");
        put!(
            out,
            "        if (!rst_n) {latest} <= {};",
            literal(bits, 0u8)
        );
        let mut shown = literal(field.width, 0u8);
        for (number, register) in (0u32..).zip(registers) {
            let (moved, number) = (of("moved", register), literal(bits, number));
            put!(out, "        else if ({moved}) {latest} <= {number};");
            if let Some(fifo) = &register.port.fifo {
                let count = fifo_count(register, fifo, field.width);
                shown.insert_str(0, &format!("{latest} == {number} ? {count} : "));
            }
        }
        put!(
            out,
            "    wire {}{} = {shown};",
            range(field.width),
            shared_count(field)
        );
    }
}

/// A field of the oldest entry.
pub(super) fn head(register: &Register, field: &Field) -> String {
    slice(&of("head", register), field.lsb, field.width)
}

/// True when a write adds an entry: it stores a field, or has a 1 to set, clear or toggle.
fn is_written(signals: &VerilogSignals, register: &Register) -> String {
    let kinds = [WriteKind::Set, WriteKind::Clear, WriteKind::Toggle];
    let by_ones = Vec::from_iter(
        kinds
            .into_iter()
            .filter_map(|kind| writes_as(register, kind)),
    );
    let settings = register
        .fields
        .iter()
        .filter(|field| field.access.is_setting());
    let mut terms = Vec::from_iter(settings.map(|field| {
        let (strobe, data) = (
            write_strobe(register, field),
            written(signals, register, field),
        );
        match by_ones.is_empty() {
            true => format!("({strobe})"),
            false => format!("({strobe} && ((|{data}) || !({})))", any(&by_ones)),
        }
    }));
    terms.dedup();
    any(&terms)
}

pub(super) fn logic(out: &mut String, signals: &VerilogSignals, index: usize, fifo: &FifoSpec) {
    let register = &signals.map.registers[index];
    let [
        queue,
        level,
        head,
        lost,
        oldest,
        newest,
        push,
        pop,
        full,
        adds,
        takes,
    ] = [
        "queue", "level", "head", "lost", "oldest", "newest", "push", "pop", "full", "adds",
        "takes",
    ]
    .map(|kind| of(kind, register));
    let (depth, bits) = (fifo.depth, level_bits(fifo));
    let place_bits = (depth - 1).max(1).ilog2() + 1;
    let (empty, first) = (literal(bits, 0u8), literal(place_bits, 0u8));
    let power_on = literal(register.bits, register.reset());

    let entry = assemble(signals, index, |id, field| {
        let power_on = literal(field.width, field.reset);
        Some(match field.access {
            Access::Reserved => power_on,
            Access::ReadOnly => signals.input(id),
            _ => {
                let (strobe, data) = (
                    write_strobe(register, field),
                    writes::stored(signals, id, &power_on, &power_on),
                );
                match register.port.lock {
                    Some(_) => format!("({strobe} ? ({data}) : {power_on})"),
                    None => format!("({data})"),
                }
            }
        })
    });
    let port = |role| signals.port(role).map(String::from);
    let pushes = port(PortRole::Push(index)).unwrap_or_else(|| is_written(signals, register));
    let pops = port(PortRole::Pop(index)).unwrap_or_else(|| of("read", register));
    let next = |place: &str| {
        let (last, one) = (literal(place_bits, depth - 1), literal(place_bits, 1u8));
        format!("{place} <= {place} == {last} ? {first} : {place} + {one}")
    };
    let (added, taken) = match fifo.overwrites {
        true => (push.clone(), format!("{pop} || {lost}")),
        false => (format!("{push} && !{lost}"), pop.clone()),
    };
    let cleared = format!("{{{level}, {oldest}, {newest}}} <= {{{empty}, {first}, {first}}}");

    put!(out);
    put!(out, "    // A FIFO of {depth} entries");
    put!(
        out,
        "    reg {}{queue} [0:{}];",
        range(register.bits),
        depth - 1
    );
    put!(out, "    reg {}{oldest}, {newest};", range(place_bits));
    put!(out, "    wire {push} = {pushes};");
    put!(out, "    wire {pop} = {pops} && {level} != {empty};");
    put!(
        out,
        "    wire {full} = {level} == {};",
        literal(bits, depth)
    );
    put!(out, "    wire {adds} = {added};");
    put!(out, "    wire {takes} = {taken};");
    put!(out, "    assign {lost} = {push} && {full} && !{pop};");
    put!(
        out,
        "    assign {head} = {level} == {empty} ? {power_on} : {queue}[{oldest}];"
    );
    put!(out, "    always @(posedge clk)");
    put!(out, "        if ({adds}) {queue}[{newest}] <= {entry};");
    put!(out, "    always @(posedge clk or negedge rst_n)");
    put!(out, "        if (!rst_n) {cleared};");
    let domains = resets::triggers(signals, &register.fields);
    if let Some(domains) = &domains {
        put!(out, "        else if ({domains}) {cleared};");
    }
    put!(out, "        else begin");
    put!(out, "            if ({adds}) {};", next(&newest));
    put!(out, "            if ({takes}) {};", next(&oldest));
    put!(
        out,
        "            if ({adds} != {takes}) {level} <= {adds} ? {level} + 1'b1 : {level} - 1'b1;"
    );
    put!(out, "        end");
    if fifo
        .count
        .is_some_and(|id| signals.shared_counts.contains_key(&id))
    {
        let changes = Vec::from_iter([adds, takes].into_iter().chain(domains));
        put!(
            out,
            "    assign {} = {};",
            of("moved", register),
            any(&changes)
        );
    }
    if let Some(valid) = signals.port(PortRole::Valid(index)) {
        put!(out, "    always @* {valid} = {level} != {empty};");
    }
    for (id, field) in signals.fields(index) {
        if let Some(port) = signals.port(PortRole::Value(id)) {
            put!(
                out,
                "    always @* {port} = {};",
                self::head(register, field)
            );
        }
    }
}
