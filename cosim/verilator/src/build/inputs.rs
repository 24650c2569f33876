//! Gathers the inputs of a build, and tells when they have changed.

use std::fs;
use std::path::{Path, PathBuf};

use super::cache::digest;
use crate::design::RtlSource;
use crate::inputs::{CompilationUnit, DesignInputs, check_readable};
use crate::{Design, Error, file_list};

impl DesignInputs {
    /// What is said of the design directly wins over what its lists say.
    pub fn gather(design: &Design) -> Result<Self, Error> {
        let mut inputs = Self {
            include_dirs: design.include_dirs.clone(),
            ..Self::default()
        };
        for source in design.sources.iter().cloned() {
            match source {
                RtlSource::File(path) => {
                    check_readable(&path).map_err(Error::Design)?;
                    inputs.units.push(CompilationUnit::File(path));
                }
                RtlSource::Text { name, text } => {
                    inputs.units.push(CompilationUnit::Text { name, text })
                }
                RtlSource::List(path) => file_list::read(&path, &mut inputs)?,
            }
        }
        if inputs.units.is_empty() {
            return Err(Error::Design("no RTL files were given".into()));
        }
        inputs.top = design.top.clone().or(inputs.top);
        inputs.defines = last_of_each("macro", &inputs.defines, &design.defines)?;
        inputs.parameters = last_of_each("parameter", &inputs.parameters, &design.parameters)?;
        for (name, value) in &mut inputs.parameters {
            if value.is_empty() {
                return Err(Error::Design(format!(
                    "the parameter `{name}` needs a value"
                )));
            }
            if let Some(digits) = value.strip_prefix("0x") {
                *value = format!("{}'h{digits}", (4 * digits.len()).max(32));
            }
        }
        Ok(inputs)
    }

    /// Whether the current folder can matter.
    pub fn reads_files(&self) -> bool {
        let alone = |unit: &CompilationUnit| matches!(unit, CompilationUnit::Text { text, .. } if !text.contains("`include"));
        !(self.include_dirs.is_empty() && self.units.iter().all(alone))
    }

    /// Sums up the files that Verilator read, and any of the same name that it might now find
    /// first.
    pub fn fingerprint(&self, files: &[PathBuf]) -> String {
        let mut folders: Vec<&Path> = files.iter().filter_map(|file| file.parent()).collect();
        folders.extend(self.include_dirs.iter().map(PathBuf::as_path));
        folders.push(Path::new(""));
        folders.sort_unstable();
        folders.dedup();
        let summary = |file: &PathBuf| {
            let names = folders
                .iter()
                .filter_map(|folder| file.strip_prefix(folder).ok());
            let rivals = names.flat_map(|name| folders.iter().map(move |folder| folder.join(name)));
            let rivals: Vec<_> = rivals.filter(|rival| rival.exists()).collect();
            digest(&(fs::read(file).ok(), rivals))
        };
        digest(&files.iter().map(summary).collect::<Vec<_>>())
    }
}

fn last_of_each(
    what: &str,
    listed: &[(String, String)],
    given: &[(String, String)],
) -> Result<Vec<(String, String)>, Error> {
    let mut pairs: Vec<(String, String)> = Vec::new();
    for (name, value) in listed.iter().chain(given) {
        let in_name = |c: char| c.is_ascii_alphanumeric() || c == '_' || c == '$';
        if name.is_empty() || !name.chars().all(in_name) {
            return Err(Error::Design(format!(
                "`{name}` cannot be the name of a {what}"
            )));
        }
        pairs.retain(|(earlier, _)| earlier != name);
        pairs.push((name.clone(), value.clone()));
    }
    Ok(pairs)
}
