//! Any bytes give diagnostics that render, or steps that survive being written and read again.
#![no_main]

use std::sync::{Arc, LazyLock};

use regtwin_map::Map;
use regtwin_scenario::{Addressed, Runner, Scenario, ScenarioStep};

static MAP: LazyLock<Arc<Map>> =
    LazyLock::new(|| regtwin_map::bundled("gd30ws8663").unwrap().into());

fn steps(scenario: &Scenario) -> Vec<&ScenarioStep> {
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
            let (map, address) = (MAP.clone(), MAP.address);
            let chips = vec![Some(Addressed { map, address })];
            if let Err(errors) = Runner::<()>::new(&scenario, chips, |_, _, _| Ok(None)) {
                assert!(!errors.to_string().is_empty());
            }
        }
        Err(errors) => assert!(!errors.to_string().is_empty()),
    }
});
