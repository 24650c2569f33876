//! Which of Saleae's tables a line of labels begins, and what each column holds.

use crate::capture::csv_header::cells;
use crate::capture::{paste, time};
use crate::error::quote;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum SaleaeLayout {
    /// Logic 2's data table: a row for each START, address, data byte and STOP.
    Frames,
    /// Logic 1's export, which Logic 2 also offers: a row for each data byte or NACKed address.
    Packets,
    /// Logic 1's search results: `Setup Write to [0x0E] + ACK`, then `0x02 + ACK`.
    Results,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Column {
    Analyzer,
    Type,
    /// With the power of ten that turns its numbers into nanoseconds, if the label gives a unit.
    Time(Option<i32>),
    Duration,
    PacketId,
    Address,
    Data,
    Direction,
    Ack,
    Result,
}

/// The labels of each column, Saleae's first. Only their letters and digits count.
const LABELS: [(Column, &str); 9] = [
    (Column::Analyzer, "name,analyzer name,analyzer"),
    (Column::Type, "type,frame type"),
    (Column::Duration, "duration,duration [s]"),
    (Column::PacketId, "packet id,packet,packet number"),
    (Column::Address, "address,addr,slave address,device address"),
    (Column::Data, "data,data byte"),
    (Column::Direction, "read/write,read,r/w,rd/wr,direction,dir"),
    (Column::Ack, "ack/nak,ack,ack/nack,acked,acknowledge"),
    (Column::Result, "decoded protocol result"),
];

impl Column {
    fn of(label: &str) -> Option<Self> {
        let label = letters(label);
        let mut times = ["starttime", "timestamp", "time"].into_iter();
        if let Some(unit) = times.find_map(|word| label.strip_prefix(word)) {
            // Logic 2 counts in seconds, and does not say so.
            let power = time::unit_power(if label == "starttime" { "s" } else { unit });
            return (power.is_some() || unit.is_empty()).then_some(Self::Time(power));
        }
        let is_named = |labels: &str| labels.split(',').any(|known| letters(known) == label);
        Some(LABELS.iter().find(|(_, labels)| is_named(labels))?.0)
    }

    fn label(self) -> &'static str {
        let labels = LABELS.iter().find(|(column, _)| *column == self);
        let first = labels.and_then(|(_, labels)| labels.split(',').next());
        first.unwrap_or("time")
    }
}

fn letters(label: &str) -> String {
    // A legacy code page turns the `µ` of `µs` into U+FFFD.
    let counts = |c: &char| c.is_alphanumeric() || *c == '\u{FFFD}';
    label.to_lowercase().chars().filter(counts).collect()
}

#[derive(Clone)]
pub(super) struct Header {
    pub kind: SaleaeLayout,
    separator: u8,
    labels: Vec<String>,
    /// `None` for a label that is not understood.
    pub columns: Vec<Option<Column>>,
    pub time_column: usize,
    /// The power of ten that turns a time into nanoseconds, if the label gives a unit.
    pub time_power: Option<i32>,
    /// Something, such as a quotation mark, came before the first label.
    has_prefix: bool,
}

impl Header {
    pub fn of(line: &str) -> Option<Self> {
        let mut words = line.as_bytes().windows(4);
        words.find(|word| word.eq_ignore_ascii_case(b"time"))?;
        let mut separators = b",;\t|".iter();
        separators.find_map(|&separator| Self::separated_by(line, separator))
    }

    fn separated_by(line: &str, separator: u8) -> Option<Self> {
        use Column::*;
        let labels = split(line, separator);
        let mut columns: Vec<_> = labels.iter().map(|label| Column::of(label)).collect();
        let mut has_prefix = labels[0].starts_with(|c: char| !c.is_alphanumeric());
        if columns[0].is_none() {
            let rest = |words| paste::without_words(labels[0].as_bytes(), words);
            columns[0] = (1..=paste::PREFIX_WORDS)
                .filter_map(|words| Column::of(&String::from_utf8_lossy(rest(words))))
                .find(|column| matches!(column, Time(_) | Analyzer));
            has_prefix = columns[0].is_some();
        }
        let has = |column| columns.contains(&Some(column));
        let has_levels = labels.iter().any(|label| letters(label).contains("scl"));
        let kind = if has(Result) {
            SaleaeLayout::Results
        } else if has(Type) && (has(Duration) || has(Address)) || has(Duration) && has(Analyzer) {
            SaleaeLayout::Frames
        } else if !has_levels && (has(PacketId) || [Address, Data, Direction].map(has) == [true; 3])
        {
            SaleaeLayout::Packets
        } else {
            return None;
        };
        let mut places = columns.iter().enumerate();
        let (time_column, time_power) = places.find_map(|(at, column)| match column {
            Some(Time(power)) => Some((at, *power)),
            _ => None,
        })?;
        Some(Self {
            kind,
            separator,
            labels,
            columns,
            time_column,
            time_power,
            has_prefix,
        })
    }

    /// Refuses columns that would leave the traffic to a guess. A label that is not understood,
    /// such as another analyzer's, is harmless only if it cannot be that of a missing column.
    pub fn check(&self) -> Result<(), String> {
        use Column::*;
        let (needed, optional): (&[Column], &[Column]) = match self.kind {
            SaleaeLayout::Frames => (&[Type, Address, Direction], &[Ack, Analyzer]),
            SaleaeLayout::Packets => (&[Address, Data, Direction, PacketId], &[Ack]),
            SaleaeLayout::Results => (&[], &[Analyzer]),
        };
        let count = |column| self.columns.iter().filter(|&&c| c == Some(column)).count();
        if let Some((column, _)) = LABELS.iter().find(|(column, _)| count(*column) > 1) {
            let label = column.label();
            return Err(format!("several columns could be `{label}`; keep one"));
        }
        let mut labels = self.labels.iter().zip(&self.columns);
        let unknown = labels.find(|(label, column)| column.is_none() && !label.is_empty());
        let mut wanted = needed.iter().chain(unknown.map_or(&[][..], |_| optional));
        let Some(missing) = wanted.find(|&&column| count(column) == 0) else {
            return Ok(());
        };
        let hint = unknown.map_or(String::new(), |(label, _)| {
            format!(", and {} is not understood", quote(label))
        });
        Err(format!(
            "the table has no column `{}`{hint}; correct the labels, export the table of Saleae's \
             I2C analyzer, or use File > Export Raw Data",
            missing.label()
        ))
    }

    /// The cells of a row.
    pub fn cells(&self, line: &str) -> Vec<String> {
        let mut cells = split(line, self.separator);
        if self.has_prefix {
            let last_word = cells[0].rsplit([' ', '\t', '>', '"']).next();
            cells[0] = last_word.unwrap_or_default().to_owned();
        }
        cells
    }
}

fn split(line: &str, separator: u8) -> Vec<String> {
    let cells = cells(line.as_bytes(), separator);
    cells
        .map(|cell| String::from_utf8_lossy(cell).into())
        .collect()
}
