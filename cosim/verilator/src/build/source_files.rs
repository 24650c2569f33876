//! Lists the files that a design may read, so that no output is written over one.
//!
//! Verilator lists them too, but only after work has begun, and only for RTL that compiles. This
//! search follows every name in the text, so it errs on the side of too many files.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use super::tools::{self, Verilator};
use crate::inputs::{CompilationUnit, DesignInputs};
use crate::{Design, Error};

/// A larger file is listed, but not searched for the names of others.
const SEARCH_LIMIT: u64 = 64 << 20;

impl Design {
    /// The sources, the file lists, and the includes, modules and `$readmem` data that they name.
    ///
    /// # Errors
    /// If a source or a list cannot be read.
    #[doc(hidden)]
    pub fn source_files(&self) -> Result<Vec<PathBuf>, Error> {
        let inputs = DesignInputs::gather(self)?;
        let mut search = IncludeSearch::new(&inputs);
        for unit in &inputs.units {
            match unit {
                CompilationUnit::File(path) | CompilationUnit::Library(path) => search.add(path),
                CompilationUnit::Text { text, .. } => search.follow(text, Path::new("")),
            }
        }
        for (_, value) in inputs.defines.iter().chain(&inputs.parameters) {
            search.follow(value, Path::new(""));
        }
        search.follow(inputs.top.as_deref().unwrap_or_default(), Path::new(""));
        search.run();
        if search.has_macro_include {
            for path in preprocessed_files(&inputs) {
                search.add(&path);
            }
            search.run();
        }
        Ok([search.found, inputs.lists].concat())
    }
}

struct IncludeSearch {
    /// Where Verilator looks, besides the folder of the file that it is reading.
    folders: Vec<PathBuf>,
    extensions: Vec<String>,
    found: Vec<PathBuf>,
    /// How many of `found` have been searched.
    searched: usize,
    /// The real folder and the name of each file in `found`.
    seen: BTreeSet<PathBuf>,
    /// Whether a macro builds the name of some include.
    has_macro_include: bool,
}

impl IncludeSearch {
    fn new(inputs: &DesignInputs) -> Self {
        Self {
            folders: [&inputs.include_dirs[..], &[PathBuf::new()]].concat(),
            extensions: [&inputs.extensions[..], &[".v".into(), ".sv".into()]].concat(),
            found: Vec::new(),
            searched: 0,
            seen: BTreeSet::new(),
            has_macro_include: false,
        }
    }

    fn add(&mut self, path: &Path) {
        // A link's includes are looked for beside the link, so its last part is not resolved.
        if path.is_file()
            && let Ok(folder) = Path::new(".").join(folder_of(path)).canonicalize()
            && (self.seen).insert(folder.join(path.file_name().unwrap_or_default()))
        {
            self.found.push(path.to_owned());
        }
    }

    fn run(&mut self) {
        while let Some(path) = self.found.get(self.searched).cloned() {
            self.searched += 1;
            if fs::metadata(&path).is_ok_and(|file| file.len() <= SEARCH_LIMIT)
                && let Ok(bytes) = fs::read(&path)
            {
                self.follow(&String::from_utf8_lossy(&bytes), folder_of(&path));
            }
        }
    }

    /// Adds each file that a string of `text` names, or that is named after one of its words.
    fn follow(&mut self, text: &str, beside: &Path) {
        let mut includes = text.split("`include").skip(1);
        self.has_macro_include |= includes.any(|rest| !rest.trim_start().starts_with('"'));
        let (words, strings) = words_and_strings(text);
        for folder in [&self.folders[..], &[beside.to_owned()]].concat() {
            for string in &strings {
                self.add(&folder.join(string));
            }
            let entries = fs::read_dir(Path::new(".").join(&folder));
            for entry in entries.into_iter().flatten().flatten() {
                let name = entry.file_name().to_string_lossy().into_owned();
                let mut stems = self.extensions.iter().filter_map(|e| name.strip_suffix(e));
                if stems.any(|stem| words.contains(stem) || strings.contains(stem)) {
                    self.add(&folder.join(&name));
                }
            }
        }
    }
}

fn folder_of(path: &Path) -> &Path {
    path.parent().unwrap_or(Path::new(""))
}

/// The words and the strings outside comments. What `$dumpfile` names is no input.
fn words_and_strings(mut text: &str) -> (BTreeSet<&str>, BTreeSet<&str>) {
    let (mut words, mut strings) = (BTreeSet::new(), BTreeSet::new());
    let in_word = |c: char| c.is_ascii_alphanumeric() || c == '_' || c == '$';
    while let Some(first) = text.chars().next() {
        let after = |end: &str| text[2..].split_once(end).map_or("", |(_, rest)| rest);
        text = if text.starts_with("//") {
            after("\n")
        } else if text.starts_with("/*") {
            after("*/")
        } else if text.starts_with("$dumpfile") {
            after(")")
        } else if first == '"' {
            let (string, rest) = text[1..].split_once(['"', '\n']).unwrap_or_default();
            strings.insert(string);
            rest
        } else if in_word(first) {
            let (word, rest) = text.split_at(text.find(|c| !in_word(c)).unwrap_or(text.len()));
            words.insert(word);
            rest
        } else {
            &text[first.len_utf8()..]
        };
    }
    (words, strings)
}

/// The files that Verilator's preprocessor enters. Its errors are left for the build to report.
fn preprocessed_files(inputs: &DesignInputs) -> BTreeSet<PathBuf> {
    let Ok(verilator) = Verilator::find() else {
        return BTreeSet::new();
    };
    let mut command = verilator.command();
    command.args(["-E", "--relative-includes"]);
    for folder in &inputs.include_dirs {
        command.arg("-y").arg(folder);
    }
    for (name, value) in &inputs.defines {
        command.arg(format!("-D{name}={value}"));
    }
    for unit in &inputs.units {
        if let CompilationUnit::File(path) | CompilationUnit::Library(path) = unit {
            command.arg(Path::new(".").join(path));
        }
    }
    let printed = tools::run(&mut command).map(|printed| printed.text);
    let printed = printed.unwrap_or_default();
    let marks = printed.lines().filter(|line| line.starts_with("`line "));
    (marks.filter_map(|line| line.split('"').nth(1).map(PathBuf::from))).collect()
}
