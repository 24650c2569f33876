//! Jumping from event to event, against stepping the same twin every millisecond.
//!
//! `cargo bench -p regtwin-chargers` prints the ratio for each case.

use std::hint::black_box;
use std::time::{Duration, Instant};

use regtwin_chargers::twin::{Bench, Clock, Jw3903, Lm3658, Ws4508s, Ws4538q};

const STEP: Duration = Duration::from_millis(1);

/// Longer cases are stepped for this long, and the time is scaled up.
const MOST_STEPPED: Duration = Duration::from_hours(5);

fn median(times: impl Iterator<Item = Duration>) -> Duration {
    let mut times: Vec<_> = times.collect();
    times.sort();
    times[times.len() / 2]
}

fn case(name: &str, length: Duration, chip: fn(&Clock) -> Bench, settings: &[(&str, &str)]) {
    let fresh = || {
        let bench = chip(&Clock::new());
        for (name, value) in settings {
            bench.set(name, value).expect("the setting is good");
        }
        bench
    };
    let run = |bench: &Bench, step: Duration, steps: u32| {
        let start = Instant::now();
        for _ in 0..steps {
            bench.wait(step);
            black_box(bench.read());
        }
        start.elapsed()
    };
    let jumped = median((0..21).map(|_| run(&fresh(), length, 1)));

    // By the median second, so that other work on the machine does not flatter the ratio.
    let (part, stepping, jumping) = (length.min(MOST_STEPPED), fresh(), fresh());
    let second = median((0..part.as_secs()).map(|_| run(&stepping, STEP, 1000)));
    let stepped = second.mul_f64(length.as_secs_f64());
    jumping.wait(part);
    assert_eq!(
        stepping.read(),
        jumping.read(),
        "stepping changed the result"
    );
    let ratio = stepped.div_duration_f64(jumped);
    println!("{name:<34} {jumped:>10.1?} jumping {stepped:>10.2?} stepping {ratio:>12.0}x");
}

fn main() {
    let [hour, five_hours, month] = [1, 5, 720].map(Duration::from_hours);
    let ws4508s = |clock: &Clock| Bench::clone(&Ws4508s::new(clock));
    let ws4538q = |clock: &Clock| Bench::clone(&Ws4538q::new(clock));
    let lm3658 = |clock: &Clock| Bench::clone(&Lm3658::new(clock));
    let jw3903 = |clock: &Clock| Bench::clone(&Jw3903::new(clock));
    let empty = ("battery", "2000mAh 0%");
    let small = ("battery", "200mAh 80%");
    let adapter = ("vin", "5V 0.1ohm");
    let blinking = [("ntc", "gnd"), ("battery", "none"), adapter];
    let chatter = [("battery", "2000mAh 1%"), ("vin", "5V 200mA")];
    case(
        "five-hour charge, LM3658",
        five_hours,
        lm3658,
        &[empty, ("chg_in", "5V")],
    );
    case(
        "five-hour charge, JW3903",
        five_hours,
        jw3903,
        &[empty, adapter, ("richg", "22k")],
    );
    case("month on the shelf, WS4538Q", month, ws4538q, &[small]);
    case(
        "hour of short-circuit retry",
        hour,
        ws4538q,
        &[small, ("load", "short")],
    );
    case("hour of blinking, WS4508S", hour, ws4508s, &blinking);
    case("hour of 150 us chatter, WS4508S", hour, ws4508s, &chatter);
}
