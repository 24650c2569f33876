//! The result of a step of the import, which stops at its first error.

use regtwin_map::Diagnostic;

pub type Result<T> = std::result::Result<T, Box<Diagnostic>>;
