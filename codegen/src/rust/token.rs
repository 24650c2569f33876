//! Single tokens. Numbers have no suffix, so they take the type that their place asks for.

use proc_macro2::{Ident, Literal, Span};

/// An identifier, from a name that [`names`](super::names) has made valid.
pub fn ident(name: impl AsRef<str>) -> Ident {
    Ident::new(name.as_ref(), Span::call_site())
}

/// A decimal number.
pub fn number(value: impl Into<i128>) -> Literal {
    Literal::i128_unsuffixed(value.into())
}

/// A hexadecimal number, in whole bytes.
pub fn hex(value: impl Into<u64>) -> Literal {
    let digits = format!("{:X}", value.into());
    let zero = if digits.len() % 2 == 1 { "0" } else { "" };
    let text = format!("0x{zero}{digits}");
    text.parse().expect("hexadecimal digits are a literal")
}
