//! Properties of a map's RTL, for a formal tool.
//!
//! The logic says, field by field, what the next value is. These say, with masks over whole
//! registers, what may and what must happen to a bit. They decode addresses, byte order and reset
//! triggers anew, so that a slip in the logic does not repeat here. Each is labelled
//! `_assert_CLASS_...`; `docs/rtl.md` lists the classes.

use std::collections::BTreeMap;

use regtwin_map::{Access, ByteOrder, FieldId, Period, Register, Undefined, Watchdog, names};

use super::ports::{Role, is_memory};
use super::signals::{FAULT, Signals, assemble, is_flag, is_stored, of, select};
use super::text::{any, concat, literal, plain, put, range, slice};
use super::watchdog::count_bits;

const MONITOR: &str = include_str!("monitor.v");

/// The assertions that go inside the I2C engine.
pub(super) fn bus(out: &mut String, signals: &Signals) {
    let map = signals.map;
    put!(
        out,
        "    // Whether the map lets the pointer name this address."
    );
    put!(out, "    function listed(input [POINTER_BITS-1:0] at);");
    put!(out, "        begin");
    put!(
        out,
        "            listed = {};",
        literal(1u8, map.undefined != Undefined::Nack)
    );
    for register in map
        .registers
        .iter()
        .filter(|_| map.undefined == Undefined::Nack)
    {
        let (first, last) = (register.address, register.address_of(register.count - 1));
        let test = match register.stride {
            _ if first == last => format!("at == {first}"),
            1 => format!("at >= {first} && at <= {last}"),
            n => format!("at >= {first} && at <= {last} && at % {n} == {}", first % n),
        };
        put!(out, "            if ({test}) listed = 1'b1;");
    }
    put!(out, "        end");
    put!(out, "    endfunction");
    put!(out);
    out.push_str(MONITOR);
}

/// The assertions that go inside the top module.
pub(super) fn register_file(out: &mut String, signals: &Signals) {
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
    for index in 0..map.registers.len() {
        views(out, signals, index);
    }
    put!(out);
    for (index, domain) in map.domains.iter().enumerate() {
        let mut causes = Vec::from_iter(domain.field.map(|id| is_fired(signals, id)));
        causes.extend(signals.port(Role::Reset(index)).map(String::from));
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
    for register in &map.registers {
        properties(out, signals, register);
    }
    bus_address(out, signals);
    if let Some(dog) = &map.watchdog {
        watchdog(out, signals, dog);
    }
}

fn cause(signals: &Signals, domain: usize) -> String {
    format!("_cause_{}", names::snake(&signals.map.domains[domain].name))
}

fn is_fired(signals: &Signals, id: FieldId) -> String {
    let register = &signals.map.registers[id.register];
    format!("{}[{}]", of("ones", register), signals.map.field(id).lsb)
}

/// A field's code, taken from the view of its register.
fn code(signals: &Signals, id: FieldId) -> String {
    let (register, field) = (&signals.map.registers[id.register], signals.map.field(id));
    slice(&of("image", register), field.lsb, field.width)
}

/// Wires that show a register whole. For an array they show one element, which may be any.
fn views(out: &mut String, signals: &Signals, index: usize) {
    let register = &signals.map.registers[index];
    let (chosen, here) = (of("any", register), of("here", register));
    let (first, zero) = (register.address, literal(register.bits, 0u8));
    put!(out);
    put!(out, "    // ---- Views of {}", plain(&register.name));
    if register.is_array() {
        put!(out, "    (* anyconst *) reg [15:0] {chosen};");
        put!(out, "    always @* assume ({chosen} < {});", register.count);
        put!(
            out,
            "    wire {here} = _address == {first} + {chosen} * {};",
            register.stride
        );
    } else {
        put!(out, "    wire {here} = _address == {first};");
    }

    let image = assemble(signals, index, |id, field| {
        let (ident, element) = (&field.ident, select(register, field, &chosen));
        let power_on = literal(field.width, field.reset);
        Some(match field.access {
            Access::Constant | Access::Reserved => power_on,
            Access::ReadOnly => format!("{}{element}", signals.input(id)),
            _ if is_memory(register, field) => {
                format!("(_filled_{ident}[{chosen}] ? _memory_{ident}[{chosen}] : {power_on})")
            }
            _ => format!("{}{element}", signals.flops(id)),
        })
    });
    let inputs = |wanted: fn(Access) -> bool| {
        assemble(signals, index, |id, field| {
            let input = format!("{}{}", signals.input(id), select(register, field, &chosen));
            wanted(field.access).then_some(input)
        })
    };
    let from_bus = |signal: &str, lsb: u8| {
        let lsbs = (lsb..lsb + register.bits).step_by(8);
        match register.byte_order {
            ByteOrder::Big => slice(signal, lsb, register.bits),
            ByteOrder::Little => concat(&Vec::from_iter(lsbs.map(|lsb| slice(signal, lsb, 8)))),
        }
    };
    let data = from_bus("_data", 0);
    let wires = [
        ("image", image),
        (
            "shown",
            from_bus("_value", signals.word_bits - register.bits),
        ),
        ("sets", inputs(is_flag)),
        ("clears", inputs(|access| access == Access::HardwareClear)),
        ("ones", format!("_write && {here} ? {data} : {zero}")),
        ("zeros", format!("_write && {here} ? ~{data} : {zero}")),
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

fn properties(out: &mut String, signals: &Signals, register: &Register) {
    let [image, shown, sets, clears, ones, zeros, here] =
        ["image", "shown", "sets", "clears", "ones", "zeros", "here"]
            .map(|kind| of(kind, register));
    let [restored, raised, lowered] = ["restored", "raised", "lowered"].map(|k| of(k, register));
    let word = |bits: u64| literal(register.bits, bits);
    let mask = |test: fn(Access) -> bool| word(register.mask(test));
    let (zero, power_on, range) = (word(0), word(register.reset()), range(register.bits));
    let (stored, setting) = (mask(is_stored), mask(Access::is_setting));
    let pulse = mask(|access| access == Access::Pulse);

    let mut domains = BTreeMap::<usize, u64>::new();
    for field in register
        .fields
        .iter()
        .filter(|field| is_stored(field.access))
    {
        for &domain in &field.reset_by {
            *domains.entry(domain).or_default() |= field.mask();
        }
    }
    let mut resets = zero.clone();
    for (&domain, &bits) in &domains {
        resets += &format!(" | ({} ? {} : {zero})", cause(signals, domain), word(bits));
    }
    let w1c = mask(|access| access == Access::WriteOneClear);
    let w0c = mask(|access| access == Access::WriteZeroClear);
    let by_read = mask(Access::is_cleared_by_read);
    put!(out);
    put!(out, "    // ---- Properties of {}", plain(&register.name));
    put!(out, "    wire {range}{restored} = {resets};");
    put!(out, "    wire {range}{raised} = {ones} & {setting};");
    put!(
        out,
        "    wire {range}{lowered} = ({zeros} & ({setting} | {w0c})) | ({ones} & {w1c})"
    );
    put!(
        out,
        "        | (_read && {here} ? {by_read} : {zero}) | ({clears} & ~{ones});"
    );

    let readable = mask(|access| !matches!(access, Access::WriteOnly | Access::Pulse));
    let (value, size) = (
        of("assert_read_value", register),
        of("assert_read_size", register),
    );
    put!(out, "    always @* if ({here}) begin");
    put!(
        out,
        "        {value}: assert ({shown} == ({image} & {readable}));"
    );
    put!(
        out,
        "        {size}: assert (_bytes == {});",
        register.bytes()
    );
    put!(out, "    end");
    let kept = register.mask(|access| is_stored(access) || access == Access::Pulse);
    if kept == 0 {
        return;
    }
    let (kept, wrong) = (word(kept), format!("({image} ^ {power_on})"));
    let label = of("assert_reset_power", register);
    put!(
        out,
        "    always @* if (!_running) {label}: assert (({wrong} & {kept}) == {zero});"
    );

    // No bit that is picked in one clock may offend in the next.
    let mut never = |class: &str, picked: String, offending: &str| {
        let [before, label] = ["before", "assert"].map(|k| of(&format!("{k}_{class}"), register));
        put!(out, "    reg {range}{before};");
        put!(out, "    always @(posedge clk) {before} <= {picked};");
        put!(out, "    always @* if (_running)");
        put!(
            out,
            "        {label}: assert (({before} & {offending}) == {zero});"
        );
    };
    let (high, low) = (&image, &format!("~{image}"));
    for (&domain, &bits) in &domains {
        let picked = format!(
            "{} ? {} & ~{sets} : {zero}",
            cause(signals, domain),
            word(bits)
        );
        never(&format!("reset_domain{domain}"), picked, &wrong);
    }
    let fired = format!("({ones} & {pulse})");
    let may_rise = format!("{raised} | {fired} | {sets} | ({restored} & {power_on})");
    let may_fall = format!("{lowered} | ({restored} & ~{power_on})");
    never(
        "cause_rise",
        format!("({low} & {stored} | {pulse}) & ~({may_rise})"),
        high,
    );
    never(
        "cause_fall",
        format!("{high} & {stored} & ~({may_fall})"),
        low,
    );
    never(
        "effect_rise",
        format!("({raised} & ~{restored}) | {fired}"),
        low,
    );
    never(
        "effect_fall",
        format!("{lowered} & ~{restored} & ~{sets}"),
        high,
    );
    if register.mask(is_flag) != 0 {
        never("fault_kept", sets, low);
    }
}

fn bus_address(out: &mut String, signals: &Signals) {
    let map = signals.map;
    let mut expected = literal(7u8, map.address);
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

/// Only a tick makes it expire, never sooner than a period after the last kick, and not later than
/// a period of counting.
fn watchdog(out: &mut String, signals: &Signals, watchdog: &Watchdog) {
    let period = match &watchdog.period {
        Period::Fixed(millis) => format!("33'd{millis}"),
        Period::Field { field, millis } => {
            let (code, periods) = (code(signals, *field), millis.iter().enumerate());
            let terms =
                periods.map(|(n, millis)| format!("({code} == {n} ? 33'd{millis} : 33'd0)"));
            Vec::from_iter(terms).join("\n        | ")
        }
    };
    let (bits, kick) = (
        count_bits(watchdog),
        watchdog
            .kick
            .map_or("1'b0".into(), |kick| is_fired(signals, kick)),
    );
    put!(out);
    put!(out, "    // ---- Properties of the watchdog");
    put!(out, "    wire [32:0] _allowed = {period};");
    put!(
        out,
        "    reg [{bits}:0] _unkicked;  // ticks since the last kick, up to its highest bit"
    );
    put!(out, "    always @(posedge clk)");
    put!(out, "        if (!rst_n || {kick}) _unkicked <= 0;");
    put!(
        out,
        "        else if (tick && !_unkicked[{bits}]) _unkicked <= _unkicked + 1'b1;"
    );
    put!(out, "    reg _was_expiry, _was_counting;");
    put!(out, "    reg [{bits}:0] _due;");
    put!(out, "    always @(posedge clk) begin");
    put!(out, "        _was_expiry <= _watchdog_expiry;");
    put!(
        out,
        "        _was_counting <= _watchdog_counts && !_watchdog_expiry;"
    );
    put!(out, "        _due <= _watchdog_count + tick;");
    put!(out, "    end");
    let mut assert = |when: &str, label: &str, claim: &str| {
        put!(out, "    always @* if ({when})");
        put!(out, "        _assert_{label}: assert ({claim});");
    };
    assert(
        "rst_n",
        "lemma_ticks",
        "_watchdog_count <= _unkicked && !(&_watchdog_count)",
    );
    let in_time = "tick && _allowed != 0 && _unkicked + 33'd1 >= _allowed";
    assert("_watchdog_expiry && rst_n", "watchdog_early", in_time);
    let goes_on = "_watchdog_counts && tick && !_watchdog_expiry";
    assert(
        goes_on,
        "watchdog_late",
        "_watchdog_count + 33'd1 < _allowed",
    );
    assert(
        "_running && _was_counting",
        "watchdog_step",
        "_watchdog_count == _due",
    );
    if let Some(fault) = watchdog.fault {
        assert(
            "_running && _was_expiry",
            "fault_expiry",
            &code(signals, fault),
        );
        let lasts = format!("_running && {FAULT} && !_watchdog_expiry");
        put!(out, "    reg _was_faulty;");
        put!(out, "    always @(posedge clk) _was_faulty <= {FAULT};");
        put!(out, "    always @* if ({lasts})");
        put!(
            out,
            "        _assert_cause_lapse: assert (_was_faulty && !_acked);"
        );
    }
}
