//! The table that i2cdump prints, as the reads that it made.

use super::i2cdump_command::{CommandLine, DumpCommand};
use crate::assemble::{Assembler, Sink};
use crate::capture::options::CaptureOptions;
use crate::capture::paste;
use crate::capture::text::TextReader;
use crate::error::{CaptureError, CaptureResult, quote};
use crate::transaction::{CaptureTotals, CapturedByte, End};

type DumpResult<T> = std::result::Result<T, String>;

const BYTE_HEADER: &str = "0 1 2 3 4 5 6 7 8 9 a b c d e f";
const WORD_HEADER: &str = "0,8 1,9 2,a 3,b 4,c 5,d 6,e 7,f";
/// The most that one I2C block read of SMBus gives.
const BLOCK: usize = 32;
const I2CDETECT: &str = "this is i2cdetect's list of addresses; run i2cdump on one of them";

pub(super) fn recognises(line: &str) -> bool {
    let is_full = |row: DumpRow| row.cells.len() == row.columns();
    is_own_header(line) || DumpRow::of(line).is_some_and(is_full)
}

/// Whether the line is a header that i2cdetect does not print.
fn is_own_header(line: &str) -> bool {
    (line.contains("0123456789") || line.contains("0,8")) && is_header(line)
}

pub(super) fn is_header(line: &str) -> bool {
    let words = line.split_whitespace().collect::<Vec<_>>().join(" ");
    let words = words.to_lowercase();
    words.contains(BYTE_HEADER) || words.contains(WORD_HEADER)
}

pub(super) fn read(
    mut text: TextReader,
    options: &CaptureOptions,
    sink: Sink,
) -> CaptureResult<CaptureTotals> {
    let mut out = Assembler::new(sink);
    out.current.is_dump = true;
    let (mut dump, mut commands) = (DumpReader::default(), CommandLine::default());
    let mut saw_i2cdetect = false;
    while let Some(line) = text.line()? {
        let clean = paste::clean(line.bytes);
        let at = |message| CaptureError::at(line.line, message);
        if let Some(row) = DumpRow::of(&clean) {
            if dump
                .rows
                .last()
                .is_some_and(|last| last.1.first >= row.first)
            {
                dump.finish(&mut commands, &mut out, options)?;
            }
            if row.lists_addresses() && dump.heading == Heading::Shared {
                dump.rows.clear();
                dump.heading = Heading::I2cdetect;
            }
            if dump.heading == Heading::I2cdetect
                || row.lists_addresses() && dump.heading == Heading::None && dump.rows.is_empty()
            {
                saw_i2cdetect = true;
            } else if commands.is_other && dump.heading == Heading::None {
                out.note("rows that another command printed without i2cdump's header are not read");
            } else {
                row.check(line.is_last).map_err(at)?;
                dump.rows.push((line.line, row));
            }
        } else if is_header(&clean) {
            dump.finish(&mut commands, &mut out, options)?;
            dump.keeps_spaces = clean.trim().contains("  ");
            dump.heading = match is_own_header(&clean) {
                true => Heading::Own,
                false if commands.runs_i2cdetect => Heading::I2cdetect,
                false => Heading::Shared,
            };
        } else {
            if CommandLine::ends_table(&clean) {
                dump.finish(&mut commands, &mut out, options)?;
            }
            commands.take(&clean);
        }
    }
    dump.finish(&mut commands, &mut out, options)?;
    match (out.totals.frames, saw_i2cdetect) {
        (0, true) => Err(CaptureError::new(I2CDETECT)),
        (0, false) => Err(CaptureError::new(
            "it has no row under a header of i2cdump's table",
        )),
        _ => out.finish(),
    }
}

/// One line of the table.
struct DumpRow {
    /// The register of its first column.
    first: usize,
    /// The digits of a cell: 2, or 4 for words.
    digits: usize,
    /// `None` for a read that failed.
    cells: Vec<Option<u16>>,
    /// The empty columns before the cells, as the spaces show them.
    skipped: usize,
    keeps_spaces: bool,
    /// What follows the cells.
    rest: String,
}

impl DumpRow {
    fn of(line: &str) -> Option<Self> {
        line.match_indices(':').find_map(|(at, _)| {
            let label = line[..at].rsplit([' ', '\t', '>', '`', '"']).next()?;
            let first = u8::from_str_radix(label, 16)
                .ok()
                .filter(|_| label.len() == 2)?;
            let body = line[at + 1..].strip_prefix([' ', '\t'])?;
            let digits = body.split_whitespace().next()?.len();
            let mut row = Self {
                first: first.into(),
                digits,
                cells: Vec::new(),
                skipped: (body.len() - body.trim_start().len()) / (digits + 1),
                keeps_spaces: body.contains("  "),
                rest: body.trim().to_owned(),
            };
            if !matches!((digits, first % 16), (2 | 4, 0) | (4, 8)) {
                return None;
            }
            row.take_cells();
            (!row.cells.is_empty() || matches!(row.rest.get(..2), Some("--" | "UU"))).then_some(row)
        })
    }

    fn columns(&self) -> usize {
        32 / self.digits
    }

    fn take_cells(&mut self) {
        let mut rest = self.rest.as_str();
        while self.cells.len() < self.columns() {
            let (word, after) = rest.split_once([' ', '\t']).unwrap_or((rest, ""));
            let word = word.trim_end_matches(['`', '"']);
            let is_hex = word.bytes().all(|byte| byte.is_ascii_hexdigit());
            // Without its spaces, the text beside two bytes can look like a third.
            let is_text = after.is_empty() && !self.keeps_spaces && self.digits == 2 && {
                let shown = |cell: &Option<u16>| cell.unwrap_or(b'X'.into());
                self.cells.iter().map(shown).eq(word.bytes().map(u16::from))
            };
            if word.len() != self.digits || is_text {
                break;
            } else if word.bytes().all(|byte| byte.eq_ignore_ascii_case(&b'X')) {
                self.cells.push(None);
            } else if is_hex {
                self.cells.push(u16::from_str_radix(word, 16).ok());
            } else {
                break;
            }
            rest = after;
        }
        self.rest = rest.trim().to_owned();
    }

    /// Whether the row has i2cdetect's `--` or `UU`, other than as the text beside its bytes.
    fn lists_addresses(&self) -> bool {
        let text = self
            .rest
            .trim_end_matches('`')
            .bytes()
            .map(|b| Some(u16::from(b)));
        let mut words = self.rest.split_whitespace().take(2);
        words.any(|word| word == "UU" || word == "--")
            && self.cells.len() < 16
            && !text.eq(self.cells.iter().copied())
    }

    /// After the cells there may only be their text, one character for each.
    fn check(&self, is_last: bool) -> DumpResult<()> {
        let (count, rest) = (self.cells.len(), self.rest.trim_end_matches('`'));
        if self.lists_addresses() {
            return Err(I2CDETECT.into());
        }
        let is_text = rest.chars().count() <= count && self.digits == 2;
        if self.skipped + count > self.columns() {
            Err("the row is wider than the table".into())
        } else if count == self.columns() || rest.is_empty() || is_text || is_last && rest.len() < 4
        {
            Ok(())
        } else {
            Err(format!("{} is no cell of i2cdump's table", quote(rest)))
        }
    }
}

/// Whose table the header begins.
#[derive(Clone, Copy, Default, PartialEq)]
enum Heading {
    #[default]
    None,
    Own,
    /// The digits alone, which both i2cdump and i2cdetect print.
    Shared,
    I2cdetect,
}

#[derive(Default)]
struct DumpReader {
    heading: Heading,
    /// The header shows that runs of spaces have survived.
    keeps_spaces: bool,
    /// Each with the number of its line.
    rows: Vec<(u64, DumpRow)>,
}

impl DumpReader {
    /// The registers, each with what was read.
    fn cells(&self, command: DumpCommand) -> CaptureResult<Vec<(u8, Option<u16>)>> {
        let mut cells = Vec::new();
        for (index, (line, row)) in self.rows.iter().enumerate() {
            let (missing, is_last) = (
                row.columns() - row.cells.len(),
                index + 1 == self.rows.len(),
            );
            let asked = command
                .first
                .map(|first| usize::from(first) % row.columns());
            // Only `-r` makes short rows: the first lacks its start, and the last its end.
            let skipped = match (index, asked) {
                _ if missing == 0 => Some(0),
                (0, _) if !is_last => Some(missing),
                (0, _) if row.keeps_spaces || self.keeps_spaces => Some(row.skipped),
                (0, asked) => asked.filter(|&skipped| skipped <= missing),
                _ => is_last.then_some(0),
            };
            let is_shifted = row.keeps_spaces && missing > 0 && skipped != Some(row.skipped);
            let skipped = skipped.filter(|_| !is_shifted && row.digits == self.rows[0].1.digits);
            let why = "the row lacks cells, and nothing shows which; paste it with all its spaces";
            let first = row.first + skipped.ok_or_else(|| CaptureError::at(*line, why))?;
            cells.extend((first..).map(|at| at as u8).zip(row.cells.iter().copied()));
        }
        Ok(cells)
    }

    /// Hands on the reads of the table, if there is one, and forgets it.
    fn finish(
        &mut self,
        commands: &mut CommandLine,
        out: &mut Assembler,
        options: &CaptureOptions,
    ) -> CaptureResult<()> {
        let Some((line, first_row)) = self.rows.first() else {
            *self = Self::default();
            return Ok(());
        };
        let why = "the command's address is a variable, so this table may be another chip's; \
            put a command with its address above each table";
        let command = commands
            .next_run()
            .ok_or_else(|| CaptureError::at(*line, why))?;
        let address = command.address.or(options.address).ok_or_else(|| {
            CaptureError::new(
                "i2cdump's table does not say which chip it shows; give its map with --map",
            )
        })?;
        let mode = match (first_row.digits, command.mode) {
            (4, _) => 'w',
            (_, Some('s')) => {
                return Err(CaptureError::at(
                    *line,
                    "mode `s` shows no registers; use `b`",
                ));
            }
            (_, Some(mode)) => mode,
            (_, None) => {
                out.note("i2cdump's command is not shown, so its default mode `b` is assumed");
                'b'
            }
        };
        // Nobody knows what happened since the dump before.
        out.gap()?;
        let cells = self.cells(command)?;
        let per_read = match mode {
            'i' => BLOCK,
            'W' => 2,
            _ => 1,
        };
        let mut next = None;
        let runs = cells
            .chunk_by(|a, b| a.0.checked_add(1) == Some(b.0) && a.1.is_some() == b.1.is_some());
        for read in runs.flat_map(|run| run.chunks(per_read)) {
            let (register, first) = read[0];
            let values = read.iter().filter_map(|cell| cell.1);
            let bytes = values.flat_map(|v| v.to_le_bytes().into_iter().take(first_row.digits / 2));
            let byte = |value| CapturedByte {
                value,
                ack: first.map(|_| true),
                time_ns: None,
            };
            out.start(None)?;
            // In mode `c` the pointer is written once, and the chip moves it.
            if mode != 'c' || next != Some(register) {
                out.header(byte(address << 1));
                out.data(byte(register))?;
            }
            next = register.checked_add(1);
            out.header(byte((address << 1) | 1));
            for value in bytes {
                out.data(byte(value))?;
            }
            if first.is_some() {
                out.answer(false);
                out.end(End::Stop, None)?;
            } else {
                out.note("`XX` is taken as a NACK of some byte of that read");
                out.end(End::Nacked, None)?;
            }
        }
        *self = Self::default();
        Ok(())
    }
}
