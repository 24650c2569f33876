//! The top module: its ports, and the wiring of the I2C engine to the register file.

use regtwin_map::{Access, Burst};

use super::ports::{Role, module_name};
use super::signals::{Signals, data_bit, takes_writes};
use super::text::{concat, literal, put, range, slice};
use super::{registers, resets, watchdog};

/// Writes the module up to its `endmodule`.
pub(super) fn module(out: &mut String, signals: &Signals) {
    let map = signals.map;
    let (pointer, word) = (range(map.pointer_bits), range(signals.word_bits));
    header(out, signals);
    put!(
        out,
        "    // Inner names start with an underscore, so that no field can take them."
    );
    put!(out, "    wire {pointer}_address;");
    put!(out, "    wire {word}_data;");
    put!(out, "    wire _read, _acked, _write;");
    put!(out, "    reg [2:0] _bytes;");
    put!(out, "    reg {word}_value;");
    resets::declare(out, signals);
    if let Some(watchdog) = &map.watchdog {
        watchdog::declare(out, watchdog);
    }
    for index in 0..map.registers.len() {
        registers::register(out, signals, index);
    }
    registers::multiplexer(out, signals);
    resets::logic(out, signals);
    if let Some(watchdog) = &map.watchdog {
        watchdog::logic(out, signals, watchdog);
    }
    engine(out, signals);
    unused(out, signals);
}

fn header(out: &mut String, signals: &Signals) {
    let fixed = [
        ("input  wire clk", ""),
        ("input  wire rst_n", "power-on reset, asynchronous"),
        ("input  wire scl", ""),
        ("input  wire sda_i", ""),
        ("output wire sda_oe", "1 pulls SDA low"),
        ("input  wire tick", "high for one clock each millisecond"),
    ];
    let mut lines = Vec::from(fixed.map(|(port, note)| (port.to_owned(), note)));
    for port in &signals.ports {
        let kind = if port.role.is_input() {
            "input  wire"
        } else {
            "output reg "
        };
        let note = match port.role {
            Role::Level(_) => "level",
            Role::Strobe(_) | Role::Reset(_) => "strobe",
            Role::Pulse(_) => "high for one clock",
            Role::Value(_) => "",
        };
        lines.push((format!("{kind} {}{}", range(port.width), port.name), note));
    }
    put!(out, "module {} #(", module_name(signals.map));
    put!(
        out,
        "    // The rate of clk, at least 20 times that of SCL. It sizes the spike filter."
    );
    put!(out, "    parameter integer CLK_HZ = 8000000");
    put!(out, ") (");
    for (index, (port, note)) in lines.iter().enumerate() {
        let port = format!("{port}{}", if index + 1 < lines.len() { "," } else { "" });
        match *note {
            "" => put!(out, "    {port}"),
            note => put!(out, "    {port:<39} // {note}"),
        }
    }
    put!(out, ");");
}

fn engine(out: &mut String, signals: &Signals) {
    let map = signals.map;
    let (after_read, after_write) = match map.burst {
        Burst::Single | Burst::Hold | Burst::Pairs => {
            ("_address".to_owned(), "_address".to_owned())
        }
        Burst::Increment {
            wrap_after,
            wrap_to: _,
            write_page,
            read_page,
        } => (
            next_address(signals, wrap_after, read_page),
            next_address(signals, wrap_after, write_page),
        ),
    };
    put!(out);
    put!(out, "    // ---- The bus");
    put!(
        out,
        "    wire [6:0] _bus_address = {};",
        bus_address(signals)
    );
    put!(out, "    {}_i2c #(", module_name(map));
    put!(
        out,
        "        .CLK_HZ(CLK_HZ), .POINTER_BITS({}), .WORD_BITS({}), .SINGLE({})",
        map.pointer_bits,
        signals.word_bits,
        u8::from(map.burst == Burst::Single)
    );
    put!(out, "    ) _i2c (");
    put!(
        out,
        "        .clk(clk), .rst_n(rst_n), .scl(scl), .sda_i(sda_i), .sda_oe(sda_oe),"
    );
    put!(out, "        .bus_address(_bus_address),");
    put!(
        out,
        "        .address(_address), .bytes(_bytes), .value(_value),"
    );
    put!(out, "        .after_read({after_read}),");
    put!(out, "        .after_write({after_write}),");
    put!(
        out,
        "        .read(_read), .acked(_acked), .write(_write), .data(_data)"
    );
    put!(out, "    );");
}

fn next_address(signals: &Signals, wrap_after: u16, page: Option<u32>) -> String {
    let last = signals.map.last_pointer();
    let next = format!("_address + {}", signals.address(1));
    match page {
        Some(size) => {
            let within = signals.address((size - 1) as u16 & last);
            format!("(_address & ~{within}) | (({next}) & {within})")
        }
        None if wrap_after >= last => next,
        None => {
            let (wrap_after, zero) = (signals.address(wrap_after), signals.address(0));
            format!("_address == {wrap_after} ? {zero} : {next}")
        }
    }
}

fn bus_address(signals: &Signals) -> String {
    let address = signals.map.address;
    let Some(from) = signals.map.address_field else {
        return literal(7u8, address);
    };
    let above = from.lsb + signals.map.field(from.field).width;
    let mut parts = Vec::new();
    if above < 7 {
        parts.push(literal(7 - above, address >> above));
    }
    parts.push(signals.code(from.field));
    if from.lsb > 0 {
        parts.push(literal(from.lsb, address & ((1 << from.lsb) - 1)));
    }
    concat(&parts)
}

/// Names exactly what this map has no use for, so that lint still reports anything else.
fn unused(out: &mut String, signals: &Signals) {
    let map = signals.map;
    let mut data_bits = 0u32;
    for (id, field) in map.fields().filter(|(_, f)| takes_writes(f.access)) {
        for bit in field.lsb..=field.msb() {
            data_bits |= 1 << data_bit(&map.registers[id.register], bit);
        }
    }
    let watchdog = map.watchdog.as_ref();
    let reads_clear = |access: Access| access.is_cleared_by_read();
    let needs = [
        ("tick", watchdog.is_some()),
        ("_read", map.fields().any(|(_, f)| reads_clear(f.access))),
        (
            "_acked",
            watchdog.is_some_and(|w| watchdog::watches_data(map, w)),
        ),
        ("_write", data_bits != 0),
    ];
    let spare = needs.iter().filter(|(_, needed)| !needed);
    let mut spare: Vec<_> = spare.map(|(name, _)| (*name).to_owned()).collect();

    let mut lsb = 0;
    while lsb < signals.word_bits {
        let run = (lsb..signals.word_bits).take_while(|bit| data_bits >> bit & 1 == 0);
        let width = run.count() as u8;
        if width > 0 {
            spare.push(slice("_data", lsb, width));
        }
        lsb += width + 1;
    }
    let effective = resets::effective(map);
    for (index, domain) in map.domains.iter().enumerate() {
        let matters = effective.contains(&index) || (domain.stops_watchdog && watchdog.is_some());
        let port = signals.port(Role::Reset(index)).filter(|_| !matters);
        spare.extend(port.map(String::from));
    }
    if !spare.is_empty() {
        put!(out);
        put!(out, "    // This map has no use for these.");
        put!(out, "    wire _unused = &{{1'b0, {}}};", spare.join(", "));
    }
}
