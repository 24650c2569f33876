//! A file of waivers.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    match regtwin_cosim::Waiver::parse(bytes, "waivers") {
        Ok(waivers) => assert!(waivers.iter().all(|waiver| !waiver.rule.is_fatal())),
        Err(error) => assert!(error.to_string().starts_with("waivers:")),
    }
});
