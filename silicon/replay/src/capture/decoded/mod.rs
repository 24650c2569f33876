//! Readers of text in which another program has already decoded the bus.

mod bus_choice;
mod i2cdump;
mod i2cdump_command;
mod linux_event;
mod linux_gaps;
mod linux_trace;
mod radix;
mod saleae;
mod saleae_header;
mod sigrok_text;
mod steps;

use super::options::CaptureOptions;
use super::paste;
use super::text::TextReader;
use crate::assemble::Sink;
use crate::error::CaptureResult;
use crate::transaction::CaptureTotals;

struct Format {
    name: &'static str,
    recognises: fn(&str) -> bool,
    read: fn(TextReader, &CaptureOptions, Sink) -> CaptureResult<CaptureTotals>,
}

static FORMATS: [Format; 4] = [
    Format {
        name: "a table of Saleae's",
        recognises: saleae::recognises,
        read: saleae::read,
    },
    Format {
        name: "the text of sigrok's decoder",
        recognises: sigrok_text::recognises,
        read: sigrok_text::read,
    },
    Format {
        name: "a Linux trace",
        recognises: linux_trace::recognises,
        read: linux_trace::read,
    },
    Format {
        name: "the output of i2cdump",
        recognises: i2cdump::recognises,
        read: i2cdump::read,
    },
];

/// The formats in a text, in their order. There is at least one.
pub(super) struct Formats(Vec<&'static Format>);

impl Formats {
    /// For a text that begins with `start`.
    pub fn of(start: &[u8]) -> Option<Self> {
        // Each format has a word or a colon in a line that shows it; the rows of a CSV mostly lack them.
        let may_tell = |line: &&[u8]| line.iter().any(|&b| b == b':' || b.is_ascii_alphabetic());
        let lines = start.split(|byte| b"\r\n".contains(byte)).filter(may_tell);
        let (mut found, mut has_hex_header) = (Vec::<&Format>::new(), false);
        for line in lines.map(paste::clean) {
            let format = FORMATS.iter().find(|format| (format.recognises)(&line));
            found.extend(format.filter(|new| found.iter().all(|old| old.name != new.name)));
            has_hex_header |= found.is_empty() && i2cdump::is_header(&line);
        }
        // i2cdetect prints such a header too, so it counts only if there is nothing else.
        found.extend(
            FORMATS
                .last()
                .filter(|_| has_hex_header && found.is_empty()),
        );
        (!found.is_empty()).then_some(Self(found))
    }

    /// Reads the first format, and says that the others are not read.
    pub fn read(
        &self,
        text: TextReader,
        options: &CaptureOptions,
        sink: Sink,
    ) -> CaptureResult<CaptureTotals> {
        let mut totals = (self.0[0].read)(text, options, sink)?;
        totals.notes.extend(self.0[1..].iter().map(|other| {
            format!(
                "it also holds {}, which is not read; give that in a file of its own",
                other.name
            )
        }));
        Ok(totals)
    }
}
