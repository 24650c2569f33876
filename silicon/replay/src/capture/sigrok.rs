//! sigrok sessions (`.sr`), versions 1 and 2: a zip of `metadata` and chunks of raw samples.

use std::io::{Read, Seek};

use super::archive::Archive;
use super::channels::{self, Channel, NamedChannels};
use super::options::CaptureOptions;
use super::search::ChannelSearch;
use super::{time, unreadable};
use crate::CaptureTotals;
use crate::assemble::Sink;
use crate::decode::{Decoder, Tick};
use crate::error::{CaptureError, CaptureResult, quote};

/// Inflated samples are scanned in pieces that stay in the processor's cache.
const BUFFER: usize = 1 << 17;
/// Room for 8,192 channels.
const MAX_UNIT_SIZE: usize = 1024;

pub(super) fn read(
    input: impl Read + Seek,
    options: &CaptureOptions,
    sink: Sink,
) -> CaptureResult<CaptureTotals> {
    let archive = Archive::open(input)?;
    let Some(metadata) = archive.text("metadata")? else {
        for &(file, format) in unreadable::IN_ZIP {
            if archive.find(file)?.is_some() {
                return Err(CaptureError::new(format));
            }
        }
        return Err(CaptureError::new(
            "this zip file is no sigrok session: it lacks `metadata`",
        ));
    };
    let version = archive.text("version")?.unwrap_or_default();
    if !matches!(version.trim(), "1" | "2") {
        let version = quote(version.trim());
        return Err(CaptureError::new(format!(
            "sigrok session version {version} is not known; 1 and 2 are"
        )));
    }
    let device = SigrokDevice::parse(&metadata)?;
    let unit = device.unit_size;
    let (bits, note) = match channels::find(&device.channels, options)? {
        NamedChannels::Named(bits) => (bits, None),
        NamedChannels::Search(mut search) => {
            record(&archive, &device, &mut search)?;
            let chosen = search.choose(device.tick, options)?;
            (chosen.places, Some(chosen.note))
        }
    };
    if let Some(bit) = bits.into_iter().find(|&bit| bit / 8 >= unit) {
        return Err(CaptureError::new(format!(
            "metadata: probe{} lies outside samples of {unit} bytes",
            bit + 1
        )));
    }
    let mut decoder = Decoder::new(sink, device.tick, options.spike_ns)?;
    decoder.out.totals.notes.extend(note);
    let mut scanner = Scanner::new(unit, bits);
    samples(&archive, &device, |samples| {
        scanner.scan(samples, &mut decoder).map(|()| true)
    })?;
    decoder.finish()
}

/// Gives a search the levels of its channels, from the start of the session.
fn record<R: Read + Seek>(
    archive: &Archive<R>,
    device: &SigrokDevice,
    search: &mut ChannelSearch<usize>,
) -> CaptureResult<()> {
    let (bits, mut time, mut last) = (search.places(), 0, Vec::new());
    samples(archive, device, |samples| {
        for sample in samples.chunks_exact(device.unit_size) {
            if !sample.iter().eq(&last) {
                sample.clone_into(&mut last);
                let level = |bit: usize| Some(sample.get(bit / 8)? >> (bit % 8) & 1 == 1);
                if !search.add(time, bits.map(level)) {
                    return Ok(false);
                }
            }
            time += 1;
        }
        Ok(true)
    })
}

/// Hands runs of whole samples to `take`, until it gives `false`.
fn samples<R: Read + Seek>(
    archive: &Archive<R>,
    device: &SigrokDevice,
    mut take: impl FnMut(&[u8]) -> CaptureResult<bool>,
) -> CaptureResult<()> {
    let mut buffer = vec![0; BUFFER];
    // A read, or a chunk, may end within a sample.
    let mut held = 0;
    for (index, entry) in archive.chunks(&device.file)?.into_iter().enumerate() {
        let damaged = |error| {
            CaptureError::new(format!(
                "chunk {} of the samples is damaged: {error}",
                index + 1
            ))
        };
        let mut chunk = archive.unzip(entry).map_err(damaged)?;
        while let count @ 1.. = chunk.read(&mut buffer[held..]).map_err(damaged)? {
            held += count;
            let whole = held - held % device.unit_size;
            if !take(&buffer[..whole])? {
                return Ok(());
            }
            buffer.copy_within(whole..held, 0);
            held -= whole;
        }
    }
    Ok(())
}

/// The first device with logic channels.
#[derive(Default)]
struct SigrokDevice {
    file: String,
    unit_size: usize,
    tick: Option<Tick>,
    /// Each with its bit in a sample.
    channels: Vec<Channel<usize>>,
}

impl SigrokDevice {
    fn parse(metadata: &str) -> CaptureResult<Self> {
        let mut device = Self::default();
        for line in metadata.split(['\n', '\r']).map(str::trim) {
            if line.starts_with('[') {
                if !device.file.is_empty() {
                    break;
                }
                device = Self::default();
            }
            let Some((key, value)) = line.split_once('=') else {
                continue;
            };
            let (key, value) = (key.trim(), value.trim());
            let wrong = || CaptureError::new(format!("metadata: cannot use {}", quote(line)));
            match key {
                "capturefile" => device.file = value.to_owned(),
                "samplerate" => {
                    let per = time::hertz(value).ok_or_else(wrong)?;
                    device.tick = (per > 0).then_some(Tick::of_rate(per));
                }
                "unitsize" => {
                    let size = value
                        .parse()
                        .ok()
                        .filter(|size| (1..=MAX_UNIT_SIZE).contains(size));
                    device.unit_size = size.ok_or_else(wrong)?;
                }
                _ => {
                    if let Some(Ok(number)) = key.strip_prefix("probe").map(str::parse::<usize>) {
                        device.channels.push(Channel {
                            name: value.replace("\\s", " ").trim().to_owned(),
                            place: number.checked_sub(1).ok_or_else(wrong)?,
                        });
                    }
                }
            }
        }
        if device.file.is_empty() || device.channels.is_empty() {
            return Err(CaptureError::new("it has no digital channels"));
        }
        if device.unit_size == 0 {
            return Err(CaptureError::new("metadata: `unitsize` is missing"));
        }
        Ok(device)
    }
}

/// Finds the samples in which SCL or SDA changes.
struct Scanner {
    unit: usize,
    bits: [usize; 2],
    /// The number of samples scanned.
    time: i64,
    /// Samples of an awkward size, as one byte each with SCL in bit 0 and SDA in bit 1.
    packed: Vec<u8>,
}

impl Scanner {
    fn new(unit: usize, bits: [usize; 2]) -> Self {
        Self {
            unit,
            bits,
            time: 0,
            packed: Vec::new(),
        }
    }

    fn scan(&mut self, samples: &[u8], decoder: &mut Decoder) -> CaptureResult<()> {
        let (time, bits) = (self.time, self.bits);
        self.time += (samples.len() / self.unit) as i64;
        match self.unit {
            1 => scan::<1>(samples, bits, time, decoder),
            2 => scan::<2>(samples, bits, time, decoder),
            4 => scan::<4>(samples, bits, time, decoder),
            8 => scan::<8>(samples, bits, time, decoder),
            unit => {
                let pack = |sample: &[u8]| {
                    let [scl, sda] = bits.map(|bit| sample[bit / 8] >> (bit % 8) & 1);
                    sda << 1 | scl
                };
                self.packed.clear();
                self.packed.extend(samples.chunks_exact(unit).map(pack));
                scan::<1>(&self.packed, [0, 1], time, decoder)
            }
        }
    }
}

/// Reports the first sample and each that differs from the one before.
fn scan<const UNIT: usize>(
    samples: &[u8],
    [scl, sda]: [usize; 2],
    time: i64,
    decoder: &mut Decoder,
) -> CaptureResult<()> {
    let mask = 1u64 << scl | 1 << sda;
    // Multiplying by this repeats a sample across a word.
    let repeat = u64::MAX / (u64::MAX >> (64 - 8 * UNIT));
    let mut at = 0;
    while let Some(bytes) = samples.get(at..at + UNIT) {
        let mut word = [0; 8];
        word[..UNIT].copy_from_slice(bytes);
        let sample = u64::from_le_bytes(word) & mask;
        let level = |bit: usize| Some(sample >> bit & 1 == 1);
        decoder.levels(time + (at / UNIT) as i64, level(scl), level(sda))?;
        at += UNIT;
        at += unchanged(&samples[at..], sample * repeat, mask * repeat) / UNIT * UNIT;
    }
    Ok(())
}

/// How many bytes match `pattern` under `mask`, leaving out a last partial word.
#[inline]
fn unchanged(bytes: &[u8], pattern: u64, mask: u64) -> usize {
    const BLOCK: usize = 8;
    let difference = |word: &[u8; 8]| (u64::from_le_bytes(*word) ^ pattern) & mask;
    let (words, _) = bytes.as_chunks::<8>();
    let mut at = 0;
    while let Some(word) = words.get(at) {
        let differs = difference(word);
        if differs != 0 {
            return at * 8 + differs.trailing_zeros() as usize / 8;
        }
        at += 1;
        // A quiet bus: whole blocks, which compile to vector instructions.
        if at % BLOCK == 0 {
            let (blocks, _) = words[at..].as_chunks::<BLOCK>();
            let is_quiet = |block: &&[[u8; 8]; BLOCK]| {
                block.iter().fold(0, |any, word| any | difference(word)) == 0
            };
            at += blocks.iter().take_while(is_quiet).count() * BLOCK;
        }
    }
    at * 8
}
