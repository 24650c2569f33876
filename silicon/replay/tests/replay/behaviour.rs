//! Chips with behaviour.

use regtwin_replay::{BitTally, CaptureOptions, Checker, StartingState};

use crate::wave::Wave;
use crate::{map, read};

fn tally(chip: &str, traffic: &str) -> BitTally {
    let mut checker = Checker::new(&map(chip, &[]), StartingState::default());
    assert!(checker.add_behaviour(chip));
    for transaction in read(Wave::of(traffic).csv(), &CaptureOptions::default())
        .unwrap()
        .0
    {
        checker.check(&transaction);
    }
    checker.tally()
}

/// A clock at 0x68 gives its seconds and minutes after each pause in milliseconds.
fn times(reads: &[(u32, &str)]) -> String {
    let read = |(pause, bytes): &(u32, &str)| format!("+{pause} S D0 00 S D1 {bytes}- P ");
    reads.iter().map(read).collect()
}

#[test]
fn a_clock_must_keep_up_with_the_capture() {
    for chip in ["ds1307", "ds3231"] {
        let after = |pause, bytes| tally(chip, &times(&[(0, "58 09"), (pause, bytes)]));
        for bytes in ["03 10", "04 10"] {
            let tally = after(5500, bytes);
            assert_eq!(
                (tally.mismatches, tally.bits_skipped),
                (0, 14),
                "{chip} {bytes}"
            );
        }
        for bytes in ["58 09", "02 10", "05 10", "03 0A"] {
            assert_ne!(after(5500, bytes).mismatches, 0, "{chip} {bytes}");
        }
        let stuck = times(&[(100, "58 09"); 15]);
        assert_eq!(tally(chip, &stuck).mismatches, 1, "{chip}");
    }
}

#[test]
fn a_clock_follows_what_the_host_writes() {
    let after = |write: &str, bytes| {
        let traffic = format!("S D0 00 {write} P {}", times(&[(3500, bytes)]));
        tally("ds1307", &traffic).mismatches
    };
    assert_eq!([after("10 20", "13 20"), after("10 20", "10 20")], [0, 1]);
    // With CH it stands still.
    assert_eq!([after("90 20", "90 20"), after("90 20", "93 20")], [0, 1]);
}

#[test]
fn minutes_are_not_judged_without_the_seconds() {
    let traffic = "S D0 01 S D1 09- P +2000 S D0 01 S D1 10- P";
    assert_eq!(tally("ds1307", traffic).mismatches, 0);
}

#[test]
fn an_expander_reads_back_its_outputs_and_nothing_is_known_of_its_inputs() {
    let inputs = |byte| {
        tally(
            "tca6408a",
            &format!("S 40 03 F0 P S 40 01 05 P S 40 00 S 41 {byte}- P"),
        )
    };
    for byte in ["05", "A5"] {
        assert_eq!(
            (inputs(byte).mismatches, inputs(byte).bits_compared),
            (0, 4)
        );
    }
    assert_eq!(inputs("04").mismatches, 1);
    assert_eq!(
        tally("tca6408a", "S 40 01 05 P S 40 00 S 41 00- P").bits_compared,
        0
    );
}

#[test]
fn a_command_moves_a_setting_whether_or_not_its_source_is_known() {
    let restored = |before: &str, byte: &str| {
        tally(
            "ad5258",
            &format!("{before} S 34 00 3F P S 34 A0 P +1 S 34 00 S 35 {byte}- P"),
        )
    };
    let eeprom = "S 34 20 S 35 11- P";
    assert_eq!(
        [
            restored(eeprom, "11").mismatches,
            restored(eeprom, "3F").mismatches
        ],
        [0, 1]
    );
    assert_eq!(
        (
            restored("", "11").mismatches,
            restored("", "11").bits_learned
        ),
        (0, 8)
    );
}

#[test]
fn a_sensor_without_a_result_may_nack_a_read() {
    let fetch = "S 88 30 93 P +50 S 88 E0 00 S 89- P";
    assert_eq!(tally("sht31", fetch).mismatches, 0);
    assert_eq!(tally("sht31", "S 88 24 00 P +50 S 89- P").mismatches, 1);
}
