//! Streaming readers for the capture formats.

mod archive;
mod channels;
mod csv;
mod csv_header;
mod decoded;
mod options;
mod paste;
mod search;
mod sigrok;
mod sigrok_csv;
mod text;
mod time;
mod unreadable;
mod vcd;

use std::io::{self, Read, Seek};

use crate::error::{CaptureError, CaptureResult};
use crate::transaction::{CaptureTotals, CapturedTransaction};
pub use options::CaptureOptions;
use text::TextReader;
pub use unreadable::unreadable_format;

/// Reads a capture of any format, told by its content, and hands each transaction to `sink` as it
/// ends. Only a sigrok session needs `input` to seek.
pub fn read(
    mut input: impl Read + Seek,
    options: &CaptureOptions,
    mut sink: impl FnMut(&CapturedTransaction) -> io::Result<()>,
) -> CaptureResult<CaptureTotals> {
    let mut head = Vec::new();
    let mut first = input.by_ref().take(4096);
    first.read_to_end(&mut head).map_err(CaptureError::new)?;
    if head.starts_with(b"PK\x03\x04") {
        return sigrok::read(input, options, &mut sink);
    }
    if let Some(format) = unreadable::by_content(&head) {
        return Err(CaptureError::new(format));
    }
    let mut whole = head.as_slice().chain(input);
    let mut text = TextReader::new(&mut whole, &head);
    let start = text.peek()?;
    if start.trim_ascii().is_empty() {
        Err(CaptureError::new("the file is empty"))
    } else if vcd::recognises(start) {
        vcd::read(text, options, &mut sink)
    } else if let Some(formats) = decoded::Formats::of(start) {
        formats.read(text, options, &mut sink)
    } else {
        csv::read(text, options, &mut sink)
    }
}
