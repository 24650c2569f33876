//! What goes wrong before a step runs, and while it does.

use std::fmt::{self, Display, Formatter};
use std::ops::Range;

use crate::PlacedWord;

/// What makes a line unusable.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Problem {
    /// The bytes at fault; empty for the whole line.
    pub span: Range<usize>,
    /// What is wrong.
    pub message: String,
    /// What to do.
    pub help: Option<String>,
}

impl Problem {
    /// What follows the first `; ` in `text` becomes the help.
    pub fn new(span: Range<usize>, text: impl AsRef<str>) -> Self {
        let text = text.as_ref();
        let (message, help) = text.split_once("; ").unzip();
        Self {
            span,
            message: message.unwrap_or(text).to_owned(),
            help: help.map(str::to_owned),
        }
    }

    /// A problem with a step as a whole.
    pub fn of_line(text: impl AsRef<str>) -> Self {
        Self::new(0..0, text)
    }

    /// A problem with one word.
    pub fn at(word: &PlacedWord, text: impl AsRef<str>) -> Self {
        Self::new(word.span.clone(), text)
    }
}

/// Why a step failed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct StepError {
    /// One line.
    pub message: String,
    /// Further lines, such as one for each field that differs.
    pub details: Vec<String>,
}

impl StepError {
    /// A failure without details.
    pub fn new(message: impl Into<String>) -> Self {
        Self {
            message: message.into(),
            details: Vec::new(),
        }
    }
}

/// What a master that works the lines can run into.
impl StepError {
    /// A slave held SDA low when a START, or else a STOP, was due.
    pub fn sda_held(start: bool) -> Self {
        let condition = if start { "START" } else { "STOP" };
        format!("the slave holds SDA low, so no {condition} can be made").into()
    }

    /// A slave pulled SDA low in a bit that was the master's.
    pub fn sda_contended() -> Self {
        Self::new("the slave pulls SDA low out of turn")
    }
}

impl From<String> for StepError {
    fn from(message: String) -> Self {
        Self::new(message)
    }
}

impl Display for StepError {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)?;
        self.details.iter().try_for_each(|d| write!(f, "\n  {d}"))
    }
}

impl std::error::Error for StepError {}
