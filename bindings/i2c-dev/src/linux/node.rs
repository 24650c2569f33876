//! `/dev/i2c-N` for a caller that has threads, and starts the processes itself.

use std::ffi::OsString;
use std::io::{self, PipeReader, PipeWriter, Write};
use std::os::unix::net::UnixListener;
use std::sync::{Mutex, PoisonError};

use regtwin_model::Bus;

use super::file;
use super::server::Server;
use super::socket_dir::SocketDir;

/// A bus that processes find through their environment. It leaves signals alone.
pub struct Node {
    /// They last only while it serves, so that a process which comes later fails and does not wait.
    files: Mutex<Option<(SocketDir, UnixListener)>>,
    environment: [(&'static str, OsString); 3],
    stop: (PipeReader, PipeWriter),
}

impl Node {
    /// `bus` is the N of `/dev/i2c-N`.
    pub fn new(bus: u32) -> Result<Self, String> {
        let files = SocketDir::new(bus)?;
        Ok(Self {
            environment: files.0.environment(),
            files: Mutex::new(Some(files)),
            stop: io::pipe().map_err(|error| format!("cannot make a pipe: {error}"))?,
        })
    }

    /// The variables to set for a process.
    pub fn environment(&self) -> [(&'static str, OsString); 3] {
        self.environment.clone()
    }

    /// Answers calls until [`stop`](Self::stop), once. For each call, `with_bus` lends it the bus.
    pub fn serve(&self, mut with_bus: impl FnMut(&mut dyn FnMut(&Bus))) -> io::Result<()> {
        let files = self
            .files
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .take();
        let (_folder, listener) = files.ok_or_else(|| io::Error::other("it has been served"))?;
        Server::new(listener).serve_until(&self.stop.0, |request| {
            let (mut request, mut reply) = (Some(request), Vec::new());
            with_bus(&mut |bus| {
                if let Some(request) = request.take() {
                    reply = file::answer(request, bus);
                }
            });
            reply
        })
    }

    /// Ends [`serve`](Self::serve), from another thread.
    pub fn stop(&self) -> io::Result<()> {
        (&self.stop.1).write_all(&[0])
    }
}
