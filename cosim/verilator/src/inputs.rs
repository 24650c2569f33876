//! A design's sources and options, with its file lists opened.

use std::fs;
use std::path::{Path, PathBuf};

#[derive(Debug, Hash)]
pub(crate) enum CompilationUnit {
    File(PathBuf),
    /// A file whose modules are used only where something instantiates them.
    Library(PathBuf),
    Text {
        name: String,
        text: String,
    },
}

#[derive(Debug, Default, Hash)]
pub(crate) struct DesignInputs {
    pub units: Vec<CompilationUnit>,
    /// The `-f` lists that were opened.
    pub lists: Vec<PathBuf>,
    pub top: Option<String>,
    pub include_dirs: Vec<PathBuf>,
    pub extensions: Vec<String>,
    pub defines: Vec<(String, String)>,
    pub parameters: Vec<(String, String)>,
}

pub(crate) fn check_readable(path: &Path) -> Result<(), String> {
    let problem = match fs::metadata(path) {
        Ok(found) if found.is_dir() => "it is a folder".to_owned(),
        Ok(_) if is_vhdl(path) => "it is VHDL, which Verilator does not simulate, and GHDL 2.0 converts `when others`, signed shifts and `inout` wrongly; give Verilog that you have checked".to_owned(),
        // Verilator reads each file twice, which a pipe does not allow.
        Ok(found) if !found.is_file() => "it is not a regular file".to_owned(),
        _ => match fs::File::open(path) {
            Ok(_) => return Ok(()),
            Err(cause) => cause.to_string(),
        },
    };
    Err(format!("cannot read {}: {problem}", path.display()))
}

fn is_vhdl(path: &Path) -> bool {
    let ending = path.extension().unwrap_or_default();
    ending.eq_ignore_ascii_case("vhd") || ending.eq_ignore_ascii_case("vhdl")
}
