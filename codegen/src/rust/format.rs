//! Tokens as source text, through prettyplease.
//!
//! prettyplease leaves the body of a macro unformatted, prints a documentation text of several
//! lines as a block comment, and puts no empty line between items. This file makes up for that.

use std::mem::take;

use proc_macro2::TokenStream;
use quote::format_ident;
use syn::{File, Item, ItemMod, LitStr, parse_quote};

/// Starts the name of a module that stands in for one of regtwin's macros.
const STAND_IN: &str = "__macro";

/// The formatted text of some items.
pub fn source(items: TokenStream) -> String {
    let mut file: File = syn::parse2(items).expect("the emitter makes items");
    macros_to_modules(&mut file.items);
    Writer::text_of(&prettyplease::unparse(&file))
}

fn split_indent(text: &str) -> (&str, &str) {
    text.split_at(text.len() - text.trim_start_matches(' ').len())
}

/// Replaces each call of regtwin's macros, whose body is items, with a module of those items.
fn macros_to_modules(items: &mut [Item]) {
    for item in items {
        if let Item::Macro(call) = item {
            let last = call.mac.path.segments.last().expect("a macro has a name");
            let name = format_ident!("{STAND_IN}{}", last.ident);
            let body = &call.mac.tokens;
            *item = parse_quote!(mod #name { #body });
        }
        if let Item::Mod(ItemMod {
            content: Some((_, items)),
            ..
        }) = item
        {
            macros_to_modules(items);
        }
    }
}

struct Writer {
    out: String,
    /// Whether the last line was the end of an item.
    after_item: bool,
}

impl Writer {
    /// What prettyplease printed, with each form of documentation as `///` lines, and each
    /// stand-in module as a macro call again.
    fn text_of(mut text: &str) -> String {
        let mut writer = Self {
            out: String::with_capacity(text.len() + text.len() / 4),
            after_item: false,
        };
        while !text.is_empty() {
            let (indent, rest) = split_indent(text);
            let is_block = rest.starts_with("/**");
            let end = match is_block {
                true => comment_length(rest),
                false => rest.find('\n').unwrap_or(rest.len()),
            };
            let line = &rest[..end];
            if is_block {
                writer.doc(indent, &line["/**".len()..end - "*/".len()]);
            } else if let Some(doc) = line.strip_prefix("///") {
                writer.doc_line(indent, doc);
            } else if let Some(literal) = line.strip_prefix("#[doc = ") {
                let literal = syn::parse_str::<LitStr>(literal.trim_end_matches(']'));
                writer.doc(indent, &literal.expect("documentation is text").value());
            } else if let Some(call) = line
                .strip_prefix("mod ")
                .and_then(|name| name.strip_prefix(STAND_IN))
            {
                writer.line(
                    indent,
                    &format!("::regtwin::{}", call.replacen(" {", "! {", 1)),
                );
            } else {
                writer.line(indent, line);
            }
            text = rest.get(end + 1..).unwrap_or_default();
        }
        writer.out
    }

    fn doc(&mut self, indent: &str, text: &str) {
        for line in text.lines() {
            self.doc_line(indent, line);
        }
    }

    fn doc_line(&mut self, indent: &str, text: &str) {
        self.gap();
        let text = text.trim();
        let slashes = if text.is_empty() { "///" } else { "/// " };
        self.out.extend([indent, slashes, text, "\n"]);
    }

    fn line(&mut self, indent: &str, code: &str) {
        let starts = ["::regtwin::__", "///", "#[", "impl", "mod ", "fn ", "pub "];
        if self.after_item && starts.iter().any(|start| code.starts_with(start)) {
            self.gap();
        }
        self.out.extend([indent, code, "\n"]);
        self.after_item = code.ends_with([';', '}']) && !code.starts_with("///");
    }

    /// Leaves an empty line, if an item has just ended.
    fn gap(&mut self) {
        if take(&mut self.after_item) {
            self.out.push('\n');
        }
    }
}

/// The length of the block comment at the start of `text`. Such comments nest.
fn comment_length(text: &str) -> usize {
    let (mut at, mut open) = (2, 1);
    while open > 0 {
        (at, open) = match &text.as_bytes()[at..at + 2] {
            b"/*" => (at + 2, open + 1),
            b"*/" => (at + 2, open - 1),
            _ => (at + 1, open),
        };
    }
    at
}

#[test]
fn any_documentation_becomes_line_comments() {
    // prettyplease prints these as a line, a block, a nested block and two attributes.
    for doc in ["a", "a\n\nb", "a /* b */\nc", "a */\n\"b\"]", "/a"] {
        let lines = doc
            .lines()
            .map(|line| format!("/// {line}").trim().to_owned() + "\n");
        let text = source(quote::quote!(#[doc = #doc] struct A;));
        assert_eq!(text, lines.collect::<String>() + "struct A;\n");
    }
}
