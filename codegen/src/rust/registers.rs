//! The `registers` module: for each register a constant, and a type for its value.

use proc_macro2::TokenStream;
use quote::quote;
use regtwin_map::{Access, Encoding, Field, FieldValues, Map, Register};

use super::token::{hex, ident};
use super::{OptionalParts, docs, futile, layout, names, types};
use crate::route::{self, AccessPlan};

pub fn tokens(map: &Map, plan: &AccessPlan, parts: OptionalParts) -> TokenStream {
    let starts = layout::memory_starts(map, plan);
    let registers = map.registers.iter().enumerate().map(|(index, register)| {
        // The declaration begins with the constant.
        let mut items = futile::register(map, plan, index).unwrap_or_default();
        items.extend(declaration(map, register, &route::notes(map, plan, index)));
        items.extend(Some(traits(map, plan, index, starts[index])));
        items
    });
    let defmt = parts.defmt.then(|| {
        let formats = map.registers.iter().map(defmt);
        quote! {
            ::regtwin::__if_defmt! {
                use ::regtwin::__private::defmt;
                #(#formats)*
            }
        }
    });
    quote! {
        use ::core::{cmp, default, fmt, result};
        use ::regtwin::__private as imp;
        use super::{enums, fields};
        #(#registers)*
        #defmt
    }
}

/// The constant, the type, and its methods.
fn declaration(map: &Map, register: &Register, notes: &[String]) -> TokenStream {
    let name = names::type_name(&register.code_name.current);
    let constant_doc = format!("Names the register whose value is a [`{name}`](struct@{name}).");
    let (name, constant) = (
        ident(name),
        ident(names::constant(&register.code_name.current)),
    );
    let doc = docs::register(map, register, notes);
    let integer = types::integer(false, register.bits);
    let (word, bits) = match register.bits > 32 {
        true => (quote!(imp::Word<u64>), quote!(bits)),
        false => (quote!(imp::Word), quote!(bits as u32)),
    };
    let methods = register.fields.iter().map(|field| {
        let (getter, mutator) = (getter(field), mutator(register, field));
        quote!(#getter #mutator)
    });
    quote! {
        #[doc = #constant_doc]
        pub const #constant: rt::Register<#name> = rt::Register::FIRST;

        #[doc = #doc]
        #[derive(Clone, Copy, PartialEq, Hash)]
        pub struct #name {
            word: #word,
        }

        // A derived `Eq` has a method, which the user's compiler would check at each build.
        impl cmp::Eq for #name {}

        impl #name {
            /// The value with these bits. Writing it fires its pulse bits, but clears no flag.
            pub const fn from_bits(bits: #integer) -> Self {
                Self { word: imp::Word::new(#bits) }
            }

            /// Its bits.
            pub const fn bits(self) -> #integer {
                self.word.bits as #integer
            }

            #(#methods)*
        }
    }
}

/// `memory` is the register's place in the driver's memory.
fn traits(map: &Map, plan: &AccessPlan, index: usize, memory: u32) -> TokenStream {
    let register = &map.registers[index];
    let text = names::type_name(&register.code_name.current);
    let name = ident(&text);
    let (layout, follow) = (
        layout::constant(register, &plan.registers[index], index, memory),
        layout::follow(map, plan, index),
    );
    let is_writable = register.fields.iter().any(|f| verb(f.access).is_some());
    let writable = is_writable.then(|| quote!(impl rt::WritableRegister for #name {}));
    let (reset, words) = (hex(register.reset()), words(register));
    let default = (register.unknown() == 0).then(|| {
        quote! {
            /// The power-on value.
            impl default::Default for #name {
                #[inline]
                fn default() -> Self {
                    Self::from_bits(#reset)
                }
            }
        }
    });
    let shown = getters(register).map(|text| {
        let getter = ident(&text);
        quote!((#text, &Self::#getter(*self)))
    });
    quote! {
        impl rt::RegisterValue for #name {
            type Chip = super::Chip;
            #layout

            #words
            #follow
        }

        #writable

        #default

        impl fmt::Debug for #name {
            #[inline]
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                imp::debug(f, #text, *self, &[#(#shown),*])
            }
        }
    }
}

/// The methods that take a value apart and put it together.
fn words(register: &Register) -> TokenStream {
    match register.bits > 32 {
        true => quote! {
            #[inline]
            fn from_wide(word: imp::Word<u64>) -> Self { Self { word } }

            #[inline]
            fn wide(self) -> imp::Word<u64> { self.word }
        },
        false => quote! {
            #[inline]
            fn from_word(word: imp::Word) -> Self { Self { word } }

            #[inline]
            fn word(&mut self) -> &mut imp::Word { &mut self.word }
        },
    }
}

/// How the method that changes a field begins.
pub fn verb(access: Access) -> Option<&'static str> {
    match names::access(access)? {
        "ReadOnly" | "Constant" => None,
        "Clearable" => Some("clear"),
        _ => Some("set"),
    }
}

pub fn has_getter(field: &Field) -> bool {
    !matches!(
        field.access,
        Access::WriteOnly | Access::Pulse | Access::Reserved
    )
}

fn getters(register: &Register) -> impl Iterator<Item = String> {
    let fields = register.fields.iter();
    fields.filter(|f| has_getter(f)).map(names::getter)
}

/// The attributes of a method, whose documentation ends with a link to its field.
fn attributes(summary: &str, field: &Field) -> TokenStream {
    let constant = names::field(field);
    let doc = format!("{summary} [`{constant}`](const@fields::{constant}).");
    quote!(#[doc = #doc] #[inline])
}

/// The method that reads a field.
pub fn getter(field: &Field) -> Option<TokenStream> {
    if !has_getter(field) {
        return None;
    }
    let attributes = attributes("The value of", field);
    let (name, constant) = (ident(names::getter(field)), ident(names::field(field)));
    let value = types::value_type(field);
    Some(if field.has_invalid_codes() {
        quote! {
            #attributes
            pub fn #name(self) -> result::Result<#value, rt::ValueError> {
                fields::#constant.__get(self.word.bits)
            }
        }
    } else {
        quote! {
            #attributes
            pub fn #name(self) -> #value {
                fields::#constant.__get_any(self.word.bits)
            }
        }
    })
}

/// The method that sets or clears a field.
pub fn mutator(register: &Register, field: &Field) -> Option<TokenStream> {
    let verb = verb(field.access)?;
    let name = ident(names::mutator(verb, field, register));
    let (constant, value) = (ident(names::field(field)), types::value_type(field));
    let bits = types::integer(false, field.width.max(32));
    let (summary, method) = match verb {
        "clear" if field.width == 1 => (
            "Makes a write clear",
            quote! {
                pub fn #name(&mut self) {
                    self.word.clear(fields::#constant.__mask());
                }
            },
        ),
        "clear" => (
            "Makes a write clear these bits of",
            quote! {
                pub fn #name(&mut self, bits: #bits) -> result::Result<(), rt::ValueError> {
                    fields::#constant.__clear(&mut self.word, bits)
                }
            },
        ),
        _ if takes_any_value(field) => (
            "Sets",
            quote! {
                pub fn #name(&mut self, value: #value) {
                    fields::#constant.__set_any(&mut self.word, value)
                }
            },
        ),
        _ => (
            "Sets",
            quote! {
                pub fn #name(&mut self, value: #value) -> result::Result<(), rt::ValueError> {
                    fields::#constant.__set(&mut self.word, value)
                }
            },
        ),
    };
    let attributes = attributes(summary, field);
    Some(quote!(#attributes #method))
}

/// Whether a field can hold every value of its Rust type.
fn takes_any_value(field: &Field) -> bool {
    match &field.value {
        FieldValues::Flag | FieldValues::Enum { .. } => true,
        FieldValues::Number(number) => {
            number.unit.is_none()
                && matches!(number.encoding, Encoding::Unsigned | Encoding::Signed)
                && field.width == names::integer_bits(field.width)
                && !field.has_invalid_codes()
        }
    }
}

fn defmt(register: &Register) -> TokenStream {
    let name = names::type_name(&register.code_name.current);
    let places: String = getters(register)
        .map(|getter| format!(", {getter}: {{}}"))
        .collect();
    let text = format!("{name} {{{{ bits: {{:#x}}{places} }}}}");
    let (name, getters) = (ident(name), getters(register).map(ident));
    quote! {
        impl defmt::Format for #name {
            fn format(&self, f: defmt::Formatter<'_>) {
                defmt::write!(f, #text, self.word.bits #(, Self::#getters(*self))*);
            }
        }
    }
}
