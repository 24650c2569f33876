//! What the file looks like, and that each tool takes it.

use std::fmt::Write;

use regtwin_codegen::verilog::{emit, emit_with_assertions, module_name, ports};
use regtwin_map::{BUNDLED, Map};
use regtwin_tests::tools::run;
use regtwin_tests::verilog::Source;

use super::{map, passes, seeded};

pub fn all_tools_take(verilog: &str) {
    let source = Source::new(verilog);
    passes(source.lint(&[]));
    passes(source.compile());
    passes(source.elaborate());
}

fn device(name: &str, registers: &str) -> Map {
    let yaml = format!(
        "format: 1\n\
         device: {{name: {name}, address: 0x20, pointer: 16, burst: hold, undefined: 0}}\n\
         registers:\n{registers}"
    );
    let parsed = regtwin_map::parse("test.yaml", yaml.as_bytes());
    parsed.unwrap_or_else(|errors| panic!("{errors}")).map
}

/// One register for each name, holding an `rw` field of that name.
fn settings(names: impl IntoIterator<Item = impl std::fmt::Display>) -> String {
    let mut yaml = String::new();
    for (n, name) in names.into_iter().enumerate() {
        let field = format!("{name}: {{bits: 0, access: rw, reset: 0}}");
        writeln!(yaml, "  R{n}: {{address: {n}, fields: {{{field}}}}}").unwrap();
    }
    yaml
}

#[test]
fn a_map_with_every_feature() {
    let verilog = emit(&map("every_feature"));
    all_tools_take(&verilog);
    insta::assert_snapshot!(verilog);
}

#[test]
fn every_bundled_map() {
    for (name, _) in BUNDLED {
        all_tools_take(&emit(&map(name)));
    }
}

#[test]
fn assertions_stay_out_of_the_way() {
    all_tools_take(&emit_with_assertions(&map("gd30ws8663")));
}

#[test]
fn lint_is_clean_at_other_clock_rates() {
    let source = Source::new(&emit(&map("gd30ws8663")));
    for rate in ["-GCLK_HZ=2000000", "-GCLK_HZ=200000000"] {
        passes(source.lint(&[rate, "--default-language", "1364-2005"]));
    }
}

#[test]
fn each_tool_objects_to_bad_rtl() {
    let verilog = emit(&map("gd30ws8663"));
    let source = Source::new(&seeded(&verilog, ".bytes(_bytes)", ".bytes(_value)"));
    assert!(source.lint(&[]).unwrap_err().contains("WIDTH"));
    assert!(source.compile().unwrap_err().contains("expects 4 bits"));
    let source = Source::new(&seeded(&verilog, "_bytes = 4'd0;", ""));
    assert!(source.elaborate().unwrap_err().contains("dlatch"));
}

#[test]
fn awkward_names_become_legal_ones() {
    let names = [
        "reg", "logic", "int", "delete", "set", "tick", "table", "5v", "state", "data",
    ];
    let map = device("Table", &settings(names));
    assert_eq!(module_name(&map), "table_");
    let ports = Vec::from_iter(ports(&map).into_iter().map(|port| port.name));
    assert_eq!(
        ports.join(" "),
        "reg_ logic_ int_ delete_ set_ tick_ table__ _5v state data"
    );
    all_tools_take(&emit(&map));
}

#[test]
fn a_device_may_be_named_after_an_inner_signal() {
    for name in ["pointer", "lines", "24C02"] {
        all_tools_take(&emit(&device(name, &settings(["scl_filter"]))));
    }
}

#[test]
fn a_map_with_nothing_to_write() {
    let rom = "  ID: {address: 0, fields: {ID: {bits: 7:0, access: const, reset: 0x5A}}}";
    all_tools_take(&emit(&device("Rom", rom)));
}

#[test]
fn the_largest_array_lints() {
    passes(Source::new(&emit(&map("memory"))).lint(&[]));
}

#[test]
fn the_most_registers_generate() {
    let mut map = device("Huge", &settings(["F"]));
    let first = map.registers.remove(0);
    for address in 0..=u16::MAX {
        let mut register = first.clone();
        (register.name, register.address) = (format!("R{address}"), address);
        register.fields[0].ident = format!("r{address}_f");
        map.registers.push(register);
    }
    let verilog = emit(&map);
    assert_eq!(verilog.matches("output reg  r").count(), 65_536);
    assert!(verilog.contains("4'hF: begin _bytes = 4'd1; _value = {7'h00, r65535_f}"));
}

#[test]
fn the_gd30ws8663_fits_an_ice40hx1k() {
    let source = Source::new(&emit(&map("gd30ws8663")));
    let report = run(source
        .tool("yosys")
        .args(["-p", "synth_ice40 -top gd30ws8663"]));
    let (_, statistics) = report.rsplit_once("Number of cells:").unwrap();
    let count = |kind: &str| -> u32 {
        let lines = statistics
            .lines()
            .filter(|line| line.trim().starts_with(kind));
        lines
            .map(|line| {
                line.split_whitespace()
                    .last()
                    .unwrap()
                    .parse::<u32>()
                    .unwrap()
            })
            .sum()
    };
    let (luts, flops, carries) = (count("SB_LUT4"), count("SB_DFF"), count("SB_CARRY"));
    let cells = count("SB_");
    println!("iCE40: {cells} cells: {luts} LUTs, {flops} flip-flops, {carries} carries");

    // The datasheet has 78 bits that store something, and 160,000 ms takes 18 more.
    assert!(flops >= 78 + 18);
    assert!(luts + flops <= 1280, "an iCE40HX1K has 1,280 logic cells");
}
