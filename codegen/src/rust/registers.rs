//! The `registers` module: for each register a constant, and a type for its value.

use regtwin_map::{Access, Field, Map, Register, Value};

use super::{docs, layout, names};

pub fn emit(out: &mut String, map: &Map) {
    put!(
        out,
        "    use ::core::{{default, fmt, result}};\n    use ::regtwin::__private as imp;"
    );
    put!(out, "    use super::{{enums, fields}};");
    let mut memory = 0;
    for (index, register) in map.registers.iter().enumerate() {
        let name = names::type_name(&register.name);
        declaration(out, map, register, &name);
        register
            .fields
            .iter()
            .for_each(|field| accessors(out, register, field));
        put!(
            out,
            "    }}\n\n    impl rt::RegisterValue for {name} {{\n        type Chip = super::Chip;"
        );
        layout::constant(out, register, memory);
        memory += layout::memory(register);
        put!(
            out,
            "
        #[inline]
        fn from_word(word: imp::Word) -> Self {{
            Self {{ word }}
        }}

        #[inline]
        fn word(&mut self) -> &mut imp::Word {{
            &mut self.word
        }}"
        );
        layout::written(out, map, index);
        put!(out, "    }}");
        if register.fields.iter().any(|f| verb(f.access).is_some()) {
            put!(out, "\n    impl rt::WritableRegister for {name} {{}}");
        }
        default_and_debug(out, register, &name);
    }
    put!(
        out,
        "\n    rt::__if_defmt! {{\n        use ::regtwin::__private::defmt;"
    );
    map.registers
        .iter()
        .for_each(|register| defmt(out, register));
    put!(out, "    }}");
}

/// How the method that changes a field begins.
fn verb(access: Access) -> Option<&'static str> {
    match names::access(access)? {
        "ReadOnly" | "Constant" => None,
        "Clearable" => Some("clear"),
        _ => Some("set"),
    }
}

fn has_getter(field: &Field) -> bool {
    !matches!(
        field.access,
        Access::WriteOnly | Access::Pulse | Access::Reserved
    )
}

/// The constant, the type, and the start of its `impl`.
fn declaration(out: &mut String, map: &Map, register: &Register, name: &str) {
    put!(
        out,
        "\n    /// Names the register whose value is a [`{name}`](struct@{name})."
    );
    put!(
        out,
        "    pub const {}: rt::Register<{name}> = rt::Register::FIRST;\n",
        names::constant(&register.name)
    );
    docs::register(out, map, register);
    put!(
        out,
        "    #[derive(Clone, Copy, PartialEq, Eq, Hash)]
    pub struct {name} {{
        word: imp::Word,
    }}

    impl {name} {{
        /// The value with these bits. Writing it fires its pulse bits, but clears no flag.
        pub const fn from_bits(bits: u{bits}) -> Self {{
            Self {{ word: imp::Word::new(bits as u32) }}
        }}

        /// Its bits.
        pub const fn bits(self) -> u{bits} {{
            self.word.bits as u{bits}
        }}",
        bits = names::integer_bits(register.bits),
    );
}

fn accessors(out: &mut String, register: &Register, field: &Field) {
    let (constant, value) = (names::field(field), names::value_type(field));
    let mut method = |doc: &str, signature: String, returns: &str, body: String| {
        put!(
            out,
            "\n        /// {doc} [`{constant}`](const@fields::{constant}).\n        #[inline]"
        );
        put!(
            out,
            "        pub fn {signature}{returns} {{\n            {body}\n        }}"
        );
    };
    if has_getter(field) {
        let signature = format!("{}(self)", names::getter(field));
        let (returns, call) = if field.has_invalid_codes() {
            (
                format!(" -> result::Result<{value}, rt::ValueError>"),
                "__get",
            )
        } else {
            (format!(" -> {value}"), "__get_any")
        };
        method(
            "The value of",
            signature,
            &returns,
            format!("fields::{constant}.{call}(self.word.bits)"),
        );
    }
    let Some(verb) = verb(field.access) else {
        return;
    };
    let name = names::mutator(verb, field, register);
    let checked = " -> result::Result<(), rt::ValueError>";
    match verb {
        "clear" if field.width == 1 => {
            let body = format!("self.word.clears |= fields::{constant}.mask();");
            method(
                "Makes a write clear",
                format!("{name}(&mut self)"),
                "",
                body,
            );
        }
        "clear" => {
            let body = format!("fields::{constant}.__clear(&mut self.word, bits)");
            method(
                "Makes a write clear these bits of",
                format!("{name}(&mut self, bits: u32)"),
                checked,
                body,
            );
        }
        _ => {
            let (returns, call) = if takes_any_value(field) {
                ("", "__set_any")
            } else {
                (checked, "__set")
            };
            let body = format!("fields::{constant}.{call}(&mut self.word, value)");
            method(
                "Sets",
                format!("{name}(&mut self, value: {value})"),
                returns,
                body,
            );
        }
    }
}

/// Whether a field can hold every value of its Rust type.
fn takes_any_value(field: &Field) -> bool {
    match field.value {
        Value::Flag | Value::Enum { .. } => true,
        Value::Number { scale, .. } => {
            scale.is_none()
                && field.width == names::integer_bits(field.width)
                && !field.has_invalid_codes()
        }
    }
}

fn default_and_debug(out: &mut String, register: &Register, name: &str) {
    put!(
        out,
        "
    /// The power-on value.
    impl default::Default for {name} {{
        fn default() -> Self {{
            Self::from_bits(0x{:0digits$X})
        }}
    }}

    impl fmt::Debug for {name} {{
        fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {{
            f.debug_struct(\"{name}\")
                .field(\"bits\", &format_args!(\"0x{{:0{digits}X}}\", self.word.bits))",
        register.reset(),
        digits = 2 * register.bytes(),
    );
    for getter in getters(register) {
        put!(
            out,
            "                .field(\"{getter}\", &Self::{getter}(*self))"
        );
    }
    put!(out, "                .finish()\n        }}\n    }}");
}

fn getters(register: &Register) -> impl Iterator<Item = String> {
    register
        .fields
        .iter()
        .filter(|f| has_getter(f))
        .map(names::getter)
}

fn defmt(out: &mut String, register: &Register) {
    let name = names::type_name(&register.name);
    let places: String = getters(register)
        .map(|getter| format!(", {getter}: {{}}"))
        .collect();
    put!(
        out,
        "\n        impl defmt::Format for {name} {{\n            fn format(&self, f: defmt::Formatter<'_>) {{"
    );
    put!(
        out,
        "                defmt::write!(\n                    f,"
    );
    put!(
        out,
        "                    \"{name} {{{{ bits: {{:#x}}{places} }}}}\",\n                    self.word.bits,"
    );
    for getter in getters(register) {
        put!(out, "                    Self::{getter}(*self),");
    }
    put!(out, "                );\n            }}\n        }}");
}
