//! What the driver must know about a register: its masks, and what writing it does.

use proc_macro2::TokenStream;
use quote::quote;
use regtwin_map::{ByteOrder, Field, Map, Register};

use super::token::{hex, ident, number};
use super::{addressing, names};
use crate::route::{AccessPlan, RegisterAccess};

/// The bytes at the start of the driver's memory for the chip's modes and its last command.
const KNOWN: u32 = 7;
/// The bytes at the end of the driver's memory for the guard that refused a call last.
const UNMET: u32 = 2;

/// Where each register's part of the driver's memory starts, and then the size of all. It holds
/// flags that the driver has read, and write-only values.
pub fn memory_starts(map: &Map, plan: &AccessPlan) -> Vec<u32> {
    let mut starts = vec![if plan.remembers { KNOWN } else { 0 }];
    for (register, port) in map.registers.iter().zip(&plan.registers) {
        let size = u32::from(is_remembered(port)) * u32::from(register.bits / 8) * register.count;
        starts.push(starts[starts.len() - 1] + size);
    }
    if !plan.guards.is_empty() {
        starts[map.registers.len()] += UNMET;
    }
    starts
}

fn is_remembered(port: &RegisterAccess) -> bool {
    port.masks.cleared_by_read | port.masks.write_only != 0
}

/// The `LAYOUT` constant. `start` is the register's place in the driver's memory.
pub fn constant(
    register: &Register,
    port: &RegisterAccess,
    index: usize,
    start: u32,
) -> TokenStream {
    let index = number(index as i64);
    let address = hex(register.address);
    let array = register.is_array().then(|| {
        let (count, stride) = (number(register.count), number(register.stride));
        quote!(count: #count, stride: #stride,)
    });
    let bytes = (register.bytes() > 1).then(|| {
        let bytes = number(register.bits / 8);
        let little_endian = register.byte_order == ByteOrder::Little;
        quote!(bytes: #bytes, little_endian: #little_endian,)
    });
    let (masks, addressing) = (&port.masks, addressing::register(port));
    let masks = [
        ("reset", register.reset()),
        ("settings", masks.settings),
        ("read_only", masks.read_only),
        ("write_only", masks.write_only),
        ("pulse", masks.pulse),
        ("cleared_by_read", masks.cleared_by_read),
        ("joined", masks.joined),
        ("cleared_by_one", masks.cleared_by_one),
        ("cleared_by_zero", masks.cleared_by_zero),
        ("fixed", masks.fixed),
        ("unlocked", port.unlocked),
    ];
    let masks = masks.into_iter().filter(|&(_, mask)| mask != 0);
    let masks = masks.map(|(name, mask)| {
        let (name, mask) = (ident(name), hex(mask));
        quote!(#name: #mask,)
    });
    let memory = is_remembered(port).then(|| {
        let start = number(start);
        quote!(memory: #start,)
    });
    quote! {
        const LAYOUT: imp::Layout = imp::Layout {
            index: #index,
            address: #address,
            #array
            #bytes
            #(#masks)*
            #memory
            #addressing
            ..imp::Layout::BYTE
        };
    }
}

/// The `follow` function, if a write to register `index` can move the chip's address, or change or reset
/// something that the driver remembers.
pub fn follow(map: &Map, plan: &AccessPlan, index: usize) -> Option<TokenStream> {
    let mut effects = Vec::new();
    let address = map.address_field.filter(|a| a.field.register == index);
    if let Some((source, mask)) = address.zip(address_mask(map)) {
        let (from, to) = (number(map.field(source.field).lsb), number(source.lsb));
        let mask = hex(mask);
        effects.push(quote!(state.readdress(#mask, (bits >> #from << #to) as u32);));
    }
    for selector in plan
        .selectors
        .followed()
        .filter(|s| s.field.register == index)
    {
        let (from, to) = (
            number(map.field(selector.field).lsb),
            number(selector.mask.trailing_zeros()),
        );
        let mask = hex(selector.mask);
        effects.push(quote!(state.set_modes(#mask, (bits >> #from << #to) as u32);));
    }
    for (number, domain) in map.domains.iter().enumerate() {
        let Some(trigger) = domain.field.filter(|id| id.register == index) else {
            continue;
        };
        let trigger = map.field(trigger);
        let (mask, placed) = (hex(trigger.mask()), |key: u64| hex(key << trigger.lsb));
        let fired = match domain.key.only().map(placed) {
            Some(key) => quote!(bits & #mask == #key),
            None => {
                let runs = domain.key.ends().map(|(first, last)| {
                    let (first, last) = (placed(first), placed(last));
                    quote!((#first..=#last).contains(&(bits & #mask)))
                });
                quote!(#(#runs)||*)
            }
        };
        let resets = resets(map, plan, number);
        if !resets.is_empty() {
            effects.push(quote!(if #fired { #(#resets)* }));
        }
    }
    (!effects.is_empty()).then(|| {
        quote! {
            const FOLLOWED: bool = true;

            #[inline]
            fn follow(bits: u64, state: &mut imp::State<super::Chip>) {
                #(#effects)*
            }
        }
    })
}

/// The bits of the bus address that the host can write.
fn address_mask(map: &Map) -> Option<u64> {
    let source = map.address_field?;
    let field = map.field(source.field);
    let mask = field.max_code() << source.lsb;
    field.access.is_setting().then_some(mask)
}

/// The statements that follow the reset of a domain.
fn resets(map: &Map, plan: &AccessPlan, domain: usize) -> Vec<TokenStream> {
    let mut statements = Vec::new();
    let source = map.address_field.map(|source| map.field(source.field));
    let is_reset = source.is_some_and(|field| field.reset_by.contains(&domain));
    if let Some(mask) = address_mask(map).filter(|_| is_reset) {
        let (mask, address) = (hex(mask), hex(map.address));
        statements.push(quote!(state.readdress(#mask, #address);));
    }
    let covers = |field: &&Field| field.reset_by.contains(&domain);
    for selector in plan
        .selectors
        .followed()
        .filter(|s| covers(&map.field(s.field)))
    {
        let (mask, modes) = (hex(selector.mask), hex(plan.selectors.at_power_on(map)));
        statements.push(quote!(state.set_modes(#mask, #modes);));
    }
    for (register, port) in map.registers.iter().zip(&plan.registers) {
        let reset = register.fields.iter().filter(covers);
        let mask = reset.fold(0, |all, f| all | f.mask()) & port.masks.write_only;
        if mask != 0 {
            let (name, mask) = (
                ident(names::type_name(&register.code_name.current)),
                hex(mask),
            );
            statements.push(quote!(state.restore::<#name>(#mask);));
        }
    }
    statements
}
