//! Jumping from event to event, against stepping the same twin every millisecond.

use std::hint::black_box;
use std::time::Duration;

use gd30ws8663::{Config, Driver, Milliamps, Millivolts, Twin, enums::Watchdog};
use regtwin_chargers::twin::{Clock, Jw3903, Lm3658, PowerBench, Reading, Ws4508s, Ws4538q};

use crate::timed;

const STEP: Duration = Duration::from_millis(1);
const HOUR: Duration = Duration::from_hours(1);
const FIVE_HOURS: Duration = Duration::from_hours(5);
const MONTH: Duration = Duration::from_hours(720);

const ADAPTER: (&str, &str) = ("vin", "5V 0.1ohm");
const EMPTY: (&str, &str) = ("battery", "2000mAh 0%");
const SMALL: (&str, &str) = ("battery", "200mAh 80%");

pub struct Case {
    pub name: &'static str,
    length: Duration,
    chip: fn() -> PowerBench,
    settings: &'static [(&'static str, &'static str)],
}

pub const CASES: [Case; 9] = [
    Case {
        name: "five-hour charge, GD30WS8663",
        length: FIVE_HOURS,
        chip: charging,
        settings: &[("battery", "550mAh 1%"), ("vin", "5V")],
    },
    Case {
        name: "month on the shelf, GD30WS8663",
        length: MONTH,
        chip: || PowerBench::clone(&Twin::new()),
        settings: &[SMALL],
    },
    Case {
        name: "hour of hiccup, GD30WS8663",
        length: HOUR,
        chip: || PowerBench::clone(&Twin::new()),
        settings: &[("battery", "1Ah 90%"), ("load", "2.5A")],
    },
    Case {
        name: "five-hour charge, LM3658",
        length: FIVE_HOURS,
        chip: || PowerBench::clone(&Lm3658::new(&Clock::new())),
        settings: &[EMPTY, ("chg_in", "5V")],
    },
    Case {
        name: "five-hour charge, JW3903",
        length: FIVE_HOURS,
        chip: || PowerBench::clone(&Jw3903::new(&Clock::new())),
        settings: &[EMPTY, ADAPTER, ("richg", "22k")],
    },
    Case {
        name: "month on the shelf, WS4538Q",
        length: MONTH,
        chip: || PowerBench::clone(&Ws4538q::new(&Clock::new())),
        settings: &[SMALL],
    },
    Case {
        name: "hour of short-circuit retry, WS4538Q",
        length: HOUR,
        chip: || PowerBench::clone(&Ws4538q::new(&Clock::new())),
        settings: &[SMALL, ("load", "short")],
    },
    Case {
        name: "hour of blinking, WS4508S",
        length: HOUR,
        chip: || PowerBench::clone(&Ws4508s::new(&Clock::new())),
        settings: &[("ntc", "gnd"), ("battery", "none"), ADAPTER],
    },
    Case {
        name: "hour of 150 us chatter, WS4508S",
        length: HOUR,
        chip: || PowerBench::clone(&Ws4508s::new(&Clock::new())),
        settings: &[("battery", "2000mAh 1%"), ("vin", "5V 200mA")],
    },
];

fn charging() -> PowerBench {
    let chip = Twin::new();
    let config = Config::new(Millivolts(4200), Milliamps(128)).with_watchdog(Watchdog::Off);
    Driver::new(chip.bus()).configure(&config).unwrap();
    PowerBench::clone(&chip)
}

impl Case {
    /// Makes the chip, and looks at it after every step.
    fn run(&self, step: Duration, length: Duration) -> Reading {
        let bench = (self.chip)();
        for (name, value) in self.settings {
            bench.set(name, value).unwrap();
        }
        for _ in 0..length.as_millis() / step.as_millis() {
            bench.wait(step);
            black_box(bench.read());
        }
        bench.read()
    }

    /// The CPU seconds of one jump over the whole length, as the mean of several.
    pub fn jump(&self) -> f64 {
        const RUNS: u32 = 20;
        let ((), seconds) =
            timed(|| (0..RUNS).for_each(|_| _ = self.run(self.length, self.length)));
        seconds / f64::from(RUNS)
    }

    /// The CPU seconds of stepping. A month is stepped for five hours, and the time scaled up.
    pub fn step(&self) -> f64 {
        let part = self.length.min(FIVE_HOURS);
        let (reading, seconds) = timed(|| self.run(STEP, part));
        assert_eq!(reading, self.run(part, part), "stepping changed the result");
        seconds * self.length.div_duration_f64(part)
    }
}
