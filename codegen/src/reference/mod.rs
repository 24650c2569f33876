//! A register reference, as Markdown or as one offline HTML page.

mod addressing;
mod diagram;
mod facts;
mod html;
mod markdown;
mod words;

pub use html::emit as html;
pub use markdown::emit as markdown;
