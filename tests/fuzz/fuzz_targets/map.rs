//! Any bytes give diagnostics that render, or a map that survives being written and read again.
#![no_main]

use regtwin_tests::map_yaml::ToYaml;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    match regtwin_map::parse("fuzz.yaml", bytes) {
        Ok(checked) => {
            let _ = checked.warnings.to_string();
            let yaml = checked.map.to_yaml();
            let again = regtwin_map::parse("again.yaml", yaml.as_bytes());
            let again = again.unwrap_or_else(|errors| panic!("{yaml}\n{errors}"));
            assert_eq!(again.map, checked.map);
        }
        Err(errors) => assert!(!errors.to_string().is_empty()),
    }
});
