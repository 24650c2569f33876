//! The C type of a field's values, and the statements that convert them to and from bits.

use regtwin_map::{Field, FieldUnit, FieldValues, Variant};

use super::conversion::{CConversion, checked, code_type, insert, unit_type};
use super::header::CHeader;
use super::names;
use super::number::{any_number, small_number};
use super::text::{comment, function, hex, inert, signed};
use crate::numbers;

/// The largest enumerator that C allows where `int` has 16 bits.
const LARGEST_ENUMERATOR: u64 = 0x7FFF;

/// Declares what a field's conversions need, and gives them.
pub fn declare(header: &mut CHeader, field: &Field) -> CConversion {
    let (_, up) = header.prefixes();
    match &field.value {
        FieldValues::Flag => CConversion {
            ty: "bool".into(),
            decode: None,
            encode: insert(header, field, "setting ? 1u : 0u"),
            ..CConversion::default()
        },
        FieldValues::Number(number) => match numbers::small_line(number, field.width) {
            Some(line) => small_number(header, field, number, line),
            None => any_number(header, field, number),
        },
        FieldValues::Enum { variants, unit } => {
            let (ty, constants) = enumeration(header, field, variants);
            let is_valid = header
                .names
                .item(&format!("{}_is_valid_", field.code_ident));
            let runs = valid_runs(variants);
            let (p, w) = (header.names.lower.clone(), header.word);
            let within = |code: &str, &(first, last): &(u64, u64)| {
                format!("{p}_within{w}_({code}, {}, {})", hex(first), hex(last))
            };
            if runs.len() != 1 {
                let tests = Vec::from_iter(runs.iter().map(|run| within("code", run)));
                let body = format!("return {};", tests.join(" ||\n       "));
                let code = format!("{} code", code_type(field));
                header.out += &function("", &format!("bool {is_valid}"), &[&code], &body);
            }
            let valid = |code: &str| match &runs[..] {
                [only] => within(code, only),
                _ => format!("{is_valid}({code})"),
            };
            let is_total = runs == [(0, field.max_code())];
            let to_quantity = unit.map(|unit| {
                let named = constants.iter().zip(variants);
                let known = named.filter_map(|(c, v)| Some((c, signed(v.quantity?))));
                let (mut to, mut from) = (String::new(), String::new());
                for (constant, quantity) in known {
                    to += &answer(
                        &up,
                        &format!("variant == {constant}"),
                        "result->value",
                        &quantity,
                    );
                    from += &answer(
                        &up,
                        &format!("quantity.value == {quantity}"),
                        "*result",
                        constant,
                    );
                }
                quantities(header, field, &ty, unit, [to, from])
            });
            CConversion {
                variants: constants,
                to_quantity,
                ..checked(header, field, ty, is_total, valid)
            }
        }
    }
}

/// The first and last of each run of codes that have a variant.
fn valid_runs(variants: &[Variant]) -> Vec<(u64, u64)> {
    let ranges = variants.iter().flat_map(|v| v.codes.ranges());
    let mut runs = Vec::from_iter(ranges.map(|run| (*run.start(), *run.end())));
    runs.sort_unstable();
    runs.dedup_by(|next, run| {
        let adjoins = run.1.checked_add(1) == Some(next.0);
        if adjoins {
            run.1 = next.1;
        }
        adjoins
    });
    runs
}

/// Declares an enum, and gives its name and those of its variants.
fn enumeration(header: &mut CHeader, field: &Field, variants: &[Variant]) -> (String, Vec<String>) {
    let ty = header.names.item(&format!("{}_enum_t", field.code_ident));
    let name = |v: &Variant| {
        format!(
            "{}_{}",
            field.code_ident,
            names::variant(&v.code_name.current)
        )
    };
    let constants = variants.iter().map(|v| header.names.constant(&name(v)));
    let constants: Vec<_> = constants.collect();
    let fits = variants.iter().all(|v| v.code <= LARGEST_ENUMERATOR);
    let mut lines = String::new();
    for (constant, variant) in constants.iter().zip(variants) {
        lines += &match fits {
            true => format!("    {constant} = {},", variant.code),
            false => format!("#define {constant} {}", hex(variant.code)),
        };
        let about = inert(&variant.description);
        if !about.is_empty() {
            lines += &format!(" /**< {about} */");
        }
        lines.push('\n');
    }
    header.out += &format!("\n{}", comment(&format!("The values of {}.", field.name)));
    header.out += &match fits {
        true => format!("typedef enum {{\n{lines}}} {ty};\n"),
        false => format!("typedef {} {ty};\n{lines}", code_type(field)),
    };
    (ty, constants)
}

fn answer(up: &str, condition: &str, place: &str, value: &str) -> String {
    format!("if ({condition}) {{ {place} = {value}; return {up}_OK; }}\n")
}

/// The functions from a variant to its quantity, and back. Gives the name of the first, and the
/// type of the quantity.
fn quantities(
    header: &mut CHeader,
    field: &Field,
    ty: &str,
    unit: FieldUnit,
    [to, from]: [String; 2],
) -> (String, String) {
    let (p, up) = header.prefixes();
    let unit = unit_type(&p, unit);
    let to_quantity = header
        .names
        .item(&format!("{}_to_quantity", field.code_ident));
    header.fallible(
        &format!(
            "The quantity that a value of {} stands for, if any.",
            field.name
        ),
        &to_quantity,
        &[&format!("{ty} variant"), &format!("{unit} *result")],
        &format!("{to}return {up}_ERROR_RANGE;"),
    );
    let name = header
        .names
        .item(&format!("{}_from_quantity", field.code_ident));
    header.fallible(
        &format!(
            "The first value of {} that stands for exactly this quantity.",
            field.name
        ),
        &name,
        &[&format!("{unit} quantity"), &format!("{ty} *result")],
        &format!("{from}return {up}_ERROR_RANGE;"),
    );
    (to_quantity, unit)
}
