//! The DS1307 real-time clock.

use regtwin::model::{Behaviour, Hardware};

use crate::calendar::Time;
use crate::ticks::{SECOND, TICK, square_wave, store};
use fields::{CH, OUT, RS, SQWE};
use registers::{DATE, DAY, HOURS, MINUTES, MONTH, SECONDS, YEAR};

regtwin::device!("ds1307");

/// Keeps time unless CH is set, as it is at power-on. Has the pin `sqw`.
pub fn behaviour() -> Behaviour<Chip> {
    // A read sees the time at which it began, so the ticks during it are added at its end.
    let (mut is_reading, mut ticks) = (false, 0);
    Behaviour::new(move |chip| {
        if chip.on_power_up() {
            (is_reading, ticks) = (false, 0);
        }
        ticks += chip.counted(TICK).unwrap_or(0);
        let read_starts = chip.on_read_start();
        is_reading &= !(read_starts || chip.on_write_start() || chip.on_stop());
        if !is_reading {
            count(chip, std::mem::take(&mut ticks));
        }
        is_reading |= read_starts;
        if chip.get(CH) {
            chip.stop_timer(TICK);
        } else if chip.on_write(SECONDS) || chip.time_left(TICK).is_none() {
            chip.start_counter(TICK, SECOND);
        }
        match chip.get(SQWE) {
            true => square_wave(chip, "sqw", [1, 4096, 8192, 32_768][chip.bits(RS) as usize]),
            false => chip.set_pin("sqw", chip.get(OUT)),
        }
    })
    .pin("sqw")
}

fn count(chip: &mut Hardware<'_, Chip>, ticks: u64) {
    let time = Time {
        second: chip.bits(SECONDS) & 0x7F,
        minute: chip.bits(MINUTES),
        hour: chip.bits(HOURS),
        weekday: chip.bits(DAY),
        day: chip.bits(DATE),
        month: chip.bits(MONTH),
        year: chip.bits(YEAR),
        century: false,
        first_weekday: 1,
    };
    let time = time.after(ticks);
    store(chip, SECONDS, 0x7F, time.second);
    store(chip, MINUTES, 0xFF, time.minute);
    store(chip, HOURS, 0xFF, time.hour);
    store(chip, DAY, 0xFF, time.weekday);
    store(chip, DATE, 0xFF, time.day);
    store(chip, MONTH, 0xFF, time.month);
    store(chip, YEAR, 0xFF, time.year);
}
