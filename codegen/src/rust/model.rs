//! The model: what the `model` feature of the `regtwin` crate adds.

use proc_macro2::TokenStream;
use quote::quote;
use regtwin_map::Map;

use super::token::ident;
use super::{docs, names};

/// The items, which stand beside `Chip` in a private module.
pub fn tokens(map: &Map) -> TokenStream {
    let name = docs::text(&map.name);
    let twin_doc = format!("The register-level model of the {name}, on a virtual bus.");
    let resets_doc = format!("The reset domains of the {name}.");
    let domains = map.domains.iter().map(|domain| {
        let (name, constant) = (&domain.name, ident(names::constant(&domain.name)));
        let doc = format!("The reset domain {}.", docs::text(name));
        quote! {
            #[doc = #doc]
            pub const #constant: model::Domain<super::Chip> = model::Domain::new(#name);
        }
    });
    let yaml = map.to_yaml();
    quote! {
        ::regtwin::__if_model! {
            use ::regtwin::model;

            #[doc = #twin_doc]
            pub type Twin = model::Twin<Chip>;

            #[doc = #resets_doc]
            pub mod resets {
                use ::regtwin::model;
                #(#domains)*
            }

            impl model::Modelled for Chip {
                fn map() -> &'static model::EmbeddedMap {
                    static MAP: model::EmbeddedMap = model::EmbeddedMap::new(#yaml);
                    &MAP
                }
            }
        }
    }
}

/// Makes the public items visible in the user's module.
pub fn exports() -> TokenStream {
    quote! {
        ::regtwin::__if_model! {
            #[allow(unused_imports)]
            pub use __regtwin::{Twin, resets};
        }
    }
}
