//! `/dev/i2c-N` for the processes that are given its environment, paced by the wall clock.

use std::ffi::OsString;
use std::io::{self, PipeReader, PipeWriter, Write};
use std::os::fd::AsFd;
use std::os::unix::net::UnixListener;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use nix::errno::Errno;
use nix::poll::{PollFd, PollFlags, ppoll};
use regtwin_board::Board;
use regtwin_model::nanos;

use super::file;
use super::server::Server;
use super::socket_dir::SocketDir;

/// A bus that processes find through their environment. It leaves signals alone.
pub struct Node {
    /// The listener lasts only while the node serves, so that a later process fails and does not wait.
    listener: Mutex<Option<UnixListener>>,
    files: Mutex<Option<SocketDir>>,
    environment: [(&'static str, OsString); 3],
    stop: (PipeReader, PipeWriter),
}

impl Node {
    /// `bus` is the N of `/dev/i2c-N`.
    pub fn new(bus: u32) -> Result<Self, String> {
        let (files, listener) = SocketDir::new(bus)?;
        Ok(Self {
            listener: Mutex::new(Some(listener)),
            environment: files.environment(),
            files: Mutex::new(Some(files)),
            stop: io::pipe().map_err(|error| format!("cannot make a pipe: {error}"))?,
        })
    }

    /// The variables to set for a process.
    pub fn environment(&self) -> [(&'static str, OsString); 3] {
        self.environment.clone()
    }

    /// Answers calls until [`stop`](Self::stop), once. The board's time passes `speed` times as
    /// fast as the wall clock: for each call, and at the end, `with_board` lets the given
    /// nanoseconds pass and then lends the board.
    ///
    /// A call that takes some of the board's time, as a clock stretch does, holds up its caller and
    /// the bus until the wall clock has caught up.
    pub fn serve(
        &self,
        speed: f64,
        mut with_board: impl FnMut(u64, &mut dyn FnMut(&Board)),
    ) -> io::Result<()> {
        let listener = lock(&self.listener).take();
        let listener = listener.ok_or_else(|| io::Error::other("it has been served"))?;
        let (began, mut passed) = (Instant::now(), 0u64);
        let due = || (nanos(began.elapsed()) as f64 * speed) as u64;
        Server::new(listener).serve_until(&self.stop.0, |request| {
            let (mut request, mut reply, mut taken) = (Some(request), Vec::new(), 0);
            let behind = due().saturating_sub(passed);
            with_board(behind, &mut |board| {
                if let Some(request) = request.take() {
                    let before = board.clock().now_ns();
                    reply = file::answer(request, board.any_bus());
                    taken = board.clock().now_ns() - before;
                }
            });
            passed = (passed + behind).saturating_add(taken);
            if taken > 0 && speed > 0.0 {
                let end = began + Duration::from_nanos((passed as f64 / speed).ceil() as u64);
                // If the wait fails, the caller only gets its reply early.
                _ = wait_for(&self.stop.0, Some(end));
            }
            reply
        })?;
        with_board(due().saturating_sub(passed), &mut |_| {});
        Ok(())
    }

    /// Ends [`serve`](Self::serve), from another thread. The files are gone when it returns, even
    /// if the board is still busy with a call.
    pub fn stop(&self) -> io::Result<()> {
        *lock(&self.files) = None;
        (&self.stop.1).write_all(&[0])
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Sleeps until `source` can be read or `end` has come. Tells whether it can be read.
pub(super) fn wait_for(source: &impl AsFd, end: Option<Instant>) -> io::Result<bool> {
    loop {
        let left = end.map(|end| end.saturating_duration_since(Instant::now()).into());
        let mut watched = [PollFd::new(source.as_fd(), PollFlags::POLLIN)];
        match ppoll(&mut watched, left, None) {
            Err(Errno::EINTR) => {}
            ready => return Ok(ready? > 0),
        }
    }
}
