//! Pieces of Verilog source.

use regtwin_map::CodeSet;

/// Appends a formatted line to a `String`.
macro_rules! put {
    ($out:expr) => {
        $out.push('\n')
    };
    ($out:expr, $($format:tt)*) => {{
        let line = format!($($format)*);
        $out.push_str(&line);
        $out.push('\n');
    }};
}
pub(super) use put;

const COMMENT_COLUMNS: usize = 84;

/// Verilator takes a longer replication for a mistake.
const LONGEST_REPLICATION: u32 = 4096;

pub(super) fn literal(width: impl Into<u32>, value: impl Into<u64>) -> String {
    match (width.into(), value.into()) {
        (1, value) => format!("1'b{value}"),
        (width, value) => {
            let digits = width.div_ceil(4) as usize;
            format!("{width}'h{value:0digits$X}")
        }
    }
}

/// The range of a declaration with the space after it, or nothing for one bit.
pub(super) fn range(width: impl Into<u32>) -> String {
    match width.into() {
        1 => String::new(),
        width => format!("[{}:0] ", width - 1),
    }
}

pub(super) fn slice(signal: &str, lsb: u8, width: u8) -> String {
    match width {
        1 => format!("{signal}[{lsb}]"),
        _ => format!("{signal}[{}:{lsb}]", lsb + width - 1),
    }
}

/// Parts side by side, the first in the highest bits.
pub(super) fn concat(parts: &[String]) -> String {
    match parts {
        [only] => only.clone(),
        _ => format!("{{{}}}", parts.join(", ")),
    }
}

pub(super) fn repeat(count: u32, part: &str) -> String {
    if count == 1 {
        return part.to_owned();
    }
    if count <= LONGEST_REPLICATION {
        return format!("{{{count}{{{part}}}}}");
    }
    let block = repeat(LONGEST_REPLICATION, part);
    let mut parts = vec![repeat(count / LONGEST_REPLICATION, &block)];
    if count % LONGEST_REPLICATION != 0 {
        parts.push(repeat(count % LONGEST_REPLICATION, part));
    }
    concat(&parts)
}

/// True if any term is.
pub(super) fn any(terms: &[String]) -> String {
    match terms {
        [] => "1'b0".to_owned(),
        _ => terms.join(" || "),
    }
}

/// True if all terms are.
pub(super) fn all(terms: &[String]) -> String {
    match terms {
        [] => "1'b1".to_owned(),
        _ => terms.join(" && "),
    }
}

/// Text from a map, made fit for the middle of a line comment: printable ASCII in which no tool
/// finds a macro, a continuation, another comment or a directive.
pub(super) fn plain(text: &str) -> String {
    let mut ascii = String::with_capacity(text.len());
    for c in text.chars() {
        match c {
            'µ' | 'μ' => ascii.push('u'),
            '°' => ascii.push_str("deg"),
            'Ω' => ascii.push_str("ohm"),
            '`' => ascii.push('\''),
            '\\' => ascii.push('|'),
            '/' | '*' if ascii.ends_with(['/', '*']) => ascii.extend([' ', c]),
            _ if c.is_whitespace() => ascii.push(' '),
            _ if c.is_ascii_graphic() => ascii.push(c),
            _ => ascii.push('?'),
        }
    }
    ascii
}

/// Writes a description. Tools look for directives at the start of a comment, so each line starts
/// with a mark of ours.
pub(super) fn quote(out: &mut String, indent: &str, description: &str) {
    let mut line = String::new();
    for word in plain(description).split_whitespace() {
        if !line.is_empty() && line.len() + word.len() > COMMENT_COLUMNS {
            put!(out, "{indent}// >{line}");
            line.clear();
        }
        line.extend([" ", word]);
    }
    if !line.is_empty() {
        put!(out, "{indent}// >{line}");
    }
}

/// True while a signal of `width` bits has one of these codes. Bounds that always hold are left
/// out, because linters warn of them.
pub(super) fn is_among(signal: &str, width: u8, codes: &CodeSet) -> String {
    let compare =
        |relation: &str, code: u64| format!("{signal} {relation} {}", literal(width, code));
    if let Some(code) = codes.only() {
        return compare("==", code);
    }
    let top = u64::MAX >> (64 - width);
    let runs = codes.ends().map(|(first, last)| match (first, last) {
        _ if first == last => compare("==", first),
        (0, _) if last == top => "1'b1".to_owned(),
        (0, _) => compare("<=", last),
        _ if last == top => compare(">=", first),
        _ => format!("({} && {})", compare(">=", first), compare("<=", last)),
    });
    format!("({})", Vec::from_iter(runs).join(" || "))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_description_cannot_leave_its_comment() {
        let mut out = String::new();
        quote(&mut out, "", "verilator lint_off\n`define A */ 5 µs // b\\");
        assert_eq!(out, "// > verilator lint_off 'define A * / 5 us / / b|\n");
    }

    #[test]
    fn a_long_replication_is_split() {
        assert_eq!(repeat(8195, "x"), "{{2{{4096{x}}}}, {3{x}}}");
    }
}
