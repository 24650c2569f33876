//! The I2C decoder, against sigrok-cli's and at its edges.

use std::process::Command;

use pretty_assertions::assert_eq;
use regtwin_replay::{CaptureOptions, End};

use crate::wave::Wave;
use crate::{TRAFFIC, read, script, script_with};

pub fn sigrok(folder: &std::path::Path, args: &str) -> String {
    let output = Command::new("sigrok-cli")
        .args(args.split(' '))
        .current_dir(folder)
        .output();
    let output = output.expect("this test needs `sigrok-cli`; `make test` installs it");
    assert!(output.status.success(), "{output:?}");
    String::from_utf8(output.stdout).unwrap()
}

fn script_of_annotations(text: &str) -> String {
    let mut script = String::new();
    for line in text.lines().map(|line| line.trim_start_matches("i2c-1: ")) {
        let (what, hex) = line.split_once(": ").unwrap_or((line, "0"));
        let byte = u8::from_str_radix(hex, 16).unwrap();
        script += &match what {
            "Start" | "Start repeat" => " S".into(),
            "Stop" => " P".into(),
            "NACK" => "-".into(),
            "Address write" => format!(" {:02X}", byte << 1),
            "Address read" => format!(" {:02X}", byte << 1 | 1),
            "Data write" | "Data read" => format!(" {hex}"),
            _ => String::new(),
        };
    }
    script.trim().into()
}

fn random_traffic(seed: u64) -> String {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut script = String::new();
    for transfer in (0..60).rev() {
        script += "S ";
        for _ in 0..random.usize(1..6) {
            let answer = if random.u8(..5) == 0 { "-" } else { "" };
            script += &format!("{:02X}{answer} ", random.u8(..));
        }
        if transfer == 0 || random.bool() {
            script += "P ";
        }
    }
    script.trim().into()
}

#[test]
fn sigrok_cli_decodes_the_same_from_files_that_it_wrote() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    for (seed, hold, setup) in [(1, 2, 3), (2, 0, 1), (3, 1, 0)] {
        let traffic = random_traffic(seed);
        let wave = Wave::timed(&traffic, hold, setup);
        std::fs::write(folder.join("drawn.vcd"), wave.vcd()).unwrap();
        sigrok(folder, "-I vcd -i drawn.vcd -o session.sr");
        let theirs = sigrok(
            folder,
            "-i session.sr -P i2c:scl=SCL:sda=SDA -A i2c=addr-data",
        );
        assert_eq!(script_of_annotations(&theirs), traffic);
        assert_eq!(
            script(std::fs::read(folder.join("session.sr")).unwrap()),
            traffic
        );
        assert_eq!(script(sigrok(folder, "-i session.sr -O vcd")), traffic);
        assert_eq!(script(wave.csv()), traffic);
    }
}

#[test]
fn a_capture_that_begins_anywhere_invents_nothing() {
    for (hold, setup) in [(2, 3), (0, 1), (1, 0)] {
        let mut wave = Wave::timed(TRAFFIC, hold, setup);
        let mut seen = Vec::new();
        while !wave.changes.is_empty() {
            seen.push(script(wave.csv()));
            wave.changes.remove(0);
        }
        seen.dedup();
        assert_eq!(seen, [TRAFFIC, "S D1 30 35- P S 42- P", "S 42- P", ""]);
    }
}

#[test]
fn a_capture_that_ends_anywhere_keeps_its_whole_bytes() {
    let mut wave = Wave::of("S D0 5A- P");
    let mut seen = Vec::new();
    while !wave.changes.is_empty() {
        let totals = read(wave.csv(), &CaptureOptions::default()).unwrap().1;
        seen.push((script(wave.csv()), totals.frames, totals.data_bytes));
        wave.changes.pop();
    }
    seen.dedup();
    let expected = [
        ("S D0 5A- P", 1, 1),
        ("S D0 5A-", 0, 1),
        ("S D0 5A?", 0, 1),
        ("S D0", 0, 0),
        ("S D0?", 0, 0),
        ("", 0, 0),
    ];
    assert_eq!(
        seen,
        expected.map(|(text, frames, bytes)| (text.to_owned(), frames, bytes))
    );
}

#[test]
fn a_start_or_stop_drops_a_partial_byte() {
    let csv = Wave::of("S D0 :1010101 P S P S :101 S D1 07- P").csv();
    assert_eq!(script(&csv), "S D0 P S D1 07- P");
    let totals = read(csv, &CaptureOptions::default()).unwrap().1;
    assert_eq!((totals.frames, totals.stray_clocks), (2, 10));
}

#[test]
fn unknown_levels_and_missed_starts_mark_a_gap() {
    let wave = Wave::of("X S D0 01 X S D0 P :111111111 P S D0 P D0 01 P S D0 P");
    let all = read(wave.csv(), &CaptureOptions::default()).unwrap().0;
    let marks: Vec<_> = all.iter().map(|t| (t.after_gap, t.end)).collect();
    assert_eq!(
        marks,
        [
            (false, End::Cut),
            (true, End::Stop),
            (false, End::Stop),
            (true, End::Stop)
        ]
    );
}

#[test]
fn a_bus_without_stops_comes_in_pieces() {
    let traffic = "S D0 01 ".repeat(5000) + "P";
    let (all, totals) = read(
        Wave::timed(&traffic, 0, 1).csv(),
        &CaptureOptions::default(),
    )
    .unwrap();
    let ends: Vec<_> = all.iter().map(|transaction| transaction.end).collect();
    assert_eq!(ends, [End::Continued, End::Continued, End::Stop]);
    assert_eq!((totals.frames, totals.data_bytes), (1, 5000));
}

#[test]
fn spikes_are_dropped_on_request() {
    let flip = |level| if level == '1' { '0' } else { '1' };
    let rows = Wave::of(TRAFFIC).rows(|time, scl, sda| {
        let (time, wrong_scl, wrong_sda) = (time * 1000, flip(scl), flip(sda));
        let rows = [
            (0, scl, sda),
            (200, wrong_scl, sda),
            (250, scl, sda),
            (600, scl, wrong_sda),
            (650, scl, sda),
        ];
        rows.map(|(after, scl, sda)| format!("{},{scl},{sda}", time + after))
            .join("\n")
    });
    let csv = format!("Time [ns],SCL,SDA\n{rows}");
    let filter = |spike_ns| CaptureOptions {
        spike_ns,
        ..CaptureOptions::default()
    };
    assert_eq!(script_with(&csv, &filter(50)), TRAFFIC);
    assert_ne!(script_with(&csv, &filter(49)), TRAFFIC);
}
