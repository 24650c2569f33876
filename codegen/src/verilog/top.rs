//! The top module: its ports, and the wiring of the I2C engine to the register file.

use regtwin_map::tables::{Check, Rest};

use super::ports::{PortRole, module_name};
use super::signals::{VerilogSignals, of};
use super::text::{concat, put, range, slice};
use super::{bursts, busy, decoder, multiplexer, registers, resets, unused, watchdog};

/// Writes the module up to its `endmodule`.
pub(super) fn module(out: &mut String, signals: &VerilogSignals) {
    let map = signals.map;
    header(out, signals);
    put!(
        out,
        "    // Inner names start with an underscore, so that no field can take them."
    );
    for (width, names) in engine_outputs(signals) {
        put!(out, "    wire {}_{};", range(width), names.join(", _"));
    }
    let answers = [("bytes", 4), ("value", signals.word_bits)];
    for (name, width) in answers.into_iter().chain(multiplexer::traits(signals)) {
        put!(out, "    reg {}_{name};", range(width));
    }
    decoder::declare(out, signals);
    registers::declare(out, signals);
    resets::declare(out, signals);
    if let Some(watchdog) = &map.watchdog {
        watchdog::declare(out, map, watchdog);
    }

    let mut logic = String::new();
    let indexes = 0..map.registers.len();
    let values = Vec::from_iter(indexes.map(|i| registers::register(&mut logic, signals, i)));
    decoder::banks(&mut logic, signals);
    multiplexer::logic(&mut logic, signals, &values);
    bursts::logic(&mut logic, signals);
    resets::logic(&mut logic, signals);
    if let Some(watchdog) = &map.watchdog {
        watchdog::logic(&mut logic, signals, watchdog);
    }
    let busy = busy::logic(&mut logic, signals).unwrap_or_else(|| "1'b0".to_owned());
    put!(logic);
    put!(logic, "    // ---- The bus");
    put!(
        logic,
        "    wire [6:0] _bus_address = {};",
        bus_address(signals)
    );
    put!(logic, "    wire _busy = {busy};");
    put!(
        logic,
        "    wire _listed = {};",
        decoder::only_readable(signals)
    );
    *out += &logic;
    engine(out, signals);
    unused::sink(out, &logic, &shared(signals));
}

/// The outputs of the engine, by width. Each drives the wire of its name with an underscore.
fn engine_outputs(signals: &VerilogSignals) -> [(u8, &'static [&'static str]); 5] {
    [
        (signals.address_bits, &["address", "flags"]),
        (signals.element_bits, &["element"]),
        (signals.word_bits, &["data", "lanes", "seen"]),
        (
            1,
            &[
                "reading",
                "midway",
                "last_byte",
                "selected",
                "opened",
                "stop",
            ],
        ),
        (1, &["loaded", "read", "acked", "write", "fire"]),
    ]
}

/// The signals that exist whether or not the map has a use for them, with their widths.
fn shared(signals: &VerilogSignals) -> Vec<(String, u8)> {
    let mut shared = vec![("tick".to_owned(), 1)];
    for (width, names) in engine_outputs(signals) {
        shared.extend(names.iter().map(|name| (format!("_{name}"), width)));
    }
    let resets = signals
        .ports
        .iter()
        .filter(|port| matches!(port.role, PortRole::Reset(_)));
    shared.extend(resets.map(|port| (port.name.clone(), 1)));
    for register in signals
        .map
        .registers
        .iter()
        .filter(|r| r.port.fifo.is_some())
    {
        shared.extend([
            (of("head", register), register.bits),
            (of("lost", register), 1),
        ]);
    }
    shared
}

fn header(out: &mut String, signals: &VerilogSignals) {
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
            PortRole::Level(_) => "level",
            PortRole::Strobe(_) | PortRole::Reset(_) | PortRole::Push(_) | PortRole::Pop(_) => {
                "strobe"
            }
            PortRole::Pulse(_) => "high for one clock",
            PortRole::Value(_) | PortRole::Valid(_) => "",
        };
        lines.push((format!("{kind} {}{}", range(port.width), port.name), note));
    }
    put!(out, "module {} #(", module_name(signals.map));
    put!(
        out,
        "    // The rate of clk, at least 20 times that of SCL. It sizes the spike filter."
    );
    put!(out, "    parameter integer CLK_HZ = 8000000,");
    put!(out, "    // The 7-bit bus address.");
    put!(
        out,
        "    parameter integer ADDRESS = 'h{:02X},",
        signals.map.address
    );
    put!(
        out,
        "    // 1 for Fast-mode Plus, where SCL must fall within 120 ns and not 300 ns."
    );
    put!(out, "    parameter integer FAST_PLUS = 0");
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

/// The parameters of the engine that differ from its defaults.
fn parameters(signals: &VerilogSignals) -> Vec<(&'static str, u32)> {
    let map = signals.map;
    let rest = |rest| match rest {
        Rest::Next => 0,
        Rest::Last => 1,
        Rest::First => 2,
        Rest::Ahead => 3,
    };
    let mut parameters = vec![
        ("BYTE_ADDRESSED", map.byte_addressed.into()),
        ("LATE_STEP", bursts::depends_on_fields(signals).into()),
        ("WRITE_REST", rest(map.habits.after_write)),
        ("READ_REST", rest(map.habits.after_read)),
        ("STOP_ZEROES", map.habits.stop_clears_pointer.into()),
        ("ON_RISE", map.habits.takes_on_rise.into()),
        ("READ_AHEAD", map.habits.reads_ahead.into()),
    ];
    parameters.retain(|&(_, value)| value != 0);
    match map.check {
        Check::None => {}
        Check::Pec => parameters.push(("CHECK", 1)),
        Check::Crc {
            polynomial,
            initial,
            every,
        } => parameters.extend([
            ("CHECK", 2),
            ("POLYNOMIAL", polynomial.into()),
            ("INITIAL", initial.into()),
            ("EVERY", every.into()),
        ]),
    }
    parameters
}

fn engine(out: &mut String, signals: &VerilogSignals) {
    let map = signals.map;
    let sizes = [
        ("POINTER_BYTES", u32::from(map.pointer_bits / 8)),
        ("POINTER_MASK", map.pointer_mask.into()),
        ("WORD_BITS", signals.word_bits.into()),
        ("ELEMENT_BITS", signals.element_bits.into()),
    ];
    let own = sizes.into_iter().chain(parameters(signals));
    let mut parameters = Vec::from(["CLK_HZ", "FAST_PLUS"].map(|name| format!(".{name}({name})")));
    parameters.extend(own.map(|(name, value)| format!(".{name}({value})")));

    let mut ports =
        Vec::from(["clk", "rst_n", "scl", "sda_i", "sda_oe"].map(|p| format!(".{p}({p})")));
    let inputs = [
        "bus_address",
        "busy",
        "bytes",
        "value",
        "listed",
        "after",
        "ends",
        "pairs",
    ];
    let outputs = engine_outputs(signals)
        .into_iter()
        .flat_map(|(_, names)| names);
    ports.extend(
        inputs
            .iter()
            .chain(outputs)
            .map(|name| format!(".{name}(_{name})")),
    );
    ports.extend(multiplexer::connections(signals));
    let lines = |items: Vec<String>| {
        Vec::from_iter(items.chunks(4).map(|line| line.join(", "))).join(",\n        ")
    };
    put!(out, "    {}_i2c #(", module_name(map));
    put!(out, "        {}", lines(parameters));
    put!(out, "    ) _i2c (");
    put!(out, "        {}", lines(ports));
    put!(out, "    );");
}

fn bus_address(signals: &VerilogSignals) -> String {
    let Some(from) = signals.map.address_field else {
        return slice("ADDRESS", 0, 7);
    };
    let above = from.lsb + signals.map.field(from.field).width;
    let mut parts = Vec::new();
    if above < 7 {
        parts.push(slice("ADDRESS", above, 7 - above));
    }
    parts.push(signals.code(from.field));
    if from.lsb > 0 {
        parts.push(slice("ADDRESS", 0, from.lsb));
    }
    match parts.len() {
        // The parameter counts as used, although the field replaces all of it.
        1 => format!("(ADDRESS[6:0] & 7'h00) | {}", parts[0]),
        _ => concat(&parts),
    }
}
