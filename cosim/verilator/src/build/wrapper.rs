//! Writes the modules that put any slave on an open-drain bus behind the same pins.
//!
//! The inner one, `regtwin_pads`, holds the slave and says how it drives each line. The outer one
//! joins that with the master.

use std::collections::BTreeMap;

use crate::pinout::Pinout;
use crate::port::PortDirection;
use crate::roles::{BusLine, PinRole};

pub(super) const MODULE: &str = "regtwin_bench";
/// What Verilator puts before the names of the RTL's own scopes.
pub(super) const SCOPES: &str = "regtwin_bench.regtwin_pads.";

/// Port `n` of [`Pinout::ports`] becomes `p{n}`.
pub(super) fn text(top: &str, parameters: &[(String, String)], pinout: &Pinout) -> String {
    let mut ports = String::new();
    let mut signals = BTreeMap::new();
    for (&role, port) in &pinout.pins {
        let signal = match role {
            PinRole::ResetLow => "~in_reset",
            PinRole::ResetHigh => "in_reset",
            PinRole::Sense(BusLine::Sda) => "sda[0]",
            PinRole::Sense(BusLine::Scl) => "scl[0]",
            other => other.name(),
        };
        signals.insert(&port.name, signal.to_owned());
    }
    for (index, port) in pinout.ports.iter().enumerate() {
        let direction = match port.direction {
            PortDirection::Input => "input",
            PortDirection::Output => "output",
        };
        ports += &format!(",\n    {direction} wire [{}:0] p{index}", port.width - 1);
        if index < pinout.own_ports().len() {
            signals.insert(&port.rtl_name, format!("p{index}"));
        }
    }
    let mut open_bits = String::new();
    for vector in &pinout.vectors {
        let pieces = vector.pieces.iter().map(|piece| {
            signals.remove(&piece.name).unwrap_or_else(|| {
                let name = format!("rtl_open{}", open_bits.lines().count());
                open_bits += &format!("  wire [{}:0] {name};\n", piece.width - 1);
                name
            })
        });
        let joined = format!("{{{}}}", pieces.collect::<Vec<_>>().join(", "));
        signals.insert(&vector.name, joined);
    }
    let connection = |(port, signal)| format!(".\\{port} ({signal})");
    let connections: Vec<_> = signals.into_iter().map(connection).collect();
    let parameters: Vec<_> = parameters
        .iter()
        .map(|(name, value)| format!(".{name}({value})"))
        .collect();
    let parameters = match parameters.as_slice() {
        [] => String::new(),
        _ => format!("#({})", parameters.join(", ")),
    };
    let connections = connections.join(",\n    ");
    let [scl, sda] = [(BusLine::Scl, "scl"), (BusLine::Sda, "sda")].map(|(line, name)| {
        if pinout.is_inout(line) {
            inout_line(name)
        } else {
            split_line(line, name, pinout)
        }
    });
    format!(
        "/* verilator coverage_off */
/* verilator tracing_off */
module regtwin_pads (
    input wire clk, in_reset, tick,
    {} scl,
    {} sda,
    output wire rtl_pulls_scl, rtl_pulls_sda, rtl_raises_scl, rtl_raises_sda{ports}
);
{}{}{open_bits}  /* verilator tracing_on */
  /* verilator coverage_on */
  \\{top} {parameters} {instance} (
    {connections}
  );
endmodule
/* verilator coverage_off */
/* verilator tracing_off */
module {MODULE} (
    input wire clk, in_reset, tick, master_scl, master_sda,
    output wire [3:0] drives{ports}
);
  /* verilator tracing_on */
  wire scl, sda, rtl_pulls_scl, rtl_pulls_sda, rtl_raises_scl, rtl_raises_sda;
  /* verilator tracing_off */
{}{}  assign drives = {{rtl_raises_scl, rtl_raises_sda, rtl_pulls_scl, rtl_pulls_sda}};
  /* verilator tracing_on */
  regtwin_pads regtwin_pads (.scl({}), .sda({}), .*);
endmodule
",
        scl.port,
        sda.port,
        scl.inner,
        sda.inner,
        scl.outer,
        sda.outer,
        scl.connection,
        sda.connection,
        instance = instance_name(top, pinout),
    )
}

/// The module's own name, unless a signal of the wrapper could have it.
fn instance_name(top: &str, pinout: &Pinout) -> String {
    let is_port = (0..pinout.ports.len()).any(|index| top == format!("p{index}"));
    let is_signal = PinRole::named(top).is_some() || top == "in_reset" || top.starts_with("rtl_");
    if is_port || is_signal {
        "slave".into()
    } else {
        format!("\\{top}")
    }
}

/// The pieces of Verilog for one bus line.
struct LineText {
    /// The declaration of the port of `regtwin_pads`, and what is connected to it.
    port: &'static str,
    connection: String,
    /// The statements in each module.
    inner: String,
    outer: String,
}

/// Verilator compares with a constant that holds a `z` by looking at the drivers within the
/// module, here the slave's alone. The spare bit, which nothing drives, supplies that `z`. So the
/// slave's drive shows even while the master pulls the line.
fn inout_line(name: &str) -> LineText {
    LineText {
        port: "inout wire [1:0]",
        connection: format!("{{spare_{name}, {name}}}"),
        inner: format!(
            "  assign rtl_pulls_{name} = {name} === 2'bz0;
  assign rtl_raises_{name} = {name} === 2'bz1;\n"
        ),
        outer: format!(
            "  wire spare_{name};
  pullup ({name});
  assign {name} = master_{name} ? 1'bz : 1'b0;\n"
        ),
    }
}

/// A level with no enable beside it lets go of the line with 1 or with `z`.
fn split_line(line: BusLine, name: &str, pinout: &Pinout) -> LineText {
    let has = |role| pinout.pins.contains_key(&role);
    let [enable, enable_low, level] = [
        PinRole::Enable(line),
        PinRole::EnableLow(line),
        PinRole::Level(line),
    ]
    .map(PinRole::name);
    let (mut inner, enabled) = if has(PinRole::Enable(line)) {
        (format!("  wire {enable};\n"), Some(enable.to_owned()))
    } else if has(PinRole::EnableLow(line)) {
        (
            format!("  tri1 {enable_low};\n"),
            Some(format!("~{enable_low}")),
        )
    } else {
        (String::new(), None)
    };
    let never = || "1'b0".to_owned();
    let (pulls, raises) = match (enabled, has(PinRole::Level(line))) {
        (Some(enabled), true) => {
            inner += &format!("  wire {level};\n");
            (
                format!("{enabled} & ~{level}"),
                format!("{enabled} & {level}"),
            )
        }
        (None, true) => {
            inner += &format!("  tri1 {level};\n");
            (format!("~{level}"), never())
        }
        (enabled, false) => (enabled.unwrap_or_else(never), never()),
    };
    LineText {
        port: "input wire [0:0]",
        connection: name.into(),
        inner: format!(
            "{inner}  assign rtl_pulls_{name} = {pulls};\n  assign rtl_raises_{name} = {raises};\n"
        ),
        outer: format!("  assign {name} = master_{name} & ~rtl_pulls_{name};\n"),
    }
}
