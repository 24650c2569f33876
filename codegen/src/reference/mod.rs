//! A register reference, as Markdown or as one offline HTML page.

mod diagram;
pub(crate) mod facts;
mod html;
mod markdown;

pub use html::emit as html;
pub use markdown::emit as markdown;

/// Text from a map on one line, without the characters that reorder or hide what follows them.
pub(crate) fn one_line(text: &str) -> String {
    let is_gap = |c: char| {
        c.is_whitespace()
            || c.is_control()
            || matches!(c, '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}')
    };
    let words = text.split(is_gap).filter(|word| !word.is_empty());
    words.collect::<Vec<_>>().join(" ")
}
