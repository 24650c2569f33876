//! Value change dumps (IEEE 1364), from logic analysers and simulators.
//!
//! The `vcd` crate (0.7) refuses VHDL's `H` and `U`, `logic` variables, `interface` scopes,
//! sigrok-cli's `META` line, and a file that is cut short.

use super::channels::{self, Channel, NamedChannels};
use super::options::CaptureOptions;
use super::text::TextReader;
use super::time;
use crate::assemble::Sink;
use crate::decode::{Decoder, Tick};
use crate::error::{CaptureError, CaptureResult, quote};
use crate::transaction::{CaptureTotals, CapturedLevel};

/// The limit on the memory that the names of all signals take.
const MAX_NAME_BYTES: usize = 256 << 20;
/// The limit on a declaration other than a comment.
const MAX_DECLARATION_BYTES: usize = 1 << 16;

/// One bit of a variable.
#[derive(Clone, PartialEq)]
struct VariableBit {
    code: Vec<u8>,
    /// Its distance from the last digit of a value.
    offset: usize,
}

/// Whether a file that begins with `start` is a VCD. Some tools put a line of their own first.
pub(super) fn recognises(start: &[u8]) -> bool {
    const OPENERS: [&[u8]; 6] = [
        b"$date",
        b"$version",
        b"$comment",
        b"$timescale",
        b"$scope",
        b"$var",
    ];
    let mut words = start[..start.len().min(4096)].split(u8::is_ascii_whitespace);
    words.any(|word| {
        OPENERS
            .iter()
            .any(|opener| word.eq_ignore_ascii_case(opener))
    })
}

pub(super) fn read(
    mut text: TextReader,
    options: &CaptureOptions,
    sink: Sink,
) -> CaptureResult<CaptureTotals> {
    let header = VcdHeader::read(&mut text, options)?;
    let found = channels::find(&header.channels, options)?;
    let mut decoder = Decoder::new(sink, header.tick, options.spike_ns)?;
    let tick = header.tick;
    drop(header);
    let (places, from) = match found {
        NamedChannels::Named(places) => (places, (0, [None; 2])),
        NamedChannels::Search(mut search) => {
            let (places, from) = (search.places(), (0, [None; _]));
            let (now, levels) = changes(&mut text, &places, from, |time, levels| {
                Ok(search.add(time, levels))
            })?;
            search.add(now, levels);
            let chosen = search.choose(tick, options)?;
            search.decode(chosen.lines, &mut decoder)?;
            decoder.out.note(&chosen.note);
            (chosen.places, (now, chosen.lines.map(|line| levels[line])))
        }
    };
    let (now, [scl, sda]) = changes(&mut text, &places, from, |time, [scl, sda]| {
        decoder.levels(time, scl, sda).map(|()| true)
    })?;
    decoder.levels(now, scl, sda)?;
    decoder.finish()
}

/// Hands the levels at each time to `take`, until it gives `false`. Gives the time and the levels
/// that it has reached, which `take` has not had.
fn changes<const N: usize>(
    text: &mut TextReader,
    places: &[VariableBit; N],
    (mut now, mut levels): (i64, [CapturedLevel; N]),
    mut take: impl FnMut(i64, [CapturedLevel; N]) -> CaptureResult<bool>,
) -> CaptureResult<(i64, [CapturedLevel; N])> {
    while let Some(word) = text.word()? {
        let (line, is_last) = (word.line, word.is_last);
        match word.bytes {
            [b'#', digits @ ..] => match timestamp(digits) {
                // Changes at one time are simultaneous, even under several timestamps.
                Some(time) if time == now => {}
                Some(time) if time > now => {
                    if !take(std::mem::replace(&mut now, time), levels)? {
                        break;
                    }
                }
                // A file that was cut short may end in part of a number.
                _ if is_last => {}
                Some(time) => {
                    return Err(CaptureError::at(
                        line,
                        format!("time goes back from {now} to {time}"),
                    ));
                }
                None => {
                    return Err(CaptureError::at(
                        line,
                        format!("{} is not a time", quote(word.bytes)),
                    ));
                }
            },
            [b'b' | b'B', digits @ ..] => {
                let values = places.each_ref().map(|place| bit_of(digits, place.offset));
                let Some(code) = text.word()? else { break };
                for ((level, place), value) in levels.iter_mut().zip(places).zip(values) {
                    if place.code == code.bytes {
                        *level = value
                            .ok_or_else(|| CaptureError::at(line, "the value is not binary"))?;
                    }
                }
            }
            [b'r' | b'R' | b's' | b'S', ..] => {
                // A real number or a string, and then its code.
                text.word()?;
            }
            keyword @ [b'$', ..] => {
                if keyword.eq_ignore_ascii_case(b"$comment") {
                    skip_section(text)?;
                }
            }
            [digit, code @ ..] => {
                let unknown = || {
                    CaptureError::at(line, format!("{} is not a value change", quote(word.bytes)))
                };
                let value = level_of(*digit).ok_or_else(unknown)?;
                let code = match code {
                    [] => text.word()?.map_or(&[][..], |word| word.bytes),
                    code => code,
                };
                for (level, place) in levels.iter_mut().zip(places) {
                    if place.code.iter().eq(code) {
                        *level = value;
                    }
                }
            }
            [] => {}
        }
    }
    Ok((now, levels))
}

/// A few writers print whole times with a fraction.
fn timestamp(digits: &[u8]) -> Option<i64> {
    time::whole(digits).or_else(|| time::whole(digits.strip_suffix(b".0")?))
}

/// An undriven line is high, as its pull-up makes it. `H`, `L`, `U`, `W` and `-` are VHDL's.
fn level_of(digit: u8) -> Option<CapturedLevel> {
    match digit.to_ascii_lowercase() {
        b'0' | b'l' => Some(Some(false)),
        b'1' | b'z' | b'h' => Some(Some(true)),
        b'x' | b'u' | b'w' | b'-' => Some(None),
        _ => None,
    }
}

/// A short value stands for one padded with its first digit, or with 0 if that is 1.
fn bit_of(digits: &[u8], offset: usize) -> Option<CapturedLevel> {
    match (digits.iter().rev().nth(offset), digits.first()?) {
        (None, b'1') => Some(Some(false)),
        (Some(digit), _) | (None, digit) => level_of(*digit),
    }
}

fn skip_section(text: &mut TextReader) -> CaptureResult<()> {
    while text
        .word()?
        .is_some_and(|word| !word.bytes.eq_ignore_ascii_case(b"$end"))
    {}
    Ok(())
}

/// The words of a declaration, up to its `$end`.
fn section(text: &mut TextReader, line: u64) -> CaptureResult<Vec<Vec<u8>>> {
    let (mut words, mut size) = (Vec::new(), 0);
    while let Some(word) = text.word()?.filter(|_| size < MAX_DECLARATION_BYTES) {
        if word.bytes.eq_ignore_ascii_case(b"$end") {
            return Ok(words);
        }
        size += word.bytes.len();
        words.push(word.bytes.to_vec());
    }
    Err(CaptureError::at(line, "the declaration has no `$end`"))
}

#[derive(Default)]
struct VcdHeader {
    tick: Option<Tick>,
    channels: Vec<Channel<VariableBit>>,
    /// The open scopes, each followed by a dot, and where each begins.
    path: String,
    scope_starts: Vec<usize>,
    name_bytes: usize,
}

impl VcdHeader {
    fn read(text: &mut TextReader, options: &CaptureOptions) -> CaptureResult<Self> {
        let mut header = Self::default();
        while let Some(word) = text.word()? {
            let line = word.line;
            match word.bytes.to_ascii_lowercase().as_slice() {
                b"$enddefinitions" => return Ok(header),
                b"$timescale" => {
                    let scale = section(text, line)?.concat();
                    let wrong = || {
                        CaptureError::at(
                            line,
                            format!("{} is not a timescale such as `10 ns`", quote(&scale)),
                        )
                    };
                    header.tick = Some(timescale(&scale).ok_or_else(wrong)?);
                }
                b"$scope" => {
                    let name = section(text, line)?.pop().unwrap_or_default();
                    header.scope_starts.push(header.path.len());
                    header.path += &String::from_utf8_lossy(&name);
                    header.path.push('.');
                }
                b"$upscope" => {
                    header.path.truncate(header.scope_starts.pop().unwrap_or(0));
                }
                b"$var" => {
                    let wrong =
                        || CaptureError::at(line, "expected `$var TYPE WIDTH CODE NAME $end`");
                    header
                        .declare(&section(text, line)?, options)
                        .ok_or_else(wrong)?;
                }
                b"$end" => {}
                [b'$', ..] => skip_section(text)?,
                _ => {}
            }
            if header.name_bytes + header.path.len() > MAX_NAME_BYTES {
                return Err(CaptureError::at(
                    line,
                    "the names of the signals take over 256 MiB; dump fewer of them",
                ));
            }
        }
        Err(CaptureError::new("the VCD ends before `$enddefinitions`"))
    }

    fn declare(&mut self, words: &[Vec<u8>], options: &CaptureOptions) -> Option<()> {
        let [kind, width, code, name @ ..] = words else {
            return None;
        };
        name.first()?;
        let width = time::whole(width)?;
        if matches!(
            kind.as_slice(),
            b"real" | b"realtime" | b"string" | b"event"
        ) || width == 0
        {
            return Some(());
        }
        let name = String::from_utf8_lossy(&name.join(&b' ')).replace(" [", "[");
        if width == 1 {
            self.add(&name, code, 0);
            return Some(());
        }
        let (base, range) = name
            .rsplit_once('[')
            .filter(|(_, range)| range.contains(':'))
            .unwrap_or((&name, ""));
        let (left, right) = bit_range(range).unwrap_or((width - 1, 0));
        // Simulations have thousands of vectors, so only both ends and bits asked for are listed.
        let asked = [&options.scl, &options.sda].into_iter().flatten();
        let asked =
            asked.filter_map(|name| name.rsplit_once('[')?.1.strip_suffix(']')?.parse().ok());
        let mut bits: Vec<i64> = asked.chain([left, right]).collect();
        bits.retain(|bit| (left.min(right)..=left.max(right)).contains(bit));
        bits.sort_unstable();
        bits.dedup();
        for bit in bits {
            self.add(
                &format!("{base}[{bit}]"),
                code,
                bit.abs_diff(right).try_into().ok()?,
            );
        }
        Some(())
    }

    fn add(&mut self, name: &str, code: &[u8], offset: usize) {
        let name = format!("{}{name}", self.path);
        self.name_bytes += name.len() + code.len() + size_of::<Channel<VariableBit>>();
        let code = code.to_vec();
        self.channels.push(Channel {
            name,
            place: VariableBit { code, offset },
        });
    }
}

fn bit_range(text: &str) -> Option<(i64, i64)> {
    let (left, right) = text.strip_suffix(']')?.split_once(':')?;
    Some((left.trim().parse().ok()?, right.trim().parse().ok()?))
}

fn timescale(text: &[u8]) -> Option<Tick> {
    const FEMTOS_PER_NANO: u64 = 1_000_000;
    let text = String::from_utf8_lossy(text);
    let (number, unit) = time::split_unit(&text);
    let femtos = time::scaled(number, time::unit_power(unit)? + 6)?;
    (femtos > 0).then_some(Tick {
        nanos: femtos.unsigned_abs(),
        per: FEMTOS_PER_NANO,
    })
}
