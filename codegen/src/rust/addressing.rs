//! The tables of `regtwin`'s `route` module.

use proc_macro2::TokenStream;
use quote::quote;
use regtwin_map::Map;
use regtwin_map::tables::Check;

use super::names;
use super::token::{hex, ident, number};
use crate::route::{
    AccessPlan, CLEAR, PlannedBurst, PlannedStep, READ, RegisterAccess, RouteKind, SET, STORE,
    SelectorPattern,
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
            let [polynomial, initial, every] = [polynomial, initial, every].map(hex);
            Some(
                quote!(check: Check::Crc8 { polynomial: #polynomial, initial: #initial, every: #every },),
            )
        }
    };
    let modes = plan.remembers.then(|| {
        let selectors = plan.selectors.all.iter().map(|selector| {
            let (port, lsb) = (port(selector.field.register), number(map.field(selector.field).lsb));
            let (mask, shares) = (hex(selector.mask), selector.shares);
            let source = ident(format!("{:?}", selector.source));
            quote!(Selector { port: #port, lsb: #lsb, mask: #mask, source: Source::#source, shares: #shares })
        });
        let modes = hex(plan.selectors.at_power_on(map));
        quote!(selectors: &[#(#selectors),*], modes: #modes, remembers: true,)
    });
    let guards = (!plan.guards.is_empty()).then(|| {
        let guards = plan.guards.iter().map(|guard| {
            let (register, mask) = (number(guard.register as i64), hex(guard.mask));
            let (open, condition) = (guard.open.iter().copied().map(when), &guard.condition);
            quote!(RegisterGuard { register: #register, mask: #mask, open: &[#(#open),*], condition: #condition })
        });
        quote!(guards: &[#(#guards),*],)
    });
    let order = (map.pointer_bits == 0).then(|| {
        let lists = plan.order.iter().map(|order| {
            let items = order.iter().map(|&(index, element)| {
                let (port, element) = (port(index), number(element));
                quote!(Item { port: #port, element: #element })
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
                #modes #guards #order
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
            let (operations, when) = (operations(route.operations), when(route.when));
            let kind = match route.kind {
                RouteKind::At(address) => variant("At", address),
                RouteKind::After(address) => variant("After", address),
                RouteKind::Hidden => quote!(Hidden),
                RouteKind::Select => quote!(Select),
            };
            quote!(Route { operations: #operations, when: #when, kind: Kind::#kind })
        });
        quote!(routes: { use imp::route::*; &[#(#routes),*] },)
    });
    let write_back = (!port.write_back.is_empty()).then(|| {
        let (kept, idle): (Vec<_>, Vec<_>) = port
            .write_back
            .iter()
            .map(|&(a, b)| (hex(a), hex(b)))
            .unzip();
        quote!(refill: &[#((#kept, #idle)),*],)
    });
    quote!(#direct #traits #routes #write_back)
}

fn when(SelectorPattern(mask, value): SelectorPattern) -> TokenStream {
    if mask == 0 {
        return quote!(When::ALWAYS);
    }
    let (mask, value) = (hex(mask), hex(value));
    quote!(When { mask: #mask, value: #value })
}

/// A set of operations, as `READ | STORE`.
fn operations(set: u8) -> TokenStream {
    if set == 0 {
        return quote!(0);
    }
    let all = [
        (READ, "READ"),
        (STORE, "STORE"),
        (SET, "SET"),
        (CLEAR, "CLEAR"),
    ];
    let names = all
        .iter()
        .filter(|(bit, _)| set & bit != 0)
        .map(|(_, name)| ident(name));
    quote!(#(#names)|*)
}

fn variant(name: &str, member: u16) -> TokenStream {
    let (name, member) = (ident(name), hex(member));
    quote!(#name(#member))
}

fn rule(rule: &PlannedBurst) -> TokenStream {
    let step = match rule.step {
        PlannedStep::End => quote!(End),
        PlannedStep::Hold => quote!(Hold),
        PlannedStep::Pointer => quote!(Pointer),
        PlannedStep::Increment(after, to) => {
            let (after, to) = (hex(after), hex(to));
            quote!(Next { wrap_after: #after, wrap_to: #to })
        }
        PlannedStep::Page(within) => variant("Page", within),
    };
    let [first, last, flags] = [rule.addresses.0, rule.addresses.1, rule.flags].map(hex);
    let (operations, when) = (operations(rule.operations), when(rule.when));
    quote!(Rule { first: #first, last: #last, operations: #operations, pointer_flags: #flags, when: #when, step: Step::#step })
}
