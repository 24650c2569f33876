//! The command's process: starting it, handing it signals, and ending as it did.
#![allow(unsafe_code, reason = "signal dispositions and masks have no safe API")]

use std::ffi::OsString;
use std::io::{self, ErrorKind};
use std::os::fd::{AsFd, BorrowedFd};
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::path::Path;
use std::process::{Child, Command, ExitStatus};

use nix::libc;
use nix::sys::prctl;
use nix::sys::signal::Signal::{self, *};
use nix::sys::signal::{SigHandler, SigSet, SigmaskHow, kill, signal};
use nix::sys::signalfd::{SfdFlags, SignalFd};
use nix::unistd::Pid;

/// The signals that are meant for the command, and the one that tells of its end.
const WATCHED: [Signal; 8] = [
    SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGUSR1, SIGUSR2, SIGALRM, SIGCHLD,
];

/// While it lives, the watched signals are queued for reading. So the bus stays up for a command
/// that uses it while it shuts down, and the files are always removed.
pub struct Signals {
    queue: SignalFd,
    earlier_mask: SigSet,
}

impl Signals {
    pub fn take() -> io::Result<Self> {
        // An inherited "ignore" would throw the command's exit status away.
        // SAFETY: the default action runs no code of ours.
        unsafe { signal(SIGCHLD, SigHandler::SigDfl) }?;
        let watched = SigSet::from_iter(WATCHED);
        Ok(Self {
            queue: SignalFd::with_flags(&watched, SfdFlags::SFD_CLOEXEC | SfdFlags::SFD_NONBLOCK)?,
            earlier_mask: watched.thread_swap_mask(SigmaskHow::SIG_BLOCK)?,
        })
    }

    /// Starts a program with the signal mask that this process was given.
    pub fn spawn(
        &self,
        words: &[OsString],
        environment: &[(&str, OsString)],
    ) -> Result<Child, String> {
        let (program, arguments) = words.split_first().ok_or("there is no command to run")?;
        let (mut command, mask) = (Command::new(program), self.earlier_mask);
        command.args(arguments).envs(environment.iter().cloned());
        // SAFETY: setting the signal mask is async-signal-safe, and allocates nothing.
        unsafe { command.pre_exec(move || Ok(mask.thread_set_mask()?)) };
        command.spawn().map_err(|error| explain(program, &error))
    }

    /// Hands the queued signals to the child, and gives its status if it has ended.
    pub fn relay(&mut self, child: &mut Child) -> io::Result<Option<ExitStatus>> {
        while let Some(info) = self.queue.read_signal()? {
            match Signal::try_from(info.ssi_signo as i32)? {
                SIGCHLD => {}
                // From the terminal, which has sent it to the child as well.
                SIGINT | SIGQUIT if info.ssi_code == libc::SI_KERNEL => {}
                // This fails only if the child has changed its user, and then it cannot be helped.
                signal => _ = kill(Pid::from_raw(child.id() as i32), signal),
            }
        }
        child.try_wait()
    }
}

impl AsFd for Signals {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.queue.as_fd()
    }
}

impl Drop for Signals {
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
