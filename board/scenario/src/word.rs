//! A word of a scenario.

use std::fmt::{self, Display, Formatter};
use std::ops::Range;

/// A name or value as written, with its place. Two words are equal if their text is.
#[derive(Clone, Debug, Eq)]
pub struct PlacedWord {
    /// The text. A number and its unit are one word, even with a space between them.
    pub text: String,
    /// Its bytes in [`Scenario::text`](crate::Scenario::text).
    pub span: Range<usize>,
}

impl PlacedWord {
    /// A word that comes from no file.
    pub fn new(text: impl Into<String>) -> Self {
        Self {
            text: text.into(),
            span: 0..0,
        }
    }

    /// Whether it is `name`, in any letter case.
    pub fn is(&self, name: &str) -> bool {
        self.text.eq_ignore_ascii_case(name)
    }
}

impl PartialEq for PlacedWord {
    fn eq(&self, other: &Self) -> bool {
        self.text == other.text
    }
}

impl Display for PlacedWord {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}
