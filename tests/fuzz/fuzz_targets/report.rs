//! The JSON of a shard's report, merged with itself as the other shard.

#![no_main]

use regtwin_cosim::Report;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Ok(first) = Report::parse(bytes) {
        let mut second = first.clone();
        second.shard.0 = 2;
        if let Ok(whole) = Report::merge([first, second]) {
            assert!(!whole.to_string().is_empty() && !whole.html().contains("<script"));
        }
    }
});
