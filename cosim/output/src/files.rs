//! Keeps a command's outputs apart from its inputs and from each other.

use std::fs::{self, Metadata};
use std::io;
use std::path::{Path, PathBuf};

use crate::cannot_write;
use crate::destination::{Destination, standard_stream};

/// What all the names of one file have in common.
#[derive(Debug, PartialEq)]
enum Identity {
    Inode { device: u64, number: u64 },
    Path(PathBuf),
}

impl Identity {
    /// A terminal or `/dev/null` has no identity, since several uses of those lose nothing.
    fn of(path: &Path) -> Option<Self> {
        match fs::metadata(path) {
            Ok(found) if cfg!(unix) => Self::of_existing(&found),
            _ => match Destination::of(path) {
                Ok(Destination::File(path)) => Some(Self::Path(path)),
                _ => None,
            },
        }
    }

    #[cfg(unix)]
    fn of_existing(found: &Metadata) -> Option<Self> {
        use std::os::unix::fs::{FileTypeExt, MetadataExt};
        let (device, number, kind) = (found.dev(), found.ino(), found.file_type());
        (!kind.is_char_device() && !kind.is_socket()).then_some(Self::Inode { device, number })
    }

    #[cfg(not(unix))]
    fn of_existing(_: &Metadata) -> Option<Self> {
        None
    }
}

/// The paths that one command reads and writes. Add the inputs first.
#[derive(Debug, Default)]
pub struct Files {
    /// Each path, after the words that a message uses for it.
    used: Vec<(String, PathBuf)>,
}

impl Files {
    /// No paths yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds files that the command reads. `what` is for messages, such as "the map".
    pub fn inputs(
        &mut self,
        what: &str,
        paths: impl IntoIterator<Item = impl AsRef<Path>>,
    ) -> &mut Self {
        let entries = paths.into_iter();
        (self.used).extend(entries.map(|path| (what.to_owned(), path.as_ref().to_owned())));
        self
    }

    /// Adds the files that an option, such as "--csv", tells the command to write.
    ///
    /// # Errors
    /// If one is a folder or lies in none, or is an input or another output under any name.
    pub fn outputs(
        &mut self,
        option: &str,
        paths: impl IntoIterator<Item = impl AsRef<Path>>,
    ) -> io::Result<&mut Self> {
        for path in paths {
            let path = path.as_ref();
            let destination = Destination::of(path).map_err(cannot_write(path))?;
            if let Some(other) = self.other_use(path, &destination) {
                let path = path.display();
                return Err(io::Error::other(format!(
                    "{option} {path} would overwrite {other}; name another file"
                )));
            }
            let what = format!("the output of {option}");
            self.used.push((what, path.to_owned()));
        }
        Ok(self)
    }

    fn other_use(&self, path: &Path, destination: &Destination) -> Option<String> {
        let identity = Some(Identity::of(path)?);
        let mut used = self.used.iter();
        if let Some((what, other)) = used.find(|(_, other)| Identity::of(other) == identity) {
            return Some(format!("{what}, {}", other.display()));
        }
        // In `--csv log > log`, replacing the file would drop what the command prints.
        let replaces = matches!(destination, Destination::File(_));
        let mut streams = [1, 2].into_iter().filter_map(standard_stream);
        let is_same = |found: Metadata| Identity::of_existing(&found) == identity;
        (replaces && streams.any(|stream| stream.metadata().is_ok_and(is_same)))
            .then(|| "what the command prints".into())
    }
}
