//! Mutation finds the gaps of a weak bench, and none in the full one.

use regtwin_cosim::{MutantResult, Mutation, Rtl, Testbench};

use crate::seeded::faulty;
use crate::{assert_says, gd30ws8663, test_map};

fn fate<'a>(mutation: &'a Mutation, change: &str) -> &'a MutantResult {
    let mutant = mutation
        .mutants
        .iter()
        .find(|mutant| mutant.change == change);
    &mutant
        .unwrap_or_else(|| panic!("no mutant `{change}`"))
        .fate
}

#[test]
fn no_mutant_of_the_gd30ws8663_survives_its_reference_rtl() {
    let map = gd30ws8663();
    let bench = Testbench::new(&map)
        .rtl(Rtl::reference(&map).unwrap())
        .quick();
    let mutation = bench.mutate().unwrap();
    assert!(mutation.passed, "{mutation}");
    for change in [
        "REG02H.ICC: power-on bit 3 is 0, not 1",
        "REG09H.THEM_SD: access is rc, not latched",
        "REG0AH.ADDR: reset by WTD",
        "REG08H.NO_IN_ILIM: swapped with ILIM_ADD200mA",
        "the watchdog is 160001 ms at code 3, not 160000 ms",
        "a burst increments",
    ] {
        assert!(
            matches!(fate(&mutation, change), MutantResult::Killed { .. }),
            "{change}"
        );
    }
    assert_says(&mutation, "unobservable: a pulse holds no state");
}

#[test]
fn no_mutant_of_the_test_maps_survives() {
    for name in ["every_access", "wide"] {
        let mutation = Testbench::new(&test_map(name)).quick().mutate().unwrap();
        assert!(mutation.passed, "{mutation}");
    }
}

#[test]
fn a_weakened_bench_lets_mutants_survive() {
    let kept = ["power-on", "fields"];
    let skipped = Testbench::SUITES
        .iter()
        .copied()
        .filter(|name| !kept.contains(name));
    let bench = skipped.fold(Testbench::new(&test_map("every_access")), Testbench::skip);
    let mutation = bench.mutate().unwrap();
    assert!(!mutation.passed);
    assert_eq!(
        *fate(&mutation, "GAIN.GAIN: not reset by SOFT"),
        MutantResult::Survived
    );
    assert_says(mutation.junit(), "<failure message=\"survived\">");
}

#[test]
fn the_unchanged_map_must_pass_first() {
    let mutation = Testbench::new(&gd30ws8663())
        .rtl(faulty(1))
        .quick()
        .mutate()
        .unwrap();
    assert!(!mutation.passed && mutation.mutants.is_empty());
    assert_says(&mutation, "must pass first");
}
