//! Runs Verilator.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use super::text_file::{read_text, write_text};
use super::tools::{self, Verilator};
use super::{unsupported, wrapper};
use crate::delay::Delay;
use crate::inputs::{CompilationUnit, DesignInputs};
use crate::interface::{self, Interface};
use crate::{Design, Error, SourceChange, mutants};

/// Warnings are hidden unless they mean that the simulation would differ from hardware.
/// docs/reference/limits.md lists those.
const OPTIONS: &str = "--cc --prefix Vrtl --no-timing --timescale 1ns/1ps --assert --relative-includes \
     -Wno-fatal -Wno-lint -Wno-style -Wno-ENUMVALUE -Werror-BLKANDNBLK -Werror-INFINITELOOP -Werror-PROTECTED";

/// The two runs of Verilator for one design. They start in the user's folder, so that messages
/// name files as the user did.
pub(super) struct VerilatorRuns<'a> {
    verilator: &'a Verilator,
    inputs: &'a DesignInputs,
    work: &'a Path,
    arguments: Vec<OsString>,
    /// The arguments that name sources.
    sources: std::ops::Range<usize>,
}

impl<'a> VerilatorRuns<'a> {
    pub fn new(
        verilator: &'a Verilator,
        inputs: &'a DesignInputs,
        work: &'a Path,
    ) -> Result<Self, Error> {
        let mut arguments: Vec<OsString> = OPTIONS.split(' ').map(OsString::from).collect();
        for folder in &inputs.include_dirs {
            arguments.extend(["-y".into(), folder.into()]);
        }
        arguments.extend(
            inputs
                .extensions
                .iter()
                .map(|extension| format!("+libext+{extension}").into()),
        );
        arguments.extend(
            inputs
                .defines
                .iter()
                .map(|(name, value)| format!("-D{name}={value}").into()),
        );
        let first_source = arguments.len();
        for (index, unit) in inputs.units.iter().enumerate() {
            match unit {
                CompilationUnit::File(path) => arguments.push(not_an_option(path).into()),
                CompilationUnit::Library(path) => arguments.extend(["-v".into(), path.into()]),
                CompilationUnit::Text { name, text } => {
                    let extension = if name.ends_with(".v") { "v" } else { "sv" };
                    let path = work.join(format!("source{index}.{extension}"));
                    write_as(&path, name, text)?;
                    arguments.push(path.into());
                }
            }
        }
        Ok(Self {
            verilator,
            inputs,
            work,
            sources: first_source..arguments.len(),
            arguments,
        })
    }

    /// Finds the top module, its ports and the files that the design is made of.
    pub fn survey(&mut self) -> Result<(Interface, Vec<PathBuf>), Error> {
        let out = self.work.join("survey");
        // Without inlining, the top module keeps its name as a cell.
        let mut options: Vec<OsString> = [
            "-fno-inline",
            "-Werror-MULTITOP",
            "-Wwarn-ASSIGNDLY",
            "-Wwarn-STMTDLY",
        ]
        .map(OsString::from)
        .into();
        options.extend(
            self.inputs
                .top
                .iter()
                .flat_map(|top| ["--top-module".into(), top.into()]),
        );
        options.extend(
            self.inputs
                .parameters
                .iter()
                .map(|(name, value)| format!("-G{name}={value}").into()),
        );
        let warnings = self.run(&out, &options).or_else(|error| {
            // A .v file may hold SystemVerilog, or Verilog that uses `bit` or `do` as a name.
            self.arguments.push("+1364-2005ext+v".into());
            self.run(&out, &options).map_err(|_| error)
        })?;

        let root = read_text(&out.join("Vrtl___024root.h"))?;
        let top = self.inputs.top.clone().or_else(|| top_module(&root));
        let files = self.files_read(&read_text(&out.join("Vrtl__verFiles.dat"))?);
        let mut interface = Interface {
            top: top.ok_or(Error::Design(
                "the top module is empty or a test bench; name the slave with --top".into(),
            ))?,
            ports: Interface::ports(&read_text(&out.join("Vrtl.h"))?),
            delay: None,
            notes: Vec::new(),
        };
        interface.notes = unsupported::check_source(&self.preprocess(&files)?, &interface)?;
        if warnings.contains("-ASSIGNDLY") || warnings.contains("-STMTDLY") {
            interface.delay = self.longest_delay(&options);
            interface
                .notes
                .push("the RTL's `#` delays are ignored: time moves by clocks".into());
        }
        Ok((interface, files))
    }

    /// Returns the source text with macros expanded and comments removed.
    fn preprocess(&self, files: &[PathBuf]) -> Result<String, Error> {
        // The preprocessor does not search folders for modules, so it is told what was found.
        let found = files
            .iter()
            .filter(|file| !self.arguments.iter().any(|given| given == *file));
        let mut command = self.verilator.command();
        command
            .arg("-E")
            .args(&self.arguments)
            .args(found.map(|file| not_an_option(file)));
        Ok(tools::run(&mut command)?.text)
    }

    /// Replaces the sources with one text that holds all their mutants.
    pub fn insert_mutants(
        &mut self,
        files: &[PathBuf],
        top: &str,
        selector: &str,
    ) -> Result<Vec<SourceChange>, Error> {
        // A file that another includes must not come twice.
        let given = self.preprocess(&[])?;
        let is_missing = |file: &&PathBuf| !given.contains(&format!("\"{}\"", file.display()));
        let text =
            self.preprocess(&files.iter().filter(is_missing).cloned().collect::<Vec<_>>())?;
        // The preprocessor's warnings come first.
        let source = &text[text.find("`line").unwrap_or(0)..];
        let (text, changes) = mutants::insert(source, top, selector);
        // Only a design that needs it has an argument after its sources, for Verilog-2005.
        let is_old = self.arguments.len() > self.sources.end;
        let path = self
            .work
            .join(if is_old { "mutants.v" } else { "mutants.sv" });
        write_text(&path, &text)?;
        self.arguments.splice(self.sources.clone(), [path.into()]);
        Ok(changes)
    }

    /// Lets Verilator work out the delays, with their parameters and time scales.
    fn longest_delay(&self, options: &[OsString]) -> Option<Delay> {
        let out = self.work.join("delays");
        // Verilator 5.006 optimises some delayed assignments away.
        self.run(
            &out,
            &[options, &["--timing".into(), "-O0".into()]].concat(),
        )
        .ok()?;
        let files = std::fs::read_dir(&out)
            .ok()?
            .flatten()
            .map(|file| file.path());
        let mut sources: Vec<_> = files
            .filter(|path| path.extension() == Some("cpp".as_ref()))
            .collect();
        sources.sort_unstable();
        let cpp: String = sources
            .iter()
            .filter_map(|path| read_text(path).ok())
            .collect();
        Delay::longest(&cpp)
    }

    /// Verilates the design inside its wrapper, and gives the folder of the C++.
    pub fn verilate(&self, wrapper: &str, design: &Design) -> Result<PathBuf, Error> {
        let (out, path) = (self.work.join("model"), self.work.join("wrapper.sv"));
        write_as(&path, "regtwin_bench.sv", wrapper)?;
        let mut options = vec![
            "--top-module",
            wrapper::MODULE,
            "-O3",
            "--x-assign",
            "unique",
            "--x-initial",
            "unique",
        ];
        if self.verilator.known_release() >= Some(50) {
            // These passes hide from the shortcuts which logic is clocked, and what reads the clock.
            options.extend(["-fno-inline-cfuncs", "-fno-ico-change-detect"]);
        }
        if design.trace {
            options.extend([
                "--trace",
                "--trace-structs",
                "--trace-underscore",
                "--trace-max-array",
                "256",
            ]);
        }
        if design.coverage {
            options.push("--coverage-line");
        }
        let mut options: Vec<OsString> = options.into_iter().map(OsString::from).collect();
        options.push(path.into());
        self.run(&out, &options).map(|_| out)
    }

    fn run(&self, out: &Path, options: &[OsString]) -> Result<String, Error> {
        let mut command = self.verilator.command();
        let printed = tools::run(
            command
                .args(&self.arguments)
                .args(options)
                .arg("--Mdir")
                .arg(out),
        )?;
        if printed.success {
            Ok(printed.text)
        } else {
            Err(Error::Design(self.explain(&printed.text)))
        }
    }

    /// Reads the lines `S ... "path"`, leaving out Verilator's files and ours.
    fn files_read(&self, listing: &str) -> Vec<PathBuf> {
        let sources = listing.lines().filter(|line| line.starts_with("S "));
        let paths = sources.filter_map(|line| Some(line.strip_suffix('"')?.rsplit_once('"')?.1));
        let own = |path: &Path| {
            let name = path.file_name().unwrap_or_default().to_string_lossy();
            path.starts_with(self.work)
                || name.starts_with("verilator_bin")
                || name.starts_with("verilated_std")
        };
        let mut files: Vec<_> = paths.map(PathBuf::from).filter(|path| !own(path)).collect();
        for unit in &self.inputs.units {
            if let CompilationUnit::File(path) | CompilationUnit::Library(path) = unit {
                files.push(path.clone());
            }
        }
        files.sort_unstable();
        files.dedup();
        files
    }

    /// Keeps Verilator's errors with their excerpts, and drops its warnings and advice.
    fn explain(&self, printed: &str) -> String {
        let endings = ["%Error: Exiting due to", "%Error: Command Failed"];
        let advice = ["For error description", "See the manual", "lint_off"];
        let work = format!("{}/", self.work.display());
        let mut in_error = false;
        let mut kept = Vec::new();
        for line in printed.lines() {
            let is_heading = line.starts_with(['%', '-']);
            if is_heading {
                in_error =
                    line.starts_with("%Error") && !endings.iter().any(|it| line.starts_with(it));
            }
            let is_remark = line
                .trim_start()
                .trim_start_matches(": ")
                .starts_with("... ");
            let is_advice = is_remark && advice.iter().any(|text| line.contains(text));
            if in_error && (is_heading || !is_advice && !line.contains(&work)) {
                kept.push(line.replace(&work, ""));
            }
        }
        let errors = if kept.is_empty() {
            printed.trim().to_owned()
        } else {
            kept.join("\n").replace(wrapper::SCOPES, "")
        };
        let hints = [
            (
                "BLKANDNBLK",
                "Verilator may lose a write to a variable that is assigned with both `=` and `<=`; use one kind for it",
            ),
            ("PROTECTED", "encrypted RTL cannot be simulated"),
            ("MULTITOP", "name the slave's top module with --top"),
            (
                "Cannot find include file",
                "add the include's folder with -I",
            ),
            (
                "Cannot find file containing module",
                "add the module's file with --rtl, or its folder with -I",
            ),
            (
                "NOTIMING",
                "the RTL must be synthesizable; leave test benches out",
            ),
            (
                "INFINITELOOP",
                "delays are ignored, so the RTL cannot make its own clock; leave test benches out",
            ),
        ];
        let hint = hints.iter().find(|(sign, _)| errors.contains(sign));
        let hint = hint
            .map(|(_, hint)| format!("\nhelp: {hint}"))
            .unwrap_or_default();
        format!("Verilator cannot compile the RTL\n{errors}{hint}")
    }
}

/// The first cell of the root, a line such as `Vrtl_name* __PVT__name;`. Packages follow it.
fn top_module(root: &str) -> Option<String> {
    let mut cells = root.lines().skip_while(|line| line.trim() != "// CELLS");
    let (_, name) = cells.nth(1)?.strip_suffix(';')?.split_once("* ")?;
    Some(interface::decode(
        name.strip_prefix("__PVT__").unwrap_or(name),
    ))
}

/// Writes text so that Verilator's messages call it `name`.
fn write_as(path: &Path, name: &str, text: &str) -> Result<(), Error> {
    let name = name.replace(|c: char| c == '"' || c == '\\' || c.is_control(), "_");
    write_text(path, &format!("`line 1 \"{name}\" 0\n{text}\n"))
}

fn not_an_option(path: &Path) -> PathBuf {
    match path.as_os_str().as_encoded_bytes() {
        [b'-' | b'+', ..] => Path::new(".").join(path),
        _ => path.to_owned(),
    }
}
