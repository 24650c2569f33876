//! Leaves out of a header what its map does not need.
//!
//! The templates need only keep to three habits. An internal name ends in an underscore. A section for
//! a feature stands in an `#if` on internal constants, which may use `!`, `== 0`, `!= 0`, `&&` and `||`
//! but no parentheses. A declaration starts in the first column, and its other lines are indented or
//! start with a brace.

use std::collections::{HashMap, HashSet};

/// The header without the sections of absent features, and without internal items that nothing uses.
pub fn prune(header: &str) -> String {
    let items = items(&live_lines(header));
    let mut declared: HashMap<&str, Vec<usize>> = HashMap::new();
    let mut pending = Vec::new();
    for (at, item) in items.iter().enumerate() {
        let names = item.names();
        if names.is_empty() || names.iter().any(|name| !name.ends_with('_')) {
            pending.push(at);
        }
        for name in names {
            declared.entry(name).or_default().push(at);
        }
    }
    let mut used = HashSet::new();
    while let Some(at) = pending.pop() {
        if used.insert(at) {
            let internal = words(&items[at].code).filter(|word| word.ends_with('_'));
            pending.extend(internal.filter_map(|word| declared.remove(word)).flatten());
        }
    }

    let mut out = String::with_capacity(header.len());
    // A comment above several items stays if any of them does.
    let mut heading = "";
    for (at, item) in items.iter().enumerate() {
        if item.text == "\n" || !item.comment.is_empty() {
            heading = &item.comment;
        }
        if used.contains(&at) {
            out += std::mem::take(&mut heading);
            if item.text != "\n" || !out.ends_with("\n\n") {
                out += &item.text;
            }
        }
    }
    out
}

/// The lines that the preprocessor would keep, as far as internal constants decide that.
fn live_lines(header: &str) -> Vec<&str> {
    let mut constants = HashMap::new();
    // For each open `#if` that is decided here: whether this branch is taken, and whether any was.
    let mut open: Vec<Option<(bool, bool)>> = Vec::new();
    let mut lines = Vec::new();
    for line in header.lines() {
        let (directive, rest) = line.split_once(' ').unwrap_or((line, ""));
        let is_decided = match (directive, open.last_mut()) {
            ("#if" | "#ifdef" | "#ifndef", _) => {
                let holds = holds(rest, &constants).filter(|_| directive == "#if");
                open.push(holds.map(|holds| (holds, holds)));
                holds.is_some()
            }
            ("#elif" | "#else", Some(Some((is_taken, was_taken)))) => {
                *is_taken = !*was_taken && holds(rest, &constants).unwrap_or(true);
                *was_taken |= *is_taken;
                true
            }
            ("#endif", _) => open.pop().flatten().is_some(),
            _ => false,
        };
        if is_decided || open.iter().flatten().any(|(is_taken, _)| !is_taken) {
            continue;
        }
        if let ("#define", Some((name, value))) = (directive, rest.split_once(' ')) {
            let digits = value.trim_start_matches("0x").trim_end_matches('u');
            let is_set = u64::from_str_radix(digits, 16).map(|number| number != 0);
            let is_set = is_set.or(value.parse()).ok();
            constants.extend(
                is_set
                    .filter(|_| name.ends_with('_'))
                    .map(|set| (name, set)),
            );
        }
        lines.push(line);
    }
    lines
}

/// The value of a condition, if the constants give it one.
fn holds(condition: &str, constants: &HashMap<&str, bool>) -> Option<bool> {
    let term = |term: &str| {
        let term = term.trim_end_matches('u');
        match term.strip_prefix('!').or(term.strip_suffix(" == 0")) {
            Some(name) => constants.get(name).map(|is_set| !is_set),
            None => constants.get(term.trim_end_matches(" != 0")).copied(),
        }
    };
    condition.split(" || ").try_fold(false, |any, terms| {
        let mut terms = terms.split(" && ");
        Some(any | terms.try_fold(true, |all, each| Some(all & term(each)?))?)
    })
}

/// A declaration, a directive or an empty line, with the comment above it.
#[derive(Default)]
struct TopLevelItem {
    comment: String,
    text: String,
    /// `text` without its comments.
    code: String,
}

fn items(lines: &[&str]) -> Vec<TopLevelItem> {
    let (mut items, mut item) = (Vec::new(), TopLevelItem::default());
    let (mut in_comment, mut depth) = (false, 0_usize);
    for line in lines {
        let code = without_comments(line, &mut in_comment);
        if item.text.is_empty() && !line.is_empty() && code.trim().is_empty() {
            item.comment.extend([line, "\n"]);
            continue;
        }
        item.text.extend([line, "\n"]);
        item.code.extend([&code, "\n"]);
        depth += code.matches('{').count();
        depth = depth.saturating_sub(code.matches('}').count());
        let ends = line.is_empty() || line.starts_with('#') || code.trim().ends_with([';', '}']);
        if depth == 0 && !in_comment && ends {
            items.push(std::mem::take(&mut item));
        }
    }
    items.push(item);
    items
}

fn without_comments(mut line: &str, in_comment: &mut bool) -> String {
    let mut code = String::new();
    loop {
        let parts = line.split_once(if *in_comment { "*/" } else { "/*" });
        if !*in_comment {
            code += parts.map_or(line, |(before, _)| before);
        }
        let Some((_, after)) = parts else {
            return code;
        };
        (line, *in_comment) = (after, !*in_comment);
    }
}

impl TopLevelItem {
    /// The names that it declares. There are none if it is of a kind that always stays.
    fn names(&self) -> Vec<&str> {
        let code = &self.code;
        match code.split(' ').next() {
            Some("#define") => words(code).skip(1).take(1).collect(),
            Some("enum") => words(code).skip(1).collect(),
            Some("typedef") => Vec::from_iter(words(code).next_back()),
            Some("static") => {
                let head = code.split(['(', '[', '=']).next().unwrap_or(code);
                Vec::from_iter(words(head).next_back())
            }
            _ => Vec::new(),
        }
    }
}

fn words(code: &str) -> impl DoubleEndedIterator<Item = &str> {
    code.split(|c: char| !c.is_ascii_alphanumeric() && c != '_')
        .filter(|word| !word.is_empty())
}
