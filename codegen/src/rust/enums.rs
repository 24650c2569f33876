//! The `enums` module: one enum for each field with named codes.

use std::collections::BTreeMap;

use regtwin_map::{Field, Map, Unit, Value, Variant};

use super::{docs, names};

pub fn emit(out: &mut String, map: &Map) {
    put!(out, "    use ::core::{{convert, option, result}};");
    let mut all = Vec::new();
    for (_, field) in map
        .fields()
        .filter(|(_, f)| names::access(f.access).is_some())
    {
        let Value::Enum { variants, unit } = &field.value else {
            continue;
        };
        let name = names::type_name(&field.ident);
        let variants: Vec<_> = variants
            .iter()
            .map(|v| (names::type_name(&v.name), v))
            .collect();
        declaration(out, &name, field, &variants);
        codes(out, &name, &variants);
        if let Some(unit) = unit {
            quantities(out, &name, *unit, &variants);
        }
        all.push((name, variants));
    }
    put!(
        out,
        "\n    rt::__if_defmt! {{\n        use ::regtwin::__private::defmt;"
    );
    for (name, variants) in all {
        put!(out, "\n        impl defmt::Format for {name} {{");
        put!(
            out,
            "            fn format(&self, f: defmt::Formatter<'_>) {{\n                match self {{"
        );
        for (variant, _) in variants {
            put!(
                out,
                "                    Self::{variant} => defmt::write!(f, \"{variant}\"),"
            );
        }
        put!(out, "                }}\n            }}\n        }}");
    }
    put!(out, "    }}");
}

fn declaration(out: &mut String, name: &str, field: &Field, variants: &[(String, &Variant)]) {
    put!(out, "\n    /// The codes of {}.", docs::text(&field.name));
    docs::paragraph(out, "    ", &field.description);
    put!(
        out,
        "    #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]"
    );
    put!(
        out,
        "    #[repr(u{})]\n    pub enum {name} {{",
        names::integer_bits(field.width)
    );
    let width = usize::from(field.width);
    for (ident, variant) in variants {
        let code = variant.code;
        put!(
            out,
            "        /// `{code:0width$b}`: {}.",
            docs::text(&field.describe(code))
        );
        docs::paragraph(out, "        ", &variant.description);
        put!(out, "        {ident} = {code},");
    }
    put!(out, "    }}");
}

fn codes(out: &mut String, name: &str, variants: &[(String, &Variant)]) {
    put!(
        out,
        "
    impl rt::Value for {name} {{
        #[inline]
        fn to_number(self) -> i64 {{
            self as i64
        }}

        #[inline]
        fn from_number(number: i64) -> Self {{
            match number {{"
    );
    for (index, (ident, variant)) in variants.iter().enumerate() {
        if index + 1 < variants.len() {
            put!(out, "                {} => Self::{ident},", variant.code);
        } else {
            put!(out, "                _ => Self::{ident},");
        }
    }
    put!(out, "            }}\n        }}");
    if variants
        .windows(2)
        .any(|pair| pair[0].1.code + 1 != pair[1].1.code)
    {
        put!(
            out,
            "\n        #[inline]\n        fn is_defined(number: i64) -> bool {{"
        );
        put!(
            out,
            "            Self::from_number(number) as i64 == number\n        }}"
        );
    }
    put!(out, "    }}");
}

fn quantities(out: &mut String, name: &str, unit: Unit, variants: &[(String, &Variant)]) {
    let unit = format!("rt::units::{}", unit.name);
    let always = variants.iter().all(|(_, v)| v.quantity.is_some());
    let returns = if always {
        unit.clone()
    } else {
        format!("option::Option<{unit}>")
    };
    put!(
        out,
        "\n    impl {name} {{\n        /// The quantity that it stands for."
    );
    put!(
        out,
        "        pub const fn quantity(self) -> {returns} {{\n            match self {{"
    );
    let mut by_quantity = BTreeMap::new();
    for (ident, variant) in variants {
        match variant.quantity {
            Some(quantity) if always => {
                put!(out, "                Self::{ident} => {unit}({quantity}),")
            }
            Some(quantity) => put!(
                out,
                "                Self::{ident} => Some({unit}({quantity})),"
            ),
            None => put!(out, "                Self::{ident} => None,"),
        }
        if let Some(quantity) = variant.quantity {
            by_quantity.entry(quantity).or_insert(ident);
        }
    }
    put!(
        out,
        "            }}
        }}
    }}

    impl convert::TryFrom<{unit}> for {name} {{
        type Error = rt::ValueError;

        fn try_from(quantity: {unit}) -> result::Result<Self, rt::ValueError> {{
            match quantity.0 {{"
    );
    for (quantity, ident) in &by_quantity {
        put!(out, "                {quantity} => Ok({name}::{ident}),");
    }
    if let (Some(low), Some(high)) = (by_quantity.keys().next(), by_quantity.keys().next_back()) {
        put!(
            out,
            "                other if ({low}..={high}).contains(&other) => Err(rt::ValueError::OffStep),"
        );
    }
    put!(
        out,
        "                _ => Err(rt::ValueError::OutOfRange),\n            }}\n        }}\n    }}"
    );
}
