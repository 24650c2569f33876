//! The cache folder. Each entry is one file, made under a lock and checked before use.

use std::env;
use std::fs::{self, File};
use std::hash::Hash;
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use tempfile::TempDir;
use xxhash_rust::xxh3::Xxh3;

use crate::Error;

const SHELVES: [&str; 3] = ["designs", "libraries", "runtime"];
const KEPT_UNUSED: Duration = Duration::from_secs(30 * 24 * 3600);

pub(super) fn digest(value: &impl Hash) -> String {
    let mut hasher = Xxh3::new();
    value.hash(&mut hasher);
    format!("{:032x}", hasher.digest128())
}

pub(super) struct Cache(PathBuf);

impl Cache {
    pub fn open(chosen: Option<&Path>) -> Result<Self, Error> {
        let variable = |name| {
            env::var_os(name)
                .filter(|value| !value.is_empty())
                .map(PathBuf::from)
        };
        let root = (chosen.map(Path::to_owned))
            .or_else(|| variable("REGTWIN_CACHE"))
            .or_else(|| {
                Some(
                    variable("XDG_CACHE_HOME")
                        .filter(|path| path.is_absolute())?
                        .join("regtwin"),
                )
            })
            .or_else(|| Some(variable("HOME")?.join(".cache/regtwin")))
            .ok_or(Error::System(
                "there is no folder for builds of RTL; set REGTWIN_CACHE".into(),
            ))?;
        Ok(Self(
            std::path::absolute(&root).map_err(Error::io("use", &root))?,
        ))
    }

    /// Opens an entry, waiting while another thread or process has it. The system frees the lock
    /// of a process that is killed.
    pub fn entry(&self, shelf: &str, key: &str) -> Result<CacheEntry, Error> {
        let folder = self.0.join(shelf).join(key);
        let lock = || {
            fs::create_dir_all(&folder)?;
            let lock = File::create(folder.join("lock"))?;
            lock.lock()?;
            lock.set_modified(SystemTime::now())
                .or(Ok(()))
                .map(|()| lock)
        };
        let lock = lock().map_err(|cause: std::io::Error| {
            let root = self.0.display();
            Error::System(format!(
                "cannot write the cache in {root}: {cause}; set REGTWIN_CACHE to another folder"
            ))
        })?;
        Ok(CacheEntry {
            folder,
            _lock: lock,
        })
    }

    /// Removes entries that have long been unused. Failing to is harmless.
    pub fn prune(&self) {
        let shelves = SHELVES
            .iter()
            .filter_map(|shelf| fs::read_dir(self.0.join(shelf)).ok());
        for entry in shelves.flatten().flatten() {
            let used = fs::metadata(entry.path().join("lock")).and_then(|lock| lock.modified());
            let stale = used.is_ok_and(|used| used.elapsed().is_ok_and(|age| age > KEPT_UNUSED));
            if stale && entry.file_name().len() == 32 {
                let _ = fs::remove_dir_all(entry.path());
            }
        }
    }
}

/// A folder that holds one file, named after its own digest so that damage shows.
pub(super) struct CacheEntry {
    folder: PathBuf,
    _lock: File,
}

impl CacheEntry {
    fn contents(&self) -> impl Iterator<Item = PathBuf> {
        let found = fs::read_dir(&self.folder).into_iter().flatten().flatten();
        found
            .map(|entry| entry.path())
            .filter(|path| !path.ends_with("lock"))
    }

    /// The file, if it is there and whole.
    pub fn fetch(&self) -> Option<PathBuf> {
        self.contents()
            .find(|path| fs::read(path).is_ok_and(|bytes| path.ends_with(digest(&bytes))))
    }

    /// Empties the entry, of an interrupted build's remains too, and gives a folder to build in.
    pub fn scratch(&self) -> Result<TempDir, Error> {
        for path in self.contents() {
            let _ = fs::remove_dir_all(&path).or_else(|_| fs::remove_file(&path));
        }
        TempDir::with_prefix_in("work-", &self.folder).map_err(Error::io("write in", &self.folder))
    }

    pub fn store(&self, bytes: &[u8]) -> Result<PathBuf, Error> {
        let path = self.folder.join(digest(&bytes));
        fs::write(&path, bytes).map_err(Error::io("write", &path))?;
        Ok(path)
    }
}
