//! The C type of a field's values, and the statements that convert them to and from bits.

use regtwin_map::{Field, FieldUnit, FieldValues, Variant};

use super::number::{any_number, small_number};
use super::text::{comment, function, hex, inert, signed};
use super::{CHeader, names, units};
use crate::numbers;

/// The largest enumerator that C allows where `int` has 16 bits.
const LARGEST_ENUMERATOR: u64 = 0x7FFF;

/// How one field is converted.
#[derive(Default)]
pub struct CConversion {
    /// The type of its values.
    pub ty: String,
    /// A body that turns `value.bits` into `*result`. A flag has none: it cannot fail.
    pub decode: Option<String>,
    /// A body that puts `setting` into `value->bits`.
    pub encode: String,
    /// The same, rounding down, for a field with a scale.
    pub round_down: Option<String>,
    /// The constants of an enum.
    pub variants: Vec<String>,
    /// The function that gives a variant's quantity, and the type of that.
    pub to_quantity: Option<(String, String)>,
}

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
            let (mut tests, mut cases) = (String::new(), String::new());
            for run in variants.iter().flat_map(|v| v.codes.ranges()) {
                let (first, more) = (hex(*run.start()), run.end() - run.start());
                match more {
                    0 => cases += &format!("case {first}:\n"),
                    // A run of all codes would make the compiler warn that the test always holds.
                    _ if more == field.max_code() => {
                        tests +=
                            &format!("if (code >> {} >> 1 == 0) return true;\n", field.width - 1)
                    }
                    _ => tests += &format!("if (code - {first} <= {}) return true;\n", hex(more)),
                }
            }
            let body = match cases.is_empty() {
                true => tests + "return false;",
                false => format!(
                    "{tests}switch (code) {{\n{cases}    return true;\ndefault:\n    return false;\n}}"
                ),
            };
            let code = format!("{} code", code_type(field));
            header.out += &function("", &format!("bool {is_valid}"), &[&code], &body);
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
                ..checked(header, field, ty, |code| format!("{is_valid}({code})"))
            }
        }
    }
}

pub fn code_type(field: &Field) -> &'static str {
    match field.width {
        ..=32 => "uint32_t",
        _ => "uint64_t",
    }
}

/// The mask and lowest bit, as the runtime's functions take them.
pub fn bits(field: &Field) -> String {
    format!("{}, {}", hex(field.mask()), field.lsb)
}

pub fn unit_type(prefix: &str, unit: FieldUnit) -> String {
    format!("{prefix}_{}_t", units::stem(unit))
}

pub fn extract(header: &CHeader, field: &Field) -> String {
    let ((p, _), w, ty) = (header.prefixes(), header.word, code_type(field));
    format!("({ty}){p}_extract{w}_(value.bits, {})", bits(field))
}

pub fn insert(header: &CHeader, field: &Field, code: &str) -> String {
    let w = header.word;
    let (p, up) = header.prefixes();
    let bits = bits(field);
    format!("value->bits = {p}_insert{w}_(value->bits, {bits}, {code});\nreturn {up}_OK;")
}

/// The conversions of a field whose values are its codes, some of which are valid.
pub fn checked(
    header: &CHeader,
    field: &Field,
    ty: String,
    valid: impl Fn(&str) -> String,
) -> CConversion {
    let ((_, up), code_type) = (header.prefixes(), code_type(field));
    let decode = format!(
        "{code_type} code = {};
if (!{}) return {up}_ERROR_INVALID_CODE;
{}*result = ({ty})code;
return {up}_OK;",
        extract(header, field),
        valid("code"),
        first_codes(field),
    );
    let code = &format!("({code_type})setting");
    let store = insert(header, field, code);
    CConversion {
        ty,
        decode: Some(decode),
        encode: format!("if (!{}) return {up}_ERROR_RANGE;\n{store}", valid(code)),
        ..CConversion::default()
    }
}

/// Statements that replace `code` by the constant of its variant.
fn first_codes(field: &Field) -> String {
    let FieldValues::Enum { variants, .. } = &field.value else {
        return String::new();
    };
    let mut out = String::new();
    for variant in variants.iter().filter(|v| v.codes.count() > 1) {
        for run in variant.codes.ranges() {
            let (first, to) = (hex(*run.start()), hex(variant.code));
            out += &match run.end() - run.start() {
                more if more == field.max_code() => format!("code = {to};\n"),
                more => format!("if (code - {first} <= {}) code = {to};\n", hex(more)),
            };
        }
    }
    out
}

pub fn limits(header: &mut CHeader, field: &Field, values: [String; 2]) {
    header.out += "\n";
    for (end, value) in ["min", "max"].into_iter().zip(values) {
        let constant = header
            .names
            .constant(&format!("{}_{end}", field.code_ident));
        header.out += &format!("#define {constant} {value}\n");
    }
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
