//! Digital CSV from Saleae Logic 2, sigrok or a spreadsheet: a time and each channel's level.
//!
//! docs/replay.md says why this does not use the `csv` crate.

use super::csv_header::{Header, Times, cells, header};
use super::options::Options;
use super::sigrok_csv::Comments;
use super::text::Text;
use super::{channels, time};
use crate::decode::{Decoder, Sink};
use crate::error::{Error, Result, quote};
use crate::transaction::{Level, Totals};

/// How many lines, such as a title, may come above the header.
const MAX_PREAMBLE: usize = 20;

pub(super) fn read(mut text: Text, options: &Options, sink: Sink) -> Result<Totals> {
    let (mut header, header_line) = find_header(&mut text)?;
    let [scl, sda] = channels::find(&header.channels, options)?;
    let mut decoder = Decoder::new(sink, header.tick, options.spike_ns)?;
    let first_row = header.first_row.take();
    let mut rows = Rows {
        wanted: [header.time_column, Some(scl), Some(sda)],
        unit_check: (header.times == Times::NoUnit).then(UnitCheck::default),
        header,
        first_date: None,
        latest: None,
    };
    if let Some(row) = first_row
        && let Some((time, scl, sda)) = rows.parse(&row).map_err(|m| Error::at(header_line, m))?
    {
        decoder.levels(time, scl, sda)?;
    }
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

/// The header, and the number of its line.
fn find_header(text: &mut Text) -> Result<(Header, u64)> {
    let mut sigrok = Comments::default();
    for _ in 0..MAX_PREAMBLE {
        let Some(line) = text.line()? else { break };
        if sigrok.take(line.bytes) {
            continue;
        }
        let mut tries = b",;\t|"
            .iter()
            .map(|&separator| header(line.bytes, separator));
        let labelled = tries.find_map(|tried| tried.transpose()).transpose();
        let found = match labelled {
            // A unit in the label is the user's own, and wins over sigrok's comments.
            Ok(Some(header)) if header.times != Times::NoUnit => Ok(Some(header)),
            labelled => (sigrok.header(line.bytes).transpose()).map_or(labelled, |h| h.map(Some)),
        };
        if let Some(header) = found.map_err(|message| Error::at(line.line, message))? {
            return Ok((header, line.line));
        }
    }
    Err(Error::new(
        "it is not a sigrok session, a VCD, or a CSV with a header such as `Time [s],SCL,SDA`",
    ))
}

/// Accepts times without a unit only where the rate of SCL proves that they are seconds.
#[derive(Default)]
struct UnitCheck {
    scl: Level,
    last_rise: Option<i64>,
    periods: u8,
    short_periods: u8,
}

impl UnitCheck {
    /// The periods in the first byte. Most must be short, so that a spike proves nothing.
    const PERIODS: u8 = 7;
    /// In any smaller unit, a shorter period would be above 5 MHz, the top rate of I2C.
    const SHORT_NS: i64 = 200_000;

    /// Takes a row whose time was read as seconds, and gives whether that may still be right.
    fn allows(&mut self, nanos: i64, scl: Level) -> bool {
        let rose = std::mem::replace(&mut self.scl, scl) == Some(false) && scl == Some(true);
        if rose
            && self.periods < Self::PERIODS
            && let Some(last) = self.last_rise.replace(nanos)
        {
            self.periods += 1;
            self.short_periods +=
                u8::from((1..Self::SHORT_NS).contains(&nanos.saturating_sub(last)));
        }
        self.periods - self.short_periods <= Self::PERIODS / 2
    }
}

const NO_UNIT: &str = "the unit of the time column is unknown; put it in the header, as in \
    `Time [us]`. From sigrok, keep the comments above the header, or save a session (.sr)";

struct Rows {
    header: Header,
    /// The columns of the time, SCL and SDA.
    wanted: [Option<usize>; 3],
    unit_check: Option<UnitCheck>,
    first_date: Option<i64>,
    latest: Option<i64>,
}

impl Rows {
    fn parse(&mut self, line: &[u8]) -> std::result::Result<Option<(i64, Level, Level)>, String> {
        let mut found: [&[u8]; 3] = [b""; 3];
        let (mut count, mut used) = (0, 0);
        for cell in cells(line, self.header.separator) {
            if let Some(slot) = self.wanted.iter().position(|&column| column == Some(count)) {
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
        if used > self.header.columns || self.wanted.iter().any(|&column| column >= Some(count)) {
            let columns = self.header.columns;
            return Err(format!(
                "the row has {used} cells, but the header has {columns}"
            ));
        }
        let [cell, scl, sda] = found;
        let time = self
            .time(cell)
            .ok_or_else(|| format!("{} is not a time", quote(cell)))?;
        if Some(time) < self.latest {
            return Err(format!(
                "time {} is earlier than the row above",
                quote(cell)
            ));
        }
        self.latest = Some(time);
        let (scl, sda) = (level(scl)?, level(sda)?);
        if let Some(check) = &mut self.unit_check
            && self.first_date.is_none()
            && !check.allows(time, scl)
        {
            return Err(NO_UNIT.into());
        }
        Ok(Some((time, scl, sda)))
    }

    /// The time of a row, in ticks.
    fn time(&mut self, cell: &[u8]) -> Option<i64> {
        let power = match self.header.times {
            Times::RowNumber => return Some(self.latest.map_or(0, |row| row + 1)),
            Times::Ticks { first } => return Some(time::whole(cell)? - first),
            Times::Unit { power } => power,
            Times::NoUnit => 9,
        };
        time::scaled(cell, power).or_else(|| {
            let date = time::iso8601(cell)?;
            date.checked_sub(*self.first_date.get_or_insert(date))
        })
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
