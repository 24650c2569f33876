//! Writes one output.

use std::fs::{self, File, Metadata};
use std::io::{self, BufWriter, ErrorKind, Seek, Write};
use std::path::{Path, PathBuf};

use crate::cannot_write;
use crate::destination::{Destination, draft_beside, folder_of, standard_stream};

/// Writes all of an output at once, as [`Output`] does.
///
/// # Errors
/// If it cannot be written.
pub fn write(path: &Path, contents: impl AsRef<[u8]>) -> io::Result<()> {
    let mut output = Output::create(path)?;
    output.write_all(contents.as_ref())?;
    output.finish()
}

/// An output that is being written. Links are followed, and stay links.
///
/// A regular file changes only in [`finish`](Self::finish), so an error or Ctrl-C before that
/// leaves the old one. A FIFO, a device or `/dev/stdout` gets the bytes as they come, after those
/// that it already has.
pub struct Output {
    name: PathBuf,
    sink: BufWriter<Box<dyn Write + Send>>,
    /// The unnamed file that collects the bytes, and the regular file that they are for.
    pending: Option<(File, PathBuf)>,
}

impl Output {
    /// Opens an output. For a FIFO, this waits for its reader.
    ///
    /// # Errors
    /// If it cannot be opened.
    pub fn create(path: &Path) -> io::Result<Self> {
        Self::open(path).map_err(cannot_write(path))
    }

    /// Standard output. A reader that has gone away (`| head`) is no error.
    pub fn stdout() -> Self {
        Self::new("to standard output".as_ref(), ReaderMayLeave(io::stdout()))
    }

    fn new(name: &Path, sink: impl Write + Send + 'static) -> Self {
        Self {
            name: name.to_owned(),
            sink: BufWriter::with_capacity(1 << 16, Box::new(sink)),
            pending: None,
        }
    }

    fn open(path: &Path) -> io::Result<Self> {
        let append = || File::options().append(true).open(path);
        Ok(match Destination::of(path)? {
            Destination::File(file) => {
                let collected = tempfile::tempfile_in(folder_of(&file));
                // A file can be writable in a folder that is not.
                let collected =
                    collected.or_else(|_| append().and_then(|_| tempfile::tempfile()))?;
                let mut output = Self::new(path, collected.try_clone()?);
                output.pending = Some((collected, file));
                output
            }
            Destination::Descriptor(number) => match standard_stream(number) {
                Some(stream) => Self::new(path, ReaderMayLeave(stream)),
                None => Self::new(path, append()?),
            },
            Destination::Special => Self::new(path, append()?),
        })
    }

    /// Completes the output.
    ///
    /// # Errors
    /// If it cannot be written.
    pub fn finish(mut self) -> io::Result<()> {
        self.flush()?;
        match &mut self.pending {
            Some((collected, file)) => replace(file, collected).map_err(cannot_write(&self.name)),
            None => Ok(()),
        }
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.sink.write(bytes).map_err(cannot_write(&self.name))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.sink.flush().map_err(cannot_write(&self.name))
    }
}

/// Gives `file` new contents, in one step where a rename can do that.
fn replace(file: &Path, contents: &mut File) -> io::Result<()> {
    let old = fs::metadata(file).ok();
    // A rename would leave the other hard links with the old contents.
    if !old.as_ref().is_some_and(has_other_names)
        && let Ok(mut draft) = draft_beside(file)
    {
        contents.rewind()?;
        io::copy(contents, draft.as_file_mut())?;
        if let Some(old) = old {
            fs::set_permissions(draft.path(), old.permissions())?;
        }
        // This fails for a file that is mounted by itself into a container.
        if draft.persist(file).is_ok() {
            return Ok(());
        }
    }
    contents.rewind()?;
    io::copy(contents, &mut File::create(file)?).map(drop)
}

#[cfg(unix)]
fn has_other_names(file: &Metadata) -> bool {
    std::os::unix::fs::MetadataExt::nlink(file) > 1
}

#[cfg(not(unix))]
fn has_other_names(_: &Metadata) -> bool {
    false
}

/// Discards what is written after the reader of a pipe has closed it.
struct ReaderMayLeave<W>(W);

impl<W: Write> Write for ReaderMayLeave<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        unless_closed(self.0.write(bytes), bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        unless_closed(self.0.flush(), ())
    }
}

fn unless_closed<T>(result: io::Result<T>, instead: T) -> io::Result<T> {
    match result {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(instead),
        result => result,
    }
}
