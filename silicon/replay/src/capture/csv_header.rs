//! Which columns of a CSV hold the time and the channels.

use super::channels::Channel;
use super::time;
use crate::decode::Tick;
use crate::error::quote;

pub(super) struct CsvHeader {
    pub separator: u8,
    pub columns: usize,
    pub time_column: Option<usize>,
    pub times: Times,
    /// What a row's time counts, if that is known.
    pub tick: Option<Tick>,
    pub channels: Vec<Channel<usize>>,
    /// The line that gave the layout, if it holds levels and not labels.
    pub first_row: Option<Vec<u8>>,
}

/// Where the time of a row comes from.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Times {
    /// A date, or a number that this power of ten turns into nanoseconds.
    Unit { power: i32 },
    /// A date, or a number whose unit the label does not give.
    NoUnit,
    /// A whole number of ticks, which is `first` at the first sample.
    Ticks { first: i64 },
    /// Each row is one tick.
    RowNumber,
}

/// The layout that `line` gives, if it labels a time column and others.
pub(super) fn header(line: &[u8], separator: u8) -> Result<Option<CsvHeader>, String> {
    let names: Vec<_> = cells(line, separator)
        .map(String::from_utf8_lossy)
        .collect();
    let unit_of = |name: &str| {
        let name = name.to_lowercase();
        let rest = name
            .strip_prefix("time")?
            .trim_start_matches([' ', '_', '\u{A0}']);
        let unit = rest
            .strip_prefix(['[', '('])
            .map(|unit| unit.trim_end_matches([']', ')']));
        match unit {
            Some(unit) if !unit.contains([']', ')']) => Some(unit.trim().to_owned()),
            None if rest.is_empty() || time::unit_power(rest).is_some() => Some(rest.to_owned()),
            _ => None,
        }
    };
    let mut units = names
        .iter()
        .enumerate()
        .filter_map(|(at, name)| Some((at, unit_of(name)?)));
    let Some((time_column, unit)) = units.next().filter(|_| names.len() > 1) else {
        return Ok(None);
    };
    let times = match time::unit_power(&unit) {
        Some(power) => Times::Unit { power },
        None if unit.is_empty() => Times::NoUnit,
        None => return Err(format!("{} is no unit of time", quote(unit))),
    };
    let channels = names.iter().enumerate();
    let channels = channels.filter(|&(at, name)| at != time_column && !name.is_empty());
    Ok(Some(CsvHeader {
        separator,
        columns: names.len(),
        time_column: Some(time_column),
        times,
        tick: Some(Tick { nanos: 1, per: 1 }),
        first_row: None,
        channels: channels
            .map(|(place, name)| Channel {
                name: name.to_string(),
                place,
            })
            .collect(),
    }))
}

/// The cells of a line, without the spaces and quotes around them.
pub(super) fn cells(line: &[u8], separator: u8) -> impl Iterator<Item = &[u8]> {
    let mut quoted = false;
    let cells = line.split(move |&byte| {
        quoted ^= byte == b'"';
        byte == separator && !quoted
    });
    cells.map(|mut cell| {
        while let [b' ' | b'\t' | b'"', rest @ ..]
        | [rest @ .., b' ' | b'\t' | b'"']
        | [0xC2, 0xA0, rest @ ..]
        | [rest @ .., 0xC2, 0xA0] = cell
        {
            cell = rest;
        }
        cell
    })
}
