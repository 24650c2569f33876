//! The files through which a command finds the twin: the socket, the node and the shim.

use std::ffi::{CStr, OsString};
use std::fs::{self, File, Permissions};
use std::io::{self, Write};
use std::os::fd::AsRawFd;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::os::unix::net::UnixListener;
use std::path::{self, Path, PathBuf};
use std::{env, process};

use nix::fcntl::{FcntlArg, SealFlag, fcntl};
use nix::sys::memfd::{MFdFlags, memfd_create};
use nix::sys::statvfs::{FsFlags, statvfs};
use tempfile::TempDir;

const SHIM: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/shim.so"));

/// What `settings.node` holds in the shim as it is built.
const PLACEHOLDER: &[u8] = b"regtwin: the settings go here";

/// The size of `sun_path`, its final zero included.
const SOCKET_PATH: usize = 108;

/// Dropping it removes everything.
pub struct SocketDir {
    bus: u32,
    shim: PathBuf,
    /// The files that the command reaches through `/proc`.
    _held: Vec<File>,
    _folder: TempDir,
}

impl SocketDir {
    /// Makes a folder that only this user can enter, and listens there.
    pub fn new(bus: u32) -> Result<(Self, UnixListener), String> {
        if !Path::new(&format!("/proc/{}/fd", process::id())).is_dir() {
            return Err("`regtwin exec` needs /proc to be mounted".into());
        }
        let parent = env::temp_dir();
        // An empty TMPDIR means that none is set.
        let parent = path::absolute(&parent).unwrap_or_else(|_| "/tmp".into());
        Self::within(&parent, bus).map_err(|error| {
            let parent = parent.display();
            format!("cannot set the bus up in {parent}: {error}; point TMPDIR at another folder")
        })
    }

    fn within(parent: &Path, bus: u32) -> io::Result<(Self, UnixListener)> {
        let folder = tempfile::Builder::new()
            .prefix("regtwin-")
            .permissions(Permissions::from_mode(0o700))
            .tempdir_in(parent)?;
        let mut held = Vec::new();
        let mut hold = |file: File| {
            let path = format!("/proc/{}/fd/{}", process::id(), file.as_raw_fd());
            held.push(file);
            PathBuf::from(path)
        };

        let mut socket = folder.path().join("socket");
        if socket.as_os_str().len() >= SOCKET_PATH {
            socket = hold(File::open(folder.path())?).join("socket");
        }
        let listener = UnixListener::bind(&socket)?;
        fs::set_permissions(&socket, Permissions::from_mode(0o600))?;
        listener.set_nonblocking(true)?;

        let node = hold(sealed(c"regtwin-i2c", &[])?);
        fs::set_permissions(&node, Permissions::from_mode(0o600))?;
        let library = configured_shim(bus, &node, &socket)?;
        let mut shim = folder.path().join("shim.so");
        if can_preload_from(folder.path())? {
            fs::write(&shim, library)?;
        } else {
            shim = hold(sealed(c"regtwin-shim", &library)?);
        }
        let dir = Self {
            bus,
            shim,
            _held: held,
            _folder: folder,
        };
        Ok((dir, listener))
    }

    /// The variables to set for the command.
    pub fn environment(&self) -> [(&'static str, OsString); 3] {
        let before_existing = |name, mut value: OsString| {
            if let Some(existing) = env::var_os(name).filter(|text| !text.is_empty()) {
                value.push(":");
                value.push(existing);
            }
            (name, value)
        };
        [
            before_existing("LD_PRELOAD", self.shim.clone().into()),
            // AddressSanitizer otherwise refuses to start after any preloaded library.
            before_existing("ASAN_OPTIONS", "verify_asan_link_order=0".into()),
            ("REGTWIN_BUS", self.bus.to_string().into()),
        ]
    }
}

/// The loader splits `LD_PRELOAD` at spaces and colons, expands `$`, and has no way to quote them.
fn can_preload_from(folder: &Path) -> io::Result<bool> {
    let path = folder.as_os_str().as_bytes();
    let plain = !path.iter().any(|byte| b" :$".contains(byte));
    Ok(plain && !statvfs(folder)?.flags().contains(FsFlags::ST_NOEXEC))
}

/// A memory file that can never be changed.
fn sealed(name: &CStr, contents: &[u8]) -> io::Result<File> {
    let flags = MFdFlags::MFD_CLOEXEC | MFdFlags::MFD_ALLOW_SEALING;
    let mut file = File::from(memfd_create(name, flags)?);
    file.write_all(contents)?;
    let seals = SealFlag::F_SEAL_WRITE | SealFlag::F_SEAL_GROW | SealFlag::F_SEAL_SHRINK;
    fcntl(&file, FcntlArg::F_ADD_SEALS(seals))?;
    Ok(file)
}

/// The shim with its `struct settings` filled in.
fn configured_shim(bus: u32, node: &Path, socket: &Path) -> io::Result<Vec<u8>> {
    let identity = fs::metadata(node)?;
    let numbers = [identity.dev(), identity.ino(), bus.into()];
    let mut settings = numbers.map(u64::to_ne_bytes).concat();
    let before_placeholder = settings.len();
    let name = PathBuf::from(format!("i2c-{bus}"));
    for (text, room) in [(node, 64), (socket, SOCKET_PATH), (&name, 20)] {
        let end = settings.len() + room;
        settings.extend(text.as_os_str().as_bytes());
        settings.resize(end, 0);
    }
    let mut places = SHIM.windows(PLACEHOLDER.len());
    let place = places.position(|bytes| bytes == PLACEHOLDER);
    let start = place.expect("the shim is built with the placeholder") - before_placeholder;
    let mut shim = SHIM.to_vec();
    shim[start..start + settings.len()].copy_from_slice(&settings);
    Ok(shim)
}
