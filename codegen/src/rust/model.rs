//! The slave and the twin: what the `slave` and `model` features of the `regtwin` crate add.

use proc_macro2::TokenStream;
use quote::quote;
use regtwin_map::{Field, FieldValues, Lowered, Map};

use super::token::{hex, ident, number};
use super::{OptionalParts, docs, names, tables};

/// The items, which stand beside `Chip` in a private module.
pub fn tokens(map: &Map, parts: OptionalParts) -> TokenStream {
    let slave = parts.slave.then(|| slave(map));
    let twin = parts.model.then(|| twin(map));
    quote!(#slave #twin)
}

/// Makes the public items visible in the user's module.
pub fn exports(parts: OptionalParts) -> TokenStream {
    let resets = parts.slave.then(|| {
        quote! {
            ::regtwin::__if_slave! {
                #[allow(unused_imports)]
                pub use __regtwin::resets;
            }
        }
    });
    let twin = parts.model.then(|| {
        quote! {
            ::regtwin::__if_model! {
                #[allow(unused_imports)]
                pub use __regtwin::Twin;
            }
        }
    });
    quote!(#resets #twin)
}

fn slave(map: &Map) -> TokenStream {
    let resets_doc = format!("The reset domains of the {}.", docs::text(&map.name));
    let domains = map.domains.iter().enumerate().map(|(index, domain)| {
        let (name, index) = (&domain.name, number(index as i64));
        let constant = ident(names::constant(&domain.code_name.current));
        let doc = format!("The reset domain {}.", docs::text(name));
        let former = domain
            .code_name
            .alias()
            .map(|former| ident(names::constant(former)));
        let (former, advice) = (former.iter(), format!("use `{constant}`"));
        quote! {
            #[doc = #doc]
            pub const #constant: slave::Domain<super::Chip> = slave::Domain::at(#index, #name);
            #(
                #[doc(hidden)]
                #[deprecated = #advice]
                pub const #former: slave::Domain<super::Chip> = #constant;
            )*
        }
    });
    let tables = slave_tables(map);
    quote! {
        ::regtwin::__if_slave! {
            #[doc = #resets_doc]
            pub mod resets {
                use ::regtwin::slave;
                #(#domains)*
            }

            #tables
        }
    }
}

fn slave_tables(map: &Map) -> TokenStream {
    let lowered = Lowered::new(map);
    let lowered = lowered.tables();
    let word = ident(format!("u{}", lowered.word_bits()));
    let (words, tables) = (number(lowered.words), tables::tokens(&lowered));
    quote! {
        impl ::regtwin::slave::HasSlave for Chip {
            const TABLES: &'static ::regtwin::__private::tables::Tables<'static> = {
                use ::regtwin::__private::tables::*;
                &#tables
            };
            type Words = [#word; #words];
            const WORDS: Self::Words = [0; #words];
        }
    }
}

fn twin(map: &Map) -> TokenStream {
    let twin_doc = format!(
        "The register-level model of the {}, on a virtual bus.",
        docs::text(&map.name)
    );
    let legend = legend(map);
    quote! {
        ::regtwin::__if_model! {
            use ::regtwin::model;

            #[doc = #twin_doc]
            pub type Twin = model::Twin<Chip>;

            #legend
        }
    }
}

/// The names that the log needs.
fn legend(map: &Map) -> TokenStream {
    let chip = &map.name;
    let registers = map.registers.iter().map(|register| {
        let (name, fields) = (&register.name, register.fields.iter().map(named));
        quote!((#name, &[#(#fields),*]))
    });
    let domains = map.domains.iter().map(|domain| &domain.name);
    quote! {
        impl model::Modelled for Chip {
            fn map() -> &'static model::EmbeddedMap {
                use ::regtwin::__private::legend::{Meaning::*, Named, Names};
                static MAP: model::EmbeddedMap = model::EmbeddedMap::of(
                    <Chip as ::regtwin::slave::HasSlave>::TABLES,
                    Names { chip: #chip, registers: &[#(#registers),*], domains: &[#(#domains),*] },
                );
                &MAP
            }
        }
    }
}

/// What the log needs to know of a field.
fn named(field: &Field) -> TokenStream {
    let meaning = match &field.value {
        FieldValues::Enum { variants, .. } => {
            let mut runs = Vec::new();
            for variant in variants {
                let ends = variant
                    .codes
                    .ranges()
                    .iter()
                    .map(|r| (*r.start(), *r.end()));
                runs.extend(ends.map(|ends| (ends, field.describe_variant(variant))));
            }
            runs.sort();
            let texts = runs.iter().map(|((first, last), text)| {
                let (first, last) = (number(*first), number(*last));
                quote!((#first, #last, #text))
            });
            quote!(Texts(&[#(#texts),*]))
        }
        FieldValues::Number { .. } if names::access(field.access).is_some() => {
            let constant = ident(names::field(field));
            quote!(Typed(&fields::#constant))
        }
        _ => quote!(Plain),
    };
    let (name, mask) = (&field.name, hex(field.mask()));
    quote!(Named(#name, #mask, #meaning))
}
