//! Properties of the watchdog.

use regtwin_map::tables::Feed;
use regtwin_map::{CodeSet, Period, WatchdogSpec};

use super::super::signals::{FAULT, VerilogSignals};
use super::super::text::{any, put};
use super::super::watchdog::count_bits;
use super::views::{code, is_fired};

/// Only a tick makes it expire, never sooner than a period after the last kick, and not later than
/// a period of counting.
pub(super) fn properties(out: &mut String, signals: &VerilogSignals, watchdog: &WatchdogSpec) {
    let period = match &watchdog.period {
        Period::Fixed(millis) => format!("33'd{millis}"),
        Period::Field { field, millis } => {
            let (code, periods) = (code(signals, *field), millis.iter().enumerate());
            let terms =
                periods.map(|(n, millis)| format!("({code} == {n} ? 33'd{millis} : 33'd0)"));
            Vec::from_iter(terms).join("\n        | ")
        }
    };
    let mut kicks = Vec::from_iter(
        watchdog
            .kick
            .map(|kick| is_fired(signals, kick, &CodeSet::one(1))),
    );
    kicks.extend((watchdog.feed != Feed::Kick).then(|| "_acked".to_owned()));
    kicks.extend((watchdog.feed == Feed::Access).then(|| "_selected".to_owned()));
    let (bits, kick) = (count_bits(watchdog), any(&kicks));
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
    if let Some(status) = watchdog.status {
        assert(
            "_running && _was_expiry",
            "fault_status",
            &code(signals, status),
        );
    }
    if let Some(fault) = watchdog.fault {
        assert(
            "_running && _was_expiry",
            "fault_expiry",
            &code(signals, fault),
        );
        let mut lasts = format!("_running && {FAULT} && !_watchdog_expiry");
        if watchdog.expired_at_power_on {
            lasts += " && !_watchdog_stop";
        }
        put!(out, "    reg _was_faulty;");
        put!(out, "    always @(posedge clk) _was_faulty <= {FAULT};");
        put!(out, "    always @* if ({lasts})");
        put!(
            out,
            "        _assert_cause_lapse: assert (_was_faulty && !_acked);"
        );
    }
}
