//! Skipping clocks at rest changes nothing but speed.

use regtwin_verilator::Simulator;

use crate::{design, fixture, get, has_shortcuts, id, set, start};

/// Runs random stimulus and gives all that can be seen after each step.
fn history(rtl: &mut Simulator) -> Vec<String> {
    let mut random = fastrand::Rng::with_seed(7);
    let (carry, level) = (id(rtl, "carry"), id(rtl, "level"));
    rtl.count_pulses(carry);
    rtl.count_pulses(level);
    let mut step = |_| {
        let length = random.u32(0..1 << random.clone().u32(1..12));
        let pins = match random.u8(..8) {
            0 => rtl.ticks(length.into()),
            1 | 2 => {
                let input = random.choice(["run", "stuck", "chatty"]).unwrap();
                set(rtl, input, (random.u8(..3) == 0).into());
                rtl.idle(length.into())
            }
            _ => rtl.step(random.bool(), random.u8(..4) != 0, length),
        };
        let pulses = [carry, level].map(|port| rtl.take_pulses(port, 0));
        let printed = rtl.take_display().len();
        format!(
            "{pins:?} {pulses:?} {printed} {} {}",
            get(rtl, "ticks"),
            rtl.clocks()
        )
    };
    (0..3000).map(&mut step).collect()
}

#[test]
fn results_are_identical_with_and_without_skipping() {
    let mut skipping = start(&fixture("counters.sv"));
    let mut plodding = start(&fixture("counters.sv").skip_rest(false));
    for (step, (fast, slow)) in history(&mut skipping)
        .iter()
        .zip(history(&mut plodding))
        .enumerate()
    {
        assert_eq!(*fast, slow, "at step {step}");
    }
    assert_eq!(plodding.skipped_clocks(), 0);
    assert_eq!(
        skipping.skipped_clocks() > skipping.clocks() / 10,
        has_shortcuts()
    );
}

#[test]
fn a_free_running_counter_is_never_skipped() {
    let mut rtl = start(&fixture("counters.sv"));
    let carry = id(&rtl, "carry");
    rtl.count_pulses(carry);
    set(&mut rtl, "run", 1);
    rtl.idle(50 * 1024);
    assert_eq!((rtl.take_pulses(carry, 0), rtl.skipped_clocks()), (50, 0));
}

#[test]
fn a_month_at_rest_takes_a_few_clocks() {
    let mut rtl = start(&fixture("counters.sv"));
    rtl.idle(1000);
    assert_eq!(rtl.skipped_clocks() > 0, has_shortcuts());
    if !has_shortcuts() {
        return;
    }
    rtl.idle(30 * 86_400 * 8_000_000);
    rtl.ticks(30 * 86_400_000);
    assert_eq!(get(&rtl, "ticks"), 255);
    assert!(rtl.clocks() - rtl.skipped_clocks() < 1000);
}

#[test]
fn rtl_that_reads_more_than_its_state_is_never_skipped() {
    for (condition, name) in [
        ("$time > 100000", "time"),
        ("$urandom % 200 == 0", "chance"),
    ] {
        let text = format!(
            "module m (input clk, rst, scl, sda_i, output reg sda_oe);
                always @(posedge clk) if (rst) sda_oe <= 0; else if ({condition}) sda_oe <= 1;
            endmodule"
        );
        let mut rtl = start(&design().source("m.sv", text));
        assert!(!rtl.library().skips_rest(), "{name}");
        assert!(rtl.idle(100_000).sda_pulled(), "{name}");
        assert_eq!(rtl.skipped_clocks(), 0);
    }
}
