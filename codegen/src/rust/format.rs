//! Tokens as source text, through prettyplease.
//!
//! prettyplease leaves the body of a macro unformatted, prints a documentation text of several
//! lines as a block comment, and puts no empty line between items. This file makes up for that.
//!
//! Long lists are formatted in batches, which fit the processor's caches and can share its cores.

use std::mem::take;
use std::ops::Range;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

use proc_macro2::TokenStream;
use quote::format_ident;
use syn::{File, Item, ItemMod, LitStr, parse_quote};

use super::later::List;

/// Starts the name of a module that stands in for one of regtwin's macros.
const STAND_IN: &str = "__macro";
/// The number of a list's entries in one batch.
const BATCH: usize = 2;
const INDENT: &str = "    ";

/// The header and the text of `outline`, with each list in the place of its `__later!`.
pub fn source(header: &str, outline: TokenStream, lists: &[List]) -> String {
    let mut file = parse(outline);
    macros_to_modules(&mut file.items);
    let outline = prettyplease::unparse(&file);
    let outline = Writer::text_of(&outline);

    let mut batches = Vec::new();
    for (place, depth) in outline.lines().filter_map(list_at) {
        let count = lists[place].count;
        batches.extend((0..count).step_by(BATCH).map(|first| Batch {
            place,
            entries: first..count.min(first + BATCH),
            depth,
        }));
    }
    let texts = on_all_cores(&batches, |batch| batch.text(lists));

    let mut writer = Writer {
        out: header.into(),
        after_item: false,
    };
    writer
        .out
        .reserve(outline.len() + texts.iter().map(|text| text.len() + 1).sum::<usize>());
    let (mut formatted, stand_in) = (
        batches.iter().zip(texts).peekable(),
        format!("mod {STAND_IN}"),
    );
    for line in outline.lines() {
        let (indent, code) = split_indent(line);
        if let Some((place, _)) = list_at(line) {
            while let Some((_, text)) = formatted.next_if(|(batch, _)| batch.place == place) {
                writer.items(&text);
            }
        } else if let Some(rest) = code.strip_prefix(&stand_in) {
            writer.line(
                indent,
                &format!("::regtwin::{}", rest.replacen(" {", "! {", 1)),
            );
        } else {
            writer.line(indent, code);
        }
    }
    writer.out
}

/// The place of the list that a line stands for, and the number of braces around it.
fn list_at(line: &str) -> Option<(usize, usize)> {
    let (indent, code) = split_indent(line);
    let place = code.strip_prefix("__later!(")?.strip_suffix(");")?;
    Some((place.parse().ok()?, indent.len() / INDENT.len()))
}

fn split_indent(text: &str) -> (&str, &str) {
    text.split_at(text.len() - text.trim_start_matches(' ').len())
}

/// Some entries of the list at `place`, which stands inside `depth` pairs of braces.
struct Batch {
    place: usize,
    entries: Range<usize>,
    depth: usize,
}

impl Batch {
    fn text(&self, lists: &[List]) -> String {
        let mut file = parse(self.entries.clone().map(&lists[self.place].items).collect());
        if file.items.is_empty() {
            return String::new();
        }
        // Inside as many modules, the items are indented and wrapped for their place.
        for _ in 0..self.depth {
            let mut module: ItemMod = parse_quote!(
                mod outer {}
            );
            module.content = Some((Default::default(), take(&mut file.items)));
            file.items.push(Item::Mod(module));
        }
        let text = prettyplease::unparse(&file);
        let inner = text.splitn(self.depth + 1, '\n').last().unwrap_or_default();
        Writer::text_of(
            inner
                .rsplitn(self.depth + 2, '\n')
                .last()
                .unwrap_or_default(),
        )
    }
}

/// The text of each batch, in their order.
fn on_all_cores(batches: &[Batch], text: impl Fn(&Batch) -> String + Sync) -> Vec<String> {
    let texts: Vec<_> = batches.iter().map(|_| OnceLock::new()).collect();
    let taken = AtomicUsize::new(0);
    // The large items of the slave and the twin are near the end, and should not be begun last.
    let next = || (batches.len()).checked_sub(taken.fetch_add(1, Ordering::Relaxed) + 1);
    let work = || {
        while let Some(index) = next() {
            texts[index].get_or_init(|| text(&batches[index]));
        }
    };
    let cores = thread::available_parallelism().map_or(1, usize::from);
    // This thread only waits, since a new thread can be held up behind it for milliseconds.
    thread::scope(|scope| {
        for _ in 0..cores.min(batches.len()) {
            _ = thread::Builder::new().spawn_scoped(scope, work);
        }
    });
    // Work is left if no thread could be started.
    work();
    texts.into_iter().filter_map(OnceLock::into_inner).collect()
}

fn parse(tokens: TokenStream) -> File {
    syn::parse2(tokens).expect("the emitter makes items")
}

/// Replaces each call of regtwin's macros, whose body is items, with a module of those items.
fn macros_to_modules(items: &mut [Item]) {
    for item in items {
        match item {
            Item::Macro(call) if !call.mac.path.is_ident("__later") => {
                let last = call.mac.path.segments.last().expect("a macro has a name");
                let name = format_ident!("{STAND_IN}{}", last.ident);
                let body = &call.mac.tokens;
                *item = parse_quote!(mod #name { #body });
            }
            _ => {}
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
    /// What prettyplease printed, with each form of documentation as `///` lines.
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
            } else {
                writer.line(indent, line);
            }
            text = rest.get(end + 1..).unwrap_or_default();
        }
        writer.out
    }

    /// Adds the finished text of whole items.
    fn items(&mut self, text: &str) {
        if !text.is_empty() {
            self.gap();
            self.out += text;
            self.after_item = true;
        }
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
        let starts = ["///", "#[", "impl", "mod ", "fn ", "pub "];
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
        let text = source("", quote::quote!(#[doc = #doc] struct A;), &[]);
        assert_eq!(text, lines.collect::<String>() + "struct A;\n");
    }
}
