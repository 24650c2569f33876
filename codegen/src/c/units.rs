//! A struct for each unit in use, so that the compiler tells them apart, and the arithmetic that
//! only some maps need.

use regtwin_map::{Field, FieldUnit, FieldValues, Map};

use super::header::{CHeader, ExactField};
use super::text::{comment, function, inert};
use crate::numbers;

/// A template, as the fixed parts of the header are.
pub fn template(map: &Map) -> String {
    let mut out = String::new();
    let has_table = numbers::holders(map).any(|field| match &field.value {
        FieldValues::Number(number) => numbers::small_line(number, field.width).is_none(),
        FieldValues::Flag | FieldValues::Enum { .. } => false,
    });
    if has_table || !map.derived.is_empty() {
        out += include_str!("pieces.h");
    }
    let units = numbers::units(map);
    if units.iter().any(|unit| unit.per.is_some()) {
        out += include_str!("exact.h");
    }
    for unit in units {
        let (name, count) = (format!("prefix_{}", stem(unit)), count_type(unit));
        out += &format!("\n/** A quantity in {}. */\n", inert(&unit.label()));
        out += &format!("typedef struct {{ {count} value; }} {name}_t;\n");
        let body = format!("{name}_t quantity = {{value}};\nreturn quantity;");
        out += &function(
            "",
            &format!("{name}_t {name}"),
            &[&format!("{count} value")],
            &body,
        );
        out.extend(unit.per.map(|per| conversions(&name, &unit.symbol(), per)));
    }
    out
}

/// Notes a field whose accessors were just added, from `start` on, if its unit is an exact one.
pub fn note(header: &mut CHeader, field: &Field, start: usize) {
    if let Some(unit) = field.unit().filter(|unit| unit.per.is_some()) {
        header.exact.push(ExactField {
            owner: header.names.part,
            name: field.name.clone(),
            ident: field.code_ident.clone(),
            unit,
            text: start..header.out.len(),
        });
    }
}

/// Names each exact type after the fields that have it, and uses that name in their accessors.
/// These names are claimed last, so that they displace no other.
pub fn name_after_fields(header: &mut CHeader) {
    let (text, mut done) = (std::mem::take(&mut header.out), 0);
    for field in std::mem::take(&mut header.exact) {
        header.names.part = field.owner;
        let shared = format!("{}_{}", header.names.lower, stem(field.unit));
        let mut claim = |end| header.names.item(&format!("{}_quantity{end}", field.ident));
        let ty = claim("_t");
        let about = format!("A value of {}, in {}.", field.name, field.unit.label());
        let mut names = format!("\n{}typedef {shared}_t {ty};\n", comment(&about));
        for end in ["_round", "_of", "_at_most"] {
            names += &format!("#define {} {shared}{end}\n", claim(end));
        }
        let accessors = text[field.text.clone()].replace(&format!("{shared}_t "), &(ty + " "));
        header
            .out
            .extend([&text[done..field.text.start], &names, &accessors]);
        done = field.text.end;
    }
    header.out += &text[done..];
}

/// `millivolts`, or `exact_celsius_128`.
pub fn stem(unit: FieldUnit) -> String {
    let name = unit.base_name().to_ascii_lowercase();
    match unit.per {
        Some(per) => format!("exact_{name}_{per}"),
        None => name,
    }
}

/// The type of its `value`.
pub fn count_type(unit: FieldUnit) -> &'static str {
    match unit.per {
        Some(_) => "int64_t",
        None => "int32_t",
    }
}

fn conversions(name: &str, symbol: &str, per: u64) -> String {
    let head = |verb: &str| format!("PREFIX_MUST_USE prefix_status_t {name}_{verb}");
    let mut out = function(
        &format!("The nearest whole number of 1/parts {symbol}. A half is rounded up."),
        &head("round"),
        &[
            &format!("{name}_t quantity"),
            "uint32_t parts",
            "int64_t *result",
        ],
        &format!(
            "return prefix_rescale_(quantity.value, {per}, parts, {}u, false, result);",
            per / 2
        ),
    );
    for (verb, how, exactly) in [
        ("of", "if it is a whole count", true),
        ("at_most", "rounded down", false),
    ] {
        out += &function(
            &format!("The quantity number/parts {symbol}, {how}."),
            &head(verb),
            &[
                "int64_t number",
                "uint32_t parts",
                &format!("{name}_t *result"),
            ],
            &format!("return prefix_rescale_(number, parts, {per}, 0, {exactly}, &result->value);"),
        );
    }
    out
}
