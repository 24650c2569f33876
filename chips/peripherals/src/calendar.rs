//! The calendar of the real-time clocks: BCD, a year of two digits, and every fourth year a leap year.

use chrono::{Datelike, Days, NaiveDate};

const DAY: u64 = 86_400;

/// The chips' hundred years are those from 2000 to 2099.
const FIRST_DAY: NaiveDate = NaiveDate::from_ymd_opt(2000, 1, 1).unwrap();
const DAYS_PER_CENTURY: u64 = 36_525;

/// Bits of an hours register.
const TWELVE_HOURS: u64 = 0x40;
const PM: u64 = 0x20;

/// The time registers of a chip, without any bits that are not part of the time.
///
/// The datasheets leave open what an impossible value does. Here it stays until a carry reaches it,
/// and then counts as the nearest possible one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Time {
    pub second: u64,
    pub minute: u64,
    /// With the bit for 12-hour mode, if the chip has one.
    pub hour: u64,
    pub weekday: u64,
    pub day: u64,
    pub month: u64,
    pub year: u64,
    pub century: bool,
    /// The number of the first weekday: 0 or 1.
    pub first_weekday: u64,
}

/// The registers that a time must have. `None` matches anything.
#[derive(Clone, Copy, Debug, Default)]
pub struct Alarm {
    pub second: Option<u64>,
    pub minute: Option<u64>,
    pub hour: Option<u64>,
    pub day: Option<u64>,
    pub weekday: Option<u64>,
}

fn number(bcd: u64) -> u64 {
    (bcd >> 4) * 10 + (bcd & 0xF).min(9)
}

fn bcd(number: u64) -> u64 {
    ((number / 10) << 4) | (number % 10)
}

/// From 0 to 23.
fn hour_number(register: u64) -> u64 {
    match register & TWELVE_HOURS {
        0 => number(register).min(23),
        _ => number(register & 0x1F).min(12) % 12 + if register & PM == 0 { 0 } else { 12 },
    }
}

impl Time {
    /// The time after this many ticks.
    pub fn after(mut self, seconds: u64) -> Self {
        if seconds == 0 {
            return self;
        }
        let (before, after) = (self.time_of_day(), self.time_of_day() + seconds);
        self.second = bcd(after % 60);
        if after / 60 > before / 60 {
            self.minute = bcd(after / 60 % 60);
        }
        if after / 3600 > before / 3600 {
            self.hour = self.hour_register(after / 3600 % 24);
        }
        if after >= DAY {
            self.add_days(after / DAY);
        }
        self
    }

    /// How many ticks it takes until the time matches, at least one; `None` if it never will.
    pub fn ticks_to(self, alarm: Alarm) -> Option<u64> {
        // A date falls on each weekday within this time.
        const LONGEST: u64 = 2 * 366 * DAY;
        let wanted = |register: Option<u64>, is_possible: &dyn Fn(u64) -> bool| match register {
            Some(register) if !is_possible(register) => None,
            _ => Some(register),
        };
        let is_sexagesimal = |register| register < 0x60 && bcd(number(register)) == register;
        let second = wanted(alarm.second, &is_sexagesimal)?.map(number);
        let minute = wanted(alarm.minute, &is_sexagesimal)?.map(number);
        let hour = wanted(alarm.hour, &|h| self.hour_register(hour_number(h)) == h)?;
        wanted(alarm.day, &|d| (1..=0x31).contains(&d) && is_sexagesimal(d))?;
        wanted(alarm.weekday, &|w| w.wrapping_sub(self.first_weekday) < 7)?;

        let mut ticks = 1;
        while ticks < LONGEST {
            let time = self.after(ticks);
            let now = time.time_of_day();
            let differs = |own, wanted: Option<u64>| wanted.is_some_and(|wanted| wanted != own);
            // The seconds until a part that counts in `unit` up to `period` next takes a value.
            let until = |wanted: Option<u64>, unit: u64, period: u64| {
                let wanted = wanted.filter(|&wanted| wanted != now % period / unit)?;
                Some((wanted * unit + period - now % period) % period)
            };
            let other_day = differs(time.day, alarm.day) || differs(time.weekday, alarm.weekday);
            let skip = (other_day.then_some(DAY - now))
                .or_else(|| until(hour.map(hour_number), 3600, DAY))
                .or_else(|| until(minute, 60, 3600))
                .or_else(|| until(second, 1, 60));
            match skip {
                Some(skip) => ticks += skip,
                None => return Some(ticks),
            }
        }
        None
    }

    fn time_of_day(&self) -> u64 {
        let [minute, second] = [self.minute, self.second].map(|part| number(part).min(59));
        hour_number(self.hour) * 3600 + minute * 60 + second
    }

    /// An hour from 0 to 23 in the mode of this time.
    fn hour_register(&self, hour: u64) -> u64 {
        match self.hour & TWELVE_HOURS {
            0 => bcd(hour),
            _ => TWELVE_HOURS | (hour / 12 * PM) | bcd((hour + 11) % 12 + 1),
        }
    }

    fn add_days(&mut self, days: u64) {
        let year = 2000 + number(self.year).min(99) as i32;
        let month = number(self.month).clamp(1, 12) as u32;
        let first = NaiveDate::from_ymd_opt(year, month, 1).unwrap_or(FIRST_DAY);
        let day = number(self.day).min(first.num_days_in_month().into());
        let index = (first - FIRST_DAY).num_days() as u64 + day + days - 1;
        let date = FIRST_DAY + Days::new(index % DAYS_PER_CENTURY);
        self.century ^= index / DAYS_PER_CENTURY % 2 == 1;
        self.day = bcd(date.day().into());
        self.month = bcd(date.month().into());
        self.year = bcd(date.year() as u64 % 100);
        let weekday = (self.weekday.min(self.first_weekday + 6) + 7 - self.first_weekday) + days;
        self.weekday = weekday % 7 + self.first_weekday;
    }
}
