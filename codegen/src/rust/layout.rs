//! What the driver must know about a register: its masks, and what writing it does.

use proc_macro2::TokenStream;
use quote::quote;
use regtwin_map::{Access, ByteOrder, Map, Register};

use super::names;
use super::token::{hex, ident, number};
use crate::masks;

/// How many bytes the driver keeps for a register: flags that it has read, and write-only values.
pub fn memory(register: &Register) -> u32 {
    let kept = register.mask(|a| a.is_cleared_by_read() || a == Access::WriteOnly);
    if kept == 0 {
        0
    } else {
        u32::from(register.bits / 8) * register.count
    }
}

/// The `LAYOUT` constant. `start` is the register's place in the driver's memory.
pub fn constant(register: &Register, index: usize, start: u32) -> TokenStream {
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
    let only = |access| register.mask(|a| a == access);
    let masks = [
        ("reset", register.reset()),
        (
            "settings",
            only(Access::ReadWrite) | only(Access::HardwareClear),
        ),
        ("read_only", only(Access::ReadOnly) | only(Access::Constant)),
        ("write_only", only(Access::WriteOnly)),
        ("pulse", only(Access::Pulse)),
        ("cleared_by_read", register.mask(Access::is_cleared_by_read)),
        ("joined", masks::joined(register)),
        ("cleared_by_one", only(Access::WriteOneClear)),
        ("cleared_by_zero", only(Access::WriteZeroClear)),
        ("fixed", only(Access::Constant) | only(Access::Reserved)),
    ];
    let masks = masks.into_iter().filter(|&(_, mask)| mask != 0);
    let masks = masks.map(|(name, mask)| {
        let (name, mask) = (ident(name), hex(mask));
        quote!(#name: #mask,)
    });
    let memory = (memory(register) > 0).then(|| {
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
            ..imp::Layout::BYTE
        };
    }
}

/// The `follow` function, if a write to register `index` can move the chip's address or reset
/// something that the driver remembers.
pub fn follow(map: &Map, index: usize) -> Option<TokenStream> {
    let mut effects = Vec::new();
    let address = map.address_field.filter(|a| a.field.register == index);
    if let Some((source, mask)) = address.zip(address_mask(map)) {
        let (from, to) = (number(map.field(source.field).lsb), number(source.lsb));
        let mask = hex(mask);
        effects.push(quote!(state.readdress(#mask, (bits >> #from << #to) as u32);));
    }
    for (number, domain) in map.domains.iter().enumerate() {
        let Some(trigger) = domain.field.filter(|id| id.register == index) else {
            continue;
        };
        let trigger = map.field(trigger);
        let (mask, key) = (hex(trigger.mask()), hex(domain.key << trigger.lsb));
        let resets = resets(map, number);
        if !resets.is_empty() {
            effects.push(quote!(if bits & #mask == #key { #(#resets)* }));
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
fn resets(map: &Map, domain: usize) -> Vec<TokenStream> {
    let mut statements = Vec::new();
    let source = map.address_field.map(|source| map.field(source.field));
    let is_reset = source.is_some_and(|field| field.reset_by.contains(&domain));
    if let Some(mask) = address_mask(map).filter(|_| is_reset) {
        let (mask, address) = (hex(mask), hex(map.address));
        statements.push(quote!(state.readdress(#mask, #address);));
    }
    for register in &map.registers {
        let fields = register.fields.iter();
        let reset =
            fields.filter(|f| f.access == Access::WriteOnly && f.reset_by.contains(&domain));
        let mask = reset.fold(0, |all, f| all | f.mask());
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
