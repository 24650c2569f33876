//! `Driver` and `AsyncDriver`. Their methods are in the `regtwin` crate's `__driver!`.

use proc_macro2::TokenStream;
use quote::quote;
use regtwin_map::Map;

use super::token::ident;
use super::{docs, names};

pub fn tokens(map: &Map) -> TokenStream {
    let [blocking_doc, async_doc] = ["blocking", "async"].map(|kind| {
        let summary = format!("The {kind} driver of the {}.", docs::text(&map.name));
        docs::with_paragraph(summary, &map.description)
    });
    let watchdog = map.watchdog.as_ref().and_then(|w| w.kick).map(|kick| {
        let kick = ident(names::field(map.field(kick)));
        let doc =
            "Restarts the watchdog, and keeps the settings that share a register with its bit.";
        let result = quote!(::core::result::Result<(), ::regtwin::Error<I2C::Error>>);
        quote! {
            #[rustfmt::skip]
            #[allow(dead_code, clippy::pedantic)]
            impl<I2C: ::regtwin::__private::embedded_hal::i2c::I2c> Driver<I2C> {
                #[doc = #doc]
                pub fn kick_watchdog(&mut self) -> #result {
                    self.__put(fields::#kick, 1)
                }
            }

            #[rustfmt::skip]
            #[allow(dead_code, clippy::pedantic)]
            impl<I2C: ::regtwin::__private::embedded_hal_async::i2c::I2c> AsyncDriver<I2C> {
                #[doc = #doc]
                pub async fn kick_watchdog(&mut self) -> #result {
                    self.__put(fields::#kick, 1).await
                }
            }
        }
    });
    quote! {
        ::regtwin::__driver! {
            #[doc = #blocking_doc]
            #[allow(dead_code, rustdoc::bare_urls)]
            pub struct Driver(Blocking<Chip>);
        }

        ::regtwin::__driver! {
            #[doc = #async_doc]
            #[allow(dead_code, rustdoc::bare_urls)]
            pub struct AsyncDriver(Async<Chip>);
        }

        #watchdog
    }
}
