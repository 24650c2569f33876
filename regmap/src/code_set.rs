//! Several codes with one meaning: `4..7`, `0b1xx`, `8|10`.

use std::cmp::Ordering;
use std::fmt::{self, Display, Formatter};
use std::ops::RangeInclusive;

use crate::literal;
use crate::text::quote;

/// An `x` above a fixed bit doubles the number of ranges.
const MOST_RANGES: usize = 256;

/// At least one code.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CodeSet(Vec<RangeInclusive<u64>>);

impl CodeSet {
    /// The set of one code.
    pub fn one(code: u64) -> Self {
        Self(vec![code..=code])
    }

    /// Whether text is meant as more than one integer.
    pub(crate) fn is_several(text: &str) -> bool {
        text.contains('|') || is_pattern(text) || ends(text).is_some()
    }

    /// Reads codes of `width` bits.
    pub(crate) fn parse(text: &str, width: u8) -> Result<Self, String> {
        let top = u64::MAX >> (64 - width);
        let code = |text: &str| {
            let code = u64::try_from(literal::wide_integer(text)?).ok();
            code.filter(|&code| code <= top).ok_or_else(|| {
                let text = quote(text.trim());
                format!("{text} does not fit {width} bits; give codes from 0 to {top}")
            })
        };
        let too_many = || format!("this is more than {MOST_RANGES} runs of codes; split the field");
        let mut ranges = Vec::new();
        for part in text.split('|') {
            let pattern = literal::with_unknown_bits(part, width).filter(|_| is_pattern(part));
            if let Some((fixed, open)) = pattern.transpose()? {
                let low = open & !open.wrapping_add(1);
                let (high, mut chosen) = (open & !low, 0);
                if high.count_ones() > MOST_RANGES.ilog2() {
                    return Err(too_many());
                }
                for _ in 0..1 << high.count_ones() {
                    ranges.push((fixed | chosen)..=(fixed | chosen | low));
                    chosen = u64::wrapping_sub(chosen, high) & high;
                }
            } else {
                let (first, last) = ends(part).unwrap_or((part, part));
                let (first, last) = (code(first)?, code(last)?);
                if first > last {
                    return Err(format!("{} falls; write `{last}..{first}`", quote(part)));
                }
                ranges.push(first..=last);
            }
            if ranges.len() > MOST_RANGES {
                return Err(too_many());
            }
        }
        Ok(Self::of(ranges))
    }

    /// The codes of at least one range.
    pub(crate) fn of(mut ranges: Vec<RangeInclusive<u64>>) -> Self {
        ranges.sort_by_key(|range| *range.start());
        ranges.dedup_by(|next, before| {
            let touches = *next.start() <= before.end().saturating_add(1);
            if touches {
                *before = *before.start()..=*before.end().max(next.end());
            }
            touches
        });
        Self(ranges)
    }

    /// Its runs of codes, ascending and with gaps between them.
    pub fn ranges(&self) -> &[RangeInclusive<u64>] {
        &self.0
    }

    /// Whether it has this code.
    pub fn contains(&self, code: u64) -> bool {
        self.0.iter().any(|range| range.contains(&code))
    }

    /// Whether some code is in both sets.
    pub fn meets(&self, other: &Self) -> bool {
        self.0.iter().any(|ours| {
            let next = other
                .0
                .partition_point(|theirs| theirs.end() < ours.start());
            other
                .0
                .get(next)
                .is_some_and(|theirs| theirs.start() <= ours.end())
        })
    }

    /// Whether `other` has only codes of this set, and not its first.
    pub(crate) fn surrounds(&self, other: &Self) -> bool {
        self.first() < other.first()
            && other.ends().all(|(low, high)| {
                let next = self.0.partition_point(|run| *run.end() < high);
                self.0.get(next).is_some_and(|run| *run.start() <= low)
            })
    }

    /// Takes out the codes of `other`, which must all be above its first.
    pub(crate) fn remove(&mut self, other: &Self) {
        for (low, high) in other.ends() {
            let parts = self.ends().flat_map(|(first, last)| {
                let above = high.checked_add(1).map(|next| first.max(next)..=last);
                [Some(first..=last.min(low - 1)), above]
            });
            self.0 = parts.flatten().filter(|run| !run.is_empty()).collect();
        }
    }

    /// Its code, unless it has several.
    pub fn only(&self) -> Option<u64> {
        (self.first() == self.last()).then(|| self.first())
    }

    /// The first and the last code of each run, ascending.
    pub fn ends(&self) -> impl Iterator<Item = (u64, u64)> + '_ {
        self.0.iter().map(|run| (*run.start(), *run.end()))
    }

    /// The lowest code of `width` bits that it lacks.
    pub fn first_outside(&self, width: u8) -> Option<u64> {
        let code = match self.first() {
            0 => self.0[0].end().checked_add(1)?,
            _ => 0,
        };
        (code <= u64::MAX >> (64 - width)).then_some(code)
    }

    /// As a map has it, in a form that no encoding reads as a number: `0x01..0x03`.
    pub fn hex(&self) -> String {
        self.show(|code| format!("{code:#04X}"), "..", "|")
    }

    /// Its lowest code.
    pub fn first(&self) -> u64 {
        *self.0[0].start()
    }

    /// Its highest code.
    pub fn last(&self) -> u64 {
        *self.0[self.0.len() - 1].end()
    }

    /// How many codes it has.
    pub fn count(&self) -> i128 {
        let sizes = self.0.iter().map(|r| i128::from(r.end() - r.start()) + 1);
        sizes.sum()
    }

    /// Its runs, with each end in the caller's form.
    pub fn show(&self, code: impl Fn(u64) -> String, to: &str, or: &str) -> String {
        let runs = self.0.iter().map(|run| match (*run.start(), *run.end()) {
            (first, last) if first == last => code(first),
            (first, last) => format!("{}{to}{}", code(first), code(last)),
        });
        runs.collect::<Vec<_>>().join(or)
    }
}

impl Ord for CodeSet {
    fn cmp(&self, other: &Self) -> Ordering {
        self.ends().cmp(other.ends())
    }
}

impl PartialOrd for CodeSet {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// As a map has it.
impl Display for CodeSet {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(&self.show(|code| code.to_string(), "..", "|"))
    }
}

/// Only binary has patterns: `0x1` is one.
fn is_pattern(text: &str) -> bool {
    let text = text.trim().to_lowercase();
    let is_binary = text.starts_with("0b") || (text.ends_with('b') && !text.starts_with("0x"));
    is_binary && text.contains('x')
}

/// The ends of `4..7`, `4-7` or `-8..-1`.
pub(crate) fn ends(text: &str) -> Option<(&str, &str)> {
    let mut separators = ["..=", "...", "..", "…", "–", "-"].into_iter();
    separators.find_map(|s| text.split_once(s).filter(|(first, _)| !first.is_empty()))
}
