//! Digital CSV from Saleae Logic 2, sigrok or a spreadsheet: a time and each channel's level.
//!
//! The `csv` crate (1.4) splits `"b, c"` if a space comes before the quote, and miscounts lines that
//! end in CR or CRLF, so its errors would name the wrong row.

use super::channels::NamedChannels;
use super::csv_header::{CsvHeader, Times, cells, header};
use super::options::CaptureOptions;
use super::sigrok_csv::Comments;
use super::text::TextReader;
use super::{channels, paste, time};
use crate::assemble::Sink;
use crate::decode::Decoder;
use crate::error::{CaptureError, CaptureResult, quote};
use crate::transaction::{CaptureTotals, CapturedLevel};

/// How many lines, such as a title, may come above the header.
const MAX_PREAMBLE: usize = 20;

const UNKNOWN_FORMAT: &str = "it is not a sigrok session, a VCD, or a CSV with a header such as \
    `Time [s],SCL,SDA`; nor a Saleae I2C table, the text of sigrok's I2C decoder, a Linux trace or \
    the output of i2cdump";

pub(super) fn read(
    mut text: TextReader,
    options: &CaptureOptions,
    sink: Sink,
) -> CaptureResult<CaptureTotals> {
    let mut rows = find_header(&mut text)?;
    let found = channels::find(&rows.header.channels, options)?;
    let mut decoder = Decoder::new(sink, rows.header.tick, options.spike_ns)?;
    let mut unit_check = (rows.header.times == Times::NoUnit).then(UnitCheck::default);
    let mut check_unit = |is_date: bool, time, scl| match &mut unit_check {
        Some(check) if !is_date => (check.allows(time, scl).then_some(())).ok_or(NO_UNIT),
        _ => Ok(()),
    };
    let columns = match found {
        NamedChannels::Named(columns) => columns,
        NamedChannels::Search(mut search) => {
            // A column that holds no levels is not SCL or SDA, and no fault.
            let lenient = |cell: &[u8]| Ok(level(cell).unwrap_or(None));
            while let Some((time, levels)) = rows.next(&mut text, search.places(), lenient)?
                && search.add(time, levels)
            {}
            let chosen = search.choose(rows.header.tick, options)?;
            for (time, [scl, _]) in search.levels(chosen.lines) {
                check_unit(rows.first_date.is_some(), time, scl).map_err(CaptureError::new)?;
            }
            search.decode(chosen.lines, &mut decoder)?;
            decoder.out.note(&chosen.note);
            chosen.places
        }
    };
    while let Some((time, [scl, sda])) = rows.next(&mut text, columns, level)? {
        check_unit(rows.first_date.is_some(), time, scl)
            .map_err(|m| CaptureError::at(rows.line, m))?;
        decoder.levels(time, scl, sda)?;
    }
    decoder.finish()
}

fn find_header(text: &mut TextReader) -> CaptureResult<Rows> {
    let (mut sigrok, mut sigrok_prefix) = (Comments::default(), None);
    for _ in 0..MAX_PREAMBLE {
        let Some(line) = text.line()? else { break };
        let bytes = paste::without_markup(line.bytes);
        sigrok_prefix = sigrok_prefix.or_else(|| Comments::prefix_words(bytes));
        if sigrok.take(paste::without_words(bytes, sigrok_prefix.unwrap_or(0))) {
            continue;
        }
        for prefix_words in sigrok_prefix.map_or(0..=paste::PREFIX_WORDS, |words| words..=words) {
            let bytes = paste::without_words(bytes, prefix_words);
            let mut tries = b",;\t|".iter().map(|&separator| header(bytes, separator));
            let labelled = tries.find_map(|tried| tried.transpose()).transpose();
            let found = match labelled {
                // A unit in the label is the user's own, and wins over sigrok's comments.
                Ok(Some(header)) if header.times != Times::NoUnit => Ok(Some(header)),
                labelled => (sigrok.header(bytes).transpose()).map_or(labelled, |h| h.map(Some)),
            };
            if let Some(header) = found.map_err(|message| CaptureError::at(line.line, message))? {
                return Ok(Rows {
                    header,
                    prefix_words,
                    line: line.line,
                    is_over: false,
                    first_date: None,
                    latest: None,
                });
            }
        }
    }
    Err(CaptureError::new(UNKNOWN_FORMAT))
}

/// Accepts times without a unit only where the rate of SCL proves that they are seconds.
#[derive(Default)]
struct UnitCheck {
    scl: CapturedLevel,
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
    fn allows(&mut self, nanos: i64, scl: CapturedLevel) -> bool {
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

/// A time in ticks, and the levels of some channels.
type SampleRow<const N: usize> = (i64, [CapturedLevel; N]);

struct Rows {
    header: CsvHeader,
    /// How many words of a quotation or a log come before each row.
    prefix_words: usize,
    /// The number of the latest line.
    line: u64,
    /// A code fence has closed the table.
    is_over: bool,
    first_date: Option<i64>,
    latest: Option<i64>,
}

impl Rows {
    /// The next row, with the levels in `columns`.
    fn next<const N: usize>(
        &mut self,
        text: &mut TextReader,
        columns: [usize; N],
        level: impl Fn(&[u8]) -> std::result::Result<CapturedLevel, String>,
    ) -> CaptureResult<Option<SampleRow<N>>> {
        if let Some(row) = self.header.first_row.take() {
            let row = self.parse(&row, columns, &level);
            return row.map_err(|message| CaptureError::at(self.line, message));
        }
        while let Some(line) = text.line()? {
            self.line = line.line;
            let whole = paste::without_words(line.bytes, self.prefix_words);
            let bytes = paste::without_markup(whole);
            let (separator, was_over) = (self.header.separator, self.is_over);
            self.is_over |= bytes.len() < whole.len();
            match self.parse(bytes, columns, &level) {
                Ok(Some(_)) if was_over => {
                    return Err(CaptureError::at(
                        line.line,
                        "rows go on after the code block",
                    ));
                }
                Ok(Some(row)) => return Ok(Some(row)),
                Ok(None) => {}
                Err(_) if self.is_over || paste::is_prompt(bytes) => {}
                // A file that was cut short ends in part of a row.
                Err(_) if line.is_last && cells(bytes, separator).count() < self.header.columns => {
                }
                Err(_) if line.is_last && bytes.last() == Some(&separator) => {}
                Err(message) => return Err(CaptureError::at(line.line, message)),
            }
        }
        Ok(None)
    }

    fn parse<const N: usize>(
        &mut self,
        line: &[u8],
        columns: [usize; N],
        level: impl Fn(&[u8]) -> std::result::Result<CapturedLevel, String>,
    ) -> std::result::Result<Option<SampleRow<N>>, String> {
        let (mut time_cell, mut found): (&[u8], [&[u8]; N]) = (b"", [b""; N]);
        let (mut count, mut used) = (0, 0);
        for cell in cells(line, self.header.separator) {
            if self.header.time_column == Some(count) {
                time_cell = cell;
            } else if let Some(slot) = columns.iter().position(|&column| column == count) {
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
        let mut wanted = columns.into_iter().chain(self.header.time_column);
        if used > self.header.columns || wanted.any(|column| column >= count) {
            let columns = self.header.columns;
            return Err(format!(
                "the row has {used} cells, but the header has {columns}"
            ));
        }
        let time = self.time(time_cell);
        let time = time.ok_or_else(|| format!("{} is not a time", quote(time_cell)))?;
        if Some(time) < self.latest {
            let time = quote(time_cell);
            return Err(format!("time {time} is earlier than the row above"));
        }
        let mut levels = [None; N];
        for (slot, cell) in levels.iter_mut().zip(found) {
            *slot = level(cell)?;
        }
        self.latest = Some(time);
        Ok(Some((time, levels)))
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

fn level(cell: &[u8]) -> std::result::Result<CapturedLevel, String> {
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
