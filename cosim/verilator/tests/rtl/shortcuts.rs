//! Leaving out falling edges and outputs changes nothing but speed, whatever the RTL does with them.

use regtwin_verilator::{Design, Shortcut};

use crate::{assert_says, design, get, has_shortcuts, id, is_rerun, rerun, script, set, start};

/// Each defines `out`. `count` and `other` are registers that move in every clock.
const LOGIC: [&str; 10] = [
    "assign out = {count[3:0], other[7:4]};",
    "assign out = count ^ in;",
    "always @(posedge clk) out <= count;",
    "always @(negedge clk) out <= count;",
    "always @(posedge count[1]) out <= other;",
    "wire gated = clk & in[0]; always @(posedge gated) out <= count;",
    "always_latch if (!clk) out = count;",
    "always_latch if (in[0]) out = count;",
    "always_comb begin kept = count; kept[in[2:0]] = 1; out = kept; kept[in[5:3]] = 0; end",
    "always_comb begin kept = count; kept[in[2:0]] = in[3]; end
     always @(posedge clk) out <= kept;",
];

/// Logic to which every shortcut applies.
const USUAL: &str = "logic [7:0] held;
    always @(posedge clk) if (rst) held <= 0; else if (in[0]) begin
        if (in[1]) held <= other; if (in[2]) kept <= held;
    end
    assign out = {held[3:0], held[7:4]};";

fn with(logic: &str) -> Design {
    let text = format!(
        "module m (input clk, rst, scl, sda_i, output sda_oe, input [7:0] in,
                   output logic [7:0] out, kept);
            logic [7:0] count, other;
            assign sda_oe = 0;
            always @(posedge clk) count <= rst ? 0 : count + 1;
            always @(posedge clk) other <= rst ? 0 : other * 5 + in + 8'(scl);
            {logic}
        endmodule"
    );
    design().source("m.sv", text)
}

/// All that can be seen of `out` under random stimulus.
fn history(logic: &str, skip: bool) -> Vec<(u64, u32)> {
    let mut rtl = start(&with(logic).skip_rest(skip));
    let (mut random, out) = (fastrand::Rng::with_seed(3), id(&rtl, "out"));
    // Replaces the random value that `out` starts with.
    set(&mut rtl, "in", 1);
    rtl.idle(8);
    let mut step = |index| {
        if index == 200 {
            rtl.count_pulses(out);
        }
        if random.bool() {
            set(&mut rtl, "in", random.u64(..256));
        }
        let before = get(&rtl, "out");
        rtl.step(random.bool(), true, random.u32(..6));
        (before << 8 | get(&rtl, "out"), rtl.take_pulses(out, 0))
    };
    (0..400).map(&mut step).collect()
}

#[test]
fn each_use_of_the_clock_gives_the_same_outputs() {
    for logic in LOGIC {
        let plain = history(logic, false);
        assert!(plain.iter().any(|seen| *seen != plain[0]), "{logic}");
        assert_eq!(history(logic, true), plain, "{logic}");
    }
}

fn shortcuts(design: Design) -> Vec<Shortcut> {
    start(&design).library().shortcuts().to_vec()
}

#[test]
fn a_known_verilator_gets_each_shortcut_where_it_applies() {
    use Shortcut::{DirectEval, LazyOutputs, RareBranches, Rest, RisingEdge};
    if !has_shortcuts() {
        return assert_eq!(shortcuts(with(USUAL)), []);
    }
    let all = [Rest, LazyOutputs, DirectEval, RisingEdge, RareBranches];
    assert_eq!(shortcuts(with(USUAL)), all);
    assert_eq!(shortcuts(with(LOGIC[0]).skip_rest(false)), [DirectEval]);
    assert!(!shortcuts(with(LOGIC[3])).contains(&RisingEdge));
}

#[test]
fn an_unknown_verilator_gets_no_shortcut_and_the_same_outputs() {
    let seen = format!("{:?}", history(USUAL, true));
    if is_rerun() {
        return println!("{:?} {seen}", shortcuts(with(USUAL)));
    }
    let future = script(
        "future/bin/verilator",
        r#"[ "$1" != --version ] || exec echo Verilator 5.998
        unset VERILATOR_ROOT
        [ -z "$REAL_ROOT" ] || export VERILATOR_ROOT="$REAL_ROOT"
        exec "${REAL_ROOT:+$REAL_ROOT/bin/}verilator" "$@""#
            .replace("5.998", &format!("5.998 for {}", crate::release()))
            .as_str(),
    );
    let output = rerun("shortcuts::an_unknown_verilator_gets_no_shortcut_and_the_same_outputs")
        .env(
            "REAL_ROOT",
            std::env::var_os("VERILATOR_ROOT").unwrap_or_default(),
        )
        .env("VERILATOR_ROOT", future.ancestors().nth(2).unwrap())
        .output()
        .unwrap();
    let printed = [output.stdout, output.stderr].concat();
    assert_says(&String::from_utf8_lossy(&printed), &[&format!("[] {seen}")]);
}
