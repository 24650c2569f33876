//! Rustdoc that reads like the datasheet's tables.

use regtwin_map::{Field, Map, Register, Value};

use super::names;
use crate::prose;
pub use crate::prose::markdown as text;

/// Adds a description as a further paragraph, if there is one.
pub fn paragraph(out: &mut String, indent: &str, description: &str) {
    let description = prose::markdown_line(description);
    if !description.is_empty() {
        put!(out, "{indent}///\n{indent}/// {description}");
    }
}

/// The valid values of a field, in words. `between` separates named codes.
fn values(field: &Field, between: &str) -> String {
    match &field.value {
        Value::Flag => "0 or 1".into(),
        Value::Number { .. } => prose::range(field).unwrap_or_default(),
        Value::Enum { variants, .. } => {
            let width = usize::from(field.width);
            let each = variants
                .iter()
                .map(|v| format!("`{:0width$b}`: {}", v.code, text(&field.describe(v.code))));
            each.collect::<Vec<_>>().join(between)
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
        prose::markdown_line(&register.name),
        field.position(),
        values(field, "; ")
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
        prose::markdown_line(&register.name),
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
            values(field, "<br>"),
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
