//! Unusable input gets its place, its cause and a way out.

use std::fs;

use regtwin_verilator::{Design, Error};

use crate::{assert_says, design, fixture, is_rerun, rerun, script};

#[track_caller]
fn refused(design: Design, parts: &[&str]) -> String {
    let Err(Error::Design(text)) = design.build() else {
        panic!("{:?}", design.build().map(drop));
    };
    assert_says(&text, parts);
    text
}

#[test]
fn verilators_errors_come_through_without_its_noise() {
    let source = |text| design().source("bad.v", text);
    let text = refused(
        source("module m;\nwire a = ;\nendmodule"),
        &["bad.v:2:10", "syntax error", "wire a = ;"],
    );
    assert!(
        !text.contains("Exiting") && !text.contains("work-"),
        "{text}"
    );
    refused(
        source("module m;\n/* verilator lint_off NO_SUCH */\nendmodule"),
        &["bad.v:2:1", "Unknown verilator lint message code", "2 | /*"],
    );
    refused(
        source("`include \"gone.vh\""),
        &["bad.v:1", "gone.vh", "with -I"],
    );
    refused(
        source("module m; gone g(); endmodule"),
        &["bad.v:1", "'gone'", "--rtl"],
    );
    refused(
        source("module a; endmodule module b; endmodule"),
        &["'a'", "'b'", "--top"],
    );
    refused(fixture("pads.v").file("gone.v"), &["cannot read gone.v"]);
    refused(fixture("halts.sv").top("other"), &["'other'", "not found"]);
    refused(fixture("halts.sv").parameter("DEPTH", 3), &["DEPTH"]);
    refused(design(), &["no RTL files"]);
}

#[test]
fn pins_that_cannot_be_found_are_named_beside_the_rtls_ports() {
    let module = |ports| design().source("m.v", format!("module m ({ports}); endmodule"));
    let usual = "input clk, rst, scl, sda_i, output sda_oe, output [3:0] level";
    refused(
        module("input ck, rst, scl, inout sda"),
        &["--port clk=NAME", "inputs: ck, rst, scl", "inouts: sda"],
    );
    refused(
        module("input clk, scl, sda_i"),
        &["rst=none", "--port sda_oe=NAME"],
    );
    refused(
        module("input pclk, hclk, rst, scl, inout sda"),
        &["--port clk=pclk", "--port clk=hclk"],
    );
    refused(
        module(usual).port("tick", "ms"),
        &["no port `ms`", "level[3:0]"],
    );
    refused(
        module(usual).port("scl_oe", "level"),
        &["must be a 1-bit output"],
    );
    refused(
        module(usual).port("rst", "rst").port("rst_n", "clk"),
        &["another --port"],
    );
    refused(module(""), &["test bench"]);
}

#[test]
fn a_bad_file_list_is_reported_by_line() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("list.f");
    for (line, cause) in [
        ("gone.v", "cannot read gone.v"),
        ("--exe", "unknown option `--exe`"),
        ("${REGTWIN_UNSET}/a.v", "`REGTWIN_UNSET` is not set"),
        ("-F list.f", "includes itself"),
        ("-y", "needs a value"),
        ("\"a.v", "quote has no end"),
        ("/* a.v", "comment has no end"),
    ] {
        fs::write(&path, format!("/* one\r\ntwo */ # more\r\n{line}\n")).unwrap();
        refused(design().file_list(&path), &["list.f:3: ", cause]);
    }
}

#[test]
fn a_missing_tool_is_named_with_how_to_get_it() {
    if is_rerun() {
        let cache = tempfile::tempdir().unwrap();
        if let Err(Error::MissingTool(text)) = fixture("halts.sv").cache_dir(cache.path()).build() {
            println!("{text}");
        }
        return;
    }
    for (variable, advice) in [
        (
            "PATH",
            "not on PATH; install it with `sudo apt install verilator`",
        ),
        ("VERILATOR_ROOT", "VERILATOR_ROOT is /nowhere"),
        ("CXX", "apt install g++"),
    ] {
        let mut command = rerun("errors::a_missing_tool_is_named_with_how_to_get_it");
        if variable == "PATH" {
            command.env_remove("VERILATOR_ROOT");
        }
        let output = command.env(variable, "/nowhere").output().unwrap();
        assert_says(&String::from_utf8_lossy(&output.stdout), &[advice]);
    }
}

#[test]
fn a_compiler_that_fails_is_reported_with_its_cause() {
    if is_rerun() {
        let cache = tempfile::tempdir().unwrap();
        let built = fixture("halts.sv").cache_dir(cache.path()).build();
        return println!("{}", built.unwrap_err());
    }
    for (prints, cause) in [
        (":", "ended with exit status: 3"),
        (
            "seq -f 'included from %g' 99; echo 'a.h:1: error: no room'",
            "error: no room",
        ),
        (
            "echo 'undefined reference to Verilated::gone()'",
            "undefined reference to Verilated::gone()",
        ),
    ] {
        let text = format!("[ $1 != --version ] || exit 0; {prints}; exit 3");
        let output = rerun("errors::a_compiler_that_fails_is_reported_with_its_cause")
            .env("CXX", script("failing-c++", &text))
            .output()
            .unwrap();
        let parts = [
            "the C++ compiler failed on the output of Verilator 5.",
            cause,
        ];
        assert_says(&String::from_utf8_lossy(&output.stdout), &parts);
    }
}
