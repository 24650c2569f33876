//! What the lines above a table say about it: commands, and the warning that i2cdump prints.

use std::collections::VecDeque;

use crate::capture::paste;

/// One run of i2cdump.
#[derive(Clone, Copy, Default)]
pub(super) struct DumpCommand {
    pub address: Option<u8>,
    /// i2cdump's letter for it.
    pub mode: Option<char>,
    /// The first register of `-r`.
    pub first: Option<u8>,
}

/// The latest command line, whose tables are still to come.
#[derive(Default)]
pub(super) struct CommandLine {
    /// Its runs of i2cdump, in order.
    runs: VecDeque<DumpCommand>,
    /// Its address is a variable of the shell, and it has printed a table already.
    may_loop: bool,
    /// It runs something else, whose output may look like a dump.
    pub is_other: bool,
    pub runs_i2cdetect: bool,
}

impl CommandLine {
    /// Whether a line ends the table above it.
    pub fn ends_table(line: &str) -> bool {
        paste::is_command(line) || line.contains("I will probe ") || runs(line).next().is_some()
    }

    /// Takes a line that is no part of a table.
    pub fn take(&mut self, line: &str) {
        let runs: VecDeque<_> = runs(line).collect();
        let runs_i2cdetect = words(line).any(|word| word.ends_with("i2cdetect"));
        let shows_file =
            words(line).any(|word| ["cat", "less", "more", "head", "tail"].contains(&word));
        if let Some((_, rest)) = line.split_once("I will probe file ") {
            self.take_warning(rest);
        } else if let Some((_, range)) = line.split_once("Probe range limited to ") {
            if let Some(run) = self.runs.front_mut() {
                run.first = range.split('-').next().and_then(number);
            }
        } else if line.contains("Error: ") && self.runs.len() > 1 {
            self.runs.pop_front();
        } else if !runs.is_empty() || paste::is_command(line) && (runs_i2cdetect || !shows_file) {
            let is_other = runs.is_empty();
            *self = Self {
                runs,
                may_loop: false,
                is_other,
                runs_i2cdetect,
            };
        } else if paste::is_command(line) {
            // The file may hold what the command before wrote.
            (self.may_loop, self.is_other, self.runs_i2cdetect) = (false, false, false);
        }
    }

    /// `rest` is like `/dev/i2c-1, address 0x20, mode word`.
    fn take_warning(&mut self, rest: &str) {
        let rest = rest.split_once(", address ").map(|(_, rest)| rest);
        let Some((address, mode)) = rest.and_then(|rest| rest.split_once(", mode ")) else {
            return;
        };
        let mode = match mode.trim() {
            "byte consecutive read" => 'c',
            "i2c block" => 'i',
            "smbus block" => 's',
            // Mode `w` has the same warning, but its table shows it.
            "word" => 'W',
            _ => 'b',
        };
        let first = self.runs.pop_front().and_then(|run| run.first);
        let address = number(address).filter(|&address| address < 0x80);
        self.runs.push_front(DumpCommand {
            address,
            mode: Some(mode),
            first,
        });
        (self.may_loop, self.is_other) = (false, false);
    }

    /// The run that printed the next table, or `None` if that may be of any chip.
    pub fn next_run(&mut self) -> Option<DumpCommand> {
        let run = self.runs.pop_front();
        let run = run.or((!self.may_loop).then(DumpCommand::default))?;
        self.may_loop = run.mode.is_some() && run.address.is_none();
        Some(run)
    }
}

fn words(line: &str) -> impl Iterator<Item = &str> {
    line.split_whitespace()
        .map(|word| word.trim_matches(['`', '"', '\'']))
}

/// A number as C's `strtol` reads it.
fn number(text: &str) -> Option<u8> {
    match text.strip_prefix("0x").or(text.strip_prefix("0X")) {
        Some(digits) => u8::from_str_radix(digits, 16).ok(),
        None => u8::from_str_radix(text, if text.starts_with('0') { 8 } else { 10 }).ok(),
    }
}

fn runs(line: &str) -> impl Iterator<Item = DumpCommand> {
    line.split([';', '&', '|', '>']).filter_map(run)
}

fn run(text: &str) -> Option<DumpCommand> {
    let mut words = words(text)
        .skip_while(|word| !word.ends_with("i2cdump"))
        .skip(1);
    let (mut first, mut operands) = (None, Vec::new());
    while let Some(word) = words.next() {
        match word.strip_prefix('-').map(|flags| flags.split_once('r')) {
            Some(Some((_, ""))) => first = number(words.next()?.split('-').next()?),
            Some(Some((_, range))) => first = number(range.split('-').next()?),
            Some(None) => {}
            None => operands.push(word),
        }
    }
    let address = match *operands.get(1)? {
        variable if variable.contains('$') => None,
        address => Some(number(address).filter(|&address| address < 0x80)?),
    };
    let mode = operands
        .get(2)
        .and_then(|mode| mode.trim_end_matches('p').parse().ok());
    Some(DumpCommand {
        address,
        mode: mode.or(Some('b')),
        first,
    })
}
