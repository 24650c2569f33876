//! Finds constructs that Verilator accepts but would simulate unlike hardware.

use crate::Error;
use crate::interface::{Interface, PortKind};

/// Searches preprocessed source text. Returns notes for the user.
///
/// # Errors
/// At the first construct that makes a bus line read wrongly.
pub(super) fn check_source(text: &str, interface: &Interface) -> Result<Vec<String>, Error> {
    let inouts = interface
        .ports
        .iter()
        .filter(|port| port.kind == PortKind::Inout);
    let mut lines: Vec<_> = inouts.map(|port| port.name.to_lowercase()).collect();
    let has_inout = !lines.is_empty();
    lines.extend(["scl", "sda"].map(String::from));
    let is_bus = |word: &str| {
        has_inout
            && lines
                .iter()
                .any(|line| word == line || line.len() > 2 && word.contains(line))
    };

    let (mut file, mut number, mut notes) = ("", 0u64, Vec::new());
    for line in text.lines() {
        if let Some((next, rest)) = line
            .strip_prefix("`line ")
            .and_then(|mark| mark.split_once(' '))
        {
            (file, number) = (
                rest.split('"').nth(1).unwrap_or(""),
                next.parse().unwrap_or(0),
            );
            continue;
        }
        let code = line.to_lowercase();
        let refuse = |problem: &str| Err(Error::Design(format!("{file}:{number}: {problem}")));
        if compared_with_z(&code).any(is_bus) {
            return refuse(
                "Verilator cannot compare a bus line with `z`: it would miss the master's pull\n\
                 help: read the line as it is; the bench has a pull-up",
            );
        }
        let is_weak = |word| ["weak1", "pull1", "highz1"].contains(&word);
        if words(&code).any(is_weak) && words(&code).any(is_bus) {
            return refuse(
                "Verilator cannot resolve a drive strength on a bus line\n\
                 help: write `assign line = low ? 1'b0 : 1'bz`; the bench has a pull-up",
            );
        }
        if code.contains("lint_off blkandnblk") {
            notes.push(format!(
                "{file}:{number} turns BLKANDNBLK off: a variable that is assigned with both `=` and `<=` may simulate wrongly"
            ));
        }
        number += 1;
    }
    notes.sort_unstable();
    notes.dedup();
    Ok(notes)
}

fn words(code: &str) -> impl DoubleEndedIterator<Item = &str> {
    let in_word = |c: char| c.is_ascii_alphanumeric() || "_$'".contains(c);
    code.split(move |c| !in_word(c))
        .filter(|word| !word.is_empty())
}

/// The names that stand beside `===` or `!==` with a `z` constant on the other side.
fn compared_with_z(code: &str) -> impl Iterator<Item = &str> {
    let is_z = |word: &str| word.contains('\'') && word.ends_with('z');
    let operators = code.match_indices("===").chain(code.match_indices("!=="));
    operators.filter_map(move |(at, _)| {
        let (left, right) = (words(&code[..at]).next_back()?, words(&code[at..]).next()?);
        is_z(right).then_some(left).or(is_z(left).then_some(right))
    })
}
