//! A cell's curve in CSV.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Err(error) = regtwin_power::Curve::from_csv(bytes) {
        assert!(!error.to_string().is_empty());
    }
});
