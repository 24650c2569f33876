//! Runs a command, and answers its calls until it ends.

mod adapter;
mod child;
mod file;
mod reach;
mod server;
mod site;
mod smbus;
mod wire;

use std::ffi::OsString;
use std::process::ExitStatus;
use std::time::Instant;

use regtwin_any_twin::{Script, Twin};
use regtwin_model::nanos;

pub use child::pass_on;
pub use reach::warnings;

use crate::Options;
use child::Signals;
use server::Server;
use site::Site;

/// Runs `command`, which is a program and its arguments, with `twin` on its bus.
///
/// Call it from a process with one thread: it takes over the signals that would end the process,
/// and hands them to the command.
pub fn run(
    twin: &Twin,
    mut script: Option<&mut Script<'_>>,
    options: Options,
    command: &[OsString],
) -> Result<ExitStatus, String> {
    twin.device()?;
    let start = nanos(options.start_at);
    let mut catch_up = |ns| {
        script.iter_mut().for_each(|script| script.play_until(ns));
        twin.clock().advance_to(ns);
        twin.device().expect("the twin had a bus above")
    };
    catch_up(start);

    // Before there is anything to clean up, and dropped after it.
    let mut signals = Signals::take().map_err(|error| format!("cannot watch signals: {error}"))?;
    let (site, listener) = Site::new(options.bus)?;
    let mut child = signals.spawn(command, &site.environment())?;
    let began = Instant::now();
    let now = || start.saturating_add((nanos(began.elapsed()) as f64 * options.speed) as u64);

    let mut server = Server::new(listener);
    let mut serve = || loop {
        server.serve_until(&signals, |request| {
            file::answer(request, &mut *catch_up(now()).borrow_mut())
        })?;
        if let Some(status) = signals.relay(&mut child)? {
            return Ok(status);
        }
    };
    let status = serve().map_err(|error: std::io::Error| format!("cannot serve the bus: {error}"));
    catch_up(now());
    status
}
