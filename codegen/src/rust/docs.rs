//! Rustdoc that reads like the datasheet's tables.

use regtwin_map::{Field, FieldUnit, FieldValues, Map, Register, Variant};

use super::names;
use crate::prose;
pub use crate::prose::markdown as text;

/// Adds a description as a further paragraph, if there is one.
pub fn with_paragraph(mut doc: String, description: &str) -> String {
    let description = prose::markdown_line(description);
    if !description.is_empty() {
        doc += "\n\n";
        doc += &description;
    }
    doc
}

/// A named code: its bits and its meaning.
pub fn variant(field: &Field, unit: Option<FieldUnit>, variant: &Variant) -> String {
    let meaning = match unit.zip(variant.quantity) {
        Some((unit, quantity)) => text(&unit.format(quantity)),
        None => text(&variant.name),
    };
    let width = usize::from(field.width);
    let codes = (variant.codes).show(|code| format!("`{code:0width$b}`"), " to ", ", ");
    format!("{codes}: {meaning}")
}

/// The valid values of a field, in words. `between` separates named codes.
fn values(field: &Field, between: &str) -> String {
    match &field.value {
        FieldValues::Flag => "0 or 1".into(),
        FieldValues::Number { .. } => prose::range(field).unwrap_or_default(),
        FieldValues::Enum { variants, unit } => {
            let each = variants.iter().map(|v| variant(field, *unit, v));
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
pub fn field(map: &Map, register: &Register, field: &Field) -> String {
    let summary = format!(
        "{}\\[{}\\]: {}.",
        prose::markdown_line(&register.name),
        field.position(),
        values(field, "; ")
    );
    let (access, reset) = (field.access.keyword(), field_power_on(field));
    let domains = if field.reset_by.is_empty() {
        "power-on alone".into()
    } else {
        reset_by(map, field)
    };
    let port = &register.port;
    let is_special = port.lock.is_some() || port.fifo.is_some() || port.busy_micros > 0;
    let name = names::type_name(&register.code_name.current);
    let link =
        format!("\n\nIts [register](struct@registers::{name}) has a lock, a busy time or a FIFO.");
    with_paragraph(summary, &field.description)
        + if is_special { &link } else { "" }
        + &format!("\n\nAccess `{access}`. {reset} at power-on. Reset by {domains}.")
}

/// The documentation of a register's type.
pub fn register(map: &Map, register: &Register, notes: &[String]) -> String {
    let summary = format!(
        "{} at {}; {} at power-on.",
        prose::markdown_line(&register.name),
        place(register),
        power_on(register)
    );
    let mut doc = with_paragraph(
        with_paragraph(summary, &register.description),
        &notes.join(" "),
    );
    doc += "\n\n| Bits | Field | Access | Values | Power-on | Reset by | Description |";
    doc += "\n|---|---|---|---|---|---|---|";
    for field in &register.fields {
        doc += &format!(
            "\n| {} | {} | {} | {} | {} | {} | {} |",
            field.position(),
            text(&field.name),
            field.access.keyword(),
            values(field, "<br>"),
            field_power_on(field),
            reset_by(map, field),
            text(&field.description),
        );
    }
    doc
}

fn field_power_on(field: &Field) -> String {
    match field.unknown {
        0 => text(&field.describe(field.reset)),
        _ => "Unknown".into(),
    }
}

fn power_on(register: &Register) -> String {
    if register.unknown() != 0 {
        return "unknown".into();
    }
    let digits = 2 * register.bytes();
    format!("0x{:0digits$X}", register.reset())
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
    let mut doc = format!("The registers of the {}.", text(&map.name));
    doc += "\n\n| Address | Register | Power-on | Description |\n|---|---|---|---|";
    for register in &map.registers {
        doc += &format!(
            "\n| {} | [{}](struct@registers::{}) | {} | {} |",
            place(register),
            text(&register.name),
            names::type_name(&register.code_name.current),
            power_on(register),
            text(&register.description),
        );
    }
    doc
}
