//! Text from a map, made safe for comments and Markdown, and words that several outputs share.

use regtwin_map::{Derived, Field, FieldValues, Map};

/// Text on one line, without the characters that reorder or hide what follows them.
pub fn one_line(text: &str) -> String {
    let is_gap = |c: char| {
        c.is_whitespace()
            || c.is_control()
            || matches!(c, '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}')
    };
    let words = text.split(is_gap).filter(|word| !word.is_empty());
    words.collect::<Vec<_>>().join(" ")
}

/// Markdown that renders as the text itself. An underscore inside a word is no markup, and stays
/// readable.
pub fn markdown(text: &str) -> String {
    let line = one_line(text);
    let mut out = String::with_capacity(line.len());
    for (at, c) in line.char_indices() {
        let is_markup = match c {
            '_' => {
                !(line[..at].ends_with(char::is_alphanumeric)
                    && line[at + 1..].starts_with(char::is_alphanumeric))
            }
            '\\' | '`' | '*' | '[' | ']' | '<' | '>' | '|' | '#' | '&' | '~' | '$' => true,
            _ => false,
        };
        if is_markup {
            out.push('\\');
        }
        out.push(c);
    }
    out
}

/// Text that stays text at the start of a Markdown line, where it could turn into a list or a rule.
pub fn markdown_line(text: &str) -> String {
    let mut text = markdown(text);
    let digits = text.bytes().take_while(u8::is_ascii_digit).count();
    let markers: &[char] = if digits == 0 {
        &['-', '+', '=']
    } else {
        &['.', ')']
    };
    if text[digits..].starts_with(markers) {
        text.insert(digits, '\\');
    }
    text
}

/// The valid values of a number.
pub fn range(field: &Field) -> Option<String> {
    let FieldValues::Number(number) = &field.value else {
        return None;
    };
    let pieces = number.pieces.iter().map(|piece| {
        let [first, last] = [piece.min, piece.max].map(|n| number.format(piece.value(n)));
        match number.unit {
            None => format!("{first} to {last}"),
            Some(_) if piece.step == 0 => first,
            Some(unit) => format!("{first} to {last} in steps of {}", unit.exact(piece.step)),
        }
    });
    Some(pieces.collect::<Vec<_>>().join(", then "))
}

/// What a derived value is made of, and its valid values.
pub fn derivation(map: &Map, derived: &Derived) -> String {
    let slices: Vec<_> = derived
        .slices
        .iter()
        .map(|slice| slice.label(map))
        .collect();
    let field = derived.field();
    let (width, encoding) = (field.width, field.encoding().name());
    let mut text = format!("{}: {width} bits, {encoding}.", slices.join(", then "));
    for case in &derived.cases {
        if let Some(id) = derived.chosen_by {
            let codes = case.codes.show(|code| code.to_string(), " to ", " or ");
            text += &format!(" With code {codes} in {}:", map.field_label(id));
        }
        text += &format!(" {}.", range(&case.field).unwrap_or_default());
    }
    text
}
