//! The watchdog.
//!
//! A write and a tick in one clock act in that order, so a kick at the last moment is in time.

use regtwin_map::tables::Feed;
use regtwin_map::{Access, CodeSet, Map, Period, WatchdogSpec, WatchdogStart};

use super::resets::outside_triggers;
use super::signals::{FAULT, VerilogSignals};
use super::text::{any, literal, put, range};

/// The width of the count: enough for the longest period.
pub(super) fn count_bits(watchdog: &WatchdogSpec) -> u32 {
    let longest = match &watchdog.period {
        Period::Fixed(millis) => *millis,
        Period::Field { millis, .. } => millis.iter().copied().fold(0, u32::max),
    };
    longest.max(1).ilog2() + 1
}

/// Whether the fault has a condition that outlasts the expiry.
fn has_condition(map: &Map, watchdog: &WatchdogSpec) -> bool {
    let latched = |id| map.field(id).access == Access::Latched;
    watchdog.fault.is_some_and(latched)
}

/// Whether it remembers an expiry until the next data byte.
fn remembers(map: &Map, watchdog: &WatchdogSpec) -> bool {
    has_condition(map, watchdog) || watchdog.status.is_some()
}

pub(super) fn declare(out: &mut String, map: &Map, watchdog: &WatchdogSpec) {
    if remembers(map, watchdog) {
        put!(out, "    reg _watchdog_lapsed;");
    }
    put!(out, "    wire _watchdog_expiry;");
    if watchdog.fault.is_some() {
        put!(out, "    wire {FAULT};");
    }
}

pub(super) fn logic(out: &mut String, signals: &VerilogSignals, watchdog: &WatchdogSpec) {
    let bits = count_bits(watchdog);
    let (range, zero) = (range(bits), format!("{bits}'d0"));
    put!(out);
    put!(out, "    // ---- The watchdog, in milliseconds");
    period(out, signals, watchdog);

    // An expiry sets the fault after its own domains have acted, so it is no cause of a stop.
    let domains = signals.map.domains.iter().enumerate();
    let stopping = domains.filter(|(_, domain)| domain.stops_watchdog);
    let stops: Vec<_> = stopping
        .flat_map(|(d, _)| outside_triggers(signals, d))
        .collect();
    let kick = watchdog
        .kick
        .map(|kick| signals.fires(kick, &CodeSet::one(1)));
    let feeds: &[&str] = match watchdog.feed {
        Feed::Kick => &[],
        Feed::Write => &["_acked"],
        Feed::Access => &["_acked", "_selected"],
    };
    let feeds = feeds.iter().map(|&feed| feed.to_owned());
    let restarts = Vec::from_iter(kick.iter().cloned().chain(feeds));
    put!(out, "    wire _watchdog_kick = {};", any(&restarts));
    put!(out, "    wire _watchdog_stop = {};", any(&stops));

    let mut counts = vec!["!_watchdog_kick".to_owned(), "!_watchdog_stop".to_owned()];
    counts.push(format!("_watchdog_period != {zero}"));
    let start = match watchdog.start {
        WatchdogStart::PowerOn => None,
        WatchdogStart::Write => Some("_acked"),
        WatchdogStart::Kick => kick.as_deref(),
    };
    if let Some(start) = start {
        put!(out, "    reg _watchdog_runs;");
        put!(out, "    always @(posedge clk or negedge rst_n)");
        put!(out, "        if (!rst_n) _watchdog_runs <= 1'b0;");
        put!(
            out,
            "        else if (_watchdog_stop || _watchdog_expiry) _watchdog_runs <= 1'b0;"
        );
        put!(out, "        else if ({start}) _watchdog_runs <= 1'b1;");
        counts.push("_watchdog_runs".to_owned());
    }
    if !watchdog.counts_while.is_empty() {
        let gates = watchdog.counts_while.iter();
        let gates: Vec<_> = gates
            .map(|&id| format!("(|{})", signals.code(id)))
            .collect();
        counts.push(format!("({})", any(&gates)));
    }

    put!(out);
    put!(out, "    reg {range}_watchdog_count;");
    put!(
        out,
        "    wire {range}_watchdog_next = _watchdog_count + {bits}'d1;"
    );
    put!(
        out,
        "    wire _watchdog_counts = {};",
        counts.join("\n        && ")
    );
    put!(
        out,
        "    assign _watchdog_expiry = _watchdog_counts && tick"
    );
    put!(out, "        && _watchdog_next >= _watchdog_period;");
    put!(out, "    always @(posedge clk or negedge rst_n)");
    put!(out, "        if (!rst_n) _watchdog_count <= {zero};");
    put!(
        out,
        "        else if (!_watchdog_counts || _watchdog_expiry) _watchdog_count <= {zero};"
    );
    put!(
        out,
        "        else if (tick) _watchdog_count <= _watchdog_next;"
    );

    lapse(out, signals.map, watchdog);
}

/// Writes what an expiry leaves behind: the fault, and the state that lasts until the next data byte.
fn lapse(out: &mut String, map: &Map, watchdog: &WatchdogSpec) {
    let (begins, lasts) = match watchdog.expired_at_power_on {
        true => ("_watchdog_expiry || _watchdog_stop", "!_acked"),
        false => ("_watchdog_expiry", "!_acked && !_watchdog_stop"),
    };
    if remembers(map, watchdog) {
        let first = literal(1u8, watchdog.expired_at_power_on);
        put!(out);
        put!(out, "    // An expiry lasts until the next data byte.");
        put!(
            out,
            "    wire _watchdog_lapses = {begins} || (_watchdog_lapsed && {lasts});"
        );
        put!(out, "    always @(posedge clk or negedge rst_n)");
        put!(out, "        if (!rst_n) _watchdog_lapsed <= {first};");
        put!(out, "        else _watchdog_lapsed <= _watchdog_lapses;");
    }
    if has_condition(map, watchdog) {
        put!(out, "    assign {FAULT} = _watchdog_lapses;");
    } else if watchdog.fault.is_some() {
        put!(out, "    assign {FAULT} = {begins};");
    }
}

fn period(out: &mut String, signals: &VerilogSignals, watchdog: &WatchdogSpec) {
    let bits = count_bits(watchdog);
    let range = range(bits);
    match &watchdog.period {
        Period::Fixed(millis) => put!(out, "    wire {range}_watchdog_period = {bits}'d{millis};"),
        Period::Field { field, millis } => {
            let width = signals.map.field(*field).width;
            put!(out, "    reg {range}_watchdog_period;");
            put!(out, "    always @*");
            put!(out, "        case ({})", signals.code(*field));
            for (code, millis) in (0u32..).zip(millis).filter(|(_, millis)| **millis != 0) {
                let code = literal(width, code);
                put!(
                    out,
                    "            {code}: _watchdog_period = {bits}'d{millis};"
                );
            }
            put!(out, "            default: _watchdog_period = {bits}'d0;");
            put!(out, "        endcase");
        }
    }
}
