//! Runs Verilator's scheduler without its public `eval`, so that the compiler can inline it.
//!
//! The public call adds only the upkeep of threads, class objects and traces. C++ in a form that
//! is not known here costs speed and nothing else.

use std::collections::BTreeSet;

use super::lazy_outputs::{ROOTS, members};

/// The scheduler up to Verilator 5.050.
const EVAL: &str = "void Vrtl___024root___eval(Vrtl___024root* vlSelf) {";

/// Verilator 5.052 generates a function for each region, and its runtime's `VerilatedEvalLoop`
/// calls them in this order, with this limit.
const REGIONS: &str = r#"
    const auto repeat = [](auto region) {
        for (uint32_t turn = 1; region(turn == 1); ++turn) {
            if (VL_UNLIKELY(turn == 10000)) VL_FATAL_MT("", 0, "", "did not converge");
        }
    };
    const auto after = [&](auto earlier, bool (*region)(Vrtl___024root*)) {
        return [=] { repeat([=](bool) { return earlier(), region(vlSelf); }); };
    };
    Vrtl___024root___eval_sample(vlSelf);
    if (!settled) repeat([=](bool first) { return Vrtl___024root___eval_ico(vlSelf, first); });
    const auto act = after([] {}, Vrtl___024root___eval_act);
    const auto inact = after(act, Vrtl___024root___eval_inact);
    const auto nba = after(inact, Vrtl___024root___eval_nba);
    const auto obs = after(nba, Vrtl___024root___eval_obs);
    after(obs, Vrtl___024root___eval_react)();
    Vrtl___024root___eval_postponed(vlSelf);"#;

/// C++ that defines `REGTWIN_DIRECT` and `regtwin_eval`. With `settled`, that leaves out the logic
/// that depends on inputs. `logic` is the C++ that runs in each clock.
pub(super) fn shortcut(logic: &str, release: u32) -> Option<String> {
    let body = match release {
        52 => REGIONS.to_owned(),
        _ => {
            let (body, _) = logic.split_once(EVAL)?.1.split_once("\n}\n")?;
            let phase = "Vrtl___024root___eval_phase__ico(";
            with_locals(body, logic)
                .replace(
                    "while (__VicoContinue)",
                    "while (!settled && __VicoContinue)",
                )
                .replace(phase, &format!("!settled && {phase}"))
        }
    };
    Some(format!(
        "#define REGTWIN_DIRECT\n\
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
