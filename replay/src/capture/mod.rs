//! Streaming readers for the capture formats.

mod archive;
mod channels;
mod csv;
mod csv_header;
mod options;
mod sigrok;
mod sigrok_csv;
mod text;
mod time;
mod vcd;

use std::io::{self, Read, Seek};

use crate::error::{Error, Result};
use crate::{Totals, Transaction};
pub use options::Options;
use text::Text;

/// Decodes a sigrok session, a VCD or a CSV, told apart by content, and hands each
/// transaction to `sink` as it ends. Only a sigrok session needs `input` to seek.
pub fn read(
    mut input: impl Read + Seek,
    options: &Options,
    mut sink: impl FnMut(&Transaction) -> io::Result<()>,
) -> Result<Totals> {
    let mut head = Vec::new();
    let mut first = input.by_ref().take(4096);
    first.read_to_end(&mut head).map_err(Error::new)?;
    if head.starts_with(b"PK\x03\x04") {
        return sigrok::read(input, options, &mut sink);
    }
    if head.starts_with(b"<SALEAE>") {
        return Err(Error::new(
            "this is a binary export of Logic 2; export the raw data as CSV instead",
        ));
    }
    if head.starts_with(b"\x1F\x8B") {
        return Err(Error::new("this is a gzip file; decompress it first"));
    }
    let mut whole = head.as_slice().chain(input);
    let mut text = Text::new(&mut whole, &head);
    let start = text.peek()?;
    if start.trim_ascii().is_empty() {
        Err(Error::new("the file is empty"))
    } else if vcd::recognises(start) {
        vcd::read(text, options, &mut sink)
    } else {
        csv::read(text, options, &mut sink)
    }
}
