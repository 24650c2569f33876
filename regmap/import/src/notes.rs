//! The two lists that go with an imported map.

use std::collections::HashMap;
use std::fmt::{self, Display, Formatter};

/// Columns in a line of the lists.
const WIDTH: usize = 100;

/// What a manifest does not say, and what a map could not take over from it.
#[derive(Debug, Default)]
pub struct Notes {
    unsaid: NoteList,
    left_out: NoteList,
}

/// Sentences in the order of their first use, each with the parts that it concerns.
#[derive(Debug, Default)]
struct NoteList {
    items: Vec<(String, Vec<String>)>,
    places: HashMap<String, usize>,
}

impl Notes {
    pub(crate) fn unsaid(&mut self, fact: &str, part: Option<&str>) {
        self.unsaid.add(fact, part);
    }

    pub(crate) fn left_out(&mut self, cause: &str, part: &str) {
        self.left_out.add(cause, Some(part));
    }
}

impl NoteList {
    fn add(&mut self, sentence: &str, part: Option<&str>) {
        let place = *self.places.entry(sentence.into()).or_insert_with(|| {
            self.items.push((sentence.into(), Vec::new()));
            self.items.len() - 1
        });
        self.items[place].1.extend(part.map(String::from));
    }

    fn write(&self, f: &mut Formatter<'_>, heading: &str) -> fmt::Result {
        if !self.items.is_empty() {
            writeln!(f, "{heading}")?;
        }
        for (sentence, parts) in &self.items {
            let text = match parts.is_empty() {
                true => format!("{sentence}."),
                false => format!("{sentence}: {}.", parts.join(", ")),
            };
            let mut line = String::from("-");
            for word in words(&text) {
                if line.len() > 1 && line.len() + word.len() >= WIDTH {
                    writeln!(f, "{line}")?;
                    line = " ".into();
                }
                line.extend([" ", word]);
            }
            writeln!(f, "{line}")?;
        }
        Ok(())
    }
}

/// Splits at spaces, and at anything that could end a comment or steer a terminal.
pub(crate) fn words(text: &str) -> impl Iterator<Item = &str> {
    let is_gap = |c: char| {
        c.is_whitespace() || c.is_control() || matches!(c, '\u{FEFF}' | '\u{FFFE}' | '\u{FFFF}')
    };
    text.split(is_gap).filter(|word| !word.is_empty())
}

impl Display for Notes {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.unsaid.write(f, "Not in the manifest:")?;
        self.left_out.write(f, "Not carried over:")
    }
}
