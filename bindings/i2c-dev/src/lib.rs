//! Shows a regtwin twin to Linux programs as `/dev/i2c-N`.
//!
//! [`run`] starts a command with a small C library preloaded. That shim (`shim/shim.h` describes it)
//! carries each call on the device over a private socket to this process, which answers as the
//! kernel's i2c-dev driver would. A [`Node`] does the same for a caller that starts the processes
//! itself. [`adapter`] and [`smbus`] are the kernel's part, and work on any system.
//!
//! This crate is internal to regtwin: its API may change in any release.

use std::time::Duration;

pub mod adapter;
mod call;
#[cfg(all(target_os = "linux", target_env = "gnu"))]
mod linux;
pub mod smbus;
#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
mod unsupported;

pub use call::{Errno, Input};
#[cfg(all(target_os = "linux", target_env = "gnu"))]
pub use linux::{Node, pass_on, run, warnings};
#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
pub use unsupported::{Node, pass_on, run, warnings};

/// Where the twin appears, and how its time passes.
#[derive(Clone, Copy, Debug)]
pub struct NodeOptions {
    /// The N of `/dev/i2c-N`.
    pub bus: u32,
    /// Seconds of the twin's time for each second of the wall clock.
    pub speed: f64,
    /// The twin's time when the command starts.
    pub start_at: Duration,
}
