//! The `enums` module: one enum for each field with named codes.

use std::collections::BTreeMap;

use proc_macro2::{Ident, TokenStream};
use quote::quote;
use regtwin_map::{CodeSet, Field, FieldUnit, FieldValues, Map, Variant};

use super::token::{ident, number};
use super::{OptionalParts, docs, names, types};

pub fn tokens(map: &Map, parts: OptionalParts) -> TokenStream {
    let fields = map.registers.iter().flat_map(|register| &register.fields);
    let enums: Vec<_> = fields.filter_map(Enum::of).collect();
    let items = enums.iter().map(|each| {
        let (declaration, codes) = (each.declaration(), each.codes());
        let quantities = each.unit.map(|unit| each.quantities(unit));
        quote!(#declaration #codes #quantities)
    });
    let defmt = (parts.defmt && !enums.is_empty()).then(|| {
        let formats = enums.iter().map(Enum::defmt);
        quote! {
            ::regtwin::__if_defmt! {
                use ::regtwin::__private::defmt;
                #(#formats)*
            }
        }
    });
    quote! {
        use ::core::{cmp, convert, option, result};
        #(#items)*
        #defmt
    }
}

pub fn pattern(codes: &CodeSet) -> TokenStream {
    let runs = codes.ranges().iter().map(|run| {
        let (first, last) = (number(*run.start()), number(*run.end()));
        match run.start() == run.end() {
            true => quote!(#first),
            false => quote!(#first..=#last),
        }
    });
    quote!(#(#runs)|*)
}

struct Enum<'a> {
    field: &'a Field,
    name: Ident,
    unit: Option<FieldUnit>,
    /// At least one, sorted by code.
    variants: Vec<(Ident, &'a Variant)>,
}

impl<'a> Enum<'a> {
    fn of(field: &'a Field) -> Option<Self> {
        let (FieldValues::Enum { variants, unit }, Some(_)) =
            (&field.value, names::access(field.access))
        else {
            return None;
        };
        let named =
            |variant: &'a Variant| (ident(names::type_name(&variant.code_name.current)), variant);
        Some(Self {
            field,
            name: ident(names::type_name(&field.code_ident)),
            unit: *unit,
            variants: variants.iter().map(named).collect(),
        })
    }

    fn declaration(&self) -> TokenStream {
        let Self { field, name, .. } = self;
        let summary = format!("The codes of {}.", docs::text(&field.name));
        let doc = docs::with_paragraph(summary, &field.description);
        let integer = types::integer(false, field.width);
        let mut implied = 0;
        let variants = self.variants.iter().map(|(name, variant)| {
            let summary = docs::variant(field, self.unit, variant) + ".";
            let doc = docs::with_paragraph(summary, &variant.description);
            // Each written code is a constant that the user's compiler must evaluate.
            let is_implied = variant.code == implied;
            implied = variant.code.wrapping_add(1);
            let code = (!is_implied).then(|| number(variant.code)).into_iter();
            quote!(#[doc = #doc] #name #(= #code)*)
        });
        quote! {
            #[doc = #doc]
            #[derive(Clone, Copy, Debug, PartialEq, Hash)]
            #[repr(#integer)]
            pub enum #name {
                #(#variants,)*
            }

            impl cmp::Eq for #name {}
        }
    }

    fn codes(&self) -> TokenStream {
        let Self { name, variants, .. } = self;
        let ((last, _), others) = variants.split_last().expect("an enum has a variant");
        let arms = others.iter().map(|(name, variant)| {
            let codes = pattern(&variant.codes);
            quote!(#codes => Self::#name)
        });
        // Only an unsigned number keeps the order of the widest codes.
        let code = match self.field.width {
            64 => quote!(number as u64),
            _ => quote!(number),
        };
        let sets = || variants.iter().map(|(_, variant)| &variant.codes);
        let span = sets().map(CodeSet::last).max().unwrap_or(0) - variants[0].1.code;
        let has_gaps = sets().map(CodeSet::count).sum::<i128>() <= span.into();
        let is_defined = has_gaps.then(|| {
            let patterns = sets().map(pattern);
            let test = match sets().all(|codes| codes.count() == 1) {
                true => quote!(Self::from_number(number) as i64 == number),
                false => quote!(::core::matches!(#code, #(#patterns)|*)),
            };
            quote! {
                #[inline]
                fn is_defined(number: i64) -> bool {
                    #test
                }
            }
        });
        quote! {
            impl rt::Value for #name {
                #[inline]
                fn to_number(self) -> i64 {
                    self as i64
                }

                #[inline]
                fn from_number(number: i64) -> Self {
                    match #code {
                        #(#arms,)*
                        _ => Self::#last,
                    }
                }

                #is_defined
            }
        }
    }

    /// The conversions to a quantity and from one.
    fn quantities(&self, unit: FieldUnit) -> TokenStream {
        let Self { name, variants, .. } = self;
        let (make, count) = match unit.per {
            Some(_) => (
                quote!(rt::units::Exact::from_count),
                quote!(quantity.count()),
            ),
            None => (types::unit_type(unit), quote!(quantity.0)),
        };
        let unit = types::unit_type(unit);
        let always = variants.iter().all(|(_, v)| v.quantity.is_some());
        let returns = match always {
            true => unit.clone(),
            false => quote!(option::Option<#unit>),
        };
        let to_quantity =
            variants
                .iter()
                .map(|(name, variant)| match variant.quantity.map(number) {
                    Some(quantity) if always => quote!(Self::#name => #make(#quantity)),
                    Some(quantity) => quote!(Self::#name => Some(#make(#quantity))),
                    None => quote!(Self::#name => None),
                });

        // Of two codes with one quantity, the lower one is taken.
        let by_quantity: BTreeMap<_, _> = variants
            .iter()
            .rev()
            .filter_map(|(name, variant)| Some((variant.quantity?, name)))
            .collect();
        let from_quantity = by_quantity.iter().map(|(&quantity, variant)| {
            let quantity = number(quantity);
            quote!(#quantity => Ok(#name::#variant))
        });
        let ends = by_quantity
            .keys()
            .next()
            .zip(by_quantity.keys().next_back());
        let between = ends.map(|(&low, &high)| {
            let (low, high) = (number(low), number(high));
            quote!(other if (#low..=#high).contains(&other) => Err(rt::ValueError::OffStep),)
        });
        quote! {
            impl #name {
                /// The quantity that it stands for.
                pub const fn quantity(self) -> #returns {
                    match self {
                        #(#to_quantity,)*
                    }
                }
            }

            impl convert::TryFrom<#unit> for #name {
                type Error = rt::ValueError;

                fn try_from(quantity: #unit) -> result::Result<Self, rt::ValueError> {
                    match #count {
                        #(#from_quantity,)*
                        #between
                        _ => Err(rt::ValueError::OutOfRange),
                    }
                }
            }
        }
    }

    fn defmt(&self) -> TokenStream {
        let name = &self.name;
        let arms = self.variants.iter().map(|(variant, _)| {
            let text = variant.to_string();
            quote!(Self::#variant => defmt::write!(f, #text))
        });
        quote! {
            impl defmt::Format for #name {
                fn format(&self, f: defmt::Formatter<'_>) {
                    match self {
                        #(#arms,)*
                    }
                }
            }
        }
    }
}
