//! A manifest of the device-driver toolkit in; the text of a map out, with what it could not say.
//!
//! Each version of the format has a reader that gives a `Manifest`. `convert` turns that into the
//! registers of a map, and `write` into YAML.
//!
//! The readers are our own. device-driver 2.2's parsers take a minute to build and overflow the stack
//! on a deeply nested file. The reader of 1.0.9 brings its code generator and gives errors no position.
//!
//! This crate is internal to regtwin: its API may change in any release.

mod convert;
mod ddsl;
mod error;
mod imported;
mod limits;
mod manifest;
mod notes;
mod other_formats;
mod v1;
mod write;

use std::path::Path;

use regtwin_map::{Diagnostic, Diagnostics, Map, SourceFile};

use error::Result;
pub use notes::Notes;

/// A map made from a manifest.
#[derive(Debug)]
pub struct Imported {
    /// Its text, which begins with the notes.
    pub yaml: String,
    /// What that text means.
    pub map: Map,
    /// What the manifest does not say, and what the map could not take over.
    pub notes: Notes,
}

/// Converts a manifest. `address` is the chip's bus address. `name` names the chip, and chooses one
/// device in a manifest that has several.
pub fn import(
    source: &SourceFile,
    address: u8,
    name: Option<&str>,
) -> std::result::Result<Imported, Diagnostics> {
    let (yaml, notes) = translate(source, address, name)
        .map_err(|error| other_formats::refusal(source).unwrap_or(*error))?;
    match regtwin_map::parse("the converted map", yaml.as_bytes()) {
        Ok(checked) => Ok(Imported {
            yaml,
            map: checked.map,
            notes,
        }),
        Err(mut errors) => {
            let message = format!("`{}` does not give a valid map", source.name());
            errors.push(Diagnostic::of_file(source.name(), message));
            Err(errors)
        }
    }
}

fn translate(source: &SourceFile, address: u8, name: Option<&str>) -> Result<(String, Notes)> {
    let mut notes = Notes::default();
    let manifest = match ManifestFormat::of(source) {
        ManifestFormat::Ddsl => ddsl::read(source, name, &mut notes)?,
        ManifestFormat::Toml => v1::read(source, &v1::toml_tree(source)?, &mut notes)?,
        ManifestFormat::YamlOrJson => {
            v1::read(source, &regtwin_map::yaml::read(source)?, &mut notes)?
        }
    };
    let file = Path::new(source.name()).file_name().unwrap_or_default();
    let file = file.to_string_lossy();
    let name = name.or(manifest.name.as_deref()).unwrap_or_else(|| {
        notes.unsaid("The chip's name: it is taken from the file's", None);
        file.split('.').next().unwrap_or_default()
    });
    let chip = convert::chip(source, &manifest, name, &mut notes)?;
    Ok((write::map(&chip, address, &file, &notes), notes))
}

enum ManifestFormat {
    Ddsl,
    Toml,
    YamlOrJson,
}

impl ManifestFormat {
    /// By the file's extension or, without a known one, by its first line that is no comment.
    fn of(source: &SourceFile) -> Self {
        let extension = Path::new(source.name()).extension().unwrap_or_default();
        let mut lines = source.text().lines().map(str::trim);
        let first = lines.find(|line| !line.is_empty() && !line.starts_with('#'));
        let starts = |marks: &[&str]| marks.iter().any(|m| first.unwrap_or("").starts_with(m));
        match &*extension.to_ascii_lowercase().to_string_lossy() {
            "ddsl" | "dsl" => Self::Ddsl,
            "toml" => Self::Toml,
            "yaml" | "yml" | "json" => Self::YamlOrJson,
            _ if starts(&["//", "device ", "manifest ", "config {"]) => Self::Ddsl,
            _ if starts(&["["]) => Self::Toml,
            _ => Self::YamlOrJson,
        }
    }
}
