//! Hands Verilog text to Verilator, Icarus and Yosys.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use tempfile::TempDir;

use crate::tools::attempt;

/// A scratch folder that holds one Verilog file, whose name is not that of any module.
pub struct Source {
    folder: TempDir,
}

impl Source {
    /// Saves the text.
    pub fn new(verilog: &str) -> Self {
        let folder = TempDir::new().unwrap();
        fs::write(folder.path().join("any-name.v"), verilog).unwrap();
        Self { folder }
    }

    /// The folder.
    pub fn folder(&self) -> &Path {
        self.folder.path()
    }

    /// The file.
    pub fn path(&self) -> PathBuf {
        self.folder().join("any-name.v")
    }

    /// Runs `verilator --lint-only -Wall`. The error holds all that it said.
    pub fn lint(&self, options: &[&str]) -> Result<(), String> {
        silently(
            self.tool("verilator")
                .args(["--lint-only", "-Wall"])
                .args(options),
        )
    }

    /// Compiles it with Icarus as Verilog-2005, allowing no warning.
    pub fn compile(&self) -> Result<(), String> {
        silently(self.tool("iverilog").args(["-g2005", "-Wall"]))
    }

    /// Has Yosys read it, allowing no warning, latch, loop or wire without exactly one driver.
    pub fn elaborate(&self) -> Result<(), String> {
        let script = "hierarchy -check -auto-top; proc; flatten; check -assert; \
                      select -assert-none t:$dlatch";
        // Without `-f`, Yosys 0.23 defers the modules and takes the last one for the top.
        silently(
            self.tool("yosys")
                .args(["-q", "-f", "verilog", "-p", script]),
        )
    }

    /// Has Yosys prove its assertions, with the script in `docs/reference/rtl.md`.
    pub fn prove(&self) -> Result<(), String> {
        self.prove_after("")
    }

    /// Has Yosys prove one class of its assertions, with the lemmas that induction needs.
    pub fn prove_class(&self, class: &str) -> Result<(), String> {
        let others = format!("t:$assert c:*_assert_{class}_* c:*_assert_lemma_* %u %d");
        self.prove_after(&format!("proc; chformal -remove {others}; opt_clean;"))
    }

    fn prove_after(&self, first: &str) -> Result<(), String> {
        let script = format!(
            "{first} prep -flatten -auto-top; memory_map; async2sync; dffunmap; \
             select -assert-any t:$assert; \
             sat -tempinduct -prove-asserts -set-assumes -maxsteps 1 -verify"
        );
        silently(
            self.tool("yosys")
                .args(["-q", "-f", "verilog -formal", "-p", &script]),
        )
    }

    /// A command that runs in the folder, with the file as its first argument.
    pub fn tool(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        command.current_dir(self.folder()).arg("any-name.v");
        command
    }
}

fn silently(command: &mut Command) -> Result<(), String> {
    let (success, text) = attempt(command);
    // Newer Verilators end even a clean run with statistics.
    let is_statistics =
        |line: &str| line.starts_with("- V e r i l a t i o n") || line.starts_with("- Verilator: ");
    if success && text.lines().all(is_statistics) {
        Ok(())
    } else {
        Err(format!("{command:?}:\n{text}"))
    }
}
