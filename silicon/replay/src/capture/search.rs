//! Finds SCL and SDA from the traffic: decodes the start of a capture with each pair of channels.

use super::options::CaptureOptions;
use crate::decode::{Decoder, Tick};
use crate::error::{CaptureError, CaptureResult, quote};
use crate::transaction::{CapturedLevel, CapturedTransaction};

/// The most channels that are tried.
pub(super) const CHANNELS: usize = 32;
/// How many changes of level are looked at.
const CHANGES: usize = 1 << 18;

/// The levels of all channels from a time on, one bit for each.
#[derive(Clone, Copy)]
struct LevelChange {
    time: i64,
    known: u32,
    high: u32,
}

pub(super) struct ChannelSearch<P> {
    /// The name and place of each; at least two.
    channels: Vec<(String, P)>,
    /// SCL and SDA, where a name tells.
    known: [Option<usize>; 2],
    /// Why the names were not enough.
    names_error: CaptureError,
    changes: Vec<LevelChange>,
    /// The channels that have been both high and low.
    was_high: u32,
    was_low: u32,
}

/// SCL and SDA.
pub(super) struct Chosen<P> {
    /// The indices of SCL and SDA among the channels that were tried.
    pub lines: [usize; 2],
    pub places: [P; 2],
    /// What to tell the user.
    pub note: String,
}

impl<P: Clone> ChannelSearch<P> {
    pub fn new(
        channels: Vec<(String, P)>,
        known: [Option<usize>; 2],
        names_error: CaptureError,
    ) -> Self {
        Self {
            channels,
            known,
            names_error,
            changes: Vec::new(),
            was_high: 0,
            was_low: 0,
        }
    }

    /// Where the reader finds the channels. The first also fills the slots that are left over.
    pub fn places(&self) -> [P; CHANNELS] {
        std::array::from_fn(|at| self.channels.get(at).unwrap_or(&self.channels[0]).1.clone())
    }

    /// Takes the levels from `time` on, and gives whether it wants more.
    pub fn add(&mut self, time: i64, levels: [CapturedLevel; CHANNELS]) -> bool {
        let (mut known, mut high) = (0, 0);
        for (at, level) in levels.iter().enumerate().take(self.channels.len()) {
            known |= u32::from(level.is_some()) << at;
            high |= u32::from(*level == Some(true)) << at;
        }
        let last = self.changes.last();
        if last.is_none_or(|last| (last.known, last.high) != (known, high)) {
            self.changes.push(LevelChange { time, known, high });
            self.was_high |= high;
            self.was_low |= known & !high;
        }
        self.changes.len() < CHANGES
    }

    /// What it has taken of two channels.
    pub fn levels(&self, lines: [usize; 2]) -> impl Iterator<Item = (i64, [CapturedLevel; 2])> {
        self.changes.iter().map(move |change| {
            let level = |at| (change.known >> at & 1 == 1).then_some(change.high >> at & 1 == 1);
            (change.time, lines.map(level))
        })
    }

    /// Decodes what it has taken of two channels.
    pub fn decode(&self, lines: [usize; 2], decoder: &mut Decoder) -> CaptureResult<()> {
        (self.levels(lines)).try_for_each(|(time, [scl, sda])| decoder.levels(time, scl, sda))
    }

    /// The one pair of channels that carries I2C.
    pub fn choose(&self, tick: Option<Tick>, options: &CaptureOptions) -> CaptureResult<Chosen<P>> {
        let may_be = |line: usize| {
            let moves = |&at: &usize| (self.was_high & self.was_low) >> at & 1 == 1;
            let fits = move |&at: &usize| self.known[line].is_none_or(|known| known == at);
            (0..self.channels.len()).filter(moves).filter(fits)
        };
        let (mut clean, mut rough) = (Vec::new(), Vec::new());
        for lines in may_be(0).flat_map(|scl| may_be(1).map(move |sda| [scl, sda])) {
            match self.clocks(lines, tick, options)? {
                [good, bad] if good > 10 * bad => clean.push(lines),
                [good, bad] if good > bad => rough.push(lines),
                _ => {}
            }
        }
        let found = if clean.is_empty() { rough } else { clean };
        let name = |at: usize| quote(&self.channels[at].0);
        match found[..] {
            [] => Err(CaptureError::new(format!(
                "{}. No pair of channels shows I2C traffic",
                self.names_error
            ))),
            [lines @ [scl, sda]] => Ok(Chosen {
                lines,
                places: lines.map(|at| self.channels[at].1.clone()),
                note: format!(
                    "by their traffic, SCL is {} and SDA is {}",
                    name(scl),
                    name(sda)
                ),
            }),
            _ => {
                let pair = |&[scl, sda]: &[usize; 2]| format!("{} and {}", name(scl), name(sda));
                let pairs: Vec<_> = found.iter().take(8).map(pair).collect();
                Err(CaptureError::new(format!(
                    "several pairs of channels show I2C traffic: {}; choose one with --scl and --sda",
                    pairs.join("; ")
                )))
            }
        }
    }

    /// The clocks that are part of plausible transfers, and the others.
    fn clocks(
        &self,
        lines: [usize; 2],
        tick: Option<Tick>,
        options: &CaptureOptions,
    ) -> CaptureResult<[u64; 2]> {
        let (mut good, mut bad) = (0, 0);
        let mut count = |transaction: &CapturedTransaction| {
            for transfer in &transaction.transfers {
                let bytes = || [&transfer.header].into_iter().chain(&transfer.data);
                // A slow signal, such as a chip select, looks like an SDA that hardly moves.
                let (mut moves, mut level) = (0, 0);
                for byte in bytes() {
                    let bits = (u32::from(byte.value) << 1) | u32::from(byte.ack == Some(false));
                    moves += (bits ^ ((bits >> 1) | (level << 8))).count_ones();
                    level = bits & 1;
                }
                let clocks = 9 * bytes().count() as u64;
                match moves < 2 {
                    true => bad += clocks,
                    false => good += clocks,
                }
            }
            Ok(())
        };
        let mut decoder = Decoder::new(&mut count, tick, options.spike_ns)?;
        self.decode(lines, &mut decoder)?;
        let stray = decoder.finish()?.stray_clocks;
        Ok([good, bad + stray])
    }
}
