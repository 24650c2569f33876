//! The GD30WS8663's example scenarios, and the plot that the docs show.

use crate::common::{Ran, Scratch, root};

fn run(scratch: &Scratch, example: &str, options: &[&str]) -> Ran {
    let path = root().join("examples").join(example);
    let command = ["run", path.to_str().unwrap(), "--chip", "gd30ws8663"];
    scratch.run(&[&command, options].concat())
}

#[test]
fn the_plot_in_the_docs_is_that_of_the_scenario() {
    let scratch = Scratch::new();
    run(&scratch, "gd30ws8663-charge.i2c", &["--plot", "plot.svg"]).exits(0);
    let shown = std::fs::read_to_string(root().join("docs/img/charge-cycle.svg")).unwrap();
    assert!(
        scratch.read("plot.svg") == shown,
        "the plot is out of date; run: cargo run -p regtwin-cli -- run \
         examples/gd30ws8663-charge.i2c --chip gd30ws8663 --plot docs/img/charge-cycle.svg"
    );
}

#[test]
fn a_forgotten_watchdog_is_in_the_events_and_the_findings() {
    run(&Scratch::new(), "gd30ws8663-watchdog.i2c", &["--events"])
        .exits(0)
        .says("the watchdog cuts SYS for 4s")
        .says("the watchdog undid ICC = 200 mA");
}

#[test]
fn a_corner_reaches_the_chip() {
    let scratch = Scratch::new();
    let scenario = "set vin 5V\nwrite 0x01 0xA4\nwait 1ms\nexpect ibat == 113mA +- 0.1%\n";
    scratch.write("weak.i2c", scenario);
    let at = |corner| {
        scratch.run(&[
            "run",
            "weak.i2c",
            "--chip",
            "gd30ws8663",
            "--corner",
            corner,
        ])
    };
    at("min").exits(0);
    at("typ").exits(1).says("128mA");
}
