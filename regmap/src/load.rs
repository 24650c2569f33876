//! Reads a map from a path, a bundled name or bytes.

use std::path::Path;

use crate::bundled::{self, BUNDLED};
use crate::{Checked, Diagnostic, Diagnostics, Map, SourceFile, read, suggest};

/// Reads the file at a path or, if there is none, the bundled map of that name.
pub fn load(name_or_path: impl AsRef<Path>) -> Result<Checked, Diagnostics> {
    let path = name_or_path.as_ref();
    let name = path.to_string_lossy();
    // A folder named after a chip is common, and is not what the user means.
    if let Some((name, yaml)) = bundled::find(&name).filter(|_| !path.exists() || path.is_dir()) {
        return parse(name, yaml.as_bytes());
    }
    if let Ok(false) = path.try_exists() {
        let names = || BUNDLED.iter().map(|(name, _)| *name);
        let help = match suggest(name.trim_end_matches(".yaml"), names()) {
            Some(near) => format!("did you mean the bundled map `{near}`?"),
            None => format!(
                "give the path of a map, or one of: {}",
                names().collect::<Vec<_>>().join(", ")
            ),
        };
        let message = format!("there is no file or bundled map `{name}`");
        return Err(Diagnostic::of_file(name, message).with_help(help).into());
    }
    read::check(&SourceFile::read(path)?)
}

/// Checks the contents of a file. `file_name` only labels the diagnostics.
pub fn parse(file_name: &str, bytes: &[u8]) -> Result<Checked, Diagnostics> {
    read::check(&SourceFile::decode(file_name, bytes)?)
}

/// The bundled map with this name, in any letter case.
pub fn bundled(name: &str) -> Option<Map> {
    let (name, yaml) = bundled::find(name)?;
    match parse(name, yaml.as_bytes()) {
        Ok(checked) => Some(checked.map),
        Err(errors) => panic!("a bundled map is invalid:\n{errors}"),
    }
}
