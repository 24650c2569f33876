//! The time in which the bus address is NACKed.

use regtwin_map::{Map, Register};

use super::signals::{VerilogSignals, of, takes_writes, word_bit};
use super::text::{any, put, range};

/// A register's busy time in ticks.
pub(super) fn ticks(register: &Register) -> u32 {
    register.port.busy_micros.div_ceil(1000)
}

/// The longest busy time in ticks, or 0 if the slave is never busy.
pub(super) fn longest(map: &Map) -> u32 {
    map.registers.iter().map(ticks).fold(0, u32::max)
}

/// True at a write, unless a lock refuses all that it could change.
fn is_written(signals: &VerilogSignals, register: &Register) -> String {
    let (write, open) = (of("write", register), of("open", register));
    let Some(lock) = &register.port.lock else {
        return write;
    };
    let free = register.mask(takes_writes) & !lock.mask;
    let is_shut = |bits: u64| lock.mask & bits != 0 && free & bits == 0;
    let mut terms = vec![open];
    if register.port.byte_writes {
        let lsbs = (0..register.bits)
            .step_by(8)
            .filter(|lsb| !is_shut(0xFF << lsb));
        terms.extend(lsbs.map(|lsb| format!("_lanes[{}]", word_bit(signals, register, lsb))));
    } else if !is_shut(u64::MAX) {
        terms.push("1'b1".to_owned());
    }
    format!("{write} && ({})", any(&terms))
}

/// Writes the timer. Gives what is true while it runs.
pub(super) fn logic(out: &mut String, signals: &VerilogSignals) -> Option<String> {
    let bits = longest(signals.map).checked_ilog2()? + 1;
    let zero = format!("{bits}'d0");
    put!(out);
    put!(
        out,
        "    // ---- The busy time, in milliseconds. It begins at the STOP."
    );
    put!(out, "    reg {}_busy_due, _busy_left;", range(bits));
    put!(out, "    always @(posedge clk or negedge rst_n)");
    put!(out, "        if (!rst_n) _busy_due <= {zero};");
    put!(out, "        else if (_stop) _busy_due <= {zero};");
    put!(out, "        else begin");
    for register in signals.map.registers.iter().filter(|r| ticks(r) > 0) {
        let (write, time) = (
            is_written(signals, register),
            format!("{bits}'d{}", ticks(register)),
        );
        put!(
            out,
            "            if ({write} && _busy_due < {time}) _busy_due <= {time};"
        );
    }
    put!(out, "        end");
    put!(out, "    always @(posedge clk or negedge rst_n)");
    put!(out, "        if (!rst_n) _busy_left <= {zero};");
    put!(
        out,
        "        else if (_stop && _busy_due != {zero}) _busy_left <= _busy_due;"
    );
    put!(
        out,
        "        else if (tick && _busy_left != {zero}) _busy_left <= _busy_left - 1'b1;"
    );
    Some(format!("_busy_left != {zero}"))
}
