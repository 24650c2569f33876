//! Turns Verilator's VCD into the bench's: time in nanoseconds, and the caller's signals added.
//!
//! It works on lines, because the parser of the `vcd` crate (0.7) refuses the scopes that
//! Verilator writes for structs and interfaces.

use std::collections::HashMap;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Write};
use std::path::{Path, PathBuf};

use regtwin_output::{Output, scratch_file};
use tempfile::NamedTempFile;

use crate::Error;

pub(crate) fn nanoseconds(half_clocks: u64, clock_hz: u64) -> u64 {
    let time = u128::from(half_clocks) * 500_000_000 / u128::from(clock_hz);
    time.try_into().unwrap_or(u64::MAX)
}

struct ProbedSignal {
    name: String,
    width: u32,
    value: Option<u64>,
}

struct SignalChange {
    half_clocks: u64,
    probe: usize,
    value: u64,
}

/// A waveform on its way to `path`.
pub(crate) struct Recording {
    path: PathBuf,
    raw: NamedTempFile,
    probes: Vec<ProbedSignal>,
    changes: Vec<SignalChange>,
    pub splits_vectors: bool,
}

impl Recording {
    pub fn new(path: &Path, probes: &[(&str, u32)]) -> Result<Self, Error> {
        let probe = |&(name, width): &(&str, u32)| ProbedSignal {
            name: name.replace(char::is_whitespace, "_"),
            width: width.clamp(1, 64),
            value: None,
        };
        Ok(Self {
            path: path.to_owned(),
            raw: scratch_file(path).map_err(|error| Error::System(error.to_string()))?,
            probes: probes.iter().map(probe).collect(),
            changes: Vec::new(),
            splits_vectors: false,
        })
    }

    /// Where Verilator is to write.
    pub fn raw_path(&self) -> &Path {
        self.raw.path()
    }

    pub fn probe(&mut self, probe: usize, value: u64, half_clocks: u64) {
        let value = value & u64::MAX >> (64 - self.probes[probe].width);
        if self.probes[probe].value.replace(value) != Some(value) {
            self.changes.push(SignalChange {
                half_clocks,
                probe,
                value,
            });
        }
    }

    pub fn finish(self, clock_hz: u64) -> Result<(), Error> {
        self.write(clock_hz)
            .map_err(|error| Error::System(error.to_string()))
    }

    fn write(&self, clock_hz: u64) -> io::Result<()> {
        let mut lines = BufReader::new(File::open(self.raw.path())?).lines();
        let mut out = Output::create(&self.path)?;
        let mut bits = self.splits_vectors.then(SplitVectors::default);
        self.write_header(&mut lines, &mut bits, &mut out)?;
        let mut changes = self.changes.iter().peekable();
        for line in lines {
            let line = line?;
            let Some(now) = line.strip_prefix('#').and_then(|time| time.parse().ok()) else {
                match &mut bits {
                    Some(bits) => bits.change(&line, &mut out)?,
                    None => writeln!(out, "{line}")?,
                }
                continue;
            };
            // The clock moves at every half, so each change finds its own time here.
            writeln!(out, "#{}", nanoseconds(now, clock_hz))?;
            while let Some(SignalChange { probe, value, .. }) =
                changes.next_if(|next| next.half_clocks <= now)
            {
                match self.probes[*probe].width {
                    1 => writeln!(out, "{value}probe{probe}")?,
                    _ => writeln!(out, "b{value:b} probe{probe}")?,
                }
            }
        }
        out.finish()
    }

    /// Copies the declarations, with the three scopes around the RTL made into one, `bench`.
    fn write_header(
        &self,
        lines: &mut impl Iterator<Item = io::Result<String>>,
        bits: &mut Option<SplitVectors>,
        out: &mut impl Write,
    ) -> io::Result<()> {
        writeln!(
            out,
            "$version regtwin $end\n$timescale 1ns $end\n$scope module bench $end"
        )?;
        for (index, ProbedSignal { name, width, .. }) in self.probes.iter().enumerate() {
            writeln!(out, "$var wire {width} probe{index} {name} $end")?;
        }
        let mut depth = 0;
        for line in lines {
            let line = line?;
            let keep = match line.split_whitespace().next() {
                Some("$scope") => {
                    depth += 1;
                    depth > 3
                }
                Some("$upscope") => {
                    depth -= 1;
                    depth >= 3
                }
                Some("$var") => depth >= 2,
                Some("$enddefinitions") => break,
                _ => false,
            };
            match bits {
                _ if !keep => {}
                Some(bits) => bits.declare(line.trim(), out)?,
                None => writeln!(out, "{}", line.trim())?,
            }
        }
        writeln!(out, "$upscope $end\n$enddefinitions $end")
    }
}

/// Rewrites each vector as one signal for each bit, and leaves reals out.
#[derive(Default)]
struct SplitVectors {
    /// By Verilator's code: the number of its highest bit's signal, and its last digits.
    vectors: HashMap<String, (usize, Vec<u8>)>,
    signals: usize,
}

impl SplitVectors {
    /// Takes a line of the header, such as `$var wire 8 % data [7:0] $end`.
    fn declare(&mut self, line: &str, out: &mut impl Write) -> io::Result<()> {
        let words: Vec<_> = line.split_whitespace().collect();
        let (width, code, name, range) = match words[..] {
            ["$var", "real", ..] => return Ok(()),
            ["$var", _, width, code, name, range, "$end"] if width != "1" => {
                (width, code, name, range)
            }
            _ => return writeln!(out, "{line}"),
        };
        let width: usize = width.parse().map_err(io::Error::other)?;
        let ends = range.trim_matches(['[', ']']).split_once(':');
        let ends = ends.and_then(|(left, right)| Some((left.parse().ok()?, right.parse().ok()?)));
        let (left, right): (i64, i64) = ends.unwrap_or((width as i64 - 1, 0));
        let (first, _) = *self.vectors.entry(code.into()).or_insert_with(|| {
            self.signals += width;
            (self.signals - width, vec![0; width])
        });
        for place in 0..width {
            let index = left + place as i64 * (right - left).signum();
            writeln!(
                out,
                "$var wire 1 bit{:02} {name} [{index}] $end",
                first + place
            )?;
        }
        Ok(())
    }

    /// Takes a line of the body, such as `b00000101 %`. Verilator writes every digit.
    fn change(&mut self, line: &str, out: &mut impl Write) -> io::Result<()> {
        let Some((digits, code)) = line.strip_prefix('b').and_then(|rest| rest.split_once(' '))
        else {
            return if line.starts_with('r') {
                Ok(())
            } else {
                writeln!(out, "{line}")
            };
        };
        let Some((first, last)) = self.vectors.get_mut(code) else {
            return writeln!(out, "{digits}{code}");
        };
        for (place, (digit, last)) in digits.bytes().zip(last).enumerate() {
            if std::mem::replace(last, digit) != digit {
                writeln!(out, "{}bit{:02}", char::from(digit), *first + place)?;
            }
        }
        Ok(())
    }
}
