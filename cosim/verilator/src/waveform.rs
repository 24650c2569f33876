//! Turns Verilator's VCD into the bench's: time in nanoseconds, and the caller's signals added.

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

struct Probe {
    name: String,
    width: u32,
    value: Option<u64>,
}

struct Change {
    half_clocks: u64,
    probe: usize,
    value: u64,
}

/// A waveform on its way to `path`.
pub(crate) struct Recording {
    path: PathBuf,
    raw: NamedTempFile,
    probes: Vec<Probe>,
    changes: Vec<Change>,
}

impl Recording {
    pub fn new(path: &Path, probes: &[(&str, u32)]) -> Result<Self, Error> {
        let probe = |&(name, width): &(&str, u32)| Probe {
            name: name.replace(char::is_whitespace, "_"),
            width: width.clamp(1, 64),
            value: None,
        };
        Ok(Self {
            path: path.to_owned(),
            raw: scratch_file(path).map_err(|error| Error::System(error.to_string()))?,
            probes: probes.iter().map(probe).collect(),
            changes: Vec::new(),
        })
    }

    /// Where Verilator is to write.
    pub fn raw_path(&self) -> &Path {
        self.raw.path()
    }

    pub fn probe(&mut self, probe: usize, value: u64, half_clocks: u64) {
        let value = value & u64::MAX >> (64 - self.probes[probe].width);
        if self.probes[probe].value.replace(value) != Some(value) {
            self.changes.push(Change {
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
        self.write_header(&mut lines, &mut out)?;
        let mut changes = self.changes.iter().peekable();
        for line in lines {
            let line = line?;
            let Some(now) = line.strip_prefix('#').and_then(|time| time.parse().ok()) else {
                writeln!(out, "{line}")?;
                continue;
            };
            // The clock moves at every half, so each change finds its own time here.
            writeln!(out, "#{}", nanoseconds(now, clock_hz))?;
            while let Some(Change { probe, value, .. }) =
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

    /// Copies the declarations, with Verilator's two outer scopes made into one, `bench`.
    fn write_header(
        &self,
        lines: &mut impl Iterator<Item = io::Result<String>>,
        out: &mut impl Write,
    ) -> io::Result<()> {
        writeln!(
            out,
            "$version regtwin $end\n$timescale 1ns $end\n$scope module bench $end"
        )?;
        for (index, Probe { name, width, .. }) in self.probes.iter().enumerate() {
            writeln!(out, "$var wire {width} probe{index} {name} $end")?;
        }
        let mut depth = 0;
        for line in lines {
            let line = line?;
            let keep = match line.split_whitespace().next() {
                Some("$scope") => {
                    depth += 1;
                    depth > 2
                }
                Some("$upscope") => {
                    depth -= 1;
                    depth >= 2
                }
                Some("$var") => depth >= 2,
                Some("$enddefinitions") => break,
                _ => false,
            };
            if keep {
                writeln!(out, "{}", line.trim())?;
            }
        }
        writeln!(out, "$upscope $end\n$enddefinitions $end")
    }
}
