//! The `fields` module: one typed constant for each field.

use regtwin_map::{Field, Map, Value};

use super::{docs, names};

pub fn emit(out: &mut String, map: &Map) {
    put!(
        out,
        "    use ::regtwin::__private::Codec as codec;\n    use super::{{enums, registers}};"
    );
    for register in &map.registers {
        let owner = names::type_name(&register.name);
        for field in &register.fields {
            let Some(access) = names::access(field.access) else {
                continue;
            };
            put!(out);
            docs::field(out, map, register, field);
            put!(
                out,
                "    pub const {}: rt::Field<registers::{owner}, {}, rt::access::{access}> =
        rt::Field::new(codec {{ name: {:?}, lsb: {}, {}..codec::FLAG }});",
                names::field(field),
                names::value_type(field),
                field.name,
                field.lsb,
                codec(field),
            );
        }
    }
}

/// The members of the codec that differ from a flag's.
fn codec(field: &Field) -> String {
    let range = |min: i64, max: i64| format!("width: {}, min: {min}, max: {max}, ", field.width);
    match &field.value {
        Value::Flag => String::new(),
        Value::Number {
            signed,
            min,
            max,
            scale,
        } => {
            let sign = if *signed { "signed: true, " } else { "" };
            let scale = scale.map(|s| format!("offset: {}, step: {}, ", s.offset, s.step));
            range(*min, *max) + sign + &scale.unwrap_or_default()
        }
        Value::Enum { variants, .. } => range(
            variants[0].code.into(),
            variants[variants.len() - 1].code.into(),
        ),
    }
}
