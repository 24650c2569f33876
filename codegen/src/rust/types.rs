//! The Rust types of fields' values.

use proc_macro2::{Ident, TokenStream};
use quote::quote;
use regtwin_map::{Field, FieldUnit, FieldValues, Number};

use super::names;
use super::token::{ident, number};

/// The type that a field holds.
pub fn value_type(field: &Field) -> TokenStream {
    match &field.value {
        FieldValues::Flag => quote!(bool),
        FieldValues::Number(Number {
            unit: Some(unit), ..
        }) => unit_type(*unit),
        FieldValues::Number(number) => {
            let integer = integer(number.encoding.is_signed(), field.width);
            quote!(#integer)
        }
        FieldValues::Enum { .. } => {
            let name = ident(names::type_name(&field.code_ident));
            quote!(enums::#name)
        }
    }
}

/// [`value_type`] of a number, beside the `fields` module.
pub fn value_type_outside(field: &Field) -> TokenStream {
    match field.unit() {
        Some(unit) => unit_type_from(unit, quote!(fields)),
        None => value_type(field),
    }
}

/// The type of a quantity.
pub fn unit_type(unit: FieldUnit) -> TokenStream {
    unit_type_from(unit, quote!(super::fields))
}

fn unit_type_from(unit: FieldUnit, fields: TokenStream) -> TokenStream {
    let name = ident(names::type_name(&unit.base_name()));
    let base = match unit.name {
        "" => quote!(#fields::units::#name),
        _ => quote!(rt::units::#name),
    };
    match unit.per.map(number) {
        Some(per) => quote!(rt::units::Exact<#base, #per>),
        None => base,
    }
}

/// The smallest integer type with this many bits.
pub fn integer(signed: bool, bits: u8) -> Ident {
    let letter = if signed { 'i' } else { 'u' };
    ident(format!("{letter}{}", names::integer_bits(bits)))
}
