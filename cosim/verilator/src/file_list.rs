//! Reads `-f` file lists, as simulators commonly write them.

use std::fs;
use std::path::{Path, PathBuf};

use crate::Error;
use crate::inputs::{CompilationUnit, DesignInputs, check_readable};

/// Switches of other tools that change nothing here.
const IGNORED: [&str; 8] = [
    "-sv",
    "--sv",
    "-sverilog",
    "+v2k",
    "-full64",
    "--assert",
    "--timing",
    "--no-timing",
];

/// Adds all that a list names to `inputs`.
pub(crate) fn read(path: &Path, inputs: &mut DesignInputs) -> Result<(), Error> {
    read_nested(path, false, inputs, &mut Vec::new()).map_err(Error::Design)
}

fn read_nested(
    path: &Path,
    beside_list: bool,
    inputs: &mut DesignInputs,
    open: &mut Vec<PathBuf>,
) -> Result<(), String> {
    let unreadable = |cause| format!("cannot read the file list {}: {cause}", path.display());
    let bytes = fs::read(path).map_err(unreadable)?;
    let identity = path.canonicalize().unwrap_or_else(|_| path.to_owned());
    if open.contains(&identity) {
        return Err(format!("the file list {} includes itself", path.display()));
    }
    if bytes.contains(&0) {
        return Err(format!(
            "the file list {} is not UTF-8 text",
            path.display()
        ));
    }
    open.push(identity);
    inputs.lists.push(path.to_owned());
    let at = |line, problem| format!("{}:{line}: {problem}", path.display());
    let words = split(&String::from_utf8_lossy(&bytes)).map_err(|(line, text)| at(line, text))?;
    let mut list = FileList {
        folder: path.parent().unwrap_or(Path::new("")),
        beside_list,
        words: words.into_iter(),
    };
    while let Some((line, word)) = list.words.next() {
        let taken = expand(&word).and_then(|word| list.take(&word, inputs, open));
        taken.map_err(|problem| at(line, problem))?;
    }
    open.pop();
    Ok(())
}

struct FileList<'a> {
    folder: &'a Path,
    /// Read by `-F`, so paths start at the list's folder.
    beside_list: bool,
    words: std::vec::IntoIter<(usize, String)>,
}

impl FileList<'_> {
    fn take(
        &mut self,
        word: &str,
        inputs: &mut DesignInputs,
        open: &mut Vec<PathBuf>,
    ) -> Result<(), String> {
        let parts = |rest: &'_ str| -> Vec<String> {
            let parts = rest.split('+').filter(|part| !part.is_empty());
            parts.map(str::to_owned).collect()
        };
        if let Some(rest) = word.strip_prefix("+incdir+") {
            let folders = parts(rest).into_iter().map(|part| self.locate(&part));
            inputs.include_dirs.extend(folders);
        } else if let Some(rest) = word.strip_prefix("+define+") {
            inputs
                .defines
                .extend(parts(rest).iter().map(|part| pair(part)));
        } else if let Some(rest) = word.strip_prefix("+libext+") {
            inputs.extensions.extend(parts(rest));
        } else if word == "-f" || word == "-F" {
            let path = self.path_after(word)?;
            read_nested(&path, word == "-F", inputs, open)?;
        } else if matches!(word, "-y" | "-I" | "-incdir") {
            inputs.include_dirs.push(self.path_after(word)?);
        } else if word == "-v" {
            inputs
                .units
                .push(CompilationUnit::Library(existing(self.path_after(word)?)?));
        } else if matches!(word, "--top-module" | "-top-module" | "--top" | "-top") {
            inputs.top = Some(self.value_after(word)?);
        } else if matches!(word, "-timescale" | "--timescale") {
            self.value_after(word)?;
        } else if let Some(rest) = word.strip_prefix("-I") {
            inputs.include_dirs.push(self.locate(rest));
        } else if let Some(rest) = word.strip_prefix("-D") {
            inputs.defines.push(pair(rest));
        } else if let Some(rest) = word.strip_prefix("-G") {
            inputs.parameters.push(pair(rest));
        } else if IGNORED.contains(&word)
            || word.starts_with("-W")
            || word.starts_with("-timescale=")
        {
            // Warnings never stop a build, and delays are dropped.
        } else if word.starts_with(['-', '+']) {
            return Err(format!(
                "unknown option `{word}`; a list may hold files, +incdir+, +define+, +libext+, \
                 -I, -D, -G, -y, -v, -f, -F and --top-module"
            ));
        } else {
            inputs
                .units
                .push(CompilationUnit::File(existing(self.locate(word))?));
        }
        Ok(())
    }

    fn value_after(&mut self, option: &str) -> Result<String, String> {
        let (_, word) = self
            .words
            .next()
            .ok_or(format!("`{option}` needs a value"))?;
        expand(&word)
    }

    fn path_after(&mut self, option: &str) -> Result<PathBuf, String> {
        self.value_after(option).map(|word| self.locate(&word))
    }

    /// Simulators start the paths of a `-f` list at the current folder. Many lists are written
    /// to be used from their own, so that is tried next.
    fn locate(&self, word: &str) -> PathBuf {
        let beside = self.folder.join(word);
        if self.beside_list || (!Path::new(word).exists() && beside.exists()) {
            beside
        } else {
            word.into()
        }
    }
}

fn existing(path: PathBuf) -> Result<PathBuf, String> {
    check_readable(&path).map(|()| path)
}

fn pair(text: &str) -> (String, String) {
    let (name, value) = text.split_once('=').unwrap_or((text, ""));
    (name.to_owned(), value.to_owned())
}

/// Splits a list into words, each with its line, dropping comments.
fn split(text: &str) -> Result<Vec<(usize, String)>, (usize, String)> {
    let mut rest = text.trim_start_matches('\u{feff}');
    let mut words = Vec::new();
    let mut line = 1;
    while let Some(first) = rest.chars().next() {
        let length = if first.is_whitespace() {
            first.len_utf8()
        } else if rest.starts_with("\\\n") || rest.starts_with("\\\r") {
            1
        } else if first == '#' || rest.starts_with("//") {
            rest.find(['\n', '\r']).unwrap_or(rest.len())
        } else if rest.starts_with("/*") {
            rest.find("*/")
                .ok_or((line, "this comment has no end".into()))?
                + 2
        } else {
            let (word, length) = word(rest).ok_or((line, "this quote has no end".into()))?;
            words.push((line, word));
            length
        };
        line += rest[..length].matches('\n').count();
        rest = &rest[length..];
    }
    Ok(words)
}

/// The word that `text` starts with, and how many bytes it took.
fn word(text: &str) -> Option<(String, usize)> {
    let mut word = String::new();
    let mut quoted = false;
    let mut characters = text.char_indices().peekable();
    while let Some((at, character)) = characters.next() {
        match character {
            '\\' if matches!(characters.peek(), Some((_, '"' | ' '))) => {
                word.extend(characters.next().map(|(_, escaped)| escaped));
            }
            '"' => {
                quoted = !quoted;
                // The quotes of NAME="text" make a Verilog string.
                if word.starts_with(['+', '-']) && word.contains('=') {
                    word.push('"');
                }
            }
            '\n' if quoted => return None,
            _ if character.is_whitespace() && !quoted => return Some((word, at)),
            _ => word.push(character),
        }
    }
    (!quoted).then_some((word, text.len()))
}

/// Replaces `$NAME`, `${NAME}` and `$(NAME)` from the environment.
fn expand(word: &str) -> Result<String, String> {
    let mut expanded = String::new();
    let mut rest = word;
    while let Some((before, after)) = rest.split_once('$') {
        let in_name = |c: char| c.is_ascii_alphanumeric() || c == '_';
        let (name, tail) = match after.strip_prefix(['{', '(']) {
            Some(inner) => inner
                .split_once(['}', ')'])
                .ok_or(format!("`{word}` lacks a closing bracket"))?,
            None => after.split_at(after.find(|c| !in_name(c)).unwrap_or(after.len())),
        };
        let value = std::env::var(name);
        expanded += before;
        expanded += &value.map_err(|_| format!("the environment variable `{name}` is not set"))?;
        rest = tail;
    }
    Ok(expanded + rest)
}
