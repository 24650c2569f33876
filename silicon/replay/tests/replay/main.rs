//! Synthetic captures through the readers, the decoder and the checker.

mod addressing;
mod behaviour;
mod checking;
mod decoded;
mod decoding;
mod dumps;
mod linux_trace;
mod session;
mod sigrok_csv;
mod text_formats;
mod watchdog;
mod wave;

use std::io::Cursor;

use regtwin_map::Map;
use regtwin_replay::{
    BitTally, CaptureOptions, CaptureTotals, CapturedTransaction, Checker, End, Listing,
    ListingFormat, StartingState,
};

/// Two frames, with every kind of byte.
const TRAFFIC: &str = "S D0 00 S D1 30 35- P S 42- P";

fn read(
    bytes: impl AsRef<[u8]>,
    options: &CaptureOptions,
) -> Result<(Vec<CapturedTransaction>, CaptureTotals), String> {
    let mut all = Vec::new();
    let totals = regtwin_replay::read(Cursor::new(bytes), options, |transaction| {
        all.push(transaction.clone());
        Ok(())
    });
    Ok((all, totals.map_err(|error| error.to_string())?))
}

fn channels(scl: &str, sda: &str) -> CaptureOptions {
    CaptureOptions {
        scl: Some(scl.into()),
        sda: Some(sda.into()),
        ..CaptureOptions::default()
    }
}

/// A capture's traffic in the words of [`wave::Wave::of`], with `?` for a missing ninth clock.
#[track_caller]
fn script_with(bytes: impl AsRef<[u8]>, options: &CaptureOptions) -> String {
    let mut words = Vec::new();
    for transaction in read(bytes, options).unwrap().0 {
        for transfer in &transaction.transfers {
            words.push("S".into());
            for byte in [transfer.header].iter().chain(&transfer.data) {
                let answer = byte.ack.map_or("?", |ack| if ack { "" } else { "-" });
                words.push(format!("{:02X}{answer}", byte.value));
            }
        }
        words.extend((transaction.end == End::Stop).then(|| "P".to_owned()));
        words.extend((transaction.end == End::Nacked).then(|| "NACK".to_owned()));
    }
    words.join(" ")
}

#[track_caller]
fn script(bytes: impl AsRef<[u8]>) -> String {
    script_with(bytes, &CaptureOptions::default())
}

#[track_caller]
fn assert_refused(bytes: impl AsRef<[u8]>, cause: &str) {
    let error = read(bytes, &CaptureOptions::default()).unwrap_err();
    assert!(error.contains(cause), "no {cause:?} in: {error}");
}

/// A bundled map, with each pair's first text replaced by its second.
fn map(name: &str, edits: &[(&str, &str)]) -> Map {
    let bundled = regtwin_map::BUNDLED.iter().find(|map| map.0 == name);
    let mut yaml = bundled.unwrap().1.to_owned();
    for (old, new) in edits {
        assert!(yaml.contains(old), "{old}");
        yaml = yaml.replace(old, new);
    }
    regtwin_map::parse(name, yaml.as_bytes()).unwrap().map
}

struct Replayed {
    tally: BitTally,
    text: String,
}

fn replay_from(start: StartingState, map: &Map, traffic: &str) -> Replayed {
    replay_file(start, map, &wave::Wave::of(traffic).csv(), false)
}

fn replay_file(start: StartingState, map: &Map, file: &str, summary: bool) -> Replayed {
    let options = CaptureOptions {
        address: Some(map.address),
        ..CaptureOptions::default()
    };
    let (transactions, totals) = read(file, &options).unwrap();
    let mut checker = Checker::new(map, start);
    let mut text = Vec::new();
    let mut report = Listing::new(&mut text, ListingFormat::Text).summary(summary);
    for transaction in &transactions {
        report
            .add(transaction, Some((map, &checker.check(transaction))))
            .unwrap();
    }
    report.finish(&totals, Some(&checker)).unwrap();
    Replayed {
        tally: checker.tally(),
        text: String::from_utf8(text).unwrap(),
    }
}

fn replay(map: &Map, traffic: &str) -> Replayed {
    replay_from(StartingState::default(), map, traffic)
}

fn replay_text(map: &Map, file: &str) -> Replayed {
    replay_file(StartingState::default(), map, file, false)
}

/// A text as forums, mails, terminals and logs wrap it.
fn pasted(text: &str) -> Vec<String> {
    let each = |prefix: &dyn Fn(usize) -> String| -> String {
        let lines = text.lines().enumerate();
        lines
            .map(|(n, line)| format!("{}{line}\n", prefix(n)))
            .collect()
    };
    vec![
        format!("Here is what I get:\n\n```text\n{text}```\nAny idea, anyone?\n"),
        format!("[code]{}[/code]", text.trim_end()),
        format!("pi@host:~ $ cat bus.txt\n{text}pi@host:~ $ \n"),
        each(&|_| "> ".into()),
        each(&|_| "    ".into()),
        each(&|n| format!("Dec 24 10:00:{:02} host test[41]: ", n % 60)),
        text.replace('\n', "\r\n"),
    ]
}

impl Replayed {
    #[track_caller]
    fn differs(self, places: u64) -> Self {
        assert_eq!(self.tally.mismatches, places, "{}", self.text);
        self
    }

    #[track_caller]
    fn agrees(self) -> Self {
        match self.tally.bits_compared {
            0 => self.differs(0).says("no data bit was compared"),
            _ => self.differs(0).says("silicon and model agree"),
        }
    }

    #[track_caller]
    fn says(self, text: &str) -> Self {
        assert!(self.text.contains(text), "no {text:?} in:\n{}", self.text);
        self
    }

    /// Asserts the bits compared, learned and skipped.
    #[track_caller]
    fn bits(self, expected: [u64; 3]) -> Self {
        let tally = self.tally;
        let found = [tally.bits_compared, tally.bits_learned, tally.bits_skipped];
        assert_eq!(found, expected, "{}", self.text);
        self
    }
}
