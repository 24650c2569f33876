//! The keys of docs/reference/addressing.md: the generated RTL agrees, and the bench would notice if it did not.

use pretty_assertions::assert_eq;
use regtwin_cosim::{Map, MutantResult, Testbench, load_map};

use crate::assert_says;

const MAPS: [&str; 10] = [
    "ahead",
    "banks",
    "bursts",
    "bytes",
    "commands",
    "fifos",
    "groups",
    "no_pointer",
    "pec",
    "rests",
];

fn map(name: &str) -> Map {
    load_map(format!(
        "{}/../tests/addressing/{name}.yaml",
        env!("CARGO_MANIFEST_DIR")
    ))
    .unwrap()
}

#[test]
fn each_map_passes_and_no_mutant_of_its_addressing_survives() {
    for name in MAPS {
        let mutation = Testbench::new(&map(name))
            .quick()
            .mutate_only("addressing")
            .unwrap();
        mutation.baseline.assert_passed();
        let survivors = mutation
            .mutants
            .iter()
            .filter(|mutant| mutant.fate == MutantResult::Survived);
        assert_eq!(
            Vec::from_iter(survivors.map(|mutant| &mutant.change)),
            [""; 0],
            "{name}"
        );
        assert_ne!(mutation.killed, 0, "{name}");
    }
}

#[test]
fn what_the_map_leaves_open_is_listed() {
    let report = Testbench::new(&map("rests")).quick().run().unwrap();
    assert_says(
        &report,
        "not checked: undefined addresses: the map leaves them open",
    );
    assert_says(&report, "not checked: 24 bits until they are written");
}

#[test]
fn no_mutant_of_a_fifo_or_of_a_field_that_the_chip_sets_survives() {
    let mutation = Testbench::new(&map("fifos")).quick().mutate().unwrap();
    assert!(mutation.passed, "{mutation}");
    for (change, is_killed) in [
        ("STATUS.LEVEL: access is const, not ro", true),
        ("STATUS.LOST: reset by FLUSH", true),
        ("SAMPLES.SAMPLES: reset by FLUSH", true),
        // Three entries never reach bit 2.
        ("STATUS.LEVEL: at bits 1:0, not 2:0", false),
    ] {
        let mutant = mutation
            .mutants
            .iter()
            .find(|m| m.change == change)
            .unwrap();
        let killed = matches!(mutant.fate, MutantResult::Killed { .. });
        assert_eq!(killed, is_killed, "{change}");
    }
}
