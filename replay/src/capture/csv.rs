//! Digital CSV as Saleae Logic 2 exports it: a time, then each channel's level, a row per change.

use super::channels::{self, Channel};
use super::text::Text;
use super::{Options, time};
use crate::Totals;
use crate::decode::{Decoder, Level, Sink, Tick};
use crate::error::{Error, Result, quote};

/// How many lines, such as a title, may come above the header.
const MAX_PREAMBLE: usize = 20;

struct Header {
    separator: u8,
    columns: usize,
    time_column: usize,
    /// The power of ten that turns the time column into nanoseconds.
    power: i32,
    channels: Vec<Channel<usize>>,
}

pub(super) fn read(mut text: Text, options: &Options, sink: Sink) -> Result<Totals> {
    let header = find_header(&mut text)?;
    let [scl, sda] = channels::find(&header.channels, options)?;
    let tick = Tick { nanos: 1, per: 1 };
    let mut decoder = Decoder::new(sink, Some(tick), options.spike_ns)?;
    let mut rows = Rows {
        wanted: [header.time_column, scl, sda],
        header,
        first_date: None,
        latest: i64::MIN,
    };
    while let Some(line) = text.line()? {
        match rows.parse(line.bytes) {
            Ok(Some((time, scl, sda))) => decoder.levels(time, scl, sda)?,
            Ok(None) => {}
            // A file that was cut short ends in part of a row.
            Err(_)
                if line.is_last
                    && cells(line.bytes, rows.header.separator).count() < rows.header.columns => {}
            Err(_) if line.is_last && line.bytes.last() == Some(&rows.header.separator) => {}
            Err(message) => return Err(Error::at(line.line, message)),
        }
    }
    decoder.finish()
}

fn find_header(text: &mut Text) -> Result<Header> {
    for _ in 0..MAX_PREAMBLE {
        let Some(line) = text.line()? else { break };
        for separator in *b",;\t|" {
            if let Some(header) =
                header(line.bytes, separator).map_err(|m| Error::at(line.line, m))?
            {
                return Ok(header);
            }
        }
    }
    Err(Error::new(
        "it is not a sigrok session, a VCD, or a CSV with a header such as `Time [s],SCL,SDA`",
    ))
}

fn header(line: &[u8], separator: u8) -> std::result::Result<Option<Header>, String> {
    let names: Vec<_> = cells(line, separator)
        .map(String::from_utf8_lossy)
        .collect();
    let has = |wanted: &str| names.iter().any(|name| name.eq_ignore_ascii_case(wanted));
    if has("start_time") || has("Packet ID") {
        return Err("this is an analyzer's table; in Logic 2, use File > Export Raw Data".into());
    }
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
    let power = match unit.as_str() {
        "" => 9,
        unit => {
            time::unit_power(unit).ok_or_else(|| format!("{} is no unit of time", quote(unit)))?
        }
    };
    let channels = names.iter().enumerate();
    let channels = channels.filter(|&(at, name)| at != time_column && !name.is_empty());
    Ok(Some(Header {
        separator,
        columns: names.len(),
        time_column,
        power,
        channels: channels
            .map(|(place, name)| Channel {
                name: name.to_string(),
                place,
            })
            .collect(),
    }))
}

/// The cells of a line, without the spaces and quotes around them.
fn cells(line: &[u8], separator: u8) -> impl Iterator<Item = &[u8]> {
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

struct Rows {
    header: Header,
    /// The columns of the time, SCL and SDA.
    wanted: [usize; 3],
    first_date: Option<i64>,
    latest: i64,
}

impl Rows {
    fn parse(&mut self, line: &[u8]) -> std::result::Result<Option<(i64, Level, Level)>, String> {
        let mut found: [&[u8]; 3] = [b""; 3];
        let (mut count, mut used) = (0, 0);
        for cell in cells(line, self.header.separator) {
            if let Some(slot) = self.wanted.iter().position(|&column| column == count) {
                found[slot] = cell;
            }
            count += 1;
            if !cell.is_empty() {
                used = count;
            }
        }
        if used == 0 {
            return Ok(None);
        }
        // A decimal comma in a file of commas shows here, and would shift every channel by one.
        if used > self.header.columns || self.wanted.iter().any(|&column| column >= count) {
            let columns = self.header.columns;
            return Err(format!(
                "the row has {used} cells, but the header has {columns}"
            ));
        }
        let [time, scl, sda] = found;
        let nanos = time::scaled(time, self.header.power).or_else(|| {
            let date = time::iso8601(time)?;
            date.checked_sub(*self.first_date.get_or_insert(date))
        });
        let nanos = nanos.ok_or_else(|| format!("{} is not a time", quote(time)))?;
        if nanos < self.latest {
            return Err(format!(
                "time {} is earlier than the row above",
                quote(time)
            ));
        }
        self.latest = nanos;
        Ok(Some((nanos, level(scl)?, level(sda)?)))
    }
}

fn level(cell: &[u8]) -> std::result::Result<Level, String> {
    match cell {
        [digit @ (b'0' | b'1')] => Ok(Some(*digit == b'1')),
        b"X" | b"x" => Ok(None),
        _ => match time::scaled(cell, 9) {
            Some(0) => Ok(Some(false)),
            Some(1_000_000_000) => Ok(Some(true)),
            _ => Err(format!(
                "{} is not a digital level (0, 1 or X); analog exports cannot be read",
                quote(cell)
            )),
        },
    }
}
