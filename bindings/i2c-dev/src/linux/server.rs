//! Takes requests from any number of processes, and answers them one at a time.

use std::io::{self, ErrorKind, Read, Write};
use std::os::fd::AsFd;
use std::os::unix::net::{UnixListener, UnixStream};

use nix::errno::Errno;
use nix::poll::{PollFd, PollFlags, PollTimeout, poll};

use super::wire::Request;

/// The server never waits for one client, so a process that a debugger has stopped holds up no other.
pub struct Server {
    listener: UnixListener,
    clients: Vec<Connection>,
}

struct Connection {
    stream: UnixStream,
    /// The request so far, and then what is left of the reply.
    bytes: Vec<u8>,
    answered: bool,
}

impl Server {
    /// `listener` must not block.
    pub fn new(listener: UnixListener) -> Self {
        let clients = Vec::new();
        Self { listener, clients }
    }

    /// Serves until `interruption` can be read.
    pub fn serve_until(
        &mut self,
        interruption: &impl AsFd,
        mut answer: impl FnMut(Request<'_>) -> Vec<u8>,
    ) -> io::Result<()> {
        while !self.wait(interruption)? {
            match self.listener.accept() {
                Ok((stream, _)) => {
                    stream.set_nonblocking(true)?;
                    self.clients.push(Connection {
                        stream,
                        bytes: Vec::new(),
                        answered: false,
                    });
                }
                Err(error) if error.kind() == ErrorKind::WouldBlock => {}
                // Out of descriptors: the caller stays in the queue until a client has finished.
                Err(_) if !self.clients.is_empty() => {}
                Err(error) => return Err(error),
            }
            // A client is finished with when it is served, and also when it has gone.
            self.clients.retain_mut(|client| {
                let progress = client.proceed(&mut answer);
                progress.is_err_and(|error| error.kind() == ErrorKind::WouldBlock)
            });
        }
        Ok(())
    }

    /// Sleeps until there is something to do. Tells whether that is the interruption.
    fn wait(&self, interruption: &impl AsFd) -> io::Result<bool> {
        let own = [interruption.as_fd(), self.listener.as_fd()];
        let mut watched = Vec::from(own.map(|fd| PollFd::new(fd, PollFlags::POLLIN)));
        watched.extend(self.clients.iter().map(|client| {
            let event = match client.answered {
                true => PollFlags::POLLOUT,
                false => PollFlags::POLLIN,
            };
            PollFd::new(client.stream.as_fd(), event)
        }));
        match poll(&mut watched, PollTimeout::NONE) {
            Ok(_) | Err(Errno::EINTR) => Ok(watched[0].any() == Some(true)),
            Err(errno) => Err(errno.into()),
        }
    }
}

impl Connection {
    /// Gets as far as it can without waiting.
    fn proceed(&mut self, answer: &mut impl FnMut(Request<'_>) -> Vec<u8>) -> io::Result<()> {
        let mut piece = [0; 8192];
        while !self.answered {
            match self.stream.read(&mut piece)? {
                0 => return Ok(()),
                count => self.bytes.extend(&piece[..count]),
            }
            if let Some(request) = Request::parse(&self.bytes) {
                (self.bytes, self.answered) = (answer(request), true);
            }
        }
        while !self.bytes.is_empty() {
            let count = self.stream.write(&self.bytes)?;
            self.bytes.drain(..count);
        }
        Ok(())
    }
}
