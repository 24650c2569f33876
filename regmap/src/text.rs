//! Text files as people save them.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use crate::limits;

/// Bytes 0x80 to 0x9F of Windows-1252. The others are their own code points.
const WINDOWS_1252: [char; 32] = [
    '€', '\u{81}', '‚', 'ƒ', '„', '…', '†', '‡', 'ˆ', '‰', 'Š', '‹', 'Œ', '\u{8D}', 'Ž', '\u{8F}',
    '\u{90}', '‘', '’', '“', '”', '•', '–', '—', '˜', '™', 'š', '›', 'œ', '\u{9D}', 'ž', 'Ÿ',
];

/// Reads a file of at most [`limits::FILE_BYTES`]. An endless one, such as a device, is refused too.
pub fn read(path: impl AsRef<Path>) -> io::Result<Vec<u8>> {
    let limit = limits::FILE_BYTES as u64;
    let too_large = || io::Error::new(io::ErrorKind::FileTooLarge, too_large());
    let file = File::open(path)?;
    let size = file.metadata()?.len();
    if size > limit {
        return Err(too_large());
    }
    let mut bytes = Vec::with_capacity(size as usize);
    if file.take(limit + 1).read_to_end(&mut bytes)? > limits::FILE_BYTES {
        return Err(too_large());
    }
    Ok(bytes)
}

pub(crate) fn too_large() -> String {
    let limit = limits::FILE_BYTES >> 20;
    format!("the file is larger than the limit of {limit} MiB")
}

/// Decodes UTF-8, UTF-16 or UTF-32, with or without a byte order mark, or else Windows-1252.
/// Every line of the result ends in `\n`, whether it was saved with CRLF, CR or LF.
pub fn decode(bytes: &[u8]) -> String {
    let mut text = match bytes {
        [0, 0, 0xFE, 0xFF, ..] | [0, 0, 0, 1..=0xFF, ..] => utf32(bytes, u32::from_be_bytes),
        [0xFF, 0xFE, 0, 0, ..] | [1..=0xFF, 0, 0, 0, ..] => utf32(bytes, u32::from_le_bytes),
        [0xFE, 0xFF, ..] | [0, 1..=0xFF, ..] => utf16(bytes, u16::from_be_bytes),
        [0xFF, 0xFE, ..] | [1..=0xFF, 0, ..] => utf16(bytes, u16::from_le_bytes),
        _ => utf8_or_windows_1252(bytes),
    };
    let marks = text.len() - text.trim_start_matches('\u{FEFF}').len();
    text.drain(..marks);
    // DOS tools end a file with Ctrl-Z.
    text.truncate(text.trim_end_matches('\u{1A}').len());
    if text.contains('\r') {
        // Converting a CRLF file to CRLF again gives CR CR LF.
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n");
        text = text.replace('\r', "\n");
    }
    text
}

/// Whether bytes are in no Unicode encoding. UTF-16 and UTF-32 have a null in each line end.
pub(crate) fn is_code_page(bytes: &[u8]) -> bool {
    str::from_utf8(bytes).is_err() && !bytes.contains(&0)
}

/// Decides byte by byte, because a line pasted from another file may differ from the rest.
fn utf8_or_windows_1252(bytes: &[u8]) -> String {
    if let Ok(text) = str::from_utf8(bytes) {
        return text.to_owned();
    }
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text += chunk.valid();
        text.extend(chunk.invalid().iter().map(|&byte| match byte {
            0x80..=0x9F => WINDOWS_1252[usize::from(byte - 0x80)],
            _ => char::from(byte),
        }));
    }
    text
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> String {
    let (units, rest) = bytes.as_chunks();
    let chars = char::decode_utf16(units.iter().map(|&pair| unit(pair)));
    collect(chars.map(Result::ok), rest)
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> String {
    let (units, rest) = bytes.as_chunks();
    collect(units.iter().map(|&four| char::from_u32(unit(four))), rest)
}

fn collect(chars: impl Iterator<Item = Option<char>>, rest: &[u8]) -> String {
    // A tool that knows only bytes may have added a final newline.
    let cut_short = (!rest.trim_ascii().is_empty()).then_some(None);
    let chars = chars.chain(cut_short);
    chars
        .map(|c| c.unwrap_or(char::REPLACEMENT_CHARACTER))
        .collect()
}

/// A user's text in backticks for a message: cut to a readable length, control characters escaped.
pub fn quote(text: &str) -> String {
    let mut quoted = String::from("`");
    for (count, c) in text.chars().enumerate() {
        if count == 60 {
            quoted.push('…');
            break;
        } else if c.is_control() {
            quoted.extend(c.escape_default());
        } else {
            quoted.push(c);
        }
    }
    quoted + "`"
}
