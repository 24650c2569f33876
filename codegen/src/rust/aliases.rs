//! Deprecated aliases: the names without their signs and points, such as `_6dB` for `Minus6dB`.

use proc_macro2::TokenStream;
use quote::quote;
use regtwin_map::{Field, FieldValues, Map, Register};

use super::token::ident;
use super::{fields, names, registers};

/// The items to add to each module.
#[derive(Default)]
pub struct Aliases {
    pub registers: TokenStream,
    pub fields: TokenStream,
    pub enums: TokenStream,
}

pub fn of(map: &Map) -> Aliases {
    let mut aliases = Aliases::default();
    let Some(former_map) = map.with_former_names() else {
        return aliases;
    };
    for (register, former_register) in map.registers.iter().zip(&former_map.registers) {
        aliases.registers.extend(register_aliases(register));
        for (field, former) in register.fields.iter().zip(&former_register.fields) {
            if names::access(field.access).is_none() {
                continue;
            }
            aliases.registers.extend(methods(register, field, former));
            aliases.enums.extend(enum_aliases(field, former));
            if field.code_ident != former.code_ident {
                let deprecated = deprecated(&names::field(field));
                let constant = fields::constant(map, register, former);
                aliases.fields.extend(quote!(#deprecated #constant));
            }
        }
    }
    aliases
}

/// The attributes of an alias, which may itself use other aliases.
fn deprecated(current: &str) -> TokenStream {
    let note = format!("use `{current}`");
    quote!(#[doc(hidden)] #[deprecated(note = #note)] #[allow(deprecated)])
}

fn type_alias(former: &str, current: &str) -> TokenStream {
    let current = names::type_name(current);
    let deprecated = deprecated(&current);
    let (former, current) = (ident(names::type_name(former)), ident(current));
    quote!(#deprecated pub type #former = #current;)
}

fn register_aliases(register: &Register) -> Option<TokenStream> {
    let (former, current) = (register.code_name.alias()?, &register.code_name.current);
    let (type_alias, value) = (
        type_alias(former, current),
        ident(names::type_name(current)),
    );
    let constant = names::constant(current);
    let deprecated = deprecated(&constant);
    let (former, constant) = (ident(names::constant(former)), ident(constant));
    Some(quote! {
        #type_alias
        #deprecated
        pub const #former: rt::Register<#value> = #constant;
    })
}

fn methods(register: &Register, field: &Field, former: &Field) -> Option<TokenStream> {
    field.code_name.alias()?;
    let getter = registers::getter(former).map(|method| {
        let deprecated = deprecated(&names::getter(field));
        quote!(#deprecated #method)
    });
    let mutator = registers::verb(field.access).map(|verb| {
        let deprecated = deprecated(&names::mutator(verb, field, register));
        let method = registers::mutator(register, former);
        quote!(#deprecated #method)
    });
    let owner = ident(names::type_name(&register.code_name.current));
    Some(quote!(impl #owner { #getter #mutator }))
}

fn enum_aliases(field: &Field, former: &Field) -> Option<TokenStream> {
    let FieldValues::Enum { variants, .. } = &field.value else {
        return None;
    };
    let is_renamed = field.code_ident != former.code_ident;
    let type_alias = is_renamed.then(|| type_alias(&former.code_ident, &field.code_ident));
    let constants = variants.iter().filter_map(|variant| {
        let former = ident(names::type_name(variant.code_name.alias()?));
        let current = names::type_name(&variant.code_name.current);
        let (deprecated, current) = (deprecated(&current), ident(current));
        Some(quote!(#deprecated pub const #former: Self = Self::#current;))
    });
    let constants: Vec<_> = constants.collect();
    let name = ident(names::type_name(&field.code_ident));
    let block = (!constants.is_empty())
        .then(|| quote!(#[allow(non_upper_case_globals)] impl #name { #(#constants)* }));
    Some(quote!(#type_alias #block))
}
