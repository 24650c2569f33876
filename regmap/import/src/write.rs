//! The map as YAML that is meant to be read and edited.

use std::fmt::{self, Write};

use regtwin_map::text::quote;

use crate::imported::{ImportedChip, ImportedField, ImportedRegister, ImportedVariant};
use crate::manifest::ManifestAccess;
use crate::notes::{Notes, words};

/// A field that would make a longer line gets a line for each key.
const WIDTH: usize = 120;
const ASSUMED: &str = "  # not in the manifest";
const MAY_CLEAR: &str = "  # check `access`: the description speaks of clearing";

pub fn map(chip: &ImportedChip, address: u8, file: &str, notes: &Notes) -> String {
    let mut text = String::new();
    write_map(&mut text, chip, address, file, notes).expect("a String takes any text");
    text
}

fn write_map(
    out: &mut String,
    chip: &ImportedChip,
    address: u8,
    file: &str,
    notes: &Notes,
) -> fmt::Result {
    let file = quote(&one_line(file));
    writeln!(
        out,
        "# Made by `regtwin import` from {file}. Complete it from the datasheet.\n#"
    )?;
    for line in notes.to_string().lines() {
        writeln!(out, "# {line}")?;
    }
    writeln!(out, "format: 1\n\ndevice:\n  name: {}", chip.name)?;
    write_description(out, "  ", chip.description)?;
    writeln!(out, "  address: {address:#04X}")?;
    for setting in &chip.settings {
        let mark = if setting.is_assumed { ASSUMED } else { "" };
        writeln!(out, "  {}: {}{mark}", setting.key, setting.value)?;
    }
    write!(out, "\nregisters:")?;
    (chip.registers.iter()).try_for_each(|register| write_register(out, register))
}

fn write_register(out: &mut String, register: &ImportedRegister) -> fmt::Result {
    writeln!(
        out,
        "\n  {}:\n    address: {:#04X}",
        register.name, register.address
    )?;
    write_description(out, "    ", register.description)?;
    if register.bytes == 0 {
        return writeln!(out, "    command: true");
    }
    if register.shares_address || register.is_command {
        let direction = if register.access.read {
            "read"
        } else {
            "write"
        };
        writeln!(out, "    only: {direction}")?;
    }
    if let Some(array) = register.array {
        writeln!(
            out,
            "    count: {}\n    stride: {}",
            array.count, array.stride
        )?;
    }
    match register.bytes {
        1 => {}
        bytes @ 2..=8 => {
            let order = if register.big_endian { "big" } else { "little" };
            writeln!(out, "    width: {}\n    byte_order: {order}", 8 * bytes)?;
        }
        bytes => writeln!(out, "    bytes: {bytes}")?,
    }
    let digits = if register.bytes > 8 {
        2
    } else {
        2 * register.bytes as usize
    };
    match register.reset {
        Some(reset) => writeln!(out, "    reset: 0x{reset:0digits$X}")?,
        None => writeln!(out, "    reset: unknown{ASSUMED}")?,
    }
    let mark = if speaks_of_clearing(register.description) {
        MAY_CLEAR
    } else {
        ""
    };
    if register.fields.is_empty() {
        return writeln!(out, "    access: {}{mark}", keyword(Some(register.access)));
    }
    writeln!(out, "    fields:{mark}")?;
    (register.fields.iter()).try_for_each(|field| write_field(out, field))
}

fn write_field(out: &mut String, field: &ImportedField) -> fmt::Result {
    let bits = match field.width {
        1 => field.lsb.to_string(),
        width => format!("{}:{}", field.lsb + width - 1, field.lsb),
    };
    let mut keys = vec![
        format!("bits: {bits}"),
        format!("access: {}", keyword(field.access)),
    ];
    keys.extend(field.signed.then(|| "signed: true".into()));
    keys.extend(field.is_gap.then(|| "volatile: true".into()));
    keys.extend(description(field.description));
    let mark = match field.is_gap {
        true => ASSUMED,
        false if speaks_of_clearing(field.description) => MAY_CLEAR,
        false => "",
    };
    let values: Vec<_> = field.values.iter().map(value).collect();
    let mut line = format!("      {}: {{{}", field.name, keys.join(", "));
    if !values.is_empty() {
        write!(line, ", values: {{{}}}", values.join(", "))?;
    }
    if line.len() < WIDTH {
        return writeln!(out, "{line}}}{mark}");
    }
    writeln!(out, "      {}:{mark}", field.name)?;
    keys.extend((!values.is_empty()).then(|| "values:".into()));
    keys.extend(values.iter().map(|value| format!("  {value}")));
    keys.iter()
        .try_for_each(|key| writeln!(out, "        {key}"))
}

fn value(variant: &ImportedVariant) -> String {
    let codes = variant
        .codes
        .iter()
        .map(|codes| match (codes.start(), codes.end()) {
            (first, last) if first == last => first.to_string(),
            (first, last) => format!("{first}..{last}"),
        });
    let (codes, name) = (codes.collect::<Vec<_>>().join("|"), &variant.name);
    // Without `name:`, something like `2A` would be a quantity, which the manifest does not say.
    match description(variant.description) {
        Some(description) => format!("{codes}: {{name: {name}, {description}}}"),
        None if name.starts_with(char::is_alphabetic) => format!("{codes}: {name}"),
        None => format!("{codes}: {{name: {name}}}"),
    }
}

fn keyword(access: Option<ManifestAccess>) -> &'static str {
    match access {
        None => "reserved",
        Some(ManifestAccess::RO) => "ro",
        Some(ManifestAccess::WO) => "wo",
        Some(_) => "rw",
    }
}

/// Manifests can say only in prose that a read or a write clears a flag.
fn speaks_of_clearing(description: &str) -> bool {
    let text = description.to_ascii_lowercase();
    ["clear", "w1c", "w0c", "w1s"]
        .iter()
        .any(|word| text.contains(word))
}

fn one_line(text: &str) -> String {
    words(text).collect::<Vec<_>>().join(" ")
}

/// The key with its text, which is in quotes unless it is plain in any place.
fn description(text: &str) -> Option<String> {
    let text = one_line(text);
    let is_plain = |c: char| c.is_ascii_alphanumeric() || " .-_()/+=".contains(c);
    if text.starts_with(char::is_alphabetic) && text.chars().all(is_plain) {
        return Some(format!("description: {text}"));
    }
    let escaped = text.replace('\\', "\\\\").replace('"', "\\\"");
    (!text.is_empty()).then(|| format!("description: \"{escaped}\""))
}

fn write_description(out: &mut String, indent: &str, text: &str) -> fmt::Result {
    description(text).map_or(Ok(()), |line| writeln!(out, "{indent}{line}"))
}
