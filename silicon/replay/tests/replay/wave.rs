//! Draws I2C traffic as a logic analyser would record it.
#![allow(dead_code, reason = "the tests of the binary use a part of this")]

/// The levels of SCL and SDA, as `0`, `1` or `x`, from each time in microseconds.
pub struct Wave {
    pub changes: Vec<(u64, char, char)>,
    pub end: u64,
    /// Samples from the fall of SCL to the change of SDA, and from there to the rise.
    hold: u64,
    setup: u64,
}

impl Wave {
    /// Words: `S`, `P`, an ACKed byte `D0`, a NACKed one `D0-`, loose bits `:101`, a gap `X`, and a
    /// pause in milliseconds `+40`.
    pub fn of(script: &str) -> Self {
        Self::timed(script, 2, 3)
    }

    /// With `hold + setup == 1` a bit takes two samples, and SDA moves together with SCL.
    pub fn timed(script: &str, hold: u64, setup: u64) -> Self {
        let mut wave = Self {
            changes: vec![(0, '1', '1')],
            end: 4,
            hold,
            setup,
        };
        let mut is_idle = true;
        for word in script.split_whitespace() {
            match word.split_at(1) {
                ("S", "") => {
                    if !is_idle {
                        wave.clock('1');
                    }
                    wave.put('1', '0', hold + setup);
                }
                ("P", "") => {
                    wave.clock('0');
                    wave.put('1', '1', 10);
                }
                ("X", "") => {
                    wave.put('x', 'x', 100);
                    wave.put('1', '1', 10);
                }
                ("+", millis) => {
                    wave.end += 1000 * millis.parse::<u64>().unwrap();
                    continue;
                }
                (":", bits) => bits.chars().for_each(|bit| wave.clock(bit)),
                _ => {
                    let byte = u8::from_str_radix(&word[..2], 16).unwrap();
                    let bits = format!("{byte:08b}{}", u8::from(word.ends_with('-')));
                    bits.chars().for_each(|bit| wave.clock(bit));
                }
            }
            is_idle = matches!(word, "P" | "X");
        }
        wave
    }

    fn clock(&mut self, bit: char) {
        self.put('0', self.changes.last().unwrap().2, self.hold);
        self.put('0', bit, self.setup);
        self.put('1', bit, self.hold + self.setup);
    }

    fn put(&mut self, scl: char, sda: char, samples: u64) {
        if samples > 0 {
            self.changes.push((self.end, scl, sda));
            self.end += samples;
        }
    }

    /// One line of text for each change.
    pub fn rows(&self, row: impl Fn(u64, char, char) -> String) -> String {
        let rows = self
            .changes
            .iter()
            .map(|&(time, scl, sda)| row(time, scl, sda) + "\n");
        rows.collect()
    }

    pub fn csv(&self) -> String {
        let row = |time, scl, sda| {
            format!(
                "{}.{:06}000,{scl},{sda}",
                time / 1_000_000,
                time % 1_000_000
            )
        };
        "Time [s],SCL,SDA\n".to_owned() + &self.rows(row)
    }

    pub fn vcd(&self) -> String {
        format!(
            "$timescale 1 us $end\n$scope module bus $end\n$var wire 1 ! SCL $end\n\
             $var wire 1 \" SDA $end\n$upscope $end\n$enddefinitions $end\n{}#{}\n",
            self.rows(|time, scl, sda| format!("#{time} {scl}! {sda}\"")),
            self.end
        )
    }

    /// Samples of `unit` bytes with SCL and SDA at `bits`, and noise on every other channel.
    pub fn samples(&self, unit: usize, bits: [usize; 2]) -> Vec<u8> {
        let mut bytes = Vec::new();
        let ends = self
            .changes
            .iter()
            .skip(1)
            .map(|change| change.0)
            .chain([self.end]);
        for (&(start, scl, sda), end) in self.changes.iter().zip(ends) {
            for time in start..end {
                let mut sample = vec![(time * 37) as u8; unit];
                for (bit, level) in bits.into_iter().zip([scl, sda]) {
                    sample[bit / 8] &= !(1 << (bit % 8));
                    sample[bit / 8] |= u8::from(level == '1') << (bit % 8);
                }
                bytes.extend(sample);
            }
        }
        bytes
    }
}
