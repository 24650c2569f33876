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
use std::sync::Arc;
use std::time::Duration;

use regtwin_board::{Board, TimedScenario};
use regtwin_model::nanos;

pub use child::pass_on;
pub use node::Node;
pub use preload_warnings::warnings;

use crate::NodeOptions;
use child::SignalQueue;

/// Runs `command`, which is a program and its arguments, with the chips of `board` on its bus.
///
/// Call it from a process with one thread: it takes over the signals that would end the process,
/// and hands them to the command. After a SIGTERM the process ends within a second, even if this
/// function has returned.
pub fn run(
    board: &Board,
    mut script: Option<&mut TimedScenario<'_>>,
    options: NodeOptions,
    command: &[OsString],
) -> Result<ExitStatus, String> {
    board.bus()?;
    let mut catch_up = |ns| {
        if let Some(script) = &mut script {
            script.run_until(Duration::from_nanos(ns));
        }
        board.clock().advance_to(ns);
    };
    catch_up(nanos(options.start_at));

    // Before there is anything to clean up, and dropped after it.
    let signals = SignalQueue::take().map_err(|error| format!("cannot watch signals: {error}"))?;
    let node = Arc::new(Node::new(options.bus)?);
    let child = signals.spawn(command, &node.environment())?;
    let serve = || -> std::io::Result<ExitStatus> {
        let stopped = node.clone();
        let ended = signals.supervise(child, move || _ = stopped.stop())?;
        node.serve(options.speed, |ns, answer| {
            catch_up(board.clock().now_ns().saturating_add(ns));
            answer(board);
        })?;
        ended.recv().map_err(std::io::Error::other)?
    };
    let status = serve().map_err(|error| format!("cannot serve the bus: {error}"));
    _ = node.stop();
    status
}
