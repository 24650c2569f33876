//! Finds what a path stands for, after its links are followed.

use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

/// Linux follows no more links than this.
const MAX_LINKS: usize = 40;

/// Where the bytes for a path go.
pub(crate) enum Destination {
    /// A regular file, which may not exist yet. The path is absolute and holds no link.
    File(PathBuf),
    /// A file that the process has open, such as `/dev/stdout` or `/dev/fd/3`.
    Descriptor(u32),
    /// A FIFO or a device.
    Special,
}

impl Destination {
    pub fn of(path: &Path) -> io::Result<Self> {
        // `fs::canonicalize` cannot do this: it fails on a link to a file that does not exist
        // yet, and it turns `/dev/stdout` into the file that the shell redirected it to.
        let mut path = path.to_owned();
        for _ in 0..=MAX_LINKS {
            let name = path.file_name().filter(|_| !names_folder(&path));
            let name = name.ok_or_else(|| io::Error::other("it is a folder; name a file"))?;
            let parent = path.parent().filter(|parent| *parent != Path::new(""));
            let folder = parent.unwrap_or(Path::new(".")).canonicalize()?;
            if let Some(number) = name.to_str().and_then(|name| name.parse().ok())
                && Path::new("/dev/fd")
                    .canonicalize()
                    .is_ok_and(|fd| fd == folder)
            {
                return Ok(Self::Descriptor(number));
            }
            let full = folder.join(name);
            match fs::symlink_metadata(&full) {
                Ok(found) if found.is_symlink() => path = folder.join(fs::read_link(&full)?),
                Ok(found) if !found.is_file() => return Ok(Self::Special),
                Err(error) if error.kind() != ErrorKind::NotFound => return Err(error),
                _ => return Ok(Self::File(full)),
            }
        }
        Err(io::Error::other("its links form a loop"))
    }
}

fn names_folder(path: &Path) -> bool {
    let text = path.as_os_str().as_encoded_bytes();
    path.is_dir() || text.ends_with(b"/") || text.ends_with(b"/.")
}

/// Whether writing adds to what went before, as with a FIFO or `/dev/stdout`.
pub fn is_stream(path: &Path) -> bool {
    matches!(
        Destination::of(path),
        Ok(Destination::Descriptor(_) | Destination::Special)
    )
}

/// A temporary file for work that ends in `path`: on the same disk, where that is possible.
///
/// # Errors
/// If `path` cannot be a file, or no temporary file can be made.
pub fn scratch_file(path: &Path) -> io::Result<NamedTempFile> {
    let made = Destination::of(path).and_then(|destination| match destination {
        Destination::File(file) => draft_beside(&file).or_else(|_| NamedTempFile::new()),
        _ => NamedTempFile::new(),
    });
    made.map_err(crate::cannot_write(path))
}

/// A hidden file in the folder of `file`, with the permissions of any new file.
pub(crate) fn draft_beside(file: &Path) -> io::Result<NamedTempFile> {
    tempfile::Builder::new()
        .prefix(".regtwin-")
        .make_in(folder_of(file), |path| File::create_new(path))
}

pub(crate) fn folder_of(file: &Path) -> &Path {
    file.parent().unwrap_or(file)
}

/// A second handle on standard output (1) or standard error (2), with the same position.
#[cfg(unix)]
pub(crate) fn standard_stream(number: u32) -> Option<File> {
    use std::os::fd::AsFd;
    let handle = match number {
        1 => io::stdout().as_fd().try_clone_to_owned(),
        2 => io::stderr().as_fd().try_clone_to_owned(),
        _ => return None,
    };
    handle.ok().map(File::from)
}

#[cfg(not(unix))]
pub(crate) fn standard_stream(_: u32) -> Option<File> {
    None
}
