//! Why a capture could not be read.

use std::{fmt, io};

/// Why a capture could not be read.
#[derive(Debug)]
#[non_exhaustive]
pub enum CaptureError {
    /// The capture is unusable.
    Capture {
        /// The line at fault, in a text format.
        line: Option<u64>,
        /// The cause.
        message: String,
    },
    /// The receiver of the transactions failed.
    Output(io::Error),
}

pub(crate) type CaptureResult<T> = std::result::Result<T, CaptureError>;

impl CaptureError {
    pub(crate) fn new(message: impl fmt::Display) -> Self {
        Self::Capture {
            line: None,
            message: message.to_string(),
        }
    }

    pub(crate) fn at(line: u64, message: impl fmt::Display) -> Self {
        Self::Capture {
            line: Some(line),
            message: message.to_string(),
        }
    }
}

impl fmt::Display for CaptureError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Capture {
                line: Some(line),
                message,
            } => write!(f, "line {line}: {message}"),
            Self::Capture { message, .. } => f.write_str(message),
            Self::Output(error) => error.fmt(f),
        }
    }
}

impl std::error::Error for CaptureError {}

/// Text from a capture, made short and safe for a terminal.
pub(crate) fn quote(text: impl AsRef<[u8]>) -> String {
    const LONGEST: usize = 80;
    let text = String::from_utf8_lossy(text.as_ref());
    let printable = |c: char| if c.is_control() { '\u{FFFD}' } else { c };
    let shown: String = text.chars().take(LONGEST).map(printable).collect();
    let more = text.chars().nth(LONGEST).map_or("", |_| "...");
    format!("`{shown}{more}`")
}
