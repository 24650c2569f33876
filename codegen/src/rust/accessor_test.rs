//! What the accessor test needs to call each accessor. Generated code knows that test's module by
//! its alias `regtwin::walk`.
//!
//! It holds names only. What each call must do, the test takes from the map when it runs.

use proc_macro2::TokenStream;
use quote::quote;
use regtwin_map::{Access, Field, FieldValues, Map, Register};

use super::token::{ident, number};
use super::{futile, names, registers};
use crate::route::AccessPlan;

/// The items, which stand beside `Driver`.
pub fn tokens(map: &Map, plan: &AccessPlan) -> TokenStream {
    let (chip, allow) = (chip(map, plan), futile::allow(map, plan));
    let registers = map.registers.iter().enumerate().map(|(index, this)| {
        let repeats = this.is_array() || this.port.fifo.is_some();
        let next = map.registers.get(index + 1).filter(|_| !repeats);
        register(this, next.unwrap_or(this))
    });
    quote! {
        ::regtwin::__if_model! {
            #[allow(clippy::all, clippy::pedantic)]
            #allow
            const _: () = {
                use ::regtwin::walk::{Accessors, Answer, Calls, Step, Walked, Wire};

                #chip
                #(#registers)*
            };
        }
    }
}

fn chip(map: &Map, plan: &AccessPlan) -> TokenStream {
    let arms = (0u32..).zip(&map.registers).map(|(index, register)| {
        let (index, name) = (
            number(index),
            ident(names::type_name(&register.code_name.current)),
        );
        quote!(#index => step.register::<registers::#name>())
    });
    let has_kick = plan.feeder.is_some() || map.watchdog.iter().any(|w| w.kick.is_some());
    let kick =
        has_kick.then(|| quote!(_ if step.is_kick() => step.kick(Self::Driver::kick_watchdog),));
    let derived = super::derived::accessor_test_arms(map);
    quote! {
        impl Accessors for Chip {
            type Driver = Driver<Wire>;

            #[inline]
            fn call(step: Step<'_, Self::Driver>) -> Answer {
                match step.register_index() {
                    #kick
                    #(#arms,)*
                    #derived
                    _ => step.unknown(),
                }
            }
        }
    }
}

/// `next` is the register that follows it in a run.
fn register(register: &Register, next: &Register) -> TokenStream {
    let next = ident(names::type_name(&next.code_name.current));
    let name = ident(names::type_name(&register.code_name.current));
    let fields = (0u32..).zip(&register.fields);
    let arms = fields.filter_map(|(index, field)| {
        names::access(field.access)?;
        let (index, constant) = (number(index), ident(names::field(field)));
        let (values, accessors) = (values(field), accessors(register, field));
        Some(quote!(#index => step.field(fields::#constant) #values #accessors .answer()))
    });
    quote! {
        impl Walked for registers::#name {
            type Next = registers::#next;

            fn call<D: Calls<Chip>>(step: Step<'_, D>) -> Answer {
                match step.field_index() {
                    #(#arms,)*
                    _ => step.unknown(),
                }
            }
        }
    }
}

/// What the accessor test must know to turn a number into a value of the field's type.
fn values(field: &Field) -> Option<TokenStream> {
    let FieldValues::Enum { variants, unit } = &field.value else {
        return None;
    };
    let name = ident(names::type_name(&field.code_ident));
    let quantities = unit.map(|_| match variants.iter().all(|v| v.quantity.is_some()) {
        true => quote!(.quantities(|variant| Some(variant.quantity()))),
        false => quote!(.quantities(enums::#name::quantity)),
    });
    let variants = variants
        .iter()
        .map(|v| ident(names::type_name(&v.code_name.current)));
    Some(quote!(.variants(&[#(enums::#name::#variants),*]) #quantities))
}

fn accessors(register: &Register, field: &Field) -> TokenStream {
    let getter = registers::has_getter(field).then(|| {
        let getter = ident(names::getter(field));
        quote!(.getter(Self::#getter))
    });
    let mutator = registers::verb(field.access).map(|verb| {
        let method = ident(names::mutator(verb, field, register));
        match verb {
            "clear" if field.width == 1 => quote!(.clearer(|value, _: u32| Self::#method(value))),
            "clear" => quote!(.clearer(Self::#method)),
            _ => quote!(.setter(Self::#method)),
        }
    });
    let fires = field.access == Access::Pulse && field.value == FieldValues::Flag;
    let fire = fires.then(|| quote!(.fire()));
    quote!(#getter #mutator #fire)
}
