//! VCD and CSV as tools and people save them, and how channels are found.

use regtwin_replay::CaptureOptions;

use crate::wave::Wave;
use crate::{TRAFFIC, assert_refused, channels, read, script, script_with};

fn first_time(capture: &str) -> Option<i64> {
    assert_eq!(script(capture), TRAFFIC);
    read(capture, &CaptureOptions::default()).unwrap().0[0].time_ns
}

#[test]
fn encodings_and_line_ends_change_nothing() {
    let wave = Wave::of(TRAFFIC);
    for text in [wave.csv(), wave.vcd()] {
        let marked = format!("\u{FEFF}{text}");
        let utf16 = |text: &str, order: fn(u16) -> [u8; 2]| {
            text.encode_utf16().flat_map(order).collect::<Vec<_>>()
        };
        assert_eq!(script(&marked), TRAFFIC);
        assert_eq!(script(utf16(&marked, u16::to_le_bytes)), TRAFFIC);
        assert_eq!(script(utf16(&marked, u16::to_be_bytes)), TRAFFIC);
        assert_eq!(script(utf16(&text, u16::to_le_bytes)), TRAFFIC);
        assert_eq!(script(text.replace('\n', "\r\n")), TRAFFIC);
        assert_eq!(script(text.replace('\n', "\r")), TRAFFIC);
        assert_eq!(script(text.trim_end()), TRAFFIC);
    }
}

#[test]
fn a_file_cut_at_any_byte_of_its_body_is_read() {
    let wave = Wave::of("S D0 P S D0 P");
    for text in [wave.csv(), wave.vcd()] {
        for length in text.len() * 3 / 4..text.len() {
            assert!(script(&text[..length]).starts_with("S D0 P"));
        }
    }
}

#[test]
fn csv_from_spreadsheets() {
    let wave = Wave::of(TRAFFIC);
    let csv = wave.csv();
    assert_eq!(first_time(&csv), Some(4000));
    assert_eq!(
        first_time(&csv.replace(',', ";").replace('.', ",")),
        Some(4000)
    );
    assert_eq!(first_time(&csv.replace(',', "\t")), Some(4000));
    assert_eq!(first_time(&format!("Bench 3,,\n\n{csv},,\n")), Some(4000));
    let rows = wave.rows(|time, scl, sda| format!("\"{sda}\", \"1\", \"{scl}\", \"{time}E-06\""));
    assert_eq!(
        first_time(&format!("\"sda\", \"a, b\", \"scl\", \"time\"\n{rows}")),
        Some(4000)
    );
}

#[test]
fn csv_times_may_be_negative_or_dates() {
    let wave = Wave::of(TRAFFIC);
    let rows = wave.rows(|time, scl, sda| format!("{},{scl},{sda}", time as i64 - 100));
    assert_eq!(
        first_time(&format!("Time [µs],SCL,SDA\n{rows}")),
        Some(-96_000)
    );
    let rows =
        wave.rows(|time, scl, sda| format!("2024-03-05T18:21:09.{time:06}000+00:00,{scl},{sda}"));
    assert_eq!(first_time(&format!("Time [s],SCL,SDA\n{rows}")), Some(4000));
}

#[test]
fn unusable_text_is_refused_with_its_line() {
    let csv = |rows: &str| format!("Time [s],SCL,SDA\r\n0,1,1\r\n\r\n{rows}\r\n");
    assert_refused(csv("1,3.3,0"), "line 4: `3.3` is not a digital level");
    assert_refused(csv("-1,1,0"), "line 4: time `-1` is earlier");
    assert_refused(csv("soon,1,0"), "line 4: `soon` is not a time");
    assert_refused(
        csv("0,1,1,0"),
        "line 4: the row has 4 cells, but the header has 3",
    );
    assert_refused(csv("1,1"), "line 4: the row has 2 cells");
    assert_refused("name,type,start_time,duration\n", "Export Raw Data");
    assert_refused("", "empty");
    assert_refused("hello\n", "not a sigrok session, a VCD, or a CSV");
    assert_refused("a".repeat(2 << 20), "longer than 1 MiB");

    let vcd = Wave::of("").vcd();
    assert_refused(format!("{vcd}#2\n"), "line 9: time goes back from 4 to 2");
    assert_refused(format!("{vcd}7!\n"), "line 9: `7!` is not a value change");
    assert_refused(
        vcd.replace("1 us", "1 day"),
        "line 1: `1day` is not a timescale",
    );
    assert_refused(vcd.replace("1 ! SCL", "!"), "line 3: expected `$var");
    assert_refused("$date today $end\n", "ends before `$enddefinitions`");
}

#[test]
fn vcd_timescales() {
    let vcd = Wave::of(&format!("+1 {TRAFFIC}")).vcd();
    for (scale, nanos) in [
        ("1s", 1_004_000_000_000),
        ("\n10\nns\n", 10_040),
        ("100 ps", 100),
        ("100 fs", 0),
        ("250 ns", 251_000),
    ] {
        assert_eq!(
            first_time(&vcd.replace("1 us", scale)),
            Some(nanos),
            "{scale}"
        );
    }
    assert_eq!(first_time(&vcd.replace("$timescale 1 us $end", "")), None);
}

#[test]
fn vcd_from_a_simulator() {
    let released = |level| if level == '1' { 'z' } else { level };
    let body = Wave::of(TRAFFIC).rows(|time, scl, sda| {
        // Short vectors are padded with 0, and `#` and `$` are codes like any other.
        let pins = format!("{sda}{scl}0");
        let pins = pins.strip_prefix('0').unwrap_or(&pins);
        let (scl, sda) = (released(scl), released(sda));
        format!(
            "#{}\n{scl}#\nb{pins} $\nr0.5 b\n0#a\n$comment 0# $end\nb{sda} 1",
            time + 1
        )
    });
    let vcd = format!(
        "$version a simulator $end $timescale 1ns $end\n$scope module tb $end\n\
         $scope module dut $end $var wire 1 # scl $end $var wire 1 #a sda $end $upscope $end\n\
         $var tri1 1 # scl $end $var wire 1 1 sda $end $var reg 4 $ pins [7:4] $end\n\
         $var real 64 b volts $end $upscope $end $enddefinitions $end\n\
         #0 $dumpvars x# x1 bx $ $end\n{body}"
    );
    assert_eq!(script(&vcd), TRAFFIC);
    assert_eq!(script_with(&vcd, &channels("dut.scl", "tb.sda")), TRAFFIC);
    assert_eq!(script_with(&vcd, &channels("pins[5]", "pins[6]")), TRAFFIC);
    assert_eq!(script_with(&vcd, &channels("scl", "dut.sda")), "");
}

#[test]
fn channels_by_likeness_or_by_flag() {
    let named = |names: &str| Wave::of(TRAFFIC).csv().replace("SCL,SDA", names);
    for names in [
        "scl,sda",
        "I2C1_SCL,I2C1_SDA",
        "SCL0,SDA0",
        "PB6 (SCL),PB7 (SDA)",
        "scl,sda_i",
    ] {
        assert_eq!(script(named(names)), TRAFFIC, "{names}");
    }
    let plain = named("Channel 0,Channel 10");
    assert_eq!(script_with(&plain, &channels("channel 0", "10")), TRAFFIC);
    let idle = |names: &str| format!("Time [s],{names}\n0,1,1\n1,0,1\n");
    assert_refused(
        idle("Channel 0,Channel 10"),
        "no channel is named SCL; choose one with --scl from `Channel 0`, `Channel 10`",
    );
    assert_refused(
        idle("SCL1,SCL2"),
        "several channels could be SCL: `SCL1`, `SCL2`",
    );
    assert_refused(named("scl,sda_oe"), "no channel is named SDA");
    assert!(
        read(&plain, &channels("0", "0"))
            .unwrap_err()
            .contains("both SCL and SDA")
    );
    assert!(
        read(&plain, &channels("0", "1"))
            .unwrap_err()
            .contains("--sda: no channel is named `1`")
    );
}

#[test]
fn channels_by_their_traffic() {
    let wave = Wave::of(TRAFFIC);
    // Beside the bus: a constant, a slow signal like a chip select, a clock and an analog channel.
    let row = |time: u64, scl, sda| {
        let (select, clock) = (u8::from(!(4..400).contains(&time)), time / 5 % 2);
        format!("{time},1,{sda},{select},{clock},{scl},3.3")
    };
    let csv = "Time [us],0,1,2,3,4,5\n".to_owned() + &wave.rows(row);
    let vcd = wave.vcd().replace("SCL", "b").replace("SDA", "a");
    let half = wave.csv().replace("SDA", "yellow");
    for (file, found) in [
        (csv, "SCL is `4` and SDA is `1`"),
        (vcd, "SCL is `bus.b` and SDA is `bus.a`"),
        (half, "SCL is `SCL` and SDA is `yellow`"),
    ] {
        assert_eq!(script(&file), TRAFFIC);
        let notes = read(&file, &CaptureOptions::default()).unwrap().1.notes;
        assert_eq!(notes, [format!("by their traffic, {found}")]);
    }
    let two = wave.rows(|time, scl, sda| format!("{time},{scl},{sda},{sda}"));
    assert_refused(
        format!("Time [us],0,1,2\n{two}"),
        "several pairs of channels show I2C traffic: `0` and `1`; `0` and `2`",
    );
}

#[test]
fn decoding_goes_on_after_the_search_for_channels() {
    let traffic = "S A0 55 55 55 55 55 55 55 P ".repeat(1300);
    let wave = Wave::of(&traffic);
    assert!(wave.changes.len() > 1 << 18);
    for file in [wave.csv(), wave.vcd()] {
        assert!(script(file.replace("SCL", "a")) == traffic.trim_end());
    }
}

#[test]
fn a_pasted_csv_is_read() {
    for file in crate::pasted(&Wave::of(TRAFFIC).csv()) {
        assert_eq!(script(&file), TRAFFIC, "{file}");
    }
}

#[test]
fn formats_that_cannot_be_read_are_named() {
    assert_refused(b"\x7F\x01\x13\x01\x0AData save2\x01", "Logic 1 session");
    assert_refused(b"\x17\x08Dtracing6", "trace-cmd report");
    let named = |name: &str| regtwin_replay::unreadable_format(name.as_ref());
    assert!(named("bench.DSL").unwrap().contains("export it as VCD"));
    assert_eq!(named("bench.sr"), None);
}
