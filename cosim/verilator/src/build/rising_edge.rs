//! Finds out whether a clock needs only its rising edge while no input changes.
//!
//! Verilator's `eval` first computes the logic that depends on inputs, then looks for edges. If
//! the logic uses `clk` only to find its rising edge, neither step does anything for a falling
//! edge but note the level. C++ in a form that is not known here costs speed and nothing else.

use super::lazy_outputs::{ROOTS, members};

/// C++ that defines `REGTWIN_LAST_CLOCK`, the member with the last level of the clock. `logic`
/// is the C++ that runs in each clock, and `edges` are the members that hold a last level.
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
    Some(format!("#define REGTWIN_LAST_CLOCK {last}\n"))
}
