//! Readers of text in which another program has already decoded the bus.

mod bus_choice;
mod i2cdump;
mod linux_event;
mod linux_trace;
mod radix;
mod saleae;
mod sigrok_text;
mod steps;

use super::options::Options;
use super::paste;
use super::text::Text;
use crate::assemble::Sink;
use crate::error::Result;
use crate::transaction::Totals;

type Reader = fn(Text, &Options, Sink) -> Result<Totals>;

/// The reader for a text that begins with `start`. The first line that one of them knows decides.
pub(super) fn reader(start: &[u8]) -> Option<Reader> {
    // Each format has a word or a colon in that line, which the rows of a CSV mostly lack.
    let may_tell = |line: &&[u8]| line.iter().any(|&b| b == b':' || b.is_ascii_alphabetic());
    let lines = start.split(|byte| b"\r\n".contains(byte)).filter(may_tell);
    lines.map(paste::clean).find_map(|line| match &line {
        line if saleae::recognises(line) => Some(saleae::read as Reader),
        line if sigrok_text::recognises(line) => Some(sigrok_text::read as Reader),
        line if linux_trace::recognises(line) => Some(linux_trace::read as Reader),
        line if i2cdump::recognises(line) => Some(i2cdump::read as Reader),
        _ => None,
    })
}
