//! Properties of a map's RTL, for a formal tool.
//!
//! The logic says, field by field, what the next value is. These say, with masks over whole
//! registers, what may and what must happen to a bit. They decode addresses, byte order and reset
//! triggers anew, so that a slip in the logic does not repeat here. Each is labelled
//! `_assert_CLASS_...`; `docs/reference/rtl.md` lists the classes.

mod registers;
mod views;
mod watchdog;

use regtwin_map::{BurstMode, Map, Undefined, View};

use super::busy;
use super::ports::PortRole;
use super::signals::{VerilogSignals, of, takes_writes};
use super::text::{any, literal, put};
use views::{cause, code, holds, is_fired};

const MONITOR: &str = include_str!("monitor.v");

/// The assertions that go inside the I2C engine.
pub(super) fn bus(out: &mut String, signals: &VerilogSignals) {
    let map = signals.map;
    let has_pairs = map
        .burst_rules
        .iter()
        .any(|rule| rule.burst == BurstMode::Pairs);
    put!(
        out,
        "    localparam HAS_PAIRS = {};",
        literal(1u8, has_pairs)
    );
    put!(
        out,
        "    // Whether the map lets the pointer name this address in some bank, and in all."
    );
    listed(out, map, "may_be_listed", |_| true);
    listed(out, map, "always_listed", |view| view.when.is_empty());
    put!(out);
    out.push_str(MONITOR);
}

fn listed(out: &mut String, map: &Map, name: &str, counts: fn(&View) -> bool) {
    let refuses = map.undefined == Undefined::Nack;
    put!(out, "    function {name}(input [POINTER_BITS-1:0] at);");
    put!(out, "        begin");
    put!(out, "            {name} = {};", literal(1u8, !refuses));
    for register in map.registers.iter().filter(|_| refuses) {
        let (span, each) = (
            map.last_address(register) - register.address,
            map.addresses_each(register),
        );
        for first in register.views().filter(counts).map(|view| view.address) {
            let within = format!("at >= {first} && at <= {}", first + span);
            let test = match register.stride {
                _ if span == 0 => format!("at == {first}"),
                stride if usize::from(stride) <= each => within,
                stride => format!("{within} && (at - 16'd{first}) % 16'd{stride} < {each}"),
            };
            put!(out, "            if ({test}) {name} = 1'b1;");
        }
    }
    put!(out, "        end");
    put!(out, "    endfunction");
}

/// The assertions that go inside the top module.
pub(super) fn register_file(out: &mut String, signals: &VerilogSignals) {
    let map = signals.map;
    put!(
        out,
        "    // The only assumption about the inputs: the first clock is in reset."
    );
    put!(out, "    reg _powered = 1'b0, _was_running = 1'b0;");
    put!(
        out,
        "    always @(posedge clk) {{_powered, _was_running}} <= {{1'b1, rst_n}};"
    );
    put!(out, "    always @* if (!_powered) assume (!rst_n);");
    put!(out, "    wire _running = rst_n && _was_running;");
    put!(out, "    reg _was_opened;");
    put!(out, "    always @(posedge clk) _was_opened <= _opened;");
    for wires in [views::state, views::actions] {
        (0..map.registers.len()).for_each(|index| wires(out, signals, index));
    }
    put!(out);
    for (index, domain) in map.domains.iter().enumerate() {
        let mut causes = Vec::from_iter(domain.field.map(|id| is_fired(signals, id, &domain.key)));
        causes.extend(signals.port(PortRole::Reset(index)).map(String::from));
        if domain.watchdog && map.watchdog.is_some() {
            causes.push("_watchdog_expiry".to_owned());
        }
        put!(
            out,
            "    wire {} = {};",
            cause(signals, index),
            any(&causes)
        );
    }
    for index in 0..map.registers.len() {
        registers::properties(out, signals, index);
    }
    for (when, n) in &signals.banks.numbers {
        let holds = holds(signals, when);
        put!(
            out,
            "    always @* if (!_midway) _assert_read_bank{n}: assert (_bank_{n} == ({holds}));"
        );
    }
    busy_time(out, map);
    bus_address(out, signals);
    if let Some(dog) = &map.watchdog {
        watchdog::properties(out, signals, dog);
    }
}

fn bus_address(out: &mut String, signals: &VerilogSignals) {
    let map = signals.map;
    let mut expected = "ADDRESS[6:0]".to_owned();
    if let Some(from) = map.address_field {
        let moving = literal(7u8, map.field(from.field).max_code() << from.lsb);
        let code = code(signals, from.field);
        expected = format!("(({expected} & ~{moving}) | ({code} << {}))", from.lsb);
    }
    put!(out);
    put!(
        out,
        "    always @* _assert_ack_own: assert (_bus_address == {expected});"
    );
}

/// The slave becomes busy only at a STOP, for at least the time of each register that was written,
/// and only a tick brings the end nearer.
fn busy_time(out: &mut String, map: &Map) {
    if busy::longest(map) == 0 {
        return;
    }
    put!(out);
    put!(out, "    // ---- Properties of the busy time");
    put!(out, "    reg [31:0] _left_next;");
    put!(out, "    always @(posedge clk)");
    put!(
        out,
        "        _left_next <= _stop && _busy_due != 0 ? _busy_due : _busy_left - (tick && _busy);"
    );
    put!(
        out,
        "    always @* if (_running) _assert_busy_step: assert (_busy_left == _left_next);"
    );
    for register in map.registers.iter().filter(|r| r.port.busy_micros > 0) {
        let [owed, ones, zeros, label] =
            ["owed", "ones", "zeros", "assert_busy_time"].map(|kind| of(kind, register));
        let writable = literal(register.bits, register.mask(takes_writes));
        put!(out, "    reg {owed};");
        put!(
            out,
            "    always @(posedge clk) {owed} <= rst_n && !_stop && ({owed} || (({ones} | {zeros}) & {writable}) != 0);"
        );
        put!(out, "    always @* if (rst_n && {owed})");
        put!(
            out,
            "        {label}: assert (_busy_due * 64'd1000 >= 64'd{});",
            register.port.busy_micros
        );
    }
}
