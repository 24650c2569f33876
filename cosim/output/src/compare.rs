//! Compares a generated file with what it should hold.

use std::fs;
use std::io::{self, ErrorKind};
use std::path::Path;

use crate::{is_stream, write};

/// Writes a file unless it holds `text` already, and says whether it did. A file that is left
/// alone keeps its time, so build tools do not rebuild what depends on it.
///
/// # Errors
/// If it cannot be written.
pub fn write_if_changed(path: &Path, text: &str) -> io::Result<bool> {
    // A file that cannot be read may still be replaced; if not, the write says why.
    let holds_text = |found: Option<Vec<u8>>| found.as_deref() == Some(text.as_bytes());
    if !is_stream(path) && contents(path).is_ok_and(holds_text) {
        return Ok(false);
    }
    write(path, text).map(|()| true)
}

/// How a file differs from `wanted`, if it does, in words that follow its name.
///
/// # Errors
/// If it exists and cannot be read.
pub fn difference(path: &Path, wanted: &str) -> io::Result<Option<String>> {
    let found = contents(path).map_err(|cause| {
        io::Error::new(
            cause.kind(),
            format!("cannot read {}: {cause}", path.display()),
        )
    })?;
    let Some(found) = found else {
        return Ok(Some("is missing".into()));
    };
    if found == wanted.as_bytes() {
        return Ok(None);
    }
    if String::from_utf8_lossy(&found).replace("\r\n", "\n") == wanted {
        return Ok(Some("differs only in its CRLF line endings".into()));
    }
    let common = wanted.bytes().zip(found).take_while(|(a, b)| a == b);
    let line = 1 + common.filter(|&(byte, _)| byte == b'\n').count();
    Ok(Some(format!("is out of date from line {line}")))
}

/// What a regular file holds. A FIFO or a device is not read, since that could block for ever.
fn contents(path: &Path) -> io::Result<Option<Vec<u8>>> {
    match fs::metadata(path) {
        Ok(found) if found.is_dir() => Err(io::Error::other("it is a folder")),
        Ok(found) if found.is_file() => fs::read(path).map(Some),
        Err(error) if error.kind() != ErrorKind::NotFound => Err(error),
        _ => Ok(None),
    }
}
