//! Writes the module that puts any slave on an open-drain bus behind the same pins.

use crate::pinout::Pinout;
use crate::port::Direction;
use crate::roles::{Line, Role};

pub(super) const MODULE: &str = "regtwin_bench";

/// Port `n` of [`Pinout::ports`] becomes `p{n}`.
pub(super) fn text(top: &str, parameters: &[(String, String)], pinout: &Pinout) -> String {
    let mut ports = String::new();
    let mut connections = Vec::new();
    for (&role, port) in &pinout.pins {
        let signal = match role {
            Role::ResetLow => "~in_reset",
            Role::ResetHigh => "in_reset",
            Role::Sense(Line::Sda) => "sda",
            other => other.name(),
        };
        connections.push(format!(".\\{} ({signal})", port.name));
    }
    for (index, port) in pinout.ports.iter().enumerate() {
        let direction = match port.direction {
            Direction::Input => "input",
            Direction::Output => "output",
        };
        ports += &format!(",\n    {direction} wire [{}:0] p{index}", port.width - 1);
        connections.push(format!(".\\{} (p{index})", port.rtl_name));
    }
    let parameters: Vec<_> = parameters
        .iter()
        .map(|(name, value)| format!(".{name}({value})"))
        .collect();
    let parameters = match parameters.as_slice() {
        [] => String::new(),
        _ => format!("#({})", parameters.join(", ")),
    };
    let connections = connections.join(",\n    ");
    let (scl, sda) = (bus_line(Line::Scl, pinout), bus_line(Line::Sda, pinout));
    format!(
        "/* verilator coverage_off */
/* verilator tracing_off */
module {MODULE} (
    input wire clk, in_reset, tick, master_scl, master_sda,
    output wire [1:0] pulls{ports}
);
  /* verilator tracing_on */
  wire scl, sda, rtl_pulls_scl, rtl_pulls_sda;
  /* verilator tracing_off */
{scl}{sda}  assign pulls = {{rtl_pulls_scl, rtl_pulls_sda}};
  /* verilator tracing_on */
  /* verilator coverage_on */
  \\{top} {parameters} {instance} (
    {connections}
  );
endmodule
",
        instance = instance_name(top, pinout),
    )
}

/// The module's own name, unless a signal of the wrapper could have it.
fn instance_name(top: &str, pinout: &Pinout) -> String {
    let is_port = (0..pinout.ports.len()).any(|index| top == format!("p{index}"));
    let is_signal = Role::named(top).is_some() || ["pulls", "in_reset"].contains(&top);
    if is_port || is_signal {
        "slave".into()
    } else {
        format!("\\{top}")
    }
}

fn bus_line(line: Line, pinout: &Pinout) -> String {
    let name = match line {
        Line::Scl => "scl",
        Line::Sda => "sda",
    };
    let mut text = String::new();
    let mut terms = Vec::new();
    for (role, sense) in [
        (Role::Enable(line), ""),
        (Role::EnableLow(line), "~"),
        (Role::Level(line), "~"),
    ] {
        if pinout.pins.contains_key(&role) {
            text += &format!("  wire {};\n", role.name());
            terms.push(format!("{sense}{}", role.name()));
        }
    }
    if pinout.is_inout(line) {
        return format!(
            "{text}  pullup ({name});
  assign {name} = master_{name} ? 1'bz : 1'b0;
  assign rtl_pulls_{name} = master_{name} & ~{name};\n"
        );
    }
    let pull = if terms.is_empty() {
        "1'b0".into()
    } else {
        terms.join(" & ")
    };
    format!(
        "{text}  assign rtl_pulls_{name} = {pull};\n  assign {name} = master_{name} & ~rtl_pulls_{name};\n"
    )
}
