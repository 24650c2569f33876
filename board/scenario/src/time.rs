//! Lengths of time, as scenarios and the command line read and show them.

use std::time::Duration;

use regtwin_map::text::quote;
use regtwin_map::{Dimension, literal};

use crate::limits;

/// Reads a time of up to 10 years: `500ms`, `2.5 min`, `1h 30min`, `2d`.
pub fn parse_time(text: &str) -> Result<Duration, String> {
    let out_of_range = || {
        format!(
            "expected a time from 0 s to 10 years, found {}",
            quote(text)
        )
    };
    let mut total = 0i128;
    for part in parts(text) {
        let time = literal::time(part.trim())?;
        if time.dimension != Dimension::Time || time.nanos < 0 {
            return Err(out_of_range());
        }
        total = total.saturating_add(time.nanos);
    }
    let time = u64::try_from(total).ok().map(Duration::from_nanos);
    time.filter(|&time| time <= limits::WAIT)
        .ok_or_else(out_of_range)
}

/// Splits before each digit that follows a unit. The `e` of an exponent is no unit.
fn parts(text: &str) -> Vec<&str> {
    let (mut parts, mut start, mut after_unit) = (Vec::new(), 0, false);
    for (index, c) in text.char_indices().filter(|(_, c)| !c.is_whitespace()) {
        if after_unit && c.is_ascii_digit() {
            parts.push(&text[start..index]);
            start = index;
        }
        after_unit = c.is_alphabetic() && !c.eq_ignore_ascii_case(&'e');
    }
    parts.push(&text[start..]);
    parts
}

/// Such as `2h 5min 0.25s`.
pub fn show_time(time: Duration) -> String {
    let (hours, minutes) = (time.as_secs() / 3600, time.as_secs() / 60 % 60);
    let seconds = (time.as_nanos() % 60_000_000_000) as f64 / 1e9;
    let parts = [(hours as f64, "h"), (minutes as f64, "min"), (seconds, "s")];
    let shown = parts.iter().filter(|part| part.0 > 0.0);
    let shown: Vec<_> = shown
        .map(|(count, unit)| format!("{count}{unit}"))
        .collect();
    if shown.is_empty() {
        return "0s".into();
    }
    shown.join(" ")
}
