//! `cargo bench -p gd30ws8663`: one long wait against the same twin stepped every millisecond.

use std::hint::black_box;
use std::time::{Duration, Instant};

use gd30ws8663::enums::Watchdog;
use gd30ws8663::twin::Reading;
use gd30ws8663::{Config, Driver, Milliamps, Millivolts, Twin};

const CONFIG: Config = Config::new(Millivolts(4200), Milliamps(128)).with_watchdog(Watchdog::Off);

/// The time that `waits` waits of `step` take, and where they end.
fn run(settings: &[(&str, &str)], step: Duration, waits: u64) -> (Duration, Reading) {
    let chip = Twin::new();
    (Driver::new(chip.bus()).configure(&CONFIG)).expect("the config is good");
    let start = Instant::now();
    for (name, value) in settings {
        chip.set(name, value).expect("the setting is good");
    }
    for _ in 0..waits {
        chip.wait(step);
        black_box(chip.read());
    }
    (start.elapsed(), chip.read())
}

/// Steps through only `stepped_hours` of a longer case, and scales that time up.
fn compare(name: &str, [hours, stepped_hours]: [u64; 2], settings: &[(&str, &str)]) {
    let jump = |hours| run(settings, Duration::from_secs(hours * 3600), 1);
    let mut jumps = [hours; 11].map(|hours| jump(hours).0);
    jumps.sort();
    let (stepped, end) = run(
        settings,
        Duration::from_millis(1),
        stepped_hours * 3_600_000,
    );
    assert_eq!(end, jump(stepped_hours).1, "stepping changed the result");
    let (jumped, stepped) = (jumps[5], stepped * (hours / stepped_hours) as u32);
    let ratio = stepped.div_duration_f64(jumped);
    println!("{name:<20} {jumped:>9.1?} in one wait, {stepped:>9.1?} stepped: {ratio:.0}x");
}

fn main() {
    compare(
        "five-hour charge",
        [5, 5],
        &[("battery", "550mAh 1%"), ("vin", "5V")],
    );
    compare("month on the shelf", [720, 1], &[("battery", "100mAh 50%")]);
    compare(
        "hour of hiccup",
        [1, 1],
        &[("battery", "1Ah 90%"), ("load", "2.5A")],
    );
}
