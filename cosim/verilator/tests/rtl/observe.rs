//! Waveforms and line coverage.

use std::fs;

use crate::{assert_says, fixture, set, start};

/// The changes of the first signal called `name`, as times and values.
fn changes(vcd: &str, name: &str) -> Vec<(u64, u64)> {
    let words = |line| str::split_whitespace(line).collect::<Vec<_>>();
    let declaration = vcd
        .lines()
        .map(words)
        .find(|words| words.first() == Some(&"$var") && words[4] == name);
    let code = declaration.expect(name)[3];
    let (mut now, mut found) = (0, Vec::new());
    for line in vcd.split_once("$enddefinitions").unwrap().1.lines().skip(1) {
        if let Some(time) = line.strip_prefix('#') {
            now = time.parse().unwrap();
        } else if let Some(bits) = line.strip_suffix(code)
            && (bits.len() == 1 || bits.ends_with(' '))
            && let Ok(value) = u64::from_str_radix(bits.trim_matches(['b', ' ']), 2)
        {
            found.push((now, value));
        }
    }
    found
}

#[test]
fn a_waveform_holds_the_bus_the_probes_and_the_internals() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a run.vcd");
    let mut rtl = start(&fixture("counters.sv").trace(true).clock_hz(10_000_000));
    rtl.record(&path, &[("model_sda", 1), ("step", 8)]).unwrap();
    rtl.probe(0, 1);
    rtl.idle(2);
    rtl.probe(1, 0x81);
    rtl.step(false, true, 250);
    rtl.probe(0, 0);
    rtl.idle(1);
    drop(rtl);

    let vcd = fs::read_to_string(&path).unwrap();
    assert_says(
        &vcd,
        &[
            "$timescale 1ns",
            "module bench",
            "module counters",
            "module hidden",
        ],
    );
    assert!(!vcd.contains("master_scl") && !vcd.contains("TOP"));
    assert_eq!(changes(&vcd, "scl"), [(800, 1), (1000, 0)]);
    assert_eq!(changes(&vcd, "sda"), [(800, 1), (20_950, 0)]);
    assert_eq!(changes(&vcd, "model_sda"), [(800, 1), (26_000, 0)]);
    assert_eq!(changes(&vcd, "step"), [(1000, 0x81)]);
    assert_eq!(
        changes(&vcd, "timer")[..3],
        [(800, 0), (1050, 1), (1150, 2)]
    );
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
}

#[test]
fn recording_needs_a_traced_design_and_a_place() {
    let error = |trace| {
        start(&fixture("counters.sv").trace(trace))
            .record("gone/a.vcd", &[])
            .unwrap_err()
            .to_string()
    };
    assert_says(&error(false), &["trace(true)"]);
    assert_says(&error(true), &["cannot write gone/a.vcd"]);
}

#[test]
fn coverage_merges_over_instances_and_names_the_holes() {
    let library = fixture("counters.sv").coverage(true).build().unwrap();
    let holes_after = |chatty, ticks| {
        let mut rtl = library.instantiate(3).unwrap();
        rtl.reset();
        set(&mut rtl, "chatty", chatty);
        rtl.ticks(ticks);
        rtl.step(false, true, 1000);
        drop(rtl);
        let coverage = library.line_coverage().unwrap();
        assert_eq!(coverage.covered + coverage.holes.len(), coverage.total);
        let holes = coverage.holes.iter();
        holes
            .map(|hole| format!("{}:{} {}", hole.file, hole.line, hole.what))
            .collect::<Vec<_>>()
    };
    let hole = |line| format!("tests/rtl/fixtures/counters.sv:{line} if");
    assert_eq!(holes_after(0, 0), [hole(24), hole(25)]);
    assert_eq!(holes_after(1, 0), [hole(24)]);
    assert_eq!(holes_after(0, 1), [""; 0]);
    assert_eq!(
        fixture("counters.sv").build().unwrap().line_coverage(),
        None
    );
}
