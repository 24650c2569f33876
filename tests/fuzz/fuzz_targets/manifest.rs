//! Any bytes, in any format, give diagnostics that render or a map that passes its checks.
#![no_main]

use regtwin_map::SourceFile;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    for name in ["fuzz.yaml", "fuzz.toml", "fuzz.ddsl"] {
        let Ok(source) = SourceFile::decode(name, bytes) else {
            return;
        };
        match regtwin_import::import(&source, 0x2A, None) {
            Ok(imported) => assert!(!imported.map.registers.is_empty()),
            Err(errors) => assert!(!errors.to_string().is_empty()),
        }
    }
});
