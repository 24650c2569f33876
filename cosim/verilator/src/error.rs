//! Why RTL could not be built or run.

use std::path::Path;
use std::{fmt, io};

/// Why RTL could not be built or run. The text is complete and meant for the user.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// Verilator or a C++ compiler is missing or too old.
    MissingTool(String),
    /// The RTL, or what was said about it, is unusable.
    Design(String),
    /// A file could not be written, or a tool failed for reasons of its own.
    System(String),
}

impl Error {
    /// For `map_err`: "cannot VERB PATH: cause".
    pub(crate) fn io(verb: &str, path: &Path) -> impl Fn(io::Error) -> Self {
        move |cause| Self::System(format!("cannot {verb} {}: {cause}", path.display()))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (Self::MissingTool(text) | Self::Design(text) | Self::System(text)) = self;
        f.write_str(text)
    }
}

impl std::error::Error for Error {}
