//! Lines and words of a text file of any size, whatever its encoding and line ends.

use std::io::{ErrorKind, Read};

use encoding_rs_io::DecodeReaderBytesBuilder;

use crate::error::{CaptureError, CaptureResult};

/// The size of the buffer, and so the limit on a line or word.
const BUFFER: usize = 1 << 20;

pub(super) struct TextReader<'a> {
    input: Box<dyn Read + 'a>,
    buffer: Vec<u8>,
    start: usize,
    end: usize,
    after_cr: bool,
    next_line: u64,
}

/// A line or a word.
pub(super) struct TextPiece<'a> {
    pub bytes: &'a [u8],
    pub line: u64,
    /// The file ends right after it, so it may have been cut short.
    pub is_last: bool,
}

impl<'a> TextReader<'a> {
    /// `head` is how `input` begins.
    pub fn new(input: &'a mut dyn Read, head: &[u8]) -> Self {
        // UTF-16 without a byte-order mark shows in the zeros of its first letters.
        let mark: &[u8] = match head {
            [1..=127, 0, 1..=127, 0, ..] => b"\xFF\xFE",
            [0, 1..=127, 0, 1..=127, ..] => b"\xFE\xFF",
            _ => b"",
        };
        let input = DecodeReaderBytesBuilder::new()
            .utf8_passthru(true)
            .strip_bom(true)
            .build(mark.chain(input));
        Self {
            input: Box::new(input),
            buffer: vec![0; BUFFER],
            start: 0,
            end: 0,
            after_cr: false,
            next_line: 1,
        }
    }

    /// The whole lines among the first 256 KiB, which stay to be read.
    pub fn peek(&mut self) -> CaptureResult<&[u8]> {
        const ENOUGH: usize = 1 << 18;
        while self.end <= ENOUGH && self.refill()? {}
        let start = &self.buffer[..self.end.min(ENOUGH)];
        let last_break = start.iter().rposition(|byte| b"\r\n".contains(byte));
        Ok(match last_break {
            Some(end) if self.end > ENOUGH => &start[..end],
            _ => start,
        })
    }

    /// The next line that is not empty.
    pub fn line(&mut self) -> CaptureResult<Option<TextPiece<'_>>> {
        self.piece(|byte| byte == b'\n' || byte == b'\r')
    }

    /// The next run of bytes between white space.
    #[inline]
    pub fn word(&mut self) -> CaptureResult<Option<TextPiece<'_>>> {
        self.piece(|byte| byte <= b' ')
    }

    #[inline]
    fn piece(&mut self, separates: impl Fn(u8) -> bool) -> CaptureResult<Option<TextPiece<'_>>> {
        loop {
            if self.start == self.end && !self.refill()? {
                return Ok(None);
            }
            let byte = self.buffer[self.start];
            if !separates(byte) {
                break;
            }
            self.next_line += u64::from(byte == b'\r' || byte == b'\n' && !self.after_cr);
            self.after_cr = byte == b'\r';
            self.start += 1;
        }
        self.after_cr = false;
        let mut length = 0;
        let is_last = loop {
            let rest = &self.buffer[self.start + length..self.end];
            if let Some(more) = rest.iter().position(|&byte| separates(byte)) {
                length += more;
                break false;
            }
            length += rest.len();
            if !self.refill()? {
                break true;
            }
        };
        self.start += length;
        Ok(Some(TextPiece {
            bytes: &self.buffer[self.start - length..self.start],
            line: self.next_line,
            is_last,
        }))
    }

    /// Reads more behind what is unread, and gives whether there was any.
    #[cold]
    fn refill(&mut self) -> CaptureResult<bool> {
        self.buffer.copy_within(self.start..self.end, 0);
        self.end -= self.start;
        self.start = 0;
        if self.end == BUFFER {
            return Err(CaptureError::at(
                self.next_line,
                "it is longer than 1 MiB; is this a capture?",
            ));
        }
        loop {
            match self.input.read(&mut self.buffer[self.end..]) {
                Ok(count) => {
                    self.end += count;
                    return Ok(count > 0);
                }
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) => return Err(CaptureError::new(error)),
            }
        }
    }
}
