//! Takes the outputs that only rearrange bits of registers out of the clock.
//!
//! A slave has an output for each setting, and Verilator computes them all in every clock. The
//! bench reads them once in a transaction. C++ in a form that is not known here costs speed and
//! nothing else.

use std::collections::{HashMap, HashSet};

use super::cpp_file::CppFile;

/// How Verilator's versions name the root in its own functions.
pub(super) const ROOTS: [&str; 2] = ["vlSelf->", "vlSelfRef."];

/// Moves what it can out of `files`. Gives C++ that defines `regtwin_refresh`, which computes those
/// outputs, and `REGTWIN_LAZY(X)`, with `X(n)` for each such port `n`; nothing if there is none.
pub(super) fn defer(files: &mut [CppFile], outputs: &[usize]) -> Option<String> {
    let combinational = combinational(files);
    // An output can be deferred if each place that names it is the same assignment.
    let mut other_uses: HashMap<&str, isize> = HashMap::new();
    for file in files.iter().filter(|file| file.is_logic()) {
        for name in members(&file.text) {
            *other_uses.entry(name).or_default() += 1;
        }
        for (name, statement) in assignments(&file.text).filter(|_| file.is_of_root()) {
            if combinational.get(name) == Some(&dense(statement)) {
                *other_uses.entry(name).or_default() -= 1;
            }
        }
    }
    let is_lazy = |name: &str| combinational.contains_key(name) && other_uses.get(name) == Some(&0);
    let (mut lazy, mut ports, mut body) = (HashSet::new(), String::new(), String::new());
    for (port, name) in outputs.iter().map(|port| (port, format!("p{port}"))) {
        if is_lazy(&name) {
            ports += &format!(" X({port})");
            body += &format!("    {};\n", combinational[&name]);
            lazy.insert(name);
        }
    }
    for file in files.iter_mut().filter(|file| file.is_logic()) {
        let (mut kept, mut rest) = (String::new(), file.text.as_str());
        for (_, gone) in assignments(&file.text).filter(|found| lazy.contains(found.0)) {
            let at = gone.as_ptr().addr() - rest.as_ptr().addr();
            kept += &rest[..at];
            rest = &rest[at + gone.len()..];
        }
        file.text = kept + rest;
    }
    (!lazy.is_empty()).then_some(format!(
        "#define REGTWIN_LAZY(X){ports}\n\
         static void regtwin_refresh(Vrtl___024root* vlSelf) {{\n    auto& vlSelfRef = *vlSelf;\n{body}}}\n"
    ))
}

/// The assignment of each member that is a function of registers and inputs alone. All
/// combinational logic, and no other, is in the functions that settle the design at the start.
fn combinational(files: &[CppFile]) -> HashMap<String, String> {
    let (mut computed, mut found) = (HashSet::new(), Vec::new());
    for file in files {
        let functions = || file.text.split("\n}\n");
        // Verilator keeps one of two equal functions, whichever region the other was for.
        let kinds = ["_stl", "_ico_", "_act_", "_comb_"];
        for function in functions().filter(|text| is_named(text, &kinds)) {
            computed.extend(function.split([';', '{', '}']).flat_map(written));
        }
        let settling = functions().filter(|text| file.is_of_root() && is_named(text, &["_stl"]));
        found.extend(settling.flat_map(assignments));
    }
    let is_plain = |statement: &str| {
        let words = statement.split(|c| !is_in_name(c));
        let names = words.filter(|word| word.starts_with(|c: char| !c.is_ascii_digit()));
        let others = names.filter(|word| !["IData", "QData", "vlSelf", "vlSelfRef"].contains(word));
        others.eq(members(statement)) && !members(statement).skip(1).any(|it| computed.contains(it))
    };
    found.retain(|(_, statement)| is_plain(statement));
    let owned = |(name, statement): (&str, &str)| (name.to_owned(), dense(statement));
    found.into_iter().map(owned).collect()
}

fn is_named(function: &str, parts: &[&str]) -> bool {
    let head = function.lines().find(|line| line.ends_with(") {"));
    head.is_some_and(|head| parts.iter().any(|part| head.contains(part)))
}

/// The members that a statement may write to. A call may write to any of its arguments.
fn written(statement: &str) -> impl Iterator<Item = &str> {
    let first_word = statement.split_whitespace().next();
    members(match statement.split_once(" = ") {
        Some((target, _)) => target,
        None if matches!(first_word, Some("if" | "else")) => "",
        None => statement,
    })
}

/// The assignments to a whole member that are in no `if`: the member, and the statement.
fn assignments(text: &str) -> impl Iterator<Item = (&str, &str)> {
    text.match_indices("\n    vlSelf").filter_map(|(at, _)| {
        let (statement, _) = text[at..].split_once(';')?;
        let target = statement.split_once('=')?.0.trim();
        let name = ROOTS.iter().find_map(|root| target.strip_prefix(root))?;
        name.chars().all(is_in_name).then_some((name, statement))
    })
}

/// Each name that follows `.` or `->`.
pub(super) fn members(code: &str) -> impl Iterator<Item = &str> {
    let starts = code
        .match_indices(['.', '>'])
        .map(|(at, _)| &code[at + 1..]);
    let names = starts.filter_map(|rest| rest.split(|c| !is_in_name(c)).next());
    names.filter(|name| name.starts_with(|c: char| !c.is_ascii_digit()))
}

fn is_in_name(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_'
}

/// Returns `code` with each run of white space as one space.
fn dense(code: &str) -> String {
    Vec::from_iter(code.split_whitespace()).join(" ")
}
