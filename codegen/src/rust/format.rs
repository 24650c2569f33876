//! Tokens as source text, through prettyplease.
//!
//! prettyplease leaves the body of a macro unformatted, prints a documentation text of several
//! lines as a block comment, and puts no empty line between items. This file makes up for that.

use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};
use quote::{format_ident, quote};
use syn::{File, Item, Lit, parse_quote};

/// Starts the name of a module that stands in for one of regtwin's macros.
const STAND_IN: &str = "__macro";

pub fn source(tokens: TokenStream) -> String {
    let mut file = parse(split_docs(tokens));
    macros_to_modules(&mut file.items);
    let text = prettyplease::unparse(&file);

    let stand_in = format!("mod {STAND_IN}");
    let mut out = String::with_capacity(text.len());
    let mut previous = "";
    for line in text.lines() {
        let code = line.trim_start();
        if needs_gap(previous, code) {
            out.push('\n');
        }
        match code.strip_prefix(&stand_in) {
            Some(rest) => {
                out += &line[..line.len() - code.len()];
                out += &format!("::regtwin::{}", rest.replacen(" {", "! {", 1));
            }
            None => out += line,
        }
        out.push('\n');
        previous = code;
    }
    out
}

fn parse(tokens: TokenStream) -> File {
    syn::parse2(tokens).expect("the emitter makes items")
}

/// Whether an empty line belongs between two lines.
fn needs_gap(previous: &str, next: &str) -> bool {
    let ends_item = previous.ends_with([';', '}']) && !previous.starts_with("///");
    let starts = ["///", "#[", "impl", "mod ", "fn ", "pub "];
    ends_item && starts.iter().any(|start| next.starts_with(start))
}

/// Replaces each macro call, whose body is items, with a module of those items.
fn macros_to_modules(items: &mut [Item]) {
    for item in items {
        if let Item::Macro(call) = item {
            let last = call.mac.path.segments.last().expect("a macro has a name");
            let name = format_ident!("{STAND_IN}{}", last.ident);
            let body = &call.mac.tokens;
            *item = parse_quote!(mod #name { #body });
        }
        if let Item::Mod(syn::ItemMod {
            content: Some((_, items)),
            ..
        }) = item
        {
            macros_to_modules(items);
        }
    }
}

/// Gives each line of documentation an attribute of its own, which is printed as `/// line`.
fn split_docs(tokens: TokenStream) -> TokenStream {
    let mut out = Vec::new();
    for token in tokens {
        match token {
            TokenTree::Group(group) if group.delimiter() == Delimiter::Brace => {
                let inner = group.stream();
                drop(group);
                out.push(Group::new(Delimiter::Brace, split_docs(inner)).into());
            }
            TokenTree::Group(group) => match doc_text(&group) {
                Some(text) => {
                    // The `#` before the brackets.
                    out.pop();
                    let lines = text.lines().map(|line| format!(" {}", line.trim()));
                    out.extend(quote!(#(#[doc = #lines])*));
                }
                None => out.push(group.into()),
            },
            other => out.push(other),
        }
    }
    out.into_iter().collect()
}

/// The text in `[doc = "text"]`.
fn doc_text(group: &Group) -> Option<String> {
    if group.delimiter() != Delimiter::Bracket {
        return None;
    }
    match &Vec::from_iter(group.stream())[..] {
        [TokenTree::Ident(name), _, TokenTree::Literal(text)] if name == "doc" => {
            match Lit::new(text.clone()) {
                Lit::Str(text) => Some(text.value()),
                _ => None,
            }
        }
        _ => None,
    }
}
