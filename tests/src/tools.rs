//! Runs the outside tools that tests rely on.

use std::path::{Path, PathBuf};
use std::process::Command;

/// The root of the repository.
pub fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..")
}

/// Runs a command and gives whether it succeeded, with all that it printed.
///
/// # Panics
/// If the tool is not installed, naming it.
pub fn attempt(command: &mut Command) -> (bool, String) {
    let output = command.output().unwrap_or_else(|error| {
        let tool = command.get_program().display();
        panic!("this test needs `{tool}` ({error}); `make test` installs it")
    });
    let text = [output.stdout, output.stderr].concat();
    let text = String::from_utf8_lossy(&text).into_owned();
    (output.status.success(), text)
}

/// Runs a command that must succeed, and gives all that it printed.
///
/// # Panics
/// If the tool is missing or fails.
pub fn run(command: &mut Command) -> String {
    let (success, text) = attempt(command);
    assert!(success, "{command:?} failed:\n{text}");
    text
}
