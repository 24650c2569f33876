//! Keeps what a user may have edited, before it is written over.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use crate::cannot_write;
use crate::destination::Destination;

/// Copies what `path` holds to the first free name of `PATH.1.bak`, `PATH.2.bak` and so on, and
/// gives that name. No copy is ever replaced, and one with the same bytes is used again. There is
/// none if replacing the file with `new` loses nothing.
///
/// # Errors
/// If the file cannot be read, or the copy cannot be written.
pub fn back_up(path: &Path, new: &[u8]) -> io::Result<Option<PathBuf>> {
    let old = match Destination::of(path) {
        Ok(Destination::File(file)) if file.exists() => fs::read(file),
        _ => return Ok(None),
    };
    let old = old.map_err(cannot_write(path))?;
    if old.is_empty() || old == new {
        return Ok(None);
    }
    let mut number = 0u64;
    loop {
        number += 1;
        let mut copy = path.to_owned();
        copy.as_mut_os_string().push(format!(".{number}.bak"));
        let holds_old = || {
            fs::symlink_metadata(&copy).is_ok_and(|found| found.is_file())
                && fs::read(&copy).is_ok_and(|found| found == old)
        };
        let written = File::create_new(&copy).and_then(|mut file| {
            file.set_permissions(fs::metadata(path)?.permissions())?;
            file.write_all(&old)?;
            file.sync_all()
        });
        match written {
            Err(error) if error.kind() != ErrorKind::AlreadyExists => {
                return Err(cannot_write(&copy)(error));
            }
            Err(_) if !holds_old() => {}
            _ => return Ok(Some(copy)),
        }
    }
}
