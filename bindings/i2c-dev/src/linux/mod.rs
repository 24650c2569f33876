//! Runs a command, and answers its calls until it ends.

mod child;
mod file;
mod node;
mod preload_warnings;
mod server;
mod socket_dir;
mod wire;

use std::ffi::OsString;
use std::process::ExitStatus;
use std::time::{Duration, Instant};

use regtwin_board::{Board, Script};
use regtwin_model::nanos;

pub use child::pass_on;
pub use node::Node;
pub use preload_warnings::warnings;

use crate::Options;
use child::Signals;
use server::Server;
use socket_dir::SocketDir;

/// Runs `command`, which is a program and its arguments, with the chips of `board` on its bus.
///
/// Call it from a process with one thread: it takes over the signals that would end the process,
/// and hands them to the command.
pub fn run(
    board: &Board,
    mut script: Option<&mut Script<'_>>,
    options: Options,
    command: &[OsString],
) -> Result<ExitStatus, String> {
    let (start, bus) = (nanos(options.start_at), board.bus()?);
    let mut catch_up = |ns| {
        if let Some(script) = &mut script {
            script.run_until(Duration::from_nanos(ns));
        }
        board.clock().advance_to(ns);
    };
    catch_up(start);

    // Before there is anything to clean up, and dropped after it.
    let mut signals = Signals::take().map_err(|error| format!("cannot watch signals: {error}"))?;
    let (socket_dir, listener) = SocketDir::new(options.bus)?;
    let mut child = signals.spawn(command, &socket_dir.environment())?;
    let began = Instant::now();
    let now = || start.saturating_add((nanos(began.elapsed()) as f64 * options.speed) as u64);

    let mut server = Server::new(listener);
    let mut serve = || loop {
        server.serve_until(&signals, |request| {
            catch_up(now());
            file::answer(request, &bus)
        })?;
        if let Some(status) = signals.relay(&mut child)? {
            return Ok(status);
        }
    };
    let status = serve().map_err(|error: std::io::Error| format!("cannot serve the bus: {error}"));
    catch_up(now());
    status
}
