//! How commands end, print and write files.

use std::fmt::Display;
use std::fs;
use std::io::{self, BufWriter, Write};
use std::path::Path;

/// Any error means unusable input or a missing tool: exit status 2.
pub type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

/// How a command that could run ended.
pub enum Outcome {
    /// Everything held: exit status 0.
    Held,
    /// A check failed: exit status 1.
    Failed,
    /// The exit status of a child process.
    Passed(u8),
}

impl Outcome {
    /// `Held` or `Failed`.
    pub fn of(held: bool) -> Self {
        if held { Self::Held } else { Self::Failed }
    }
}

/// Prints a result. A reader that has gone away (`| head`) is no error.
pub fn print(text: impl Display) -> Result<()> {
    let mut stdout = BufWriter::new(io::stdout().lock());
    match write!(stdout, "{text}").and_then(|()| stdout.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(format!("cannot write to standard output: {error}").into())
        }
        _ => Ok(()),
    }
}

/// Prints a result as JSON.
pub fn print_json(value: &impl serde::Serialize) -> Result<()> {
    print(serde_json::to_string_pretty(value)? + "\n")
}

/// Writes a file whole or not at all.
pub fn write_file(path: &Path, contents: impl AsRef<[u8]>) -> Result<()> {
    write_file_with(path, |file| Ok(file.write_all(contents.as_ref())?))
}

/// Streams into a file that appears under its name only if `fill` succeeds.
pub fn write_file_with<T>(
    path: &Path,
    fill: impl FnOnce(&mut dyn Write) -> Result<T>,
) -> Result<T> {
    let failed = |error: io::Error| format!("cannot write {}: {error}", path.display());
    // Renaming over a link or a device would replace it, not what it stands for.
    let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let existing = fs::metadata(&target).ok();
    if existing.as_ref().is_some_and(|found| !found.is_file()) {
        let mut file = BufWriter::new(fs::File::create(&target).map_err(failed)?);
        let value = fill(&mut file)?;
        file.flush().map_err(failed)?;
        return Ok(value);
    }
    let folder = target.parent().filter(|p| !p.as_os_str().is_empty());
    let draft = tempfile::Builder::new()
        .prefix(".regtwin-")
        .make_in(folder.unwrap_or(Path::new(".")), |p| {
            fs::File::create_new(p)
        })
        .map_err(failed)?;
    if let Some(found) = existing {
        fs::set_permissions(draft.path(), found.permissions()).map_err(failed)?;
    }
    let mut file = BufWriter::new(draft.as_file());
    let value = fill(&mut file)?;
    file.flush().map_err(failed)?;
    drop(file);
    draft.persist(&target).map_err(|e| failed(e.error))?;
    Ok(value)
}
