//! Any bytes give diagnostics that render, or steps that survive being written and read again.
#![no_main]

use std::sync::LazyLock;

use regtwin_map::Map;
use regtwin_scenario::{Scenario, Step};

static MAP: LazyLock<Map> = LazyLock::new(|| regtwin_map::bundled("gd30ws8663").unwrap());

fn steps(scenario: &Scenario) -> Vec<&Step> {
    scenario.lines().iter().map(|line| &line.step).collect()
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    match Scenario::parse("fuzz.i2c", bytes) {
        Ok(scenario) => {
            let text: String = steps(&scenario)
                .iter()
                .map(|step| format!("{step}\n"))
                .collect();
            let again = Scenario::parse("again.i2c", text.as_bytes());
            let again = again.unwrap_or_else(|errors| panic!("{text}\n{errors}"));
            assert_eq!(steps(&again), steps(&scenario));
            if let Err(errors) = scenario.prepare(Some(&MAP), |_| Ok(())) {
                assert!(!errors.to_string().is_empty());
            }
        }
        Err(errors) => assert!(!errors.to_string().is_empty()),
    }
});
