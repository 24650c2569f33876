//! `Driver` and `AsyncDriver`. Their methods are in the `regtwin` crate's `__driver!`.

use proc_macro2::TokenStream;
use quote::quote;
use regtwin_map::Map;

use super::token::ident;
use super::{docs, futile, names};
use crate::route::{AccessPlan, Feeder};

pub fn tokens(map: &Map, plan: &AccessPlan) -> TokenStream {
    let [blocking_doc, async_doc] = ["blocking", "async"].map(|kind| {
        let summary = format!("The {kind} driver of the {}.", docs::text(&map.name));
        docs::with_paragraph(summary, &map.description)
    });
    let routed = plan.is_routed().then(|| quote!(, Routed));
    let watchdog = kick(map, plan).map(|(doc, call, finish)| {
        let result = quote!(::core::result::Result<(), ::regtwin::Error<I2C::Error>>);
        let mark =
            futile::mark(plan.kick_obstacle(map)).map(|mark| quote!(#mark #[allow(deprecated)]));
        quote! {
            #[rustfmt::skip]
            #[allow(dead_code, clippy::pedantic)]
            impl<I2C: ::regtwin::__private::embedded_hal::i2c::I2c> Driver<I2C> {
                #[doc = #doc]
                #mark
                pub fn kick_watchdog(&mut self) -> #result {
                    #call #finish
                }
            }

            #[rustfmt::skip]
            #[allow(dead_code, clippy::pedantic)]
            impl<I2C: ::regtwin::__private::embedded_hal_async::i2c::I2c> AsyncDriver<I2C> {
                #[doc = #doc]
                #mark
                pub async fn kick_watchdog(&mut self) -> #result {
                    #call.await #finish
                }
            }
        }
    });
    quote! {
        ::regtwin::__driver! {
            #[doc = #blocking_doc]
            #[allow(dead_code, rustdoc::bare_urls)]
            pub struct Driver(Blocking<Chip> #routed);
        }

        ::regtwin::__driver! {
            #[doc = #async_doc]
            #[allow(dead_code, rustdoc::bare_urls)]
            pub struct AsyncDriver(Async<Chip> #routed);
        }

        #watchdog
    }
}

/// How `kick_watchdog` works: in words, as a call, and what follows that call.
fn kick(map: &Map, plan: &AccessPlan) -> Option<(String, TokenStream, TokenStream)> {
    if let Some(kick) = map.watchdog.as_ref()?.kick {
        let doc =
            "Restarts the watchdog, and keeps the settings that share a register with its bit.";
        let kick = ident(names::field(map.field(kick)));
        return Some((doc.into(), quote!(self.__put(fields::#kick, 1)), quote!()));
    }
    let feeder @ (Feeder::Read(index) | Feeder::WriteBack(index)) = plan.feeder?;
    let register = &map.registers[index];
    let name = ident(names::constant(&register.code_name.current));
    let (how, call, finish) = match feeder {
        Feeder::Read(_) => (
            "reads",
            quote!(self.__fetch(registers::#name, 0)),
            quote!(.map(|_| ())),
        ),
        Feeder::WriteBack(_) => (
            "writes back",
            quote!(self.modify(registers::#name, |_| ())),
            quote!(),
        ),
    };
    Some((
        format!(
            "Restarts the watchdog: it {how} {}.",
            docs::text(&register.name)
        ),
        call,
        finish,
    ))
}
