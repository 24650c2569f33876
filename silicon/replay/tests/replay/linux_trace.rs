//! Linux's trace events, in the formats of `include/trace/events/i2c.h` and `smbus.h`.

use pretty_assertions::assert_eq;
use regtwin_replay::CaptureOptions;

use crate::{assert_refused, map, pasted, read, replay_text, script, script_with};

const TRACE: &str = include_str!("../../../../tests/fuzz/seeds/linux.trace");
const TRAFFIC: &str = "S D0 00 S D1 30 35- P S 42? NACK";

fn trace(events: &[&str]) -> String {
    let line = |(n, event)| format!("  task-1 [000] ....  1.{n:03}000: {event}\n");
    events.iter().enumerate().map(line).collect()
}

fn lines_with(word: &str) -> String {
    TRACE
        .split_inclusive('\n')
        .filter(|l| l.contains(word))
        .collect()
}

#[test]
fn from_ftrace_perf_or_a_forum() {
    assert_eq!(script(TRACE), TRAFFIC);
    assert_eq!(script(TRACE.replace(" i2c_", " i2c:i2c_")), TRAFFIC);
    for file in pasted(TRACE) {
        assert_eq!(script(&file), TRAFFIC, "{file}");
    }
    let first = &read(TRACE, &CaptureOptions::default()).unwrap().0[0];
    assert_eq!(first.time_ns, Some(52_250_001_000));
}

#[test]
fn a_trace_filtered_by_address_lacks_the_results() {
    assert_eq!(script(lines_with("a=068")), "S D0? 00? S D1? 30? 35- P");
}

#[test]
fn an_adapter_that_speaks_smbus_itself() {
    assert_eq!(script(lines_with("smbus_")), "S D0 00 S D1 30 35- P");
    let write = |flags: &str, rest: &str| {
        let write = format!("smbus_write: i2c-0 a=05a f={flags} c=6 {rest}");
        script(trace(&[
            &write,
            "smbus_result: i2c-0 a=05a f=0000 c=6 BYTE wr res=0",
        ]))
    };
    assert_eq!(write("0000", "QUICK l=0 []"), "S B4 P");
    assert_eq!(write("0000", "BYTE l=0 []"), "S B4 06 P");
    assert_eq!(
        write("0000", "BLOCK_DATA l=3 [02-aa-bb]"),
        "S B4 06 02 AA BB P"
    );
    assert_eq!(
        write("0000", "I2C_BLOCK_DATA l=3 [02-aa-bb]"),
        "S B4 06 AA BB P"
    );
    // The PEC is from crcmod's `crc-8`.
    assert_eq!(write("0004", "WORD_DATA l=2 [ab-cd]"), "S B4 06 AB CD 5F P");
}

#[test]
fn a_nack_agrees_if_the_model_nacks_any_byte() {
    let gd = map("gd30ws8663", &[]);
    let failed = |bytes: &str, result: &str| {
        let write = format!("i2c_write: i2c-1 #0 a=007 f=0000 {bytes}");
        let file = trace(&[
            &write,
            &format!("i2c_result: i2c-1 n=1 ret={result}"),
            "i2c_write: i2c-1 #0 a=007 f=0000 l=1 [02]",
            "i2c_reply: i2c-1 #1 a=007 f=0001 l=1 [1f]",
            "i2c_result: i2c-1 n=2 ret=2",
        ]);
        replay_text(&gd, &file)
    };
    failed("l=1 [0d]", "-121").agrees().bits([2, 6, 0]);
    failed("l=3 [02-1f-00]", "-121").agrees().bits([8, 0, 0]);
    failed("l=2 [02-1f]", "-6")
        .differs(1)
        .says("the model ACKs them all");
    failed("l=2 [02-0f]", "-110")
        .agrees()
        .says("other than a NACK");
}

#[test]
fn what_the_kernel_leaves_out_is_a_gap() {
    let long = format!(
        "i2c_write: i2c-1 #0 a=050 f=0000 l=65 [{}]",
        ["00"; 64].join("-")
    );
    let result = "i2c_result: i2c-1 n=1 ret=1";
    for file in [
        trace(&[&long, result]) + TRACE,
        format!("{TRACE}CPU:0 [LOST 9 EVENTS]\n{TRACE}"),
    ] {
        let (transactions, _) = read(file, &CaptureOptions::default()).unwrap();
        assert!(transactions[transactions.len() - 2].after_gap);
    }
}

#[test]
fn one_address_on_two_buses_needs_a_choice() {
    let two = TRACE.to_owned() + &TRACE.replace("i2c-1", "i2c-10");
    assert_refused(
        &two,
        "0x68 is used on `i2c-1` and on `i2c-10`; choose one with --bus",
    );
    let bus = CaptureOptions {
        bus: Some("1".into()),
        ..CaptureOptions::default()
    };
    assert_eq!(script_with(&two, &bus), TRAFFIC);
}

#[test]
fn damage_is_refused_with_its_line() {
    assert_refused(
        TRACE.replace("[30-35]", "[30]"),
        "line 6: `30` are not 2 bytes",
    );
    assert_refused(TRACE.replace("a=021", "a=zz"), "line 10: cannot use `a=zz`");
    assert_refused("# tracer: nop\n#\n", "holds no I2C event");
}

#[test]
fn lost_events_are_gaps_back_to_the_last_event_of_their_processor() {
    let write = |cpu: u8| {
        trace(&[
            "i2c_write: i2c-1 #0 a=020 f=0000 l=1 [01]",
            "i2c_result: i2c-1 n=1 ret=1",
        ])
        .replace("[000]", &format!("[00{cpu}]"))
    };
    let gaps = |file: String| -> Vec<u8> {
        let transactions = read(file, &CaptureOptions::default()).unwrap().0;
        transactions.iter().map(|t| t.after_gap.into()).collect()
    };
    let (before, after) = ([0, 1, 0].map(write).concat(), [1, 0].map(write).concat());
    for (line, expected) in [
        ("  task-1 [001] 1.5: sched_wakeup: comm=x", [0, 0, 0, 0, 0]),
        ("CPU:0 [2 EVENTS DROPPED]", [0, 0, 0, 1, 0]),
        ("CPU:1 [EVENTS DROPPED]", [0, 0, 1, 1, 0]),
        ("CPU:1 [LOST 9 EVENTS]", [0, 0, 1, 1, 0]),
        ("task 1 [001] 1.5: PERF_RECORD_LOST lost 3", [0, 0, 1, 1, 0]),
        ("##### CPU 2 buffer started ####", [1, 1, 1, 1, 0]),
        ("Processed 90 events and lost 2 chunks!", [1, 1, 1, 1, 0]),
        ("--", [0, 0, 0, 1, 0]),
        ("root@host:~# tail trace", [0, 0, 0, 1, 0]),
    ] {
        assert_eq!(gaps(format!("{before}{line}\n{after}")), expected, "{line}");
    }
    let header = |counts| format!("# entries-in-buffer/entries-written: {counts}   #P:1\n{after}");
    assert_eq!(gaps(header("4/4")), [0, 0]);
    assert_eq!(gaps(header("4/9")), [1, 0]);
    assert_eq!(
        gaps(write(0).replace("n=1 ret=1", "n=2 ret=2") + &after),
        [0, 1, 0]
    );
}
