//! Finds a C compiler, and builds programs with it.

use std::path::Path;
use std::process::{Command, Stdio};
use std::{env, fs, io};

use tempfile::TempDir;

use crate::Error;

/// A C compiler whose programs run on this machine.
#[derive(Clone, Debug)]
pub struct CCompiler {
    /// The program, perhaps behind a launcher such as ccache, and its first arguments.
    words: Vec<String>,
}

/// A compiled program. Dropping it removes its files.
pub struct Program(TempDir);

impl Program {
    pub fn command(&self) -> Command {
        Command::new(self.0.path().join("program"))
    }
}

impl CCompiler {
    /// The compiler that the variable `CC` names, or else the first of `cc`, `gcc` and `clang` that
    /// works.
    ///
    /// # Errors
    /// If there is none that builds a program that runs, with the reason.
    pub fn find() -> Result<Self, Error> {
        let chosen = env::var("CC").unwrap_or_default();
        if chosen.trim().is_empty() {
            let mut usual = ["cc", "gcc", "clang"].into_iter();
            return usual
                .find_map(|name| Self::tried(name).ok())
                .ok_or_else(|| {
                    Error::new("no working C compiler is on PATH; install gcc or clang, or set CC")
                });
        }
        Self::tried(&chosen).map_err(|why| {
            let why = why.lines().next().unwrap_or_default().trim_end_matches(':');
            Error::new(format!("the C compiler in CC does not work here ({why})"))
        })
    }

    fn tried(command: &str) -> Result<Self, String> {
        let words = match Path::new(command).is_file() {
            true => vec![command.to_owned()],
            false => command.split_whitespace().map(str::to_owned).collect(),
        };
        let compiler = Self { words };
        let program = compiler.build("#include <stdio.h>\nint main(void) { return 0; }\n", "")?;
        match program.command().stderr(Stdio::null()).status() {
            Ok(status) if status.success() => Ok(compiler),
            _ => Err(format!("the programs that `{command}` builds do not run")),
        }
    }

    /// Builds one source file, which may include `header` as `driver.h`.
    pub(super) fn build(&self, source: &str, header: &str) -> Result<Program, String> {
        let name = self.words.join(" ");
        let prepare = || -> io::Result<TempDir> {
            let folder = tempfile::Builder::new().prefix("regtwin-c").tempdir()?;
            fs::write(folder.path().join("program.c"), source)?;
            fs::write(folder.path().join("driver.h"), header)?;
            Ok(folder)
        };
        let folder = prepare().map_err(|error| format!("cannot write temporary files: {error}"))?;
        let output = Command::new(&self.words[0])
            .args(&self.words[1..])
            .args(["-std=c99", "-w", "-o"])
            .args(["program", "program.c"].map(|file| folder.path().join(file)))
            .output()
            .map_err(|error| format!("cannot run `{name}`: {error}"))?;
        if output.status.success() {
            return Ok(Program(folder));
        }
        let said = String::from_utf8_lossy(&output.stderr);
        let start: Vec<_> = said.lines().take(20).collect();
        Err(format!("`{name}` failed:\n{}", start.join("\n")))
    }
}
