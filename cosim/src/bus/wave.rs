//! A trace of the bus alone, as a VCD that logic analyser software can decode.

use std::io::{self, Write};

/// The signals, with their VCD codes. All are one bit wide, or sigrok decodes nothing.
const SIGNALS: [(char, &str); 3] = [('c', "scl"), ('d', "sda"), ('o', "slave_pulls")];

pub struct Wave<'a> {
    out: &'a mut dyn Write,
    /// The first error ends the trace.
    result: io::Result<()>,
    clock_hz: u64,
    /// Nanoseconds in a unit of the file's time.
    unit: u64,
    clocks: u64,
    /// The last time written.
    stamp: Option<u64>,
    written: [Option<bool>; 3],
    levels: [bool; 3],
}

impl<'a> Wave<'a> {
    pub fn new(out: &'a mut dyn Write, clock_hz: u64) -> Self {
        // The coarsest unit that tells two clocks apart: readers take a sample for each.
        let fits = |unit: &u64| unit * clock_hz <= 1_000_000_000;
        let unit = [100, 10].into_iter().find(fits).unwrap_or(1);
        let mut header = format!("$timescale {unit} ns $end\n$scope module i2c $end\n");
        for (code, name) in SIGNALS {
            header += &format!("$var wire 1 {code} {name} $end\n");
        }
        header += "$upscope $end\n$enddefinitions $end\n";
        Self {
            result: out.write_all(header.as_bytes()),
            out,
            clock_hz,
            unit,
            clocks: 0,
            stamp: None,
            written: [None; 3],
            levels: [true, true, false],
        }
    }

    /// Sets the lines from now on.
    pub fn set(&mut self, scl: bool, sda: bool, slave_pulls: bool) {
        self.levels = [scl, sda && !slave_pulls, slave_pulls];
    }

    /// Lets time pass, but at most a millisecond: a long wait would only be a long flat line.
    pub fn pass(&mut self, clocks: u64) {
        for (index, (code, _)) in SIGNALS.into_iter().enumerate() {
            let level = self.levels[index];
            if self.written[index].replace(level) != Some(level) {
                self.write_time();
                self.write(format_args!("{}{code}\n", u8::from(level)));
            }
        }
        self.clocks += clocks.min(self.clock_hz.div_ceil(1000));
    }

    pub fn finish(mut self) -> io::Result<()> {
        self.pass(self.clock_hz.div_ceil(100_000));
        self.write_time();
        self.result
    }

    fn write_time(&mut self) {
        let nanos = u128::from(self.clocks) * 1_000_000_000 / u128::from(self.clock_hz);
        let time = nanos as u64 / self.unit;
        if self.stamp.replace(time) != Some(time) {
            self.write(format_args!("#{time}\n"));
        }
    }

    fn write(&mut self, text: std::fmt::Arguments<'_>) {
        if self.result.is_ok() {
            self.result = self.out.write_fmt(text);
        }
    }
}
