//! The `fields` module: one typed constant for each field.

use std::collections::BTreeMap;

use proc_macro2::TokenStream;
use quote::quote;
use regtwin_map::{Encoding, Field, FieldValues, Map, Number, Register};

use super::token::{ident, number};
use super::{docs, futile, names, types};
use crate::numbers::{self, PieceRow};
use crate::route::AccessPlan;

pub fn tokens(map: &Map, plan: &AccessPlan) -> TokenStream {
    let constants = map
        .registers
        .iter()
        .enumerate()
        .flat_map(|(index, register)| {
            register.fields.iter().filter_map(move |field| {
                let (mark, constant) = (
                    futile::field(map, plan, index, field),
                    constant(map, register, field)?,
                );
                Some(quote!(#mark #constant))
            })
        });
    let (units, derived) = (own_units(map), super::derived::functions(map));
    quote! {
        use ::regtwin::__private::Codec as codec;
        use super::{enums, registers};
        #(#constants)*
        #derived
        #units
    }
}

/// A type for each unit that the map brings.
fn own_units(map: &Map) -> Option<TokenStream> {
    let own = numbers::units(map)
        .into_iter()
        .filter(|u| u.name.is_empty());
    let own: BTreeMap<_, _> = own.map(|unit| (unit.base_name(), unit.symbol())).collect();
    let types = own.iter().map(|(name, symbol)| {
        let (name, doc) = (ident(names::type_name(name)), format!("`{symbol}`."));
        quote! {
            #[doc = #doc]
            #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
            pub enum #name {}

            impl ::regtwin::units::Symbol for #name {
                const SYMBOL: &'static str = #symbol;
            }
        }
    });
    (!own.is_empty()).then(|| {
        quote! {
            /// The units of this map that are not built in.
            pub mod units {
                #(#types)*
            }
        }
    })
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
    let (name, lsb, value) = (&field.name, number(field.lsb), types::value_type(field));
    // Most fields have the short form, which takes less time to compile.
    let call = if is_plain(field) {
        let width = number(field.width);
        quote!(__plain(#name, #lsb, #width))
    } else {
        let codec = codec(field);
        quote!(new(codec { name: #name, lsb: #lsb, #codec ..codec::FLAG }))
    };
    Some(quote! {
        #[doc = #doc]
        pub const #constant: rt::Field<registers::#owner, #value, rt::access::#access> =
            rt::Field::#call;
    })
}

/// The valid codes of a field, from the lowest to the highest. A flag has no need of them.
fn as_number(field: &Field) -> Option<Number> {
    match &field.value {
        FieldValues::Flag => None,
        FieldValues::Number(all) => Some(all.clone()),
        FieldValues::Enum { variants, .. } => {
            let mut all = Number::plain(Encoding::Unsigned, field.width);
            let last = variants.iter().map(|v| v.codes.last()).max().unwrap_or(0);
            (all.pieces[0].min, all.pieces[0].max) = (variants[0].code.into(), last.into());
            Some(all)
        }
    }
}

/// Whether its width says all: it is unsigned and unscaled, and its range is that of its bits.
fn is_plain(field: &Field) -> bool {
    let is_whole = |all| all == Number::plain(Encoding::Unsigned, field.width);
    field.width <= 32 && as_number(field).is_none_or(is_whole)
}

/// The members of the codec that differ from a flag's.
pub fn codec(field: &Field) -> TokenStream {
    let Some(all) = as_number(field) else {
        return TokenStream::new();
    };
    let encoding = match all.encoding {
        Encoding::Unsigned => quote!(),
        Encoding::Signed => quote!(signed: true,),
        Encoding::SignMagnitude => quote!(sign_magnitude: true,),
        Encoding::Bcd => quote!(bcd: true,),
    };
    let ((min, max), scale) = match numbers::small_line(&all, field.width) {
        Some(line) => {
            let (offset, step) = (number(line.offset), number(line.step));
            let scale = all.unit.map(|_| quote!(offset: #offset, step: #step,));
            ((line.min, line.max), scale)
        }
        None => {
            let pieces = numbers::rows(&all).map(piece);
            (all.ends(), Some(quote!(pieces: &[#(#pieces),*],)))
        }
    };
    let (width, min, max) = (number(field.width), number(min as i64), number(max as i64));
    quote!(width: #width, min: #min, max: #max, #encoding #scale)
}

fn piece(row: PieceRow) -> TokenStream {
    let (first, span, falls) = (number(row.first), number(row.span), row.falls);
    let (low, step) = (number(row.low), number(row.step));
    quote!(rt::__private::Piece { first: #first, span: #span, low: #low, step: #step, falls: #falls })
}
