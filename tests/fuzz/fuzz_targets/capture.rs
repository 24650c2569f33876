//! Any bytes give an error, or transactions that can be replayed, reported and saved.
#![no_main]

use std::io::{self, Cursor, Write};
use std::sync::LazyLock;

use regtwin_map::Map;
use regtwin_replay::{
    CaptureOptions, Checker, Listing, ListingFormat, ScenarioRecorder, StartingState,
};

#[rustfmt::skip]
const NAMES: [&str; 7] = ["ina219", "gd30ws8663", "rtc8564", "mcp23017", "sht31", "ad5258", "24aa025"];

static MAPS: LazyLock<[Map; 7]> =
    LazyLock::new(|| NAMES.map(|name| regtwin_map::bundled(name).unwrap()));

/// Checksums would stop most mutations of a session, so its parts are also zipped here.
fn session(metadata: &[u8], samples: &[u8]) -> Result<Vec<u8>, rawzip::Error> {
    let mut bytes = Vec::new();
    let mut archive = rawzip::ZipArchiveWriter::new(&mut bytes);
    let (first, second) = samples.split_at(samples.len() / 2);
    let files = [
        ("version", &b"2"[..]),
        ("metadata", metadata),
        ("logic-1-1", first),
        ("logic-1-2", second),
    ];
    for (name, data) in files {
        let (mut entry, config) = archive.new_file(name).start()?;
        let mut writer = config.wrap(&mut entry);
        writer.write_all(data)?;
        let descriptor = writer.finish()?.1;
        entry.finish(descriptor)?;
    }
    archive.finish()?;
    Ok(bytes)
}

fn replay(capture: &[u8], choice: usize) {
    let (name, map) = (NAMES[choice % NAMES.len()], &MAPS[choice % MAPS.len()]);
    let options = CaptureOptions {
        sda: (choice % 19 == 1).then(|| "pins[1]".into()),
        spike_ns: if choice % 5 == 1 { 50 } else { 0 },
        bus: (choice % 13 == 1).then(|| "1".into()),
        address: (choice % 17 != 1).then_some(map.address),
        ..CaptureOptions::default()
    };
    let mut checker = None;
    let format = if choice % 2 == 1 {
        ListingFormat::Json
    } else {
        ListingFormat::Text
    };
    let mut report = Listing::new(io::sink(), format).summary(choice % 4 == 2);
    let mut scenario = Vec::new();
    let mut recorder = ScenarioRecorder::new(map, &mut scenario).unwrap();
    let result = regtwin_replay::read(Cursor::new(capture), &options, |transaction| {
        let address = Some(transaction.transfers[0].address());
        let start = StartingState {
            address,
            power_on: choice % 11 == 1,
        };
        let checker = checker.get_or_insert_with(|| {
            let mut checker = Checker::new(map, start);
            if choice.is_multiple_of(3) {
                checker.add_behaviour(name);
            }
            checker
        });
        let findings = checker.check(transaction);
        report.add(transaction, Some((map, &findings)))?;
        recorder.add(transaction, &findings)
    });
    match result {
        Ok(totals) => {
            report.finish(&totals, checker.as_ref()).unwrap();
            if checker.is_some_and(|checker| checker.tally().bits_compared > 0) {
                regtwin_scenario::Scenario::parse("saved.i2c", &scenario).unwrap();
            }
        }
        Err(error) => assert!(!error.to_string().is_empty()),
    }
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    match bytes.iter().position(|&byte| byte == 0) {
        Some(end) if bytes.starts_with(b"[") => {
            replay(
                &session(&bytes[..end], &bytes[end + 1..]).unwrap(),
                bytes.len(),
            );
        }
        _ => replay(bytes, bytes.len()),
    }
});
