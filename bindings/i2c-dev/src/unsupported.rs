//! The crate's interface on systems that have no i2c-dev to imitate.

use std::ffi::{OsStr, OsString};
use std::io;
use std::process::ExitStatus;

use regtwin_board::{Board, TimedScenario};

use crate::NodeOptions;

/// Refuses, saying what is needed.
pub fn run(
    _board: &Board,
    _script: Option<&mut TimedScenario<'_>>,
    _options: NodeOptions,
    _command: &[OsString],
) -> Result<ExitStatus, String> {
    Err("`regtwin exec` needs Linux with glibc; elsewhere, link the C library".into())
}

/// There can be none.
pub enum Node {}

#[allow(missing_docs, reason = "they are never called")]
impl Node {
    pub fn new(_bus: u32) -> Result<Self, String> {
        Err("/dev/i2c-N needs Linux with glibc".into())
    }

    pub fn environment(&self) -> [(&'static str, OsString); 3] {
        match *self {}
    }

    pub fn serve(
        &self,
        _speed: f64,
        _with_board: impl FnMut(u64, &mut dyn FnMut(&Board)),
    ) -> io::Result<()> {
        match *self {}
    }

    pub fn stop(&self) -> io::Result<()> {
        match *self {}
    }
}

/// None, since nothing runs.
pub fn warnings(_bus: u32, _program: &OsStr) -> Vec<String> {
    Vec::new()
}

/// The exit status to end with.
pub fn pass_on(status: ExitStatus) -> u8 {
    status.code().map_or(1, |code| code as u8)
}
