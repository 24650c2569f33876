//! RTL cannot end the process, hang it or write to its standard output.

use crate::{assert_says, design, fixture, is_rerun, rerun, set, start};

#[test]
fn each_way_of_stopping_becomes_a_reason() {
    let reasons: [&[&str]; 6] = [
        &["halts.sv:12", "$finish"],
        &["halts.sv:13", "in halts: state 7 is illegal"],
        &["halts.sv:14", "$stop"],
        &["halts.sv:15", "Assertion failed"],
        &["combinational loop"],
        &["loop in the RTL does not end"],
    ];
    let mut bystander = start(&fixture("halts.sv"));
    for (how, reason) in (1..).zip(reasons) {
        let mut rtl = start(&fixture("halts.sv"));
        assert_eq!(rtl.halt_reason(), None);
        set(&mut rtl, "how", how);
        assert!(rtl.idle(1000).halted(), "{reason:?}");
        assert_says(&rtl.halt_reason().unwrap(), reason);
        set(&mut rtl, "how", 0);
        assert!(rtl.reset().halted() && rtl.step(true, true, 1).halted());
        assert!(!bystander.idle(1).halted());
    }
}

#[test]
fn a_stop_at_time_zero_is_an_error() {
    let text = "module m #(parameter N = 0) (input clk, rst, scl, inout sda);
        initial if (N == 0) $fatal(1, \"N must be set\");
    endmodule";
    let library = design().source("m.sv", text).build().unwrap();
    let error = library.instantiate(0).unwrap_err().to_string();
    assert_says(&error, &["time zero", "m.sv:2", "N must be set"]);
}

#[test]
fn printing_stays_off_stdout() {
    if is_rerun() {
        let mut rtl = start(&fixture("halts.sv").clock_hz(10_000_000));
        for how in [7, 8] {
            set(&mut rtl, "how", how);
            rtl.idle(1);
        }
        // Eight clocks of reset and half a clock, at 100 ns each.
        assert_eq!(rtl.take_display(), "hello at 850 ns\n");
        assert_eq!(rtl.take_display(), "");
        return;
    }
    let output = rerun("halts::printing_stays_off_stdout").output().unwrap();
    let [stdout, stderr] =
        [output.stdout, output.stderr].map(|text| String::from_utf8(text).unwrap());
    assert!(output.status.success(), "{stderr}");
    assert_says(&stderr, &["to descriptor one"]);
    assert!(
        !stdout.contains("hello") && !stdout.contains("descriptor"),
        "{stdout}"
    );
}
