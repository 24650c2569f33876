//! The tables that Saleae's I2C analyzer exports.

use super::radix::Radix;
use super::saleae_header::{Column, Header, SaleaeLayout};
use super::steps::{self, DecodedStep, LineDecoder};
use crate::assemble::Sink;
use crate::capture::options::CaptureOptions;
use crate::capture::text::TextReader;
use crate::capture::{paste, time};
use crate::error::{CaptureResult, quote};
use crate::transaction::CaptureTotals;

type SaleaeResult<T> = std::result::Result<T, String>;

pub(super) fn recognises(line: &str) -> bool {
    Header::of(line).is_some()
}

pub(super) fn read(
    mut text: TextReader,
    options: &CaptureOptions,
    sink: Sink,
) -> CaptureResult<CaptureTotals> {
    // A first look settles the radix, the I2C analyzers, and whether the packet IDs can be trusted.
    let mut trial = Saleae::default();
    for line in paste::lines(text.peek()?) {
        _ = trial.parse(&line, &mut Vec::new());
    }
    let by_time = trial.shortest_gap.filter(|_| !trial.ids_differ);
    let table = Saleae {
        radix: trial.radix,
        analyzers: trial.analyzers,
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
    /// Its transfer may have begun in rows that are missing.
    lacks_start: bool,
}

#[derive(Clone, Default)]
struct Saleae {
    header: Option<Header>,
    radix: Radix,
    first_date: Option<i64>,
    /// The analyzers that have shown an I2C address or condition.
    analyzers: Vec<String>,
    packet: Option<Packet>,
    /// Rows may be missing since that packet.
    is_interrupted: bool,
    ids_differ: bool,
    shortest_gap: Option<i64>,
    /// Where packet IDs do not tell transfers apart: the longest time between two bytes of one.
    longest_gap: Option<i64>,
}

/// The cells of a line, under their labels.
struct SaleaeRow<'a> {
    header: &'a Header,
    cells: Vec<String>,
    time: i64,
}

impl SaleaeRow<'_> {
    /// A column that the table lacks is empty.
    fn get(&self, column: Column) -> &str {
        let at = self
            .header
            .columns
            .iter()
            .position(|&own| own == Some(column));
        at.and_then(|at| self.cells.get(at)).map_or("", |c| c)
    }

    /// Whether the cell is one of the first words or of the second. Only Logic 2 has `true` and
    /// `false`. Digits are refused: an ACK is a 1 as a truth value, and a 0 on the wire.
    fn either(&self, cell: &str, [yes, no]: [&[&str]; 2]) -> SaleaeResult<Option<bool>> {
        match &*cell.to_lowercase() {
            "" | MISSING_ACK => Ok(None),
            word @ ("true" | "false") if self.header.kind == SaleaeLayout::Frames => {
                Ok(Some(word == "true"))
            }
            word if yes.contains(&word) || no.contains(&word) => Ok(Some(yes.contains(&word))),
            _ => Err(format!(
                "{} is neither `{}` nor `{}`",
                quote(cell),
                yes[0],
                no[0]
            )),
        }
    }
}

const ANSWERS: [&[&str]; 2] = [&["ack", "a"], &["nak", "nack", "n"]];
const DIRECTIONS: [&[&str]; 2] = [&["read", "rd", "r"], &["write", "wr", "w"]];
/// A START or STOP came in place of the answer.
const MISSING_ACK: &str = "missing ack/nak";

impl LineDecoder for Saleae {
    fn may_show_8_bits(&self) -> bool {
        self.header
            .as_ref()
            .is_some_and(|h| h.kind != SaleaeLayout::Frames)
    }

    fn parse(&mut self, line: &str, steps: &mut Vec<DecodedStep>) -> SaleaeResult<()> {
        if let Some(header) = Header::of(line) {
            header.check()?;
            steps.extend(self.header.replace(header).map(|_| DecodedStep::Gap));
            (self.packet, self.is_interrupted) = (None, false);
            return Ok(());
        }
        let Some(header) = self.header.take() else {
            return Ok(());
        };
        let result = self
            .row(&header, line)
            .and_then(|row| match (row, header.kind) {
                (None, _) => {
                    let is_omission = paste::is_omission(line);
                    if is_omission || line.contains(char::is_alphanumeric) {
                        self.is_interrupted |= is_omission || self.packet.is_some();
                        steps.push(if is_omission {
                            DecodedStep::Gap
                        } else {
                            DecodedStep::Interruption
                        });
                    }
                    Ok(())
                }
                (Some(row), SaleaeLayout::Frames) => self.frame(&row, steps),
                (Some(row), SaleaeLayout::Packets) => self.packet(&row, steps),
                (Some(row), SaleaeLayout::Results) => self.result(&row, steps),
            });
        self.header = Some(header);
        result
    }
}

impl Saleae {
    /// `None` for a line that is no row.
    fn row<'a>(&mut self, header: &'a Header, line: &str) -> SaleaeResult<Option<SaleaeRow<'a>>> {
        let cells = header.cells(line);
        let (count, columns) = (cells.len(), header.columns.len());
        let Some(cell) = cells.get(header.time_column).filter(|_| count > 1) else {
            return Ok(None);
        };
        let number = time::scaled(cell.as_bytes(), header.time_power.unwrap_or(0));
        if number.is_some() && header.time_power.is_none() {
            return Err(
                "the unit of the times is unknown; put it in the header, as in `Time [s]`".into(),
            );
        }
        let time = number.or_else(|| {
            let date = time::iso8601(cell.as_bytes())?;
            date.checked_sub(*self.first_date.get_or_insert(date))
        });
        let used = cells.iter().rposition(|cell| !cell.is_empty());
        let used = used.map_or(0, |last| last + 1);
        // Some programs drop the empty cells that end a row, of which only Logic 2 has any.
        let is_short = count < columns && header.kind != SaleaeLayout::Frames;
        match time {
            None if count < columns || !line.contains(|c: char| c.is_ascii_digit()) => Ok(None),
            None => Err(format!("{} is not a time", quote(cell))),
            Some(_) if is_short || used > columns => Err(format!(
                "the row has {used} cells, but the header has {columns}; \
                 if the table is in ASCII, export it in hexadecimal"
            )),
            Some(time) => Ok(Some(SaleaeRow {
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

    fn frame(&mut self, row: &SaleaeRow, steps: &mut Vec<DecodedStep>) -> SaleaeResult<()> {
        let (name, kind) = (
            row.get(Column::Analyzer),
            row.get(Column::Type).to_lowercase(),
        );
        if !self.is_i2c(name, matches!(&*kind, "start" | "address")) {
            return Ok(());
        }
        let step = match &*kind {
            "start" => DecodedStep::Start,
            "stop" => DecodedStep::Stop,
            "address" => DecodedStep::Address {
                shown: self.radix.byte(row.get(Column::Address))?,
                read: row
                    .either(row.get(Column::Direction), DIRECTIONS)?
                    .ok_or("`read` is empty")?,
            },
            "data" => DecodedStep::Data(self.radix.byte(row.get(Column::Data))?, None),
            _ => return Err(format!("{} is no type of I2C frame", quote(kind))),
        };
        let answer = row.either(row.get(Column::Ack), ANSWERS)?;
        let answer = answer.filter(|_| !matches!(step, DecodedStep::Start | DecodedStep::Stop));
        steps.extend([
            DecodedStep::Bus(name.to_owned()),
            DecodedStep::Time(row.time),
            step,
        ]);
        steps.extend(answer.map(DecodedStep::Answer));
        Ok(())
    }

    fn packet(&mut self, row: &SaleaeRow, steps: &mut Vec<DecodedStep>) -> SaleaeResult<()> {
        let answer = row.either(row.get(Column::Ack), ANSWERS)?;
        let data = Some(row.get(Column::Data)).filter(|cell| !cell.is_empty());
        let data = data.map(|cell| self.radix.byte(cell)).transpose()?;
        if data.is_none() && answer == Some(true) {
            return Err("the data is empty; export the table in hexadecimal".into());
        }
        let is_cut = row.get(Column::Ack).eq_ignore_ascii_case(MISSING_ACK);
        let mut packet = Packet {
            id: row.get(Column::PacketId).to_owned(),
            address: self.radix.byte(row.get(Column::Address))?,
            read: row
                .either(row.get(Column::Direction), DIRECTIONS)?
                .ok_or("the direction is empty")?,
            time: row.time,
            goes_on: data.is_some() && answer != Some(false) && !is_cut,
            lacks_start: false,
        };
        let last = self.packet.take();
        let lacked_start = last.as_ref().is_some_and(|last| last.lacks_start);
        let goes_on = last.filter(|_| data.is_some()).is_some_and(|last| {
            let is_alike = (last.address, last.read) == (packet.address, packet.read);
            let gap = packet.time.saturating_sub(last.time);
            self.ids_differ |= last.id != packet.id && !last.id.is_empty();
            if gap > 0 {
                self.shortest_gap = Some(self.shortest_gap.map_or(gap, |least| least.min(gap)));
            }
            let is_same = is_alike && last.goes_on && last.id == packet.id;
            let is_late = is_same && self.longest_gap.is_some_and(|longest| gap > longest);
            steps.extend(is_late.then_some(DecodedStep::Note(
                "its packet IDs are all the same, so transfers are told apart by their times; \
                 Logic 2's data table needs no such guess",
            )));
            is_same && !is_late
        });
        let is_first = std::mem::take(&mut self.is_interrupted);
        packet.lacks_start = is_first && data.is_some() || goes_on && lacked_start;
        self.packet = Some(packet.clone());
        if packet.lacks_start {
            let note = "the first transfer after a gap is left out, since its start may be missing";
            steps.extend([DecodedStep::Gap, DecodedStep::Note(note)]);
            return Ok(());
        }
        steps.push(DecodedStep::Time(row.time));
        if !goes_on {
            let (shown, read) = (packet.address, packet.read);
            steps.push(DecodedStep::Address { shown, read });
            // An address that was not ACKed has a row of its own.
            steps.extend(data.map(|_| DecodedStep::Answer(true)));
        }
        steps.extend(data.map(|byte| DecodedStep::Data(byte, None)));
        steps.extend(answer.map(DecodedStep::Answer));
        Ok(())
    }

    fn result(&mut self, row: &SaleaeRow, steps: &mut Vec<DecodedStep>) -> SaleaeResult<()> {
        let (name, text) = (row.get(Column::Analyzer), row.get(Column::Result));
        if !self.is_i2c(name, text.starts_with("Setup ")) {
            return Ok(());
        }
        let unknown = || format!("{} is no result of the I2C analyzer", quote(text));
        let (what, answer) = text.rsplit_once(" + ").ok_or_else(unknown)?;
        let step = match what.strip_suffix(']').and_then(|w| w.split_once(" to [")) {
            Some((direction @ ("Setup Read" | "Setup Write"), address)) => DecodedStep::Address {
                shown: self.radix.byte(address)?,
                read: direction == "Setup Read",
            },
            Some(_) => return Err(unknown()),
            None => DecodedStep::Data(self.radix.byte(what)?, None),
        };
        let answer = row.either(answer, ANSWERS)?;
        steps.extend([
            DecodedStep::Bus(name.to_owned()),
            DecodedStep::Time(row.time),
            step,
        ]);
        steps.extend(answer.map(DecodedStep::Answer));
        Ok(())
    }
}
