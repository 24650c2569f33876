//! Rustdoc that reads like the datasheet's tables.

use regtwin_map::{Field, Map, Register, Value};

use super::names;

/// Text from a map as one line of Markdown that means just itself.
pub fn text(text: &str) -> String {
    let mut out = String::with_capacity(text.len());
    // rustc refuses the characters that reorder text, in comments too.
    let is_gap = |c: char| {
        c.is_whitespace()
            || c.is_control()
            || matches!(c, '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}')
    };
    for word in text.split(is_gap).filter(|word| !word.is_empty()) {
        let first = out.is_empty();
        if !first {
            out.push(' ');
        }
        for (at, c) in word.char_indices() {
            let (before, after) = (&word[..at], &word[at + c.len_utf8()..]);
            let special = match c {
                '\\' | '`' | '*' | '[' | ']' | '<' | '>' | '|' | '#' | '&' | '~' => true,
                '_' => {
                    !(before.ends_with(char::is_alphanumeric)
                        && after.starts_with(char::is_alphanumeric))
                }
                // These would open a list or underline a heading.
                '-' | '+' | '=' => first && at == 0,
                '.' | ')' => {
                    first && after.is_empty() && before.bytes().all(|b| b.is_ascii_digit())
                }
                _ => false,
            };
            if special {
                out.push('\\');
            }
            out.push(c);
        }
    }
    out
}

/// Adds a description as a further paragraph, if there is one.
pub fn paragraph(out: &mut String, indent: &str, description: &str) {
    let description = text(description);
    if !description.is_empty() {
        put!(out, "{indent}///\n{indent}/// {description}");
    }
}

/// The valid values of a field, in words.
fn values(field: &Field) -> String {
    match &field.value {
        Value::Flag => "0 or 1".into(),
        Value::Number {
            min,
            max,
            scale: None,
            ..
        } => format!("{min} to {max}"),
        Value::Number {
            min,
            max,
            scale: Some(scale),
            ..
        } => {
            let [min, max] = [min, max].map(|&code| scale.unit.format(scale.quantity(code)));
            format!(
                "{min} to {max} in steps of {}",
                scale.unit.format(scale.step.into())
            )
        }
        Value::Enum { variants, .. } => {
            let width = usize::from(field.width);
            let each = variants
                .iter()
                .map(|v| format!("`{:0width$b}` {}", v.code, text(&field.describe(v.code))));
            each.collect::<Vec<_>>().join(", ")
        }
    }
}

fn reset_by(map: &Map, field: &Field) -> String {
    let domains = field
        .reset_by
        .iter()
        .map(|&domain| text(&map.domains[domain].name));
    domains.collect::<Vec<_>>().join(", ")
}

/// The documentation of a field's constant.
pub fn field(out: &mut String, map: &Map, register: &Register, field: &Field) {
    put!(
        out,
        "    /// {}\\[{}\\]: {}.",
        text(&register.name),
        field.position(),
        values(field)
    );
    paragraph(out, "    ", &field.description);
    let (access, reset) = (field.access.keyword(), text(&field.describe(field.reset)));
    let domains = if field.reset_by.is_empty() {
        "power-on alone".into()
    } else {
        reset_by(map, field)
    };
    put!(
        out,
        "    ///\n    /// Access `{access}`. {reset} at power-on. Reset by {domains}."
    );
}

/// The documentation of a register's type.
pub fn register(out: &mut String, map: &Map, register: &Register) {
    let digits = 2 * register.bytes();
    put!(
        out,
        "    /// {} at {}; 0x{:0digits$X} at power-on.",
        text(&register.name),
        place(register),
        register.reset()
    );
    paragraph(out, "    ", &register.description);
    put!(
        out,
        "    ///\n    /// | Bits | Field | Access | Values | Power-on | Reset by | Description |"
    );
    put!(out, "    /// |---|---|---|---|---|---|---|");
    for field in &register.fields {
        put!(
            out,
            "    /// | {} | {} | {} | {} | {} | {} | {} |",
            field.position(),
            text(&field.name),
            field.access.keyword(),
            values(field),
            text(&field.describe(field.reset)),
            reset_by(map, field),
            text(&field.description),
        );
    }
}

fn place(register: &Register) -> String {
    if register.is_array() {
        let last = register.address_of(register.count - 1);
        format!(
            "0x{:02X} to 0x{last:02X} ({} elements)",
            register.address, register.count
        )
    } else {
        format!("0x{:02X}", register.address)
    }
}

/// The documentation of the `registers` module.
pub fn register_list(map: &Map) -> String {
    let mut out = String::new();
    put!(out, "/// The registers of the {}.\n///", text(&map.name));
    put!(
        out,
        "/// | Address | Register | Power-on | Description |\n/// |---|---|---|---|"
    );
    for register in &map.registers {
        put!(
            out,
            "/// | {} | [{}](struct@registers::{}) | 0x{:0digits$X} | {} |",
            place(register),
            text(&register.name),
            names::type_name(&register.name),
            register.reset(),
            text(&register.description),
            digits = 2 * register.bytes(),
        );
    }
    out
}
