//! For each derived value: a function in `fields`, and a getter and setters on the drivers.

use proc_macro2::{Ident, TokenStream};
use quote::quote;
use regtwin_map::tables::Direction;
use regtwin_map::{Derived, Map, Slice};

use super::token::{hex, ident, number};
use super::{docs, enums, fields, futile, names, types};
use crate::prose;
use crate::route::{AccessPlan, READ, STORE};

/// The functions, which stand in `fields`.
pub fn functions(map: &Map) -> TokenStream {
    map.derived
        .iter()
        .map(|derived| DerivedNames { map, derived }.functions())
        .collect()
}

/// The methods of both drivers.
pub fn methods(map: &Map, plan: &AccessPlan) -> Option<TokenStream> {
    let kinds = [
        (quote!(Driver), quote!(embedded_hal), quote!(), quote!()),
        (
            quote!(AsyncDriver),
            quote!(embedded_hal_async),
            quote!(async),
            quote!(.await),
        ),
    ];
    let blocks = kinds.iter().map(|(driver, hal, is_async, wait)| {
        let each = map
            .derived
            .iter()
            .map(|derived| DerivedNames { map, derived });
        let methods = each.map(|each| {
            [
                each.getter(plan, is_async, wait),
                each.setters(plan, is_async, wait),
            ]
        });
        let methods = methods.flatten();
        quote! {
            impl<I2C: rt::__private::#hal::i2c::I2c> #driver<I2C> {
                #(#methods)*
            }
        }
    });
    (!map.derived.is_empty()).then(|| {
        let allow = futile::allow(map, plan);
        quote! {
            #[rustfmt::skip]
            #[allow(dead_code, non_snake_case, clippy::all, clippy::pedantic, rustdoc::bare_urls)]
            #allow
            const _: () = {
                use ::core::result::Result::{self, Ok};
                use ::regtwin as rt;
                #(#blocks)*
            };
        }
    })
}

/// The match arms of the accessor test, which numbers derived values as the fields of one more register.
pub fn accessor_test_arms(map: &Map) -> TokenStream {
    let register = number(map.registers.len() as i64);
    let arms = (0u32..).zip(&map.derived).map(|(index, derived)| {
        let (index, names) = (number(index), DerivedNames { map, derived });
        let get = names.name("get_", "");
        let setters = names.setter_names().into_iter().map(|(name, _)| name);
        quote! {
            #register if step.field_index() == #index =>
                step.derived(Self::Driver::#get, &[#(Self::Driver::#setters),*]),
        }
    });
    arms.collect()
}

#[derive(Clone, Copy)]
struct DerivedNames<'a> {
    map: &'a Map,
    derived: &'a Derived,
}

impl DerivedNames<'_> {
    fn name(self, before: &str, after: &str) -> Ident {
        ident(format!(
            "{before}{}{after}",
            self.derived.field().code_ident
        ))
    }

    /// Each with whether it rounds down.
    fn setter_names(self) -> Vec<(Ident, bool)> {
        let field = self.derived.field();
        let exact = Some((self.name("set_", ""), false));
        let rounding = field
            .unit()
            .map(|_| (self.name("set_", "_round_down"), true));
        let all = exact.into_iter().chain(rounding);
        all.filter(|_| field.access.is_setting()).collect()
    }

    fn constant(self, register: usize) -> TokenStream {
        let name = ident(names::constant(
            &self.map.registers[register].code_name.current,
        ));
        quote!(registers::#name)
    }

    /// The variable that holds a register's value.
    fn variable(self, register: usize) -> Ident {
        let name = names::constant(&self.map.registers[register].code_name.current);
        ident(format!(
            "{}_value",
            name.to_lowercase().trim_end_matches('_')
        ))
    }

    fn parameter(self, register: usize) -> TokenStream {
        let ty = ident(names::type_name(
            &self.map.registers[register].code_name.current,
        ));
        let variable = self.variable(register);
        quote!(#variable: registers::#ty)
    }

    fn bits(self, register: usize, lsb: u8, max_code: u64) -> TokenStream {
        let (variable, lsb, max_code) = (self.variable(register), number(lsb), hex(max_code));
        quote!(((#variable.bits() as u64 >> #lsb) & #max_code))
    }

    /// `call` on the codec of the case that applies.
    fn with_codec(self, call: TokenStream) -> TokenStream {
        let on = |field| {
            let codec = fields::codec(field);
            quote!(const { codec { #codec ..codec::FLAG } }.#call)
        };
        let Some(id) = self.derived.chosen_by else {
            let only = on(self.derived.field());
            return quote!(let result = #only; result);
        };
        let chooser = self.map.field(id);
        let choice = self.bits(id.register, chooser.lsb, chooser.max_code());
        let arms = self.derived.cases.iter().map(|case| {
            let (codes, call) = (enums::pattern(&case.codes), on(&case.field));
            quote!(#codes => (#call))
        });
        quote! {
            let choice = #choice;
            match choice {
                #(#arms,)*
                _ => ::core::result::Result::Err(rt::ValueError::InvalidCode),
            }
        }
    }

    fn functions(self) -> TokenStream {
        let Self { map, derived } = self;
        let (field, ty) = (derived.field(), types::value_type(derived.field()));
        let summary = format!(
            "{} from the values of its registers.",
            docs::text(&field.name)
        );
        let doc = docs::with_paragraph(summary, &prose::derivation(map, derived));
        let doc = docs::with_paragraph(doc, &field.description);
        let parameters = derived.sources().into_iter().map(|r| self.parameter(r));
        let parts = derived.slices.iter().map(|slice| {
            let bits = self.bits(
                slice.field.register,
                slice.lsb_in_register(map),
                slice.max_code(),
            );
            let shift = number(slice.shift);
            quote!((#bits << #shift))
        });
        let (name, decode) = (
            ident(names::getter(field)),
            self.with_codec(quote!(__value(code))),
        );
        let encoder = field.access.is_setting().then(|| {
            let (name, chooser) = (self.name("__code_of_", ""), derived.chosen_by);
            let chooser = chooser.map(|id| self.parameter(id.register)).into_iter();
            let encode = self.with_codec(quote!(__code(value, round_down)));
            quote! {
                #[doc(hidden)]
                #[inline]
                #[allow(unused_parens, unreachable_patterns, non_snake_case)]
                pub fn #name(#(#chooser,)* value: #ty, round_down: bool)
                    -> ::core::result::Result<u64, rt::ValueError> {
                    #encode
                }
            }
        });
        quote! {
            #[doc = #doc]
            #[inline]
            #[allow(unused_parens, unreachable_patterns)]
            pub fn #name(#(#parameters),*) -> ::core::result::Result<#ty, rt::ValueError> {
                let code = #(#parts)|*;
                #decode
            }

            #encoder
        }
    }

    /// Reads one register, and keeps its flags for a later read.
    fn fetch(self, register: usize, wait: &TokenStream) -> TokenStream {
        let (variable, constant) = (self.variable(register), self.constant(register));
        quote!(let #variable = self.__fetch(#constant, 0)#wait?;)
    }

    fn getter(self, plan: &AccessPlan, is_async: &TokenStream, wait: &TokenStream) -> TokenStream {
        let Self { map, derived } = self;
        let mark = futile::mark(plan.derived_obstacle(map, derived, READ));
        let (run, sources) = (
            derived.run(map, Direction::Read).unwrap_or_default(),
            derived.sources(),
        );
        let alone = sources.iter().filter(|register| !run.contains(register));
        let alone = alone.map(|&register| self.fetch(register, wait));
        let together = (!run.is_empty()).then(|| {
            let variables = run
                .iter()
                .map(|&register| match sources.contains(&register) {
                    true => self.variable(register),
                    false => ident("_"),
                });
            let constants = run.iter().map(|&register| self.constant(register));
            quote!(let (#(#variables),*) = self.read_run((#(#constants),*))#wait?;)
        });
        let (field, arguments) = (derived.field(), sources.iter().map(|&r| self.variable(r)));
        let (name, function) = (self.name("get_", ""), names::getter(field));
        let doc = format!(
            "Reads {}: see [`fields::{function}()`].",
            docs::text(&field.name)
        );
        let (function, ty) = (ident(function), types::value_type_outside(field));
        quote! {
            #[doc = #doc]
            #mark
            pub #is_async fn #name(&mut self) -> Result<#ty, rt::Error<I2C::Error>> {
                #(#alone)*
                #together
                Ok(fields::#function(#(#arguments),*)?)
            }
        }
    }

    /// Puts the slices of `code` that lie in one register into `target`.
    fn edit(self, register: usize, target: TokenStream) -> TokenStream {
        let slices = self
            .derived
            .slices
            .iter()
            .filter(|s| s.field.register == register);
        let puts = slices.map(|slice: &Slice| {
            let lsb = slice.lsb_in_register(self.map);
            let (mask, shift, lsb) = (
                hex(slice.max_code() << lsb),
                number(slice.shift),
                number(lsb),
            );
            quote!(word.put(#mask, (code >> #shift) << #lsb);)
        });
        quote!(rt::__private::edit(#target, |word| { #(#puts)* }))
    }

    fn setters(self, plan: &AccessPlan, is_async: &TokenStream, wait: &TokenStream) -> TokenStream {
        let Self { map, derived } = self;
        let mark = futile::mark(plan.derived_obstacle(map, derived, STORE));
        let writes = match derived.run(map, Direction::Write) {
            Some(run) => {
                let variables: Vec<_> = run.iter().map(|&r| self.variable(r)).collect();
                let constants: Vec<_> = run.iter().map(|&r| self.constant(r)).collect();
                let edits = run
                    .iter()
                    .zip(&variables)
                    .map(|(&r, v)| self.edit(r, quote!(&mut #v)));
                quote! {
                    let (#(mut #variables),*) = self.read_run((#(#constants),*))#wait?;
                    #(#edits;)*
                    self.write_run((#(#constants),*), (#(#variables),*))#wait?;
                }
            }
            None => (derived.registers().into_iter())
                .map(|register| {
                    let (constant, edit) =
                        (self.constant(register), self.edit(register, quote!(held)));
                    quote!(self.modify(#constant, |held| #edit)#wait?;)
                })
                .collect(),
        };
        let (field, encoder) = (derived.field(), self.name("__code_of_", ""));
        let chooser = derived.chosen_by.map(|id| id.register);
        let choose = chooser.map(|register| self.fetch(register, wait));
        let ty = types::value_type_outside(field);
        let setters = self.setter_names().into_iter().map(|(name, rounds)| {
            let how = if rounds {
                ", rounded down to a step"
            } else {
                ""
            };
            let doc = format!(
                "Writes {}{how}, and keeps the other settings.",
                docs::text(&field.name)
            );
            let chooser = chooser.map(|register| self.variable(register)).into_iter();
            quote! {
                #[doc = #doc]
                #mark
                pub #is_async fn #name(&mut self, value: #ty) -> Result<(), rt::Error<I2C::Error>> {
                    #choose
                    let code = fields::#encoder(#(#chooser,)* value, #rounds)?;
                    #writes
                    Ok(())
                }
            }
        });
        setters.collect()
    }
}
