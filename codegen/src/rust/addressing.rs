//! The tables of `regtwin`'s `route` module.

use proc_macro2::TokenStream;
use quote::quote;
use regtwin_map::Map;
use regtwin_map::tables::Check;

use super::names;
use super::token::{hex, ident, number};
use crate::route::{
    AccessPlan, PlannedBurst, PlannedStep, RegisterAccess, RouteKind, SelectorPattern,
};

/// The chip's `ADDRESSING`, with the members that differ from the default.
pub fn chip(map: &Map, plan: &AccessPlan) -> TokenStream {
    let port = |index: usize| {
        let name = ident(names::type_name(&map.registers[index].code_name.current));
        quote!(<registers::#name as ::regtwin::RegisterValue>::PORT)
    };
    let pointer = (map.pointer_bits != 8 || map.pointer_mask != 0xFF).then(|| {
        let (bytes, mask) = (number(map.pointer_bits / 8), hex(map.pointer_mask));
        quote!(pointer_bytes: #bytes, pointer_mask: #mask,)
    });
    let byte_addressed = map.byte_addressed.then(|| quote!(byte_addressed: true,));
    let check = match map.check {
        Check::None => None,
        Check::Pec => Some(quote!(check: Check::Pec,)),
        Check::Crc {
            polynomial,
            initial,
            every,
        } => {
            let numbers = [polynomial, initial, every].map(hex);
            Some(quote!(check: Check::Crc(#(#numbers),*),))
        }
    };
    let modes = plan.remembers.then(|| {
        let selectors = plan.modes.selectors.iter().map(|selector| {
            let (port, lsb) = (port(selector.field.register), number(map.field(selector.field).lsb));
            let (mask, shares) = (hex(selector.mask), selector.shares);
            let source = ident(format!("{:?}", selector.source));
            quote!(Selector { port: #port, lsb: #lsb, mask: #mask, source: Source::#source, shares: #shares })
        });
        let modes = hex(plan.modes.at_power_on(map));
        quote!(selectors: &[#(#selectors),*], modes: #modes, remembers: true,)
    });
    let order = (map.pointer_bits == 0).then(|| {
        let lists = plan.order.iter().map(|order| {
            let items = order.iter().map(|&(index, element)| {
                let (port, element) = (port(index), number(element));
                quote!(Item(#port, #element))
            });
            quote!(&[#(#items),*])
        });
        quote!(order: [#(#lists),*],)
    });
    let (rules, frame) = (plan.rules.iter().map(rule), number(plan.frame as i64));
    quote! {
        const ADDRESSING: &'static ::regtwin::__private::route::Addressing = {
            use ::regtwin::__private::route::*;
            &Addressing {
                #pointer #byte_addressed #check
                rules: &[#(#rules),*],
                #modes #order
                frame: #frame,
                ..Addressing::PLAIN
            }
        };
    }
}

/// The members of a register's layout that say how it is reached, where they differ from a plain one's.
pub fn register(port: &RegisterAccess) -> TokenStream {
    let direct = match port.direct {
        Some(0) => None,
        Some(flags) => {
            let flags = hex(flags);
            Some(quote!(flags: #flags,))
        }
        None => Some(quote!(routed: true,)),
    };
    let traits = (port.traits != 0).then(|| {
        let traits = hex(port.traits);
        quote!(traits: #traits,)
    });
    let routes = (!port.routes.is_empty()).then(|| {
        let routes = port.routes.iter().map(|route| {
            let (ways, when) = (number(route.ways), when(route.when));
            let kind = match route.kind {
                RouteKind::At(address) => variant("At", &[address]),
                RouteKind::After(address) => variant("After", &[address]),
                RouteKind::Hidden => quote!(Hidden),
                RouteKind::Select => quote!(Select),
            };
            quote!(Route(#ways, #when, Kind::#kind))
        });
        quote!(routes: { use imp::route::{Kind, Route, When}; &[#(#routes),*] },)
    });
    let refill = (!port.refill.is_empty()).then(|| {
        let (kept, idle): (Vec<_>, Vec<_>) =
            port.refill.iter().map(|&(a, b)| (hex(a), hex(b))).unzip();
        quote!(refill: &[#((#kept, #idle)),*],)
    });
    quote!(#direct #traits #routes #refill)
}

fn when(SelectorPattern(mask, value): SelectorPattern) -> TokenStream {
    let (mask, value) = (hex(mask), hex(value));
    quote!(When(#mask, #value))
}

fn variant(name: &str, members: &[u16]) -> TokenStream {
    let (name, members) = (ident(name), members.iter().copied().map(hex));
    quote!(#name(#(#members),*))
}

fn rule(rule: &PlannedBurst) -> TokenStream {
    let step = match rule.step {
        PlannedStep::End => quote!(End),
        PlannedStep::Hold => quote!(Hold),
        PlannedStep::Pointer => quote!(Pointer),
        PlannedStep::Increment(after, to) => variant("Increment", &[after, to]),
        PlannedStep::Page(within) => variant("Page", &[within]),
    };
    let [first, last, flags] = [rule.addresses.0, rule.addresses.1, rule.flags].map(hex);
    let (ways, when) = (number(rule.ways), when(rule.when));
    quote!(Rule(#first, #last, #ways, #flags, #when, Step::#step))
}
