//! What may and what must happen to the bits of a register.

use std::collections::BTreeMap;

use regtwin_map::tables::Snapshot;
use regtwin_map::{Access, FifoSpec, Register};

use super::super::signals::{VerilogSignals, is_flag, is_stored, level_bits, of};
use super::super::text::{any, literal, plain, put, range};
use super::views::{cause, code};

pub(super) fn properties(out: &mut String, signals: &VerilogSignals, index: usize) {
    let register = &signals.map.registers[index];
    let [image, shown, sets, clears, ones, here, up, down, taken] = [
        "image", "shown", "sets", "clears", "ones", "here", "up", "down", "taken",
    ]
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
    put!(out, "    wire {range}{raised} = {up} & {setting};");
    put!(
        out,
        "    wire {range}{lowered} = ({down} & {setting}) | ({down} & {w0c}) | ({ones} & {w1c})"
    );
    put!(out, "        | ({taken} & {by_read}) | ({clears} & ~{up});");

    let readable = mask(|access| !matches!(access, Access::WriteOnly | Access::Pulse));
    let [value, size] = ["assert_read_value", "assert_read_size"].map(|kind| of(kind, register));
    let is_live = match register.port.snapshot {
        Snapshot::Register | Snapshot::None => "1'b1".to_owned(),
        Snapshot::Transfer => "_running && _was_opened".to_owned(),
        Snapshot::Held if register.is_array() => {
            format!("!{}[{}]", of("holding", register), of("any", register))
        }
        Snapshot::Held => format!("!{}", of("holding", register)),
    };
    let source = match register.port.snapshot {
        Snapshot::Transfer => of("then", register),
        _ if register.port.fifo.is_some() => of("head", register),
        _ => image.clone(),
    };
    if register.port.snapshot == Snapshot::Transfer {
        put!(out, "    reg {range}{source};");
        put!(out, "    always @(posedge clk) {source} <= {image};");
    }
    if !register.port.is_command {
        let fixed = mask(|access| matches!(access, Access::Constant | Access::Reserved));
        let expected = format!("({source} & {readable} & ~{fixed}) | ({power_on} & {fixed})");
        put!(out, "    always @* if ({here}) begin");
        put!(
            out,
            "        if ({is_live}) {value}: assert ({shown} == ({expected}));"
        );
        put!(
            out,
            "        {size}: assert (_bytes == {});",
            register.bytes()
        );
        put!(out, "    end");
    }
    if let Some(queue) = &register.port.fifo {
        return fifo(out, signals, register, queue);
    }
    let kept = register.mask(|access| is_stored(access) || access == Access::Pulse);
    if kept == 0 {
        return;
    }
    let known =
        word(kept & (!register.unknown() | register.mask(|access| access == Access::Pulse)));
    let first = signals
        .fields(index)
        .map(|(id, field)| signals.first_code(id) << field.lsb);
    let first = word(first.fold(0, |all, code| all | code));
    let wrong = format!("({image} ^ {power_on})");
    let label = of("assert_reset_power", register);
    put!(
        out,
        "    always @* if (!_running) {label}: assert ((({image} ^ {first}) & {known}) == {zero});"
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

/// The number of entries changes only by a push, a pop or a reset, and the oldest entry stays until
/// it is taken.
fn fifo(out: &mut String, signals: &VerilogSignals, register: &Register, fifo: &FifoSpec) {
    let [level, head, oldest, newest, push, pop] =
        ["level", "head", "oldest", "newest", "push", "pop"].map(|kind| of(kind, register));
    let [due, kept, stays, spilled] =
        ["due", "kept", "stays", "spilled"].map(|kind| of(kind, register));
    let domains = register.fields.iter().flat_map(|field| &field.reset_by);
    let flushed = any(&Vec::from_iter(
        domains.map(|&domain| cause(signals, domain)),
    ));
    let depth = fifo.depth;
    let spills = format!("({push} && !{pop} && {level} == {depth})");
    let replaced = if fifo.overwrites { &spills } else { "1'b0" };
    put!(out, "    reg [{}:0] {due};", level_bits(fifo));
    put!(out, "    reg {}{kept};", range(register.bits));
    put!(out, "    reg {stays}, {spilled};");
    put!(out, "    always @(posedge clk) begin");
    put!(
        out,
        "        {due} <= {flushed} ? 0 : {level} + {push} - {pop} - {spills};"
    );
    put!(
        out,
        "        {{{kept}, {spilled}}} <= {{{head}, {spills}}};"
    );
    put!(
        out,
        "        {stays} <= {level} != 0 && !({flushed} || {pop} || {replaced});"
    );
    put!(out, "    end");
    let mut assert = |when: &str, class: &str, claim: &str| {
        put!(out, "    always @* if ({when})");
        put!(
            out,
            "        {}: assert ({claim});",
            of(&format!("assert_{class}"), register)
        );
    };
    let end = format!("{oldest} + {level} + 0");
    let ring = format!(
        "{level} <= {depth} && {oldest} < {depth} && {newest} == ({end} < {depth} ? {end} : {end} - {depth})"
    );
    assert("rst_n", "lemma_ring", &ring);
    assert("!_running", "reset_fifo", &format!("{level} == 0"));
    assert("_running", "fifo_level", &format!("{level} == {due}"));
    assert(
        &format!("_running && {stays}"),
        "fifo_oldest",
        &format!("{head} == {kept}"),
    );
    if let Some(overflow) = fifo.overflow {
        assert(
            &format!("_running && {spilled}"),
            "fault_overflow",
            &code(signals, overflow),
        );
    }
}
