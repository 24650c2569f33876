//! Finds out whether a clock needs only its rising edge while no input changes.
//!
//! Verilator's `eval` first computes the logic that depends on inputs, then looks for edges. If
//! the logic uses `clk` only to find its rising edge, neither step does anything for a falling
//! edge but note the level. C++ in a form that is not known here costs speed and nothing else.

use std::collections::BTreeSet;

use super::lazy_outputs::{ROOTS, members};

const EVAL: &str = "void Vrtl___024root___eval(Vrtl___024root* vlSelf) {";

/// C++ that defines `REGTWIN_LAST_CLOCK`, the member with the last level of the clock, and
/// `regtwin_eval`, which can leave out the first step. `logic` is the C++ that runs in each clock,
/// and `edges` are the members that hold a last level.
pub(super) fn shortcut(logic: &str, edges: &[&str]) -> Option<String> {
    let mut dense: String = logic.split_whitespace().collect();
    for root in ROOTS {
        dense = dense.replace(root, ".");
    }
    let rise = |last: &str| format!("((IData)(.clk)&(~(IData)(.{last})))");
    let last = edges.iter().find(|last| dense.contains(&rise(last)))?;
    let harmless = [rise(last), format!(".{last}=.clk;"), "(.clk&0xfeU)".into()];
    let rest = harmless.iter().fold(dense, |all, it| all.replace(it, ""));
    if members(&rest).any(|name| name == "clk" || name == *last) {
        return None;
    }
    let (body, _) = logic.split_once(EVAL)?.1.split_once("\n}\n")?;
    let phase = "Vrtl___024root___eval_phase__ico(";
    let body = with_locals(body, logic)
        .replace(
            "while (__VicoContinue)",
            "while (!settled && __VicoContinue)",
        )
        .replace(phase, &format!("!settled && {phase}"));
    Some(format!(
        "#define REGTWIN_LAST_CLOCK {last}\n\
         static void regtwin_eval(Vrtl___024root* vlSelf, bool settled) {{{body}\n}}\n"
    ))
}

/// Turns the scheduler's counters and flags that only `body` uses from members into locals. The
/// compiler can then see through its loops, which is worth a tenth of the speed.
fn with_locals(body: &str, logic: &str) -> String {
    let uses = |code: &str, name: &str| members(code).filter(|it| *it == name).count();
    let mut local = body.to_owned();
    for name in BTreeSet::from_iter(members(body)) {
        let kinds = ["Continue", "IterCount", "PhaseResult"];
        let is_scratch = name.starts_with("__V") && kinds.iter().any(|kind| name.ends_with(kind));
        if is_scratch && uses(body, name) == uses(logic, name) {
            for root in ROOTS {
                local = local.replace(&format!("{root}{name}"), name);
            }
            local.insert_str(0, &format!(" IData {name} = 0;"));
        }
    }
    local
}
