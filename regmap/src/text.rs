//! Text files as people save them.

use std::fmt::{self, Display, Formatter, Write};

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
    std::str::from_utf8(bytes).is_err() && !bytes.contains(&0)
}

/// Decides byte by byte, because a line pasted from another file may differ from the rest.
fn utf8_or_windows_1252(bytes: &[u8]) -> String {
    if let Ok(text) = std::str::from_utf8(bytes) {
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
    let units = bytes.chunks_exact(2);
    let rest = units.remainder();
    let chars = char::decode_utf16(units.map(|b| unit([b[0], b[1]])));
    collect(chars.map(Result::ok), rest)
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> String {
    let units = bytes.chunks_exact(4);
    let rest = units.remainder();
    let chars = units.map(|b| char::from_u32(unit([b[0], b[1], b[2], b[3]])));
    collect(chars, rest)
}

fn collect(chars: impl Iterator<Item = Option<char>>, rest: &[u8]) -> String {
    // A tool that knows only bytes may have added a final newline.
    let cut_short = (!rest.trim_ascii().is_empty()).then_some(None);
    let chars = chars.chain(cut_short);
    chars
        .map(|c| c.unwrap_or(char::REPLACEMENT_CHARACTER))
        .collect()
}

/// The start of the character that holds a byte, or the end of the text.
pub(crate) fn char_start(text: &str, at: usize) -> usize {
    let mut earlier = (0..=at.min(text.len())).rev();
    earlier.find(|&at| text.is_char_boundary(at)).unwrap_or(0)
}

/// The first character that shows the text to be in another code page than Windows-1252.
///
/// Western languages hardly ever have three characters in a row that are not ASCII. Other code
/// pages also turn the `µ`, `°`, `Ω` and `±` beside a number into letters and rare signs.
pub(crate) fn find_wrong_code_page(text: &str) -> Option<std::ops::Range<usize>> {
    const BESIDE_NUMBERS: &str = "µμ°ºª℃²³¹×÷±–—−…·•‰‘’“”«»¼½¾€§Ω\u{2126}";
    let mut end = 0;
    loop {
        let start = end + text[end..].find(|c: char| !c.is_ascii())?;
        let length = text[start..].find(|c: char| c.is_ascii());
        end = length.map_or(text.len(), |length| start + length);
        let (before, run, after) = (&text[..start], &text[start..end], &text[end..]);
        let count = run.chars().count();
        let is_digit = |c: char| c.is_ascii_digit();
        // After a space it may be a word, such as the French `à` or the German `Übergänge`.
        let letters = after.bytes().take_while(u8::is_ascii_alphabetic).count();
        let is_like_a_unit = letters <= 1 && count + letters > 1;
        let is_beside_number = match before.strip_suffix(' ') {
            Some(before) if is_like_a_unit && before.ends_with(is_digit) => true,
            _ => {
                before.ends_with(is_digit) && letters <= 2
                    || count == 2 && after.starts_with(is_digit)
            }
        };
        if count > 2 || is_beside_number && !run.chars().all(|c| BESIDE_NUMBERS.contains(c)) {
            return Some(start..end);
        }
    }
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

/// Whether a number is negative, and its text after the sign. Text copied from a PDF has a true
/// minus sign or a dash.
pub(crate) fn sign(text: &str) -> (bool, &str) {
    match text.strip_prefix(['-', '−', '–']) {
        Some(rest) => (true, rest),
        None => (false, text.strip_prefix('+').unwrap_or(text)),
    }
}

/// A YAML scalar, in quotes unless it is one plain word.
pub struct Scalar<'a>(pub &'a str);

impl Display for Scalar<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let mut rest = self.0;
        if rest.bytes().all(|c| c.is_ascii_alphanumeric() || c == b'_') {
            return f.write_str(rest);
        }
        f.write_char('"')?;
        let needs_escape = |c: u8| !(b' '..=b'~').contains(&c) || c == b'"' || c == b'\\';
        while let Some(at) = rest.bytes().position(needs_escape) {
            f.write_str(&rest[..at])?;
            let mut chars = rest[at..].chars();
            match chars.next().unwrap_or_default() {
                c @ ('"' | '\\') => write!(f, "\\{c}")?,
                '\n' => f.write_str("\\n")?,
                c @ '\0'..='\u{FFFF}' => write!(f, "\\u{:04X}", u32::from(c))?,
                c => write!(f, "\\U{:08X}", u32::from(c))?,
            }
            rest = chars.as_str();
        }
        write!(f, "{rest}\"")
    }
}
