//! The register file: address decoding, flops, memories and the read multiplexer.

use regtwin_map::{Access, ByteOrder, Field, FieldId, Register, Undefined};

use super::ports::is_memory;
use super::signals::{Signals, assemble, element, is_flag, of, takes_writes, written};
use super::text::{any, concat, literal, plain, put, quote, range, repeat, slice};

/// Writes all that belongs to one register.
pub(super) fn register(out: &mut String, signals: &Signals, index: usize) {
    let register = &signals.map.registers[index];
    let (name, address) = (plain(&register.name), register.address);
    put!(out);
    if register.is_array() {
        let (count, stride) = (register.count, register.stride);
        put!(
            out,
            "    // ---- {name}: {count} registers from 0x{address:02X}, {stride} apart"
        );
    } else {
        put!(out, "    // ---- {name}: register 0x{address:02X}");
    }
    quote(out, "    ", &register.description);
    decode(out, signals, register);
    for (id, field) in signals.fields(index) {
        let (name, access) = (plain(&field.name), field.access.keyword());
        put!(out);
        put!(out, "    // [{}] {name}, {access}", field.position());
        quote(out, "    ", &field.description);
        match field.access {
            Access::ReadOnly | Access::Constant | Access::Reserved => {}
            _ if is_memory(register, field) => memory(out, signals, register, field),
            _ => flops(out, signals, id),
        }
    }
    if register.byte_order == ByteOrder::Little {
        let (range, name) = (range(register.bits), of("whole", register));
        put!(out);
        put!(
            out,
            "    wire {range}{name} = {};",
            readable(signals, index)
        );
    }
}

fn decode(out: &mut String, signals: &Signals, register: &Register) {
    let first = signals.address(register.address);
    let mut addressed = format!("_address == {first}");
    if register.is_array() {
        let index = of("index", register);
        let offset = match register.address {
            0 => "_address".to_owned(),
            _ => format!("(_address - {first})"),
        };
        let (divided, aligned) = match register.stride {
            1 => (offset, String::new()),
            stride => {
                let (stride, zero) = (signals.address(stride), signals.address(0));
                let aligned = format!(" && {offset} % {stride} == {zero}");
                (format!("{offset} / {stride}"), aligned)
            }
        };
        let padding = 32 - signals.map.pointer_bits;
        addressed = of("at", register);
        put!(
            out,
            "    wire [31:0] {index} = {{{padding}'d0, {divided}}};"
        );
        put!(
            out,
            "    wire {addressed} = {index} < {}{aligned};",
            register.count
        );
    }
    if register.mask(takes_writes) != 0 {
        put!(
            out,
            "    wire {} = _write && {addressed};",
            of("write", register)
        );
    }
    if register.mask(Access::is_cleared_by_read) != 0 {
        put!(
            out,
            "    wire {} = _read && {addressed};",
            of("read", register)
        );
    }
}

/// What returns a field to its power-on value, apart from `rst_n`.
fn domains(signals: &Signals, field: &Field) -> Option<String> {
    let triggers: Vec<_> = field.reset_by.iter().map(|&d| signals.domain(d)).collect();
    (!triggers.is_empty()).then(|| any(&triggers))
}

fn flops(out: &mut String, signals: &Signals, id: FieldId) {
    let (register, field) = (&signals.map.registers[id.register], signals.map.field(id));
    let (all, input) = (signals.flops(id), signals.input(id));
    let element = element(register, field);
    let (one, its_input) = (format!("{all}{element}"), format!("{input}{element}"));
    let (write, read) = (of("write", register), of("read", register));
    let data = written(register, field);
    let power_on = repeat(register.count, &literal(field.width, field.reset));

    let by_host = match field.access {
        Access::Latched | Access::ReadClear => format!("({read}) {one} <= {its_input}"),
        Access::WriteOneClear => format!("({write}) {one} <= ({one} & ~{data}) | {its_input}"),
        Access::WriteZeroClear => format!("({write}) {one} <= ({one} & {data}) | {its_input}"),
        _ => format!("({write}) {one} <= {data}"),
    };
    let otherwise = match field.access {
        Access::Pulse => Some(power_on.clone()),
        Access::HardwareClear => Some(format!("{all} & ~{input}")),
        access => is_flag(access).then(|| format!("{all} | {input}")),
    };
    // A pulse still fires in the write that triggers its domain.
    let domains = domains(signals, field).filter(|_| field.access != Access::Pulse);

    if is_flag(field.access) {
        put!(
            out,
            "    reg {}{all};",
            range(u32::from(field.width) * register.count)
        );
    }
    put!(out, "    always @(posedge clk or negedge rst_n)");
    put!(out, "        if (!rst_n) {all} <= {power_on};");
    if let Some(domains) = domains {
        let set = if is_flag(field.access) {
            format!(" | {input}")
        } else {
            String::new()
        };
        put!(out, "        else if ({domains}) {all} <= {power_on}{set};");
    }
    match otherwise {
        None => put!(out, "        else if {by_host};"),
        Some(otherwise) if register.is_array() => {
            put!(out, "        else begin");
            put!(out, "            {all} <= {otherwise};");
            put!(out, "            if {by_host};");
            put!(out, "        end");
        }
        Some(otherwise) => {
            put!(out, "        else if {by_host};");
            put!(out, "        else {all} <= {otherwise};");
        }
    }
}

fn memory(out: &mut String, signals: &Signals, register: &Register, field: &Field) {
    let (ident, count, word) = (&field.ident, register.count, range(field.width));
    let (write, index) = (of("write", register), of("index", register));
    let (cell, filled) = (
        format!("_memory_{ident}[{index}]"),
        format!("_filled_{ident}"),
    );
    let (power_on, empty) = (literal(field.width, field.reset), repeat(count, "1'b0"));
    put!(
        out,
        "    // A memory has no reset, so a word counts only once it is filled."
    );
    put!(out, "    reg {word}_memory_{ident} [0:{}];", count - 1);
    put!(out, "    reg {}{filled};", range(count));
    put!(
        out,
        "    wire {word}_word_{ident} = {filled}[{index}] ? {cell} : {power_on};"
    );
    put!(out, "    always @(posedge clk)");
    put!(
        out,
        "        if ({write}) {cell} <= {};",
        written(register, field)
    );
    put!(out, "    always @(posedge clk or negedge rst_n)");
    put!(out, "        if (!rst_n) {filled} <= {empty};");
    if let Some(domains) = domains(signals, field) {
        put!(out, "        else if ({domains}) {filled} <= {empty};");
    }
    put!(out, "        else if ({write}) {filled}[{index}] <= 1'b1;");
}

/// What a read of a register returns.
fn readable(signals: &Signals, register: usize) -> String {
    assemble(signals, register, |id, field| {
        let hidden = matches!(field.access, Access::WriteOnly | Access::Pulse);
        (!hidden).then(|| signals.code(id))
    })
}

/// Writes the multiplexer that drives `_bytes` and `_value`.
pub(super) fn multiplexer(out: &mut String, signals: &Signals) {
    let answer = |bytes: usize, mut parts: Vec<String>, bits: u8| {
        if bits < signals.word_bits {
            parts.push(literal(signals.word_bits - bits, 0u8));
        }
        format!("_bytes = 3'd{bytes}; _value = {};", concat(&parts))
    };
    let answer_of = |index: usize, register: &Register| {
        let parts = match register.byte_order {
            ByteOrder::Big => vec![readable(signals, index)],
            ByteOrder::Little => {
                let (whole, lsbs) = (of("whole", register), (0..register.bits).step_by(8));
                lsbs.map(|lsb| slice(&whole, lsb, 8)).collect()
            }
        };
        answer(register.bytes(), parts, register.bits)
    };
    let undefined = match signals.map.undefined {
        Undefined::Nack => answer(0, vec![literal(8u8, 0xFFu8)], 8),
        Undefined::Any => answer(1, vec![literal(8u8, 0xFFu8)], 8),
        Undefined::Reads(value) => answer(1, vec![literal(8u8, value)], 8),
    };
    let registers = || signals.map.registers.iter().enumerate();

    put!(out);
    put!(out, "    // ---- What the addressed register reads as");
    put!(out, "    always @* begin");
    put!(out, "        case (_address)");
    for (index, register) in registers().filter(|(_, r)| !r.is_array()) {
        let address = signals.address(register.address);
        put!(
            out,
            "            {address}: begin {} end",
            answer_of(index, register)
        );
    }
    put!(out, "            default: begin {undefined} end");
    put!(out, "        endcase");
    for (index, register) in registers().filter(|(_, r)| r.is_array()) {
        let addressed = of("at", register);
        put!(
            out,
            "        if ({addressed}) begin {} end",
            answer_of(index, register)
        );
    }
    put!(out, "    end");
}
