//! Leaving out falling edges and outputs changes nothing but speed, whatever the RTL does with them.

use crate::{design, get, id, set, start};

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

/// All that can be seen of `out` under random stimulus.
fn history(logic: &str, skip: bool) -> Vec<(u64, u32)> {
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
    let mut rtl = start(&design().source("m.sv", text).skip_rest(skip));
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
