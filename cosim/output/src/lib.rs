//! Writes the files that regtwin's commands make, and never over an input.
//!
//! This crate is internal to regtwin. A command first lists its paths in [`Files`], which refuses
//! an output that is an input or another output. It then writes each with [`write()`] or
//! [`Output`]. Every error names its file.
//!
//! ```
//! # let folder = tempfile::tempdir()?;
//! # let (map, header) = (folder.path().join("map.yaml"), folder.path().join("map.h"));
//! let mut files = regtwin_output::Files::new();
//! files.inputs("the map", [&map]);
//! assert!(files.outputs("-o", [&map]).is_err());
//! files.outputs("-o", [&header])?;
//! regtwin_output::write(&header, "#pragma once\n")?;
//! # Ok::<(), std::io::Error>(())
//! ```

mod backup;
mod compare;
mod destination;
mod files;
mod writer;

pub use backup::back_up;
pub use compare::{difference, write_if_changed};
pub use destination::{is_stream, scratch_file};
pub use files::Files;
pub use writer::{Output, write};

use std::io;
use std::path::Path;

/// For `map_err`: "cannot write PATH: cause".
fn cannot_write(path: &Path) -> impl Fn(io::Error) -> io::Error {
    move |cause| {
        let message = format!("cannot write {}: {cause}", path.display());
        io::Error::new(cause.kind(), message)
    }
}
