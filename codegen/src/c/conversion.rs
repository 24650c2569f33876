//! The statements and types from which the conversions of flags, numbers and enums are built.

use regtwin_map::{Field, FieldUnit, FieldValues};

use super::header::CHeader;
use super::text::hex;
use super::units;

/// How one field is converted.
#[derive(Default)]
pub struct CConversion {
    /// The type of its values.
    pub ty: String,
    /// A body that turns `value.bits` into `*result`. A flag has none: it cannot fail.
    pub decode: Option<String>,
    /// A body that puts `setting` into `value->bits`.
    pub encode: String,
    /// For a field with a scale: a body that rounds `setting` down and puts it into `value->bits`.
    pub round_down: Option<String>,
    /// If a `scale_` describes it: the arguments for `get_scaled_`, and those for `set_scaled_`.
    pub scaled: Option<[String; 2]>,
    /// If its values are codes: a statement that refuses a `setting` that is none.
    pub refuse: Option<String>,
    /// The constants of an enum.
    pub variants: Vec<String>,
    /// The function that gives a variant's quantity, and the type of that.
    pub to_quantity: Option<(String, String)>,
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
    let ((p, _), w) = (header.prefixes(), header.word);
    format!("{p}_extract{w}_(value.bits, {})", bits(field))
}

pub fn insert(header: &CHeader, field: &Field, code: &str) -> String {
    let w = header.word;
    let (p, up) = header.prefixes();
    let bits = bits(field);
    format!("value->bits = {p}_insert{w}_(value->bits, {bits}, {code});\nreturn {up}_OK;")
}

/// The conversions of a field whose values are its codes, some of which are valid, or all if `is_total`.
pub fn checked(
    header: &CHeader,
    field: &Field,
    ty: String,
    is_total: bool,
    valid: impl Fn(&str) -> String,
) -> CConversion {
    let ((_, up), code_type) = (header.prefixes(), code_type(field));
    let (found, merges) = (extract(header, field), first_codes(field));
    let check = match is_total {
        true => String::new(),
        false => format!(
            "if (!{}) {{ return {up}_ERROR_INVALID_CODE; }}\n",
            valid("code")
        ),
    };
    let decode = match check + &merges {
        steps if steps.is_empty() => format!("*result = ({ty}){found};\nreturn {up}_OK;"),
        steps => format!(
            "{code_type} code = ({code_type}){found};\n{steps}*result = ({ty})code;\nreturn {up}_OK;"
        ),
    };
    let code = &format!("({code_type})setting");
    let store = insert(header, field, code);
    let refuse = format!("if (!{}) {{ return {up}_ERROR_RANGE; }}", valid(code));
    CConversion {
        ty,
        decode: Some(decode),
        encode: format!("{refuse}\n{store}"),
        refuse: Some(refuse),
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
                more => format!("if (code - {first} <= {}) {{ code = {to}; }}\n", hex(more)),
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
