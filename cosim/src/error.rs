//! What keeps a run from starting.

use std::fmt;

/// Unusable input or a missing tool: a bad map or scenario, RTL that does not build, no Verilator.
/// A disagreement is no error, but part of a report.
#[derive(Clone, PartialEq, Eq)]
pub struct Error(String);

impl Error {
    pub(crate) fn new(message: impl fmt::Display) -> Self {
        Self(message.to_string())
    }
}

#[doc(hidden)]
impl From<regtwin_map::Diagnostics> for Error {
    fn from(diagnostics: regtwin_map::Diagnostics) -> Self {
        Self::new(diagnostics)
    }
}

#[doc(hidden)]
impl From<regtwin_verilator::Error> for Error {
    fn from(error: regtwin_verilator::Error) -> Self {
        Self::new(error)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

/// The text as it is, so that `unwrap` and `?` in a test show Verilator's messages readably.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for Error {}
