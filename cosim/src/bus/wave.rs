//! A trace of the bus alone, as a VCD that logic analyser software can decode.

use std::io::{self, Write};

use vcd::{IdCode, TimescaleUnit, Writer};

/// The signals are one bit wide, or sigrok decodes nothing. Each one's VCD code is its index.
const SIGNALS: [&str; 3] = ["scl", "sda", "slave_pulls"];

pub struct Wave<'a> {
    out: Writer<&'a mut dyn Write>,
    /// The first error ends the trace.
    result: io::Result<()>,
    clock_hz: u64,
    /// Nanoseconds in a unit of the file's time.
    unit: u32,
    clocks: u64,
    written: Option<[bool; 3]>,
    levels: [bool; 3],
}

impl<'a> Wave<'a> {
    pub fn new(out: &'a mut dyn Write, clock_hz: u64) -> Self {
        // The coarsest unit that tells two clocks apart: readers take a sample for each.
        let fits = |&unit: &u32| u64::from(unit) * clock_hz <= 1_000_000_000;
        let unit = [100, 10].into_iter().find(fits).unwrap_or(1);
        let mut out = Writer::new(out);
        let mut header = || {
            out.timescale(unit, TimescaleUnit::NS)?;
            out.add_module("i2c")?;
            for name in SIGNALS {
                out.add_wire(1, name)?;
            }
            out.upscope()?;
            out.enddefinitions()
        };
        Self {
            result: header(),
            out,
            clock_hz,
            unit,
            clocks: 0,
            written: None,
            levels: [true, true, false],
        }
    }

    /// Sets the lines from now on.
    pub fn set(&mut self, scl: bool, sda: bool, slave_pulls: bool) {
        self.levels = [scl, sda && !slave_pulls, slave_pulls];
    }

    /// Lets time pass, but at most a millisecond: a long wait would only be a long flat line.
    pub fn pass(&mut self, clocks: u64) {
        if clocks > 0 && self.result.is_ok() && self.written != Some(self.levels) {
            self.result = self.write_levels();
        }
        self.clocks += clocks.min(self.clock_hz.div_ceil(1000));
    }

    pub fn finish(mut self) -> io::Result<()> {
        self.pass(self.clock_hz.div_ceil(100_000));
        let end = self.time();
        self.result?;
        self.out.timestamp(end)
    }

    fn time(&self) -> u64 {
        let nanos = u128::from(self.clocks) * 1_000_000_000 / u128::from(self.clock_hz);
        nanos as u64 / u64::from(self.unit)
    }

    fn write_levels(&mut self) -> io::Result<()> {
        self.out.timestamp(self.time())?;
        let before = self.written.replace(self.levels);
        for (index, level) in self.levels.into_iter().enumerate() {
            if before.is_none_or(|before| before[index] != level) {
                self.out.change_scalar(IdCode::from(index as u32), level)?;
            }
        }
        Ok(())
    }
}
