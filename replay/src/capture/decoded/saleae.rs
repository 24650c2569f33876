//! The tables that Saleae's I2C analyzer exports.

use super::radix::Radix;
use super::steps::{self, Step, Table};
use crate::assemble::Sink;
use crate::capture::csv_header::cells;
use crate::capture::options::Options;
use crate::capture::text::Text;
use crate::capture::{paste, time};
use crate::error::{Error, Result, quote};
use crate::transaction::Totals;

type Parsed<T> = std::result::Result<T, String>;

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    /// Logic 2's data table: a row for each START, address, data byte and STOP.
    Frames,
    /// Logic 1's export, which Logic 2 also offers: a row for each data byte or NACKed address.
    Packets,
    /// Logic 1's search results: `Setup Write to [0x0E] + ACK`, then `0x02 + ACK`.
    Results,
}

/// Each kind, with a label that only it has, and that of its times.
const KINDS: [(Kind, &str, &str); 3] = [
    (Kind::Frames, "duration", "start_time"),
    (Kind::Packets, "packet id", "time [s]"),
    (Kind::Results, "decoded protocol result", "time [s]"),
];

#[derive(Clone)]
struct Header {
    kind: Kind,
    separator: u8,
    labels: Vec<String>,
    time_column: usize,
    /// Something, such as a quotation mark, came before the first label.
    has_prefix: bool,
}

impl Header {
    fn of(line: &str) -> Option<Self> {
        let line = line.to_lowercase().replace("time[s]", "time [s]");
        let has = |&(_, own, time): &(Kind, &str, &str)| line.contains(own) && line.contains(time);
        let (kind, _, time) = KINDS.into_iter().find(has)?;
        let (before, after) = line.split_once(time)?;
        let mut around = after.bytes().chain(before.bytes().rev());
        let separator = around.find(|byte| b",;\t|".contains(byte))?;
        let mut labels: Vec<_> = split(&line, separator);
        let bare = [time, "name"]
            .into_iter()
            .find(|bare| labels[0].ends_with(bare) && (*bare == time || kind == Kind::Frames));
        let has_prefix =
            bare.is_some_and(|bare| std::mem::replace(&mut labels[0], bare.into()) != bare);
        Some(Self {
            kind,
            separator,
            time_column: labels.iter().position(|label| label == time)?,
            labels,
            has_prefix,
        })
    }
}

fn split(line: &str, separator: u8) -> Vec<String> {
    let cells = cells(line.as_bytes(), separator);
    cells
        .map(|cell| String::from_utf8_lossy(cell).into())
        .collect()
}

pub(super) fn recognises(line: &str) -> bool {
    Header::of(line).is_some()
}

pub(super) fn read(mut text: Text, options: &Options, sink: Sink) -> Result<Totals> {
    // A first look settles the radix, and whether the packet IDs can be trusted.
    let mut trial = Saleae::default();
    for line in paste::lines(text.peek()?) {
        _ = trial.parse(&line, &mut Vec::new());
    }
    let header = trial.header.as_ref();
    let needed: &[&str] = match header.map(|header| header.kind) {
        Some(Kind::Frames) => &["address", "type", "read"],
        Some(Kind::Packets) => &["address", "data", "read/write"],
        Some(Kind::Results) | None => &[],
    };
    let has = |wanted: &str| header.is_some_and(|h| h.labels.iter().any(|label| label == wanted));
    if let Some(label) = needed.iter().find(|label| !has(label)) {
        return Err(Error::new(format!(
            "this table of Saleae's has no column `{label}`; export that of the I2C analyzer, \
             or use File > Export Raw Data"
        )));
    }
    let by_time = trial.shortest_gap.filter(|_| !trial.ids_differ);
    let table = Saleae {
        radix: trial.radix,
        // Between two transfers there is an address byte, so twice the time of a byte at least.
        longest_gap: by_time.map(|gap| gap.saturating_add(gap / 4 * 3)),
        ..Saleae::default()
    };
    steps::read(text, table, options, sink)
}

/// The row before, in a table of packets.
#[derive(Clone)]
struct Packet {
    id: String,
    address: u8,
    read: bool,
    time: i64,
    goes_on: bool,
}

#[derive(Clone, Default)]
struct Saleae {
    header: Option<Header>,
    radix: Radix,
    first_date: Option<i64>,
    /// The analyzers that have shown an I2C address or condition.
    analyzers: Vec<String>,
    packet: Option<Packet>,
    ids_differ: bool,
    shortest_gap: Option<i64>,
    /// Where packet IDs do not tell transfers apart: the longest time between two bytes of one.
    longest_gap: Option<i64>,
}

/// The cells of a line, under their labels.
struct Row<'a> {
    header: &'a Header,
    cells: Vec<String>,
    time: i64,
}

impl Row<'_> {
    /// A column that the table lacks is empty.
    fn get(&self, label: &str) -> &str {
        let column = self.header.labels.iter().position(|own| own == label);
        column.and_then(|at| self.cells.get(at)).map_or("", |c| c)
    }
}

/// `Some(true)` for the first word, `Some(false)` for the second, and `None` for no answer.
fn either(cell: &str, yes: &str, no: &str) -> Parsed<Option<bool>> {
    match &*cell.to_lowercase() {
        "" | "missing ack/nak" => Ok(None),
        "nack" if no == "nak" => Ok(Some(false)),
        word if word == yes || word == no => Ok(Some(word == yes)),
        _ => Err(format!("{} is neither `{yes}` nor `{no}`", quote(cell))),
    }
}

impl Table for Saleae {
    fn may_show_8_bits(&self) -> bool {
        self.header.as_ref().is_some_and(|h| h.kind != Kind::Frames)
    }

    fn parse(&mut self, line: &str, steps: &mut Vec<Step>) -> Parsed<()> {
        if let Some(header) = Header::of(line) {
            steps.extend(self.header.replace(header).map(|_| Step::Gap));
            self.packet = None;
            return Ok(());
        }
        let Some(header) = self.header.take() else {
            return Ok(());
        };
        let result = self
            .row(&header, line)
            .and_then(|row| match (row, header.kind) {
                (None, _) => Ok(()),
                (Some(row), Kind::Frames) => self.frame(&row, steps),
                (Some(row), Kind::Packets) => self.packet(&row, steps),
                (Some(row), Kind::Results) => self.result(&row, steps),
            });
        self.header = Some(header);
        if paste::is_omission(line) {
            self.packet = None;
        }
        result
    }
}

impl Saleae {
    /// `None` for a line that is no row.
    fn row<'a>(&mut self, header: &'a Header, line: &str) -> Parsed<Option<Row<'a>>> {
        let mut cells = split(line, header.separator);
        if header.has_prefix {
            let last_word = cells[0].rsplit([' ', '\t', '>', '"']).next();
            cells[0] = last_word.unwrap_or_default().to_owned();
        }
        let (count, columns) = (cells.len(), header.labels.len());
        let Some(cell) = cells.get(header.time_column).filter(|_| count > 1) else {
            return Ok(None);
        };
        let time = time::scaled(cell.as_bytes(), 9).or_else(|| {
            let date = time::iso8601(cell.as_bytes())?;
            date.checked_sub(*self.first_date.get_or_insert(date))
        });
        let used = cells.iter().rposition(|cell| !cell.is_empty());
        let used = used.map_or(0, |last| last + 1);
        // Some programs drop the empty cells that end a row, of which only Logic 2 has any.
        let is_short = count < columns && header.kind != Kind::Frames;
        match time {
            None if count < columns || !line.contains(|c: char| c.is_ascii_digit()) => Ok(None),
            None => Err(format!("{} is not a time", quote(cell))),
            Some(_) if is_short || used > columns => Err(format!(
                "the row has {used} cells, but the header has {columns}; \
                 if the table is in ASCII, export it in hexadecimal"
            )),
            Some(time) => Ok(Some(Row {
                header,
                cells,
                time,
            })),
        }
    }

    /// Whether an analyzer decodes I2C, which a row that no other kind has shows.
    fn is_i2c(&mut self, name: &str, shows_it: bool) -> bool {
        const MOST: usize = 64;
        let is_known = self.analyzers.iter().any(|known| known == name);
        if shows_it && !is_known && self.analyzers.len() < MOST {
            self.analyzers.push(name.to_owned());
        }
        is_known || shows_it
    }

    fn frame(&mut self, row: &Row, steps: &mut Vec<Step>) -> Parsed<()> {
        let (name, kind) = (row.get("name"), row.get("type").to_lowercase());
        if !self.is_i2c(name, matches!(&*kind, "start" | "address")) {
            return Ok(());
        }
        let step = match &*kind {
            "start" => Step::Start,
            "stop" => Step::Stop,
            "address" => Step::Address {
                shown: self.radix.byte(row.get("address"))?,
                read: either(row.get("read"), "true", "false")?.ok_or("`read` is empty")?,
            },
            "data" => Step::Data(self.radix.byte(row.get("data"))?, None),
            _ => return Err(format!("{} is no type of I2C frame", quote(kind))),
        };
        let answer = either(row.get("ack"), "true", "false")?;
        let answer = answer.filter(|_| !matches!(step, Step::Start | Step::Stop));
        steps.extend([Step::Bus(name.to_owned()), Step::Time(row.time), step]);
        steps.extend(answer.map(Step::Answer));
        Ok(())
    }

    fn packet(&mut self, row: &Row, steps: &mut Vec<Step>) -> Parsed<()> {
        let answer = either(row.get("ack/nak"), "ack", "nak")?;
        let data = Some(row.get("data")).filter(|cell| !cell.is_empty());
        let data = data.map(|cell| self.radix.byte(cell)).transpose()?;
        if data.is_none() && answer == Some(true) {
            return Err("the data is empty; export the table in hexadecimal".into());
        }
        let packet = Packet {
            id: row.get("packet id").to_owned(),
            address: self.radix.byte(row.get("address"))?,
            read: either(row.get("read/write"), "read", "write")?
                .ok_or("the direction is empty")?,
            time: row.time,
            goes_on: data.is_some() && answer == Some(true),
        };
        let last = self.packet.replace(packet.clone());
        let goes_on = last.filter(|_| data.is_some()).is_some_and(|last| {
            let is_alike = (last.address, last.read) == (packet.address, packet.read);
            let gap = packet.time.saturating_sub(last.time);
            self.ids_differ |= last.id != packet.id && !last.id.is_empty();
            if gap > 0 {
                self.shortest_gap = Some(self.shortest_gap.map_or(gap, |least| least.min(gap)));
            }
            let is_same = is_alike && last.goes_on && last.id == packet.id;
            let is_late = is_same && self.longest_gap.is_some_and(|longest| gap > longest);
            steps.extend(is_late.then_some(Step::Note(
                "its packet IDs are all the same, so transfers are told apart by their times; \
                 Logic 2's data table needs no such guess",
            )));
            is_same && !is_late
        });
        steps.push(Step::Time(row.time));
        if !goes_on {
            let (shown, read) = (packet.address, packet.read);
            steps.push(Step::Address { shown, read });
            // An address that was not ACKed has a row of its own.
            steps.extend(data.map(|_| Step::Answer(true)));
        }
        steps.extend(data.map(|byte| Step::Data(byte, None)));
        steps.extend(answer.map(Step::Answer));
        Ok(())
    }

    fn result(&mut self, row: &Row, steps: &mut Vec<Step>) -> Parsed<()> {
        let (name, text) = (row.get("analyzer name"), row.get("decoded protocol result"));
        if !self.is_i2c(name, text.starts_with("Setup ")) {
            return Ok(());
        }
        let unknown = || format!("{} is no result of the I2C analyzer", quote(text));
        let (what, answer) = text.rsplit_once(" + ").ok_or_else(unknown)?;
        let step = match what.strip_suffix(']').and_then(|w| w.split_once(" to [")) {
            Some((direction, address)) => Step::Address {
                shown: self.radix.byte(address)?,
                read: direction == "Setup Read",
            },
            None => Step::Data(self.radix.byte(what)?, None),
        };
        let answer = either(answer, "ack", "nak")?;
        steps.extend([Step::Bus(name.to_owned()), Step::Time(row.time), step]);
        steps.extend(answer.map(Step::Answer));
        Ok(())
    }
}
