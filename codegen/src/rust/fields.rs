//! The `fields` module: one typed constant for each field.

use proc_macro2::{Ident, TokenStream};
use quote::quote;
use regtwin_map::{Field, Map, Register, Unit, Value};

use super::token::{ident, number};
use super::{docs, names};

pub fn tokens(map: &Map) -> TokenStream {
    let constants = map.registers.iter().flat_map(|register| {
        let fields = register.fields.iter();
        fields.filter_map(move |field| constant(map, register, field))
    });
    quote! {
        use ::regtwin::__private::Codec as codec;
        use super::{enums, registers};
        #(#constants)*
    }
}

/// Reserved bits have none.
pub fn constant(map: &Map, register: &Register, field: &Field) -> Option<TokenStream> {
    let access = ident(names::access(field.access)?);
    let doc = docs::field(map, register, field);
    let (constant, owner) = (
        names::field(field),
        names::type_name(&register.code_name.current),
    );
    let (constant, owner) = (ident(constant), ident(owner));
    let (value, codec) = (value_type(field), codec(field));
    let (name, lsb) = (&field.name, number(field.lsb));
    Some(quote! {
        #[doc = #doc]
        pub const #constant: rt::Field<registers::#owner, #value, rt::access::#access> =
            rt::Field::new(codec { name: #name, lsb: #lsb, #codec ..codec::FLAG });
    })
}

/// The members of the codec that differ from a flag's.
fn codec(field: &Field) -> TokenStream {
    let range = |min: i64, max: i64| {
        let (width, min, max) = (number(field.width), number(min), number(max));
        quote!(width: #width, min: #min, max: #max,)
    };
    match &field.value {
        Value::Flag => TokenStream::new(),
        Value::Number {
            signed,
            min,
            max,
            scale,
        } => {
            let range = range(*min, *max);
            let sign = signed.then(|| quote!(signed: true,));
            let scale = scale.map(|scale| {
                let (offset, step) = (number(scale.offset), number(scale.step));
                quote!(offset: #offset, step: #step,)
            });
            quote!(#range #sign #scale)
        }
        Value::Enum { variants, .. } => range(
            variants[0].code as i64,
            variants[variants.len() - 1].code as i64,
        ),
    }
}

/// The type that a field holds.
pub fn value_type(field: &Field) -> TokenStream {
    match &field.value {
        Value::Flag => quote!(bool),
        Value::Number {
            scale: Some(scale), ..
        } => unit_type(scale.unit),
        Value::Number { signed, .. } => {
            let integer = integer(*signed, field.width);
            quote!(#integer)
        }
        Value::Enum { .. } => {
            let name = ident(names::type_name(&field.code_ident));
            quote!(enums::#name)
        }
    }
}

/// The type of a quantity.
pub fn unit_type(unit: Unit) -> TokenStream {
    let name = ident(unit.name);
    quote!(rt::units::#name)
}

/// The smallest integer type with this many bits.
pub fn integer(signed: bool, bits: u8) -> Ident {
    let letter = if signed { 'i' } else { 'u' };
    ident(format!("{letter}{}", names::integer_bits(bits)))
}
