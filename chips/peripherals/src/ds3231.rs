//! The DS3231 real-time clock.

use std::time::Duration;

use regtwin::model::{Behaviour, Hardware, Part};

use crate::calendar::{Alarm, Time};
use crate::ticks::{SECOND, TICK, schedule, square_wave, store, time_to};
use fields::{A1F, A1IE, A2F, A2IE, BSY, CENTURY, CONV, EN32KHZ, INTCN, RS, TEMP};
use registers::*;

regtwin::device!("ds3231");

const CONVERSION_TIME: Duration = Duration::from_millis(125);
const CONVERSION_PERIOD: Duration = Duration::from_secs(64);

/// Keeps time, raises both alarms and measures the input `temperature`. Has the pins `int`, which
/// is INT/SQW, and `clk32k`.
pub fn behaviour() -> Behaviour<Chip> {
    Behaviour::new(|chip| {
        keep_time(chip);
        measure(chip);
        let first = alarm(
            compared(chip, ALARM1_SECONDS),
            [
                compared(chip, ALARM1_MINUTES),
                compared(chip, ALARM1_HOURS),
                compared(chip, ALARM1_DAY),
            ],
        );
        let second = alarm(
            Some(0),
            [
                compared(chip, ALARM2_MINUTES),
                compared(chip, ALARM2_HOURS),
                compared(chip, ALARM2_DAY),
            ],
        );
        watch(chip, "alarm 1", first, A1F);
        watch(chip, "alarm 2", second, A2F);
        drive_pins(chip);
    })
    .input("temperature", "C", 25.0)
    .pin("int")
    .pin("clk32k")
}

fn time(chip: &Hardware<'_, Chip>) -> Time {
    Time {
        second: chip.bits(SECONDS),
        minute: chip.bits(MINUTES),
        hour: chip.bits(HOURS),
        weekday: chip.bits(DAY),
        day: chip.bits(DATE),
        month: chip.bits(fields::MONTH),
        year: chip.bits(YEAR),
        century: chip.get(CENTURY),
        first_weekday: 1,
    }
}

fn keep_time(chip: &mut Hardware<'_, Chip>) {
    if chip.on_power_up() || chip.on_write(SECONDS) {
        chip.start_counter(TICK, SECOND);
    } else if let Some(ticks) = chip.counted(TICK) {
        let time = time(chip).after(ticks);
        store(chip, SECONDS, 0xFF, time.second);
        store(chip, MINUTES, 0xFF, time.minute);
        store(chip, HOURS, 0xFF, time.hour);
        store(chip, DAY, 0xFF, time.weekday);
        store(chip, DATE, 0xFF, time.day);
        store(chip, fields::MONTH, 0xFF, time.month);
        store(chip, YEAR, 0xFF, time.year);
        chip.set(CENTURY, time.century);
    }
}

/// A conversion at power-on, one every 64 s from then, and one for each CONV.
fn measure(chip: &mut Hardware<'_, Chip>) {
    if chip.on_power_up() {
        chip.set_bits(TEMP, 0);
        chip.start_timer("first result", CONVERSION_TIME);
        // This counter only brings BSY up to date.
        chip.start_counter("conversion begins", CONVERSION_PERIOD);
    } else if chip.on_timer("first result") {
        chip.start_counter("result", CONVERSION_PERIOD);
    } else if chip.on_timer("extra result") {
        chip.set_bits(CONV, 0);
    } else if chip.written(CONV) == Some(1) && chip.time_left("extra result").is_none() {
        chip.start_timer("extra result", CONVERSION_TIME);
    }
    let by_timer = chip.on_timer("first result") || chip.on_timer("extra result");
    if by_timer || chip.counted("result").is_some() {
        let quarters = (chip.input("temperature") * 4.0).round() as i64;
        chip.set_bits(TEMP, quarters.clamp(-512, 511) as u64);
    }
    let is_near = |name| {
        chip.time_left(name)
            .is_some_and(|left| left <= CONVERSION_TIME)
    };
    chip.set(BSY, is_near("result") || is_near("extra result"));
}

/// An alarm register, unless its mask bit is set.
fn compared(chip: &Hardware<'_, Chip>, register: impl Part<Chip>) -> Option<u64> {
    Some(chip.bits(register)).filter(|bits| bits & 0x80 == 0)
}

fn alarm(second: Option<u64>, [minute, hour, day]: [Option<u64>; 3]) -> Alarm {
    const IS_WEEKDAY: u64 = 0x40;
    Alarm {
        second,
        minute,
        hour,
        day: day.filter(|day| day & IS_WEEKDAY == 0),
        weekday: day.filter(|day| day & IS_WEEKDAY != 0).map(|day| day & 0xF),
    }
}

/// Sets the flag at the next match. While it is set, time jumps over the matches.
fn watch(chip: &mut Hardware<'_, Chip>, timer: &str, alarm: Alarm, flag: impl Part<Chip>) {
    if chip.on_timer(timer) {
        chip.set_bits(flag, 1);
    }
    let ticks = (chip.bits(flag) == 0).then(|| time(chip).ticks_to(alarm));
    let first = chip.time_left(TICK).unwrap_or(SECOND);
    let after = ticks
        .flatten()
        .and_then(|ticks| time_to(ticks, first, SECOND));
    schedule(chip, timer, after);
}

fn drive_pins(chip: &mut Hardware<'_, Chip>) {
    let active = (chip.bits(A1F) & chip.bits(A1IE)) | (chip.bits(A2F) & chip.bits(A2IE));
    match chip.bits(INTCN) {
        0 => square_wave(chip, "int", [1, 1024, 4096, 8192][chip.bits(RS) as usize]),
        _ => chip.set_pin("int", active == 0),
    }
    match chip.get(EN32KHZ) {
        true => chip.set_square_wave("clk32k", 32_768),
        false => chip.release_pin("clk32k", true),
    }
}
