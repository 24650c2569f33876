//! How commands end and print. `regtwin_output` writes their files.

use std::fmt::Display;
use std::io::{self, Write};

use regtwin_output::Output;

/// Any error means unusable input or a missing tool: exit status 2.
pub type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

/// How a command that could run ended.
pub enum CommandOutcome {
    /// Everything held: exit status 0.
    Held,
    /// A check failed: exit status 1.
    Failed,
    /// The exit status of a child process.
    Passed(u8),
}

impl CommandOutcome {
    /// `Held` or `Failed`.
    pub fn of(held: bool) -> Self {
        if held { Self::Held } else { Self::Failed }
    }
}

/// Prints a result. A reader that has gone away (`| head`) is no error.
pub fn print(text: impl Display) -> Result<()> {
    let mut stdout = Output::stdout();
    write!(stdout, "{text}")?;
    Ok(stdout.finish()?)
}

/// Prints a result as JSON.
pub fn print_json(value: &impl serde::Serialize) -> Result<()> {
    print(serde_json::to_string_pretty(value)? + "\n")
}

/// Prints a line to standard error. Unlike `eprintln!`, it does not panic if that is closed or
/// full, so the exit status still counts.
pub fn tell(line: impl Display) {
    _ = writeln!(io::stderr(), "{line}");
}
