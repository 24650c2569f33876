//! The RTC-8564 real-time clock.

use std::time::Duration;

use regtwin::model::{Behaviour, Hardware, Part};

use crate::calendar::{Alarm, Time};
use crate::ticks::{SECOND, TICK, schedule, store, time_to};
use fields::{AF, AIE, C, COUNT, FD, FE, STOP, TD, TE, TF, TI_TP, TIE, WEEKDAY};
use registers::*;

regtwin::device!("rtc8564");

/// From the release of STOP to the first tick.
const FIRST_TICK: Duration = Duration::from_micros(507_850);

/// The periods of the countdown, by TD.
const PERIODS: [Duration; 4] = [
    Duration::from_nanos(244_141),
    Duration::from_micros(15_625),
    SECOND,
    Duration::from_secs(60),
];

/// Keeps time, raises the alarm and counts down. Has the pins `int`, `clkout` and `clkoe`.
pub fn behaviour() -> Behaviour<Chip> {
    let mut countdown = Countdown::default();
    Behaviour::new(move |chip| {
        keep_time(chip);
        watch_alarm(chip);
        countdown.run(chip);
        drive_pins(chip, countdown.pulses);
    })
    .pin("int")
    .pin("clkout")
    .pin("clkoe")
}

fn time(chip: &Hardware<'_, Chip>) -> Time {
    Time {
        second: chip.bits(SECONDS) & 0x7F,
        minute: chip.bits(MINUTES) & 0x7F,
        hour: chip.bits(HOURS) & 0x3F,
        weekday: chip.bits(WEEKDAY),
        day: chip.bits(DAYS) & 0x3F,
        month: chip.bits(MONTHS) & 0x1F,
        year: chip.bits(YEARS),
        century: chip.get(C),
        first_weekday: 0,
    }
}

fn time_to_tick(chip: &Hardware<'_, Chip>) -> Option<Duration> {
    chip.time_left(TICK).or(chip.time_left("first tick"))
}

fn keep_time(chip: &mut Hardware<'_, Chip>) {
    let is_first = chip.on_timer("first tick");
    if chip.get(STOP) {
        chip.stop_timer(TICK);
        chip.stop_timer("first tick");
    } else if is_first || chip.on_power_up() {
        chip.start_counter(TICK, SECOND);
    } else if time_to_tick(chip).is_none() {
        chip.start_timer("first tick", FIRST_TICK);
    }
    let time = time(chip).after(chip.counted(TICK).unwrap_or(is_first.into()));
    store(chip, SECONDS, 0x7F, time.second);
    store(chip, MINUTES, 0x7F, time.minute);
    store(chip, HOURS, 0x3F, time.hour);
    store(chip, WEEKDAY, 0x07, time.weekday);
    store(chip, DAYS, 0x3F, time.day);
    store(chip, MONTHS, 0x1F, time.month);
    store(chip, YEARS, 0xFF, time.year);
    store(chip, C, 1, time.century.into());
}

/// The bits of `mask` in an alarm register, unless its AE bit is set.
fn compared(chip: &Hardware<'_, Chip>, register: impl Part<Chip>, mask: u64) -> Option<u64> {
    let bits = chip.bits(register);
    (bits & 0x80 == 0).then_some(bits & mask)
}

fn watch_alarm(chip: &mut Hardware<'_, Chip>) {
    if chip.on_timer("alarm") {
        chip.set_bits(AF, 1);
    }
    let minute = compared(chip, MINUTE_ALARM, 0x7F);
    let hour = compared(chip, HOUR_ALARM, 0x3F);
    // The flag is set as a match begins, so what is finer than the parts compared must be 0.
    let alarm = Alarm {
        second: Some(0),
        minute: minute.or(Some(0)),
        hour: hour.or(minute.is_none().then_some(0)),
        day: compared(chip, DAY_ALARM, 0x3F),
        weekday: compared(chip, WEEKDAY_ALARM, 0x07),
    };
    let is_armed = minute.or(hour).or(alarm.day).or(alarm.weekday).is_some() && chip.bits(AF) == 0;
    let first = time_to_tick(chip).filter(|_| is_armed);
    let after = first.and_then(|first| time_to(time(chip).ticks_to(alarm)?, first, SECOND));
    schedule(chip, "alarm", after);
}

#[derive(Default)]
struct Countdown {
    /// What the host has written to COUNT.
    start: u64,
    /// The period of the counter that is running.
    period: Option<Duration>,
    /// From the first time that it reaches zero in pulse mode, until the host changes it.
    pulses: Option<TimerPulses>,
}

#[derive(Clone, Copy)]
struct TimerPulses {
    period: Duration,
    length: Duration,
    first: Duration,
}

impl TimerPulses {
    /// What is left of the pulse, if one is under way.
    fn left(self, now: Duration) -> Option<Duration> {
        let phase = (now - self.first).as_nanos() % self.period.as_nanos();
        let left = self.length.checked_sub(Duration::from_nanos(phase as u64));
        left.filter(|left| !left.is_zero())
    }
}

impl Countdown {
    fn run(&mut self, chip: &mut Hardware<'_, Chip>) {
        let is_loaded = chip.on_power_up() || chip.on_write(COUNT);
        if is_loaded {
            self.start = chip.bits(COUNT);
        }
        if let Some(steps) = chip.counted("step") {
            let left = chip.bits(COUNT);
            match steps.checked_sub(left) {
                None => chip.set_bits(COUNT, left - steps),
                Some(beyond) => {
                    chip.set_bits(TF, 1);
                    chip.set_bits(COUNT, self.start - beyond % self.start);
                }
            }
        }
        let source = chip.bits(TD) as usize;
        let runs = chip.get(TE) && self.start > 0 && (source == 0 || !chip.get(STOP));
        let period = runs.then_some(PERIODS[source]);
        let restarts = std::mem::replace(&mut self.period, period) != period || is_loaded;
        if restarts {
            match period {
                Some(period) => chip.start_counter("step", period),
                None => chip.stop_timer("step"),
            }
        }
        self.follow_pulses(chip, restarts);
        // The counter sets TF; this timer is for the first edge of the pin.
        let is_due = chip.bits(TI_TP) == 1 || chip.bits(TF) == 0;
        let moves_pin = chip.get(TIE) && is_due && self.pulses.is_none();
        let steps = chip.time_left("step").zip(period).filter(|_| moves_pin);
        let after = steps.and_then(|(first, period)| time_to(chip.bits(COUNT), first, period));
        schedule(chip, "zero", after);
    }

    fn follow_pulses(&mut self, chip: &mut Hardware<'_, Chip>, restarts: bool) {
        if restarts || !chip.get(TIE) || chip.bits(TI_TP) == 0 {
            let ended = self.pulses.take().filter(|_| !chip.on_power_up());
            if let Some(left) = ended.and_then(|pulses| pulses.left(chip.now())) {
                chip.start_timer("last pulse", left);
            }
        } else if chip.on_timer("zero") {
            let source = chip.bits(TD) as usize;
            let length = PERIODS[source.min(1)];
            let is_short = source < 2 && self.start == 1;
            chip.stop_timer("last pulse");
            self.pulses = self.period.map(|step| TimerPulses {
                period: step * self.start as u32,
                length: if is_short { length / 2 } else { length },
                first: chip.now(),
            });
        }
    }
}

fn drive_pins(chip: &mut Hardware<'_, Chip>, pulses: Option<TimerPulses>) {
    let of_timer = match chip.bits(TI_TP) {
        0 => chip.bits(TF) == 1,
        _ => chip.time_left("last pulse").is_some(),
    };
    let active = (chip.get(AIE) && chip.bits(AF) == 1) || (chip.get(TIE) && of_timer);
    match pulses.filter(|_| !active) {
        Some(pulses) => chip.set_pulses("int", pulses.period, pulses.length, pulses.first),
        None => chip.set_pin("int", !active),
    }
    let source = chip.bits(FD) as usize;
    match chip.get(FE) && chip.pin("clkoe") && (source == 0 || !chip.get(STOP)) {
        true => chip.set_square_wave("clkout", [32_768, 1024, 32, 1][source]),
        false => chip.set_pin("clkout", false),
    }
}
