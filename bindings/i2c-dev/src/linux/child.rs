//! The command's process: starting it, handing it signals, and ending as it did.
#![allow(unsafe_code, reason = "signal dispositions and masks have no safe API")]

use std::ffi::OsString;
use std::io::{self, ErrorKind};
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::path::Path;
use std::process::{self, Child, Command, ExitStatus};
use std::sync::mpsc::{self, Receiver};
use std::thread;
use std::time::{Duration, Instant};

use nix::libc;
use nix::sys::prctl;
use nix::sys::signal::Signal::{self, *};
use nix::sys::signal::{SigHandler, SigSet, SigmaskHow, kill, signal};
use nix::sys::signalfd::{SfdFlags, SignalFd};
use nix::unistd::Pid;

use super::node::wait_for;

/// After SIGTERM, the command has this long to end. Then it is killed.
const COMMAND_GRACE: Duration = Duration::from_millis(700);

/// After SIGTERM, this process has this long to print its reports.
const OWN_GRACE: Duration = Duration::from_millis(800);

/// The signals that are meant for the command, and the one that tells of its end.
const WATCHED: [Signal; 8] = [
    SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGUSR1, SIGUSR2, SIGALRM, SIGCHLD,
];

/// While it lives, the watched signals are queued for reading. So the bus stays up for a command
/// that uses it while it shuts down, and the files are always removed.
pub struct SignalQueue {
    earlier_mask: SigSet,
}

impl SignalQueue {
    pub fn take() -> io::Result<Self> {
        // An inherited "ignore" would throw the command's exit status away.
        // SAFETY: the default action runs no code of ours.
        unsafe { signal(SIGCHLD, SigHandler::SigDfl) }?;
        let earlier_mask = SigSet::from_iter(WATCHED).thread_swap_mask(SigmaskHow::SIG_BLOCK)?;
        Ok(Self { earlier_mask })
    }

    /// Starts a program with the signal mask that this process was given. The program is killed
    /// if this process is, as an inner `regtwin exec` can be by an outer one.
    pub fn spawn(
        &self,
        words: &[OsString],
        environment: &[(&str, OsString)],
    ) -> Result<Child, String> {
        let (program, arguments) = words.split_first().ok_or("there is no command to run")?;
        let (mut command, mask) = (Command::new(program), self.earlier_mask);
        command.args(arguments).envs(environment.iter().cloned());
        let prepare = move || {
            prctl::set_pdeathsig(SIGKILL)?;
            Ok(mask.thread_set_mask()?)
        };
        // SAFETY: both system calls are async-signal-safe, and allocate nothing.
        unsafe { command.pre_exec(prepare) };
        command.spawn().map_err(|error| explain(program, &error))
    }

    /// Hands signals to the child until it ends, then calls `clean_up` and sends its status. That
    /// has a thread of its own, because a twin that is catching up cannot be interrupted.
    pub fn supervise(
        &self,
        mut child: Child,
        clean_up: impl FnOnce() + Send + 'static,
    ) -> io::Result<Receiver<io::Result<ExitStatus>>> {
        let ((sender, ended), mask) = (mpsc::channel(), self.earlier_mask);
        thread::Builder::new().spawn(move || {
            let mut terminated_at = None;
            let status = relay(&mut child, &mut terminated_at);
            clean_up();
            // With no command to hand them to, signals act on this process, through this thread.
            _ = mask.thread_set_mask();
            _ = sender.send(status);
            if let Some(time) = terminated_at {
                thread::sleep(OWN_GRACE.saturating_sub(time.elapsed()));
                process::exit(pass_on(ExitStatus::from_raw(SIGTERM as i32)).into());
            }
            loop {
                thread::park();
            }
        })?;
        Ok(ended)
    }
}

/// Hands the queued signals to the child until it ends, and notes when the first SIGTERM came.
fn relay(child: &mut Child, terminated_at: &mut Option<Instant>) -> io::Result<ExitStatus> {
    let flags = SfdFlags::SFD_CLOEXEC | SfdFlags::SFD_NONBLOCK;
    let queue = SignalFd::with_flags(&SigSet::from_iter(WATCHED), flags)?;
    while wait_for(&queue, terminated_at.map(|time| time + COMMAND_GRACE))? {
        while let Some(info) = queue.read_signal()? {
            let signal = Signal::try_from(info.ssi_signo as i32)?;
            if signal == SIGTERM {
                terminated_at.get_or_insert_with(Instant::now);
            }
            match signal {
                SIGCHLD => {}
                // From the terminal, which has sent it to the child as well.
                SIGINT | SIGQUIT if info.ssi_code == libc::SI_KERNEL => {}
                // This fails only if the child has changed its user, and then it cannot be helped.
                signal => _ = kill(Pid::from_raw(child.id() as i32), signal),
            }
        }
        if let Some(status) = child.try_wait()? {
            return Ok(status);
        }
    }
    _ = child.kill();
    Ok(ExitStatus::from_raw(SIGTERM as i32))
}

impl Drop for SignalQueue {
    fn drop(&mut self) {
        _ = self.earlier_mask.thread_set_mask();
    }
}

fn explain(program: &OsString, error: &io::Error) -> String {
    let in_sbin = Path::new("/usr/sbin").join(program);
    let why = match error.kind() {
        ErrorKind::NotFound if Path::new(program).is_file() => {
            match program.as_encoded_bytes().contains(&b'/') {
                true => "its interpreter is missing".into(),
                false => format!("it is not on PATH; try ./{}", program.display()),
            }
        }
        ErrorKind::NotFound if in_sbin.is_file() => {
            format!("it is not on PATH; try {}", in_sbin.display())
        }
        ErrorKind::NotFound => "command not found".into(),
        _ => error.to_string(),
    };
    format!("cannot run `{}`: {why}", program.display())
}

/// The exit status to end with. If a signal killed the command, the same signal ends this process
/// here: a shell stops a script after Ctrl-C only if it sees that.
pub fn pass_on(status: ExitStatus) -> u8 {
    let Some(number) = status.signal() else {
        return status.code().map_or(1, |code| code as u8);
    };
    // A core file of this process would replace the command's.
    _ = prctl::set_dumpable(false);
    // SAFETY: neither call takes a pointer, and the default action runs no code of ours.
    unsafe {
        libc::signal(number, libc::SIG_DFL);
        libc::raise(number);
    }
    128 + number as u8
}
