//! Comments, literals and functions as C text.

const WIDTH: usize = 100;

/// Text from a map as one line that cannot end a comment, nest one or form a trigraph.
pub fn inert(text: &str) -> String {
    let mut safe = String::with_capacity(text.len());
    for c in crate::prose::one_line(text).chars() {
        let pair = (safe.chars().next_back(), c);
        if matches!(pair, (Some('*'), '/') | (Some('/'), '*') | (Some('?'), '?')) {
            safe.push(' ');
        }
        safe.push(c);
    }
    safe
}

/// A documentation comment, wrapped.
pub fn comment(text: &str) -> String {
    let mut out = String::from("/**");
    let mut column = out.len();
    for word in inert(text).split(' ') {
        let length = word.chars().count() + 1;
        // A backslash at the end of a line would splice the next one to it.
        if column > 3 && column + length + 3 > WIDTH && !out.ends_with('\\') {
            out += "\n * ";
            column = 3;
        }
        out.push(' ');
        out += word;
        column += length;
    }
    out + " */\n"
}

/// An unsigned literal.
pub fn hex(value: u64) -> String {
    format!("0x{value:02X}u")
}

/// A literal that fits an `int64_t`, and an `int32_t` if the value does.
pub fn signed(value: impl Into<i128>) -> String {
    match value.into() {
        lowest if lowest == i32::MIN.into() || lowest == i64::MIN.into() => {
            format!("({} - 1)", lowest + 1)
        }
        value => value.to_string(),
    }
}

/// A function with its comment, if it has one. `head` is its result type and name.
pub fn function(about: &str, head: &str, parameters: &[&str], body: &str) -> String {
    let mut out = String::from("\n");
    if !about.is_empty() {
        out += &comment(about);
    }
    let start = format!("static inline {head}(");
    let parameters: Vec<_> = parameters
        .iter()
        .copied()
        .filter(|p| !p.is_empty())
        .collect();
    let line = start.clone() + &parameters.join(", ");
    if line.len() < WIDTH {
        out += &line;
    } else {
        let list = parameters.join(", ");
        let separator = if list.len() + 4 < WIDTH {
            ", "
        } else {
            ",\n    "
        };
        out += &format!("{start}\n    {}", parameters.join(separator));
    }
    out += ")\n{\n";
    for line in body.lines() {
        out += &format!("    {line}\n");
    }
    out + "}\n"
}
