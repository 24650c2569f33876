//! One difference between two maps.

use std::fmt::{self, Display};

/// What a change does to code written for the old map.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Impact {
    /// Code that uses this part no longer compiles.
    Build,
    /// Code may still compile, and do something else.
    Behaviour,
    /// Code compiles and does the same.
    Harmless,
}

impl Impact {
    /// `build`, `behaviour` or `harmless`.
    pub fn keyword(self) -> &'static str {
        match self {
            Self::Build => "build",
            Self::Behaviour => "behaviour",
            Self::Harmless => "harmless",
        }
    }
}

/// One difference.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct MapChange {
    /// Who will notice.
    pub impact: Impact,
    /// What changed, by its old name if it had one: `device`, `REG02H`, `REG02H.ICC`, `reset WTD`.
    pub subject: String,
    /// How, in the datasheet's terms.
    pub message: String,
}

impl MapChange {
    /// A difference that was found outside this crate, in generated code.
    pub fn new(impact: Impact, subject: String, message: String) -> Self {
        Self {
            impact,
            subject,
            message,
        }
    }
}

impl Display for MapChange {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.subject, self.message)
    }
}
