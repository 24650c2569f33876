//! The table that i2cdump prints, as the reads that it made.

use crate::assemble::{Assembler, Sink};
use crate::capture::options::Options;
use crate::capture::paste;
use crate::capture::text::Text;
use crate::error::{Error, Result, quote};
use crate::transaction::{Byte, End, Totals};

type Parsed<T> = std::result::Result<T, String>;

const BYTE_HEADER: &str = "0 1 2 3 4 5 6 7 8 9 a b c d e f";
const WORD_HEADER: &str = "0,8 1,9 2,a 3,b 4,c 5,d 6,e 7,f";
/// The most that one I2C block read of SMBus gives.
const BLOCK: usize = 32;

pub(super) fn recognises(line: &str) -> bool {
    is_header(line) || Row::of(line).is_some_and(|row| row.cells.len() == row.columns())
}

fn is_header(line: &str) -> bool {
    let words = line.split_whitespace().collect::<Vec<_>>().join(" ");
    let words = words.to_lowercase();
    words.contains(BYTE_HEADER) || words.contains(WORD_HEADER)
}

pub(super) fn read(mut text: Text, options: &Options, sink: Sink) -> Result<Totals> {
    let mut out = Assembler::new(sink);
    out.current.is_dump = true;
    let mut dump = Dump::default();
    while let Some(line) = text.line()? {
        let clean = paste::clean(line.bytes);
        let at = |message| Error::at(line.line, message);
        if let Some(row) = Row::of(&clean) {
            if dump
                .rows
                .last()
                .is_some_and(|last| last.1.first >= row.first)
            {
                dump.finish(&mut out, options)?;
            }
            row.check(line.is_last).map_err(at)?;
            dump.rows.push((line.line, row));
        } else if is_header(&clean) {
            dump.finish(&mut out, options)?;
            dump.keeps_spaces = clean.trim().contains("  ");
        } else if let Some(command) = Command::of(&clean) {
            dump.finish(&mut out, options)?;
            dump.command = command;
        }
    }
    dump.finish(&mut out, options)?;
    if out.totals.frames == 0 {
        return Err(Error::new(
            "it has the header of i2cdump's table, but no row",
        ));
    }
    out.finish()
}

/// What the lines above the table say.
#[derive(Clone, Copy, Default)]
struct Command {
    address: Option<u8>,
    /// i2cdump's letter for it.
    mode: Option<char>,
    /// The first register of `-r`.
    first: Option<u8>,
}

impl Command {
    /// From a command line, or from the warning that i2cdump prints.
    fn of(line: &str) -> Option<Self> {
        let number = |text: &str| match text.strip_prefix("0x").or(text.strip_prefix("0X")) {
            Some(digits) => u8::from_str_radix(digits, 16).ok(),
            None => text.parse().ok(),
        };
        if let Some((_, rest)) = line.split_once("I will probe file ") {
            let (address, mode) = rest.split_once(", address ")?.1.split_once(", mode ")?;
            let mode = match mode.trim() {
                "byte consecutive read" => 'c',
                "i2c block" => 'i',
                "smbus block" => 's',
                _ => 'b',
            };
            return Some(Self {
                address: number(address).filter(|&address| address < 0x80),
                mode: Some(mode),
                first: None,
            });
        }
        let words = line
            .split_whitespace()
            .map(|w| w.trim_matches(['`', '"', '\'']));
        let mut words = words.skip_while(|word| !word.ends_with("i2cdump")).skip(1);
        let (mut first, mut operands) = (None, Vec::new());
        while let Some(word) = words.next() {
            match word.strip_prefix('-').map(|flags| flags.split_once('r')) {
                Some(Some((_, ""))) => first = number(words.next()?.split('-').next()?),
                Some(Some((_, range))) => first = number(range.split('-').next()?),
                Some(None) => {}
                None => operands.push(word),
            }
        }
        let mode = operands
            .get(2)
            .map(|mode| mode.trim_end_matches('p').parse());
        Some(Self {
            address: Some(number(operands.get(1)?).filter(|&address| address < 0x80)?),
            mode: Some(mode.and_then(|mode| mode.ok()).unwrap_or('b')),
            first,
        })
    }
}

/// One line of the table.
struct Row {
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

impl Row {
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

    /// After the cells there may only be their text, one character for each.
    fn check(&self, is_last: bool) -> Parsed<()> {
        let (count, rest) = (self.cells.len(), self.rest.trim_end_matches('`'));
        if rest
            .split_whitespace()
            .take(2)
            .any(|word| word == "UU" || word == "--")
            && count < 16
        {
            return Err("this is i2cdetect's list of addresses; run i2cdump on one of them".into());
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

#[derive(Default)]
struct Dump {
    command: Command,
    /// The header shows that runs of spaces have survived.
    keeps_spaces: bool,
    /// Each with the number of its line.
    rows: Vec<(u64, Row)>,
}

impl Dump {
    /// The registers, each with what was read.
    fn cells(&self) -> Result<Vec<(u8, Option<u16>)>> {
        let mut cells = Vec::new();
        for (index, (line, row)) in self.rows.iter().enumerate() {
            let (missing, is_last) = (
                row.columns() - row.cells.len(),
                index + 1 == self.rows.len(),
            );
            let asked = self
                .command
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
            let first = row.first + skipped.ok_or_else(|| Error::at(*line, why))?;
            cells.extend((first..).map(|at| at as u8).zip(row.cells.iter().copied()));
        }
        Ok(cells)
    }

    /// Hands on the reads of the table, if there is one, and forgets it.
    fn finish(&mut self, out: &mut Assembler, options: &Options) -> Result<()> {
        let Some((line, first_row)) = self.rows.first() else {
            return Ok(());
        };
        let address = self.command.address.or(options.address).ok_or_else(|| {
            Error::new("i2cdump's table does not say which chip it shows; give its map with --map")
        })?;
        let mode = match (first_row.digits, self.command.mode) {
            (4, _) => 'w',
            (_, Some('s')) => return Err(Error::at(*line, "mode `s` shows no registers; use `b`")),
            (_, Some(mode)) => mode,
            (_, None) => {
                out.note("i2cdump's command is not shown, so its default mode `b` is assumed");
                'b'
            }
        };
        // Nobody knows what happened since the dump before.
        out.gap()?;
        let cells = self.cells()?;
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
            let byte = |value| Byte {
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
