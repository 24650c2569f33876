//! The conversions of a field that holds a number.

use regtwin_map::{Encoding, Field, Number, ScalePiece};

use super::conversion::{
    CConversion, bits, checked, code_type, extract, insert, limits, unit_type,
};
use super::header::CHeader;
use super::text::{hex, signed};
use super::units;
use crate::numbers::{self, PieceRow};

/// A number for which 32-bit arithmetic is enough.
pub fn small_number(
    header: &mut CHeader,
    field: &Field,
    number: &Number,
    line: ScalePiece,
) -> CConversion {
    let ((p, _), w) = (header.prefixes(), header.word);
    let ScalePiece { min, max, step, .. } = line;
    if number.unit.is_none() && !number.encoding.is_signed() {
        limits(header, field, [min, max].map(|n| format!("{n}u")));
        let valid = |code: &str| format!("{p}_within{w}_({code}, {min}u, {max}u)");
        let is_total = (min, max) == (0, field.max_code().into());
        return checked(header, field, "uint32_t".into(), is_total, valid);
    }
    let [low, high] = [min, max].map(|n| signed(line.value(n)));
    let table = header.names.item(&format!("{}_scale_", field.code_ident));
    limits(header, field, [&low, &high].map(|n| format!("({n})")));
    header.out += &format!(
        "static const {p}_scale{w}_ {table} = {{{low}, {high}, {step}u, {}, {}}};\n",
        hex(min as u64 & field.max_code()),
        bits(field),
    );
    let (result, setting) = match number.unit {
        Some(_) => ("&result->value", "setting.value"),
        None => ("result", "setting"),
    };
    let encode =
        |round| format!("return {p}_encode{w}_(&{table}, &value->bits, {setting}, {round});");
    CConversion {
        ty: number_type(&p, number, field.width),
        decode: Some(format!(
            "return {p}_decode{w}_(&{table}, value.bits, {result});"
        )),
        encode: encode(false),
        round_down: number.unit.map(|_| encode(true)),
        scaled: Some([result, setting].map(|argument| format!("&{table}, {argument}"))),
        ..CConversion::default()
    }
}

/// A number that needs a table of pieces.
pub fn any_number(header: &mut CHeader, field: &Field, number: &Number) -> CConversion {
    let (p, up) = header.prefixes();
    declare_limits(header, field, number);
    let table = table(header, field, number, "");
    let encode = |round| {
        let store = insert(header, field, &format!("({})code", code_type(field)));
        format!(
            "uint64_t code = 0;
{p}_status_t status = {};
if (status != {up}_OK) {{ return status; }}
{store}",
            code_of(&p, &format!("&{table}"), number, round),
        )
    };
    let code = extract(header, field);
    CConversion {
        ty: number_type(&p, number, field.width),
        decode: Some(format!(
            "uint64_t found;\n{}",
            value_of(header, &format!("&{table}"), number, field.width, &code)
        )),
        encode: encode(false),
        round_down: number.unit.map(|_| encode(true)),
        ..CConversion::default()
    }
}

fn declare_limits(header: &mut CHeader, field: &Field, number: &Number) {
    let (low, high) = number.ends();
    let is_signed = number.unit.is_some() || number.encoding.is_signed();
    let literal = |n| match is_signed {
        true => format!("({})", signed(n)),
        false => format!("{n}u"),
    };
    limits(header, field, [low, high].map(literal));
}

/// Declares a `codec_`, and gives its name.
pub fn table(header: &mut CHeader, field: &Field, number: &Number, suffix: &str) -> String {
    let (p, up) = header.prefixes();
    let [pieces, table] = ["pieces", "codec"].map(|word| {
        header
            .names
            .item(&format!("{}_{word}{suffix}_", field.code_ident))
    });
    header.out += &format!("static const {p}_piece_ {pieces}[] = {{\n");
    for PieceRow {
        first,
        span,
        low,
        step,
        falls,
    } in numbers::rows(number)
    {
        let numbers = [first as u64, span, low as u64, step].map(hex).join(", ");
        header.out += &format!("    {{{numbers}, {falls}}},\n");
    }
    let encoding = match number.encoding {
        Encoding::Unsigned => "UNSIGNED",
        Encoding::Signed => "SIGNED",
        Encoding::SignMagnitude => "SIGN_MAGNITUDE",
        Encoding::Bcd => "BCD",
    };
    let (count, (low, high), width) = (number.pieces.len(), number.ends(), field.width);
    let (low, high) = (hex(low as u64), hex(high as u64));
    header.out += &format!(
        "}};\nstatic const {p}_codec_ {table} = {{{pieces}, {count}, {low}, {high}, {width}, {up}_{encoding}_}};\n"
    );
    table
}

/// The call that turns `setting` into `code`.
pub fn code_of(p: &str, table: &str, number: &Number, round_down: bool) -> String {
    let member = number.unit.map_or("", |_| ".value");
    format!("{p}_code_of_({table}, (uint64_t)setting{member}, {round_down}, &code)")
}

/// The statements that turn a code into `*result`, by way of `found`.
pub fn value_of(header: &CHeader, table: &str, number: &Number, width: u8, code: &str) -> String {
    let (p, up) = header.prefixes();
    let ty = number_type(&p, number, width);
    let store = match number.unit {
        Some(unit) => format!(
            "result->value = ({}){p}_signed_(found)",
            units::count_type(unit)
        ),
        None if number.encoding.is_signed() => format!("*result = ({ty}){p}_signed_(found)"),
        None => format!("*result = ({ty})found"),
    };
    format!(
        "if (!{p}_value_of_({table}, {code}, &found)) {{ return {up}_ERROR_INVALID_CODE; }}
{store};
return {up}_OK;"
    )
}

pub fn number_type(prefix: &str, number: &Number, width: u8) -> String {
    let sign = if number.encoding.is_signed() { "" } else { "u" };
    match number.unit {
        Some(unit) => unit_type(prefix, unit),
        None => format!("{sign}int{}_t", width.next_power_of_two().max(32)),
    }
}
