//! Finds Verilator and a C++ compiler.

use std::env;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use crate::Error;

const GET_VERILATOR: &str = "install it with `sudo apt install verilator` (Debian, Ubuntu), `sudo dnf install \
     verilator` or `brew install verilator`, or set VERILATOR_ROOT to where it is";
const GET_COMPILER: &str = "install one with `sudo apt install g++` (Debian, Ubuntu), `sudo dnf install gcc-c++` \
     or `xcode-select --install`, or set CXX";

/// What a tool printed, on both streams.
pub(super) struct Printed {
    pub success: bool,
    pub text: String,
}

pub(super) fn run(command: &mut Command) -> Result<Printed, Error> {
    let output = command.stdin(Stdio::null()).output();
    let output = output.map_err(Error::io("run", Path::new(command.get_program())))?;
    let mut text = String::from_utf8_lossy(&[output.stderr, output.stdout].concat()).into_owned();
    let is_silent = !output.status.success() && text.trim().is_empty();
    if is_silent || output.status.code().is_none() {
        text += &format!(
            "\n{} ended with {}",
            command.get_program().display(),
            output.status
        );
    }
    Ok(Printed {
        success: output.status.success(),
        text,
    })
}

fn on_path(name: &str) -> Option<PathBuf> {
    let path = env::var_os("PATH")?;
    env::split_paths(&path)
        .map(|folder| folder.join(name))
        .find(|file| file.is_file())
}

/// One installation of Verilator. Its hash is part of every cache key.
#[derive(Hash)]
pub(super) struct Verilator {
    program: PathBuf,
    version: String,
    host: (&'static str, &'static str),
}

impl Verilator {
    pub fn find() -> Result<Self, Error> {
        let missing = |what: String| Error::MissingTool(format!("{what}; {GET_VERILATOR}"));
        let script = match env::var_os("VERILATOR_ROOT").filter(|root| !root.is_empty()) {
            Some(root) => [
                Path::new(&root).join("bin/verilator"),
                Path::new(&root).join("../../bin/verilator"),
            ]
            .into_iter()
            .find(|script| script.is_file())
            .ok_or_else(|| {
                missing(format!(
                    "VERILATOR_ROOT is {}, which holds no Verilator",
                    root.display()
                ))
            })?,
            None => on_path("verilator").ok_or_else(|| {
                missing("simulating RTL needs Verilator, which is not on PATH".into())
            })?,
        };
        // The Perl script takes twenty times as long to start as the program beside it.
        let binary = script.with_file_name("verilator_bin");
        let quick = if binary.is_file() { &binary } else { &script };
        let Printed { success, text } = run(Command::new(quick).arg("--version"))?;
        let version = text.trim().to_owned();
        if !success {
            return Err(missing(format!(
                "{} does not run: {version}",
                quick.display()
            )));
        }
        if ["Verilator 3.", "Verilator 4."]
            .iter()
            .any(|old| version.starts_with(old))
        {
            return Err(missing(format!(
                "{version} is too old: 5.006 or later is needed"
            )));
        }
        Ok(Self {
            program: script,
            version,
            host: (env::consts::OS, env::consts::ARCH),
        })
    }

    /// 52 for Verilator 5.052, if it is a release whose C++ the shortcuts know. Odd numbers are
    /// snapshots between releases. Before adding one, read its C++ and its scheduler.
    pub fn known_release(&self) -> Option<u32> {
        let (_, number) = self.version.split_once("Verilator 5.")?;
        let number = number.split(|c: char| !c.is_ascii_digit()).next()?;
        let is_known = |release: &u32| (6..=52).contains(release) && release.is_multiple_of(2);
        number.parse().ok().filter(is_known)
    }

    pub fn version(&self) -> &str {
        &self.version
    }

    pub fn command(&self) -> Command {
        Command::new(&self.program)
    }

    /// The folder of the runtime's sources.
    pub fn include_dir(&self) -> Result<PathBuf, Error> {
        let printed = run(self.command().args(["--getenv", "VERILATOR_ROOT"]))?;
        // A warning from Perl may come before it.
        let root = printed.text.lines().last().unwrap_or_default();
        let folder = Path::new(root).join("include");
        if !folder.join("verilated.h").is_file() {
            let folder = folder.display();
            return Err(Error::MissingTool(format!(
                "Verilator's runtime is not in {folder}; {GET_VERILATOR}"
            )));
        }
        std::path::absolute(&folder).map_err(Error::io("use", &folder))
    }
}

/// A C++ compiler, perhaps behind a launcher such as ccache.
#[derive(Hash)]
pub(super) struct Compiler {
    words: Vec<String>,
    version: String,
}

impl Compiler {
    pub fn find() -> Result<Self, Error> {
        let missing = |what: &str| {
            Error::MissingTool(format!(
                "simulating RTL needs a C++ compiler, {what}; {GET_COMPILER}"
            ))
        };
        let words = match env::var("CXX")
            .ok()
            .filter(|chosen| !chosen.trim().is_empty())
        {
            Some(chosen) if Path::new(&chosen).is_file() => vec![chosen],
            Some(chosen) => chosen.split_whitespace().map(str::to_owned).collect(),
            None => {
                let name = ["c++", "g++", "clang++"]
                    .into_iter()
                    .find(|name| on_path(name).is_some());
                vec![
                    name.ok_or_else(|| missing("and none is on PATH"))?
                        .to_owned(),
                ]
            }
        };
        let mut compiler = Self {
            words,
            version: String::new(),
        };
        match run(compiler.command().arg("--version")) {
            Ok(Printed {
                success: true,
                text,
            }) => compiler.version = text,
            _ => {
                return Err(missing(&format!(
                    "and `{}` does not run",
                    compiler.words.join(" ")
                )));
            }
        }
        Ok(compiler)
    }

    pub fn is_gnu(&self) -> bool {
        self.version.contains("Free Software Foundation")
    }

    pub fn command(&self) -> Command {
        let mut command = Command::new(&self.words[0]);
        command.args(&self.words[1..]);
        command
    }
}
