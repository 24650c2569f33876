//! A cell's curve from a CSV file.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use super::curve::Curve;
use crate::error::{Error, Result};
use crate::units::Unit;

const MAX_BYTES: usize = 1 << 20;
const MAX_POINTS: usize = 10_000;

impl Curve {
    /// Reads a file as [`Curve::from_csv`] does.
    pub fn from_csv_file(path: impl AsRef<Path>) -> Result<Self> {
        let (path, mut bytes) = (path.as_ref(), Vec::new());
        File::open(path)
            .and_then(|file| file.take(MAX_BYTES as u64 + 1).read_to_end(&mut bytes))
            .map_err(|error| Error::new(error.to_string()))
            .and_then(|_| Self::from_csv(&bytes))
            .map_err(|error| error.about(&path.display().to_string()))
    }

    /// Reads a table of the state of charge (0 to 100, or 0 to 1) and the voltage (in V or mV), of
    /// at most 1 MiB and 10,000 rows. The rows and the columns may be in either order. A table with
    /// more columns needs a header that names these two.
    pub fn from_csv(bytes: impl AsRef<[u8]>) -> Result<Self> {
        let bytes = bytes.as_ref();
        if bytes.len() > MAX_BYTES {
            return Err(Error::new("a curve file may have at most 1 MiB"));
        }
        let table = CurveTable::read(&decode(bytes))?;
        let (share, volts) = table.columns()?;
        let mut shares = table.numbers(share, Unit::Percent)?;
        if table.is_named(share, DEPTH) {
            for share in &mut shares {
                *share = 100.0 - *share;
            }
        }
        let volts = table.numbers(volts, Unit::Volts)?;
        let lines = table.rows.iter().map(|row| row.line);
        let mut points: Vec<_> = lines.zip(shares.into_iter().zip(volts)).collect();
        if points[0].1.0 > points[points.len() - 1].1.0 {
            points.reverse();
        }
        points.dedup_by_key(|point| point.1);
        let points = points.iter().map(|&(line, point)| (Some(line), point));
        Self::checked(points.collect())
    }
}

/// UTF-16 if the bytes start with its mark. Other encodings differ only in words that are not used.
fn decode(bytes: &[u8]) -> String {
    let utf16 = |rest: &[u8], unit: fn([u8; 2]) -> u16| {
        let units: Vec<_> = rest.as_chunks().0.iter().copied().map(unit).collect();
        String::from_utf16_lossy(&units)
    };
    match bytes {
        [0xFF, 0xFE, rest @ ..] => utf16(rest, u16::from_le_bytes),
        [0xFE, 0xFF, rest @ ..] => utf16(rest, u16::from_be_bytes),
        [0xEF, 0xBB, 0xBF, rest @ ..] | rest => String::from_utf8_lossy(rest).into_owned(),
    }
}

/// Words of a header.
const SHARE: &[&str] = &["soc", "state", "percent", "percentage", "%", "dod", "depth"];
const DEPTH: &[&str] = &["dod", "depth", "discharged"];
const VOLTAGE: &[&str] = &[
    "ocv", "voltage", "volt", "volts", "v", "mv", "vbat", "vcell",
];

struct CurveRow {
    line: u64,
    cells: Vec<String>,
}

impl CurveRow {
    fn filled(&self) -> impl Iterator<Item = (usize, &String)> {
        let cells = self.cells.iter().enumerate();
        cells.filter(|(_, cell)| !cell.is_empty())
    }

    fn holds_numbers(&self) -> bool {
        let is_number = |cell: &str| {
            let digits = cell.trim_start_matches(['+', '-', '.', ',']);
            digits.starts_with(|c: char| c.is_ascii_digit())
        };
        let numbers = self.filled().filter(|(_, cell)| is_number(cell));
        numbers.count() >= 2
    }
}

struct CurveTable {
    /// The last row above the numbers.
    header: Option<CurveRow>,
    /// At least two.
    rows: Vec<CurveRow>,
}

impl CurveTable {
    fn read(text: &str) -> Result<Self> {
        let text = text.replace("\r\n", "\n").replace('\r', "\n");
        // The comma is last, because the others come with decimal commas.
        for separator in *b"\t;|," {
            let mut rows = Self::split(&text, separator)?;
            let first = rows.iter().position(CurveRow::holds_numbers);
            let numbers = rows.split_off(first.unwrap_or(rows.len()));
            if numbers.len() > MAX_POINTS {
                return Err(Error::new("a curve file may have at most 10,000 rows"));
            }
            if numbers.iter().filter(|row| row.holds_numbers()).count() >= 2 {
                let (header, rows) = (rows.pop(), numbers);
                return Ok(Self { header, rows });
            }
        }
        Err(Error::new(
            "expected two or more rows with a state of charge and a voltage, such as `50,3.82`",
        ))
    }

    /// The rows that are not empty or comments.
    fn split(text: &str, separator: u8) -> Result<Vec<CurveRow>> {
        let mut reader = csv::ReaderBuilder::new()
            .delimiter(separator)
            .has_headers(false)
            .flexible(true)
            .from_reader(text.as_bytes());
        let mut rows = Vec::new();
        for record in reader.records() {
            let record = record.map_err(|error| Error::new(error.to_string()))?;
            // A record's position is before the empty lines that precede it.
            let (line, byte) = record
                .position()
                .map_or((0, 0), |at| (at.line(), at.byte()));
            let rest = text.as_bytes().iter().skip(byte as usize);
            let row = CurveRow {
                line: line + rest.take_while(|&&byte| byte == b'\n').count() as u64,
                cells: record.iter().map(|cell| cell.trim().to_owned()).collect(),
            };
            if (row.filled().next()).is_some_and(|(_, cell)| !cell.starts_with('#')) {
                rows.push(row);
            }
        }
        Ok(rows)
    }

    fn is_named(&self, column: usize, names: &[&str]) -> bool {
        let title = self.header.as_ref().and_then(|row| row.cells.get(column));
        let title = title.map_or(String::new(), |title| title.to_lowercase());
        let mut words = title.split(|c: char| !c.is_alphabetic() && c != '%');
        words.any(|word| names.contains(&word))
    }

    /// The columns of the state of charge and of the voltage.
    fn columns(&self) -> Result<(usize, usize)> {
        let filled: Vec<_> = self.rows[0].filled().map(|cell| cell.0).collect();
        let only = |names| {
            let mut named = filled
                .iter()
                .filter(|&&column| self.is_named(column, names));
            named.next().filter(|_| named.next().is_none()).copied()
        };
        let is_share = |column| {
            let shares = self.numbers(column, Unit::Percent);
            shares.is_ok_and(|shares| shares.contains(&100.0))
        };
        let two_wide = self.rows.iter().all(|row| row.filled().count() <= 2);
        match (only(SHARE), only(VOLTAGE), &filled[..]) {
            (Some(share), Some(volts), _) if share != volts => Ok((share, volts)),
            (.., &[first, second]) if two_wide && is_share(second) && !is_share(first) => {
                Ok((second, first))
            }
            (.., &[first, second]) if two_wide => Ok((first, second)),
            _ => Err(Error::new(
                "a table with more than two columns needs a header with one `soc` and one `voltage`",
            )),
        }
    }

    /// A column in percent or volts. Bare shares are fractions if none is above 1, and a bare
    /// voltage above 100 is in millivolts.
    fn numbers(&self, column: usize, unit: Unit) -> Result<Vec<f64>> {
        let width = self.rows[0]
            .cells
            .len()
            .max(self.header.as_ref().map_or(0, |row| row.cells.len()));
        let read = |row: &CurveRow| {
            let place = format!("line {}", row.line);
            if row.filled().any(|(column, _)| column >= width) {
                return Err(Error::new("the row has more columns than the first").about(&place));
            }
            let cell = row.cells.get(column).map_or("", String::as_str);
            let cell = cell.replace(',', ".");
            match cell.parse::<f64>().ok().filter(|number| number.is_finite()) {
                Some(number) => Ok((number, true)),
                None => match unit.parse(&cell) {
                    Ok(value) => Ok((value, false)),
                    Err(error) => Err(error.about(&place)),
                },
            }
        };
        let cells = self.rows.iter().map(read).collect::<Result<Vec<_>>>()?;
        let largest = cells.iter().map(|cell| cell.0).fold(0.0, f64::max);
        let scaled = |(number, bare): (f64, bool)| match unit {
            Unit::Percent if bare && largest <= 1.0 => number * 100.0,
            Unit::Volts if bare && number > 100.0 => number / 1e3,
            _ => number,
        };
        Ok(cells.into_iter().map(scaled).collect())
    }
}
