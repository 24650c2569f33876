//! Warns when a command might miss the twin.

use std::env;
use std::ffi::OsStr;
use std::fs::File;
use std::os::unix::fs::{FileExt, MetadataExt};
use std::path::{Path, PathBuf};

use nix::libc::{PT_INTERP, S_ISUID};
use nix::unistd::{AccessFlags, access};

/// What the user should know before `program` runs with a twin on `bus`.
pub fn warnings(bus: u32, program: &OsStr) -> Vec<String> {
    let device = format!("/dev/i2c-{bus}");
    let mut warnings = Vec::new();
    if let Some(why) = locate(program).and_then(|path| ignores_preload(&path)) {
        let program = program.display();
        warnings.push(format!(
            "`{program}` is {why}, so it will not find the twin at {device}"
        ));
    }
    if Path::new(&device).exists() {
        warnings.push(format!(
            "{device} already exists: a static program, or one started through `sudo` or \
             `env -i`, would reach that bus and not the twin; pick a free number with --bus"
        ));
    }
    warnings
}

fn locate(program: &OsStr) -> Option<PathBuf> {
    if program.as_encoded_bytes().contains(&b'/') {
        return Some(program.into());
    }
    let folders = env::var_os("PATH")?;
    let mut candidates = env::split_paths(&folders).map(|folder| folder.join(program));
    candidates.find(|path| path.is_file() && access(path, AccessFlags::X_OK).is_ok())
}

fn ignores_preload(path: &Path) -> Option<&'static str> {
    let metadata = path.metadata().ok().filter(|found| found.is_file())?;
    let user = Path::new("/proc/self").metadata().ok()?.uid();
    if metadata.mode() & S_ISUID != 0 && metadata.uid() != user {
        return Some("set-user-ID");
    }
    is_static(&File::open(path).ok()?)?.then_some("statically linked")
}

/// Whether an ELF file names no loader. `None` for any other file.
fn is_static(file: &File) -> Option<bool> {
    fn at<const N: usize>(file: &File, offset: u64) -> Option<[u8; N]> {
        let mut bytes = [0; N];
        file.read_exact_at(&mut bytes, offset).ok().map(|()| bytes)
    }
    // Where the program headers are, and where their size and number are given.
    let (table, sizes) = match &at(file, 0)? {
        b"\x7FELF\x01" => (u32::from_ne_bytes(at(file, 28)?).into(), 42),
        b"\x7FELF\x02" => (u64::from_ne_bytes(at(file, 32)?), 54),
        _ => return None,
    };
    let size = u64::from(u16::from_ne_bytes(at(file, sizes)?));
    for index in 0..u64::from(u16::from_ne_bytes(at(file, sizes + 2)?)) {
        if u32::from_ne_bytes(at(file, table.checked_add(index * size)?)?) == PT_INTERP {
            return Some(false);
        }
    }
    Some(true)
}
