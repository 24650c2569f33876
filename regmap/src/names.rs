//! Case conversion of a map's names.
//!
//! A converted name holds ASCII letters, digits and single inner underscores. It may start with a
//! digit or be a keyword. It never starts or ends with an underscore, so an emitter can add one on
//! either side without meeting another name.
//!
//! Conversion drops signs and points, so Rust and C names are converted from a [`CodeName`].

use std::collections::HashMap;

fn words(name: &str) -> impl Iterator<Item = &str> {
    name.split(|c: char| !c.is_ascii_alphanumeric())
        .filter(|word| !word.is_empty())
}

/// `ILIM_ADD200mA` gives `ilim_add200ma`.
pub fn snake(name: &str) -> String {
    let mut text = String::with_capacity(name.len());
    for word in words(name) {
        if !text.is_empty() {
            text.push('_');
        }
        text += word;
    }
    text.make_ascii_lowercase();
    text
}

/// `ILIM_ADD200mA` gives `ILIM_ADD200MA`.
pub fn upper(name: &str) -> String {
    snake(name).to_ascii_uppercase()
}

/// `CHG_STAT` gives `ChgStat`; `PreCharge` stays as it is.
pub fn pascal(name: &str) -> String {
    let mut text = String::with_capacity(name.len());
    for word in words(name) {
        let (first, rest) = word.split_at(1);
        text += &first.to_ascii_uppercase();
        if rest.bytes().any(|c| c.is_ascii_lowercase()) {
            text += rest;
        } else {
            text += &rest.to_ascii_lowercase();
        }
    }
    text
}

/// Replaces the symbols that carry meaning with words: `-6dB` gives `minus 6dB`, `1.5x` gives
/// `1p5x`, `1/2` gives `1 over 2` and `/CE` gives `not CE`. Those in `V-BUS` and `R/W` only
/// separate words, and stay.
pub fn spell_out(name: &str) -> String {
    let mut text = String::with_capacity(name.len());
    for (at, c) in name.char_indices() {
        let (before, after) = (&name[..at], &name[at + c.len_utf8()..]);
        match word_for(before, c, after) {
            Some(word) => text += word,
            None => text.push(c),
        }
    }
    text
}

fn word_for(before: &str, symbol: char, after: &str) -> Option<&'static str> {
    let (is_digit, is_word) = (|c: char| c.is_ascii_digit(), char::is_alphanumeric);
    let starts_number = after.trim_start_matches('.').starts_with(is_digit);
    let between_numbers =
        before.trim_end().ends_with(is_digit) && after.trim_start().starts_with(is_digit);
    let (follows_word, starts_word) = (before.ends_with(is_word), after.starts_with(is_word));
    Some(match symbol {
        '+' => " plus ",
        '±' => " plus minus ",
        '-' | '–' | '~' | ':' if between_numbers && follows_word == starts_word => " to ",
        '-' | '–' | '−' if !follows_word && (starts_number || before.is_empty()) => " minus ",
        '-' | '–' | '−' if follows_word && !starts_word && !after.starts_with(' ') => " minus ",
        '.' if after.starts_with(is_digit) && before.ends_with(is_digit) => "p",
        '.' if after.starts_with(is_digit) && !follows_word && !before.ends_with('.') => "0p",
        '/' if between_numbers || starts_number && !before.ends_with('-') => " over ",
        '/' | '!' | '~' | '#' | '¬' if !follows_word && after.starts_with(char::is_alphabetic) => {
            " not "
        }
        '/' | '#' if follows_word && after.is_empty() => " n",
        '!' if after.starts_with('=') => " not ",
        '≠' => " not ",
        '>' if before.ends_with(['-', '=']) => return None,
        '<' if after.starts_with('=') => " at most ",
        '>' if after.starts_with('=') => " at least ",
        '≤' => " at most ",
        '≥' => " at least ",
        '<' => " below ",
        '>' => " above ",
        'µ' | 'μ' => "u",
        _ => return None,
    })
}

/// The text that a thing's Rust and C names are converted from.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct CodeName {
    /// Its name, [spelt out](spell_out) unless that would take the name of something else.
    pub current: String,
    /// Its name with the symbols dropped, which gives a deprecated alias. It equals `current` if
    /// there is no alias: when the name has no symbols, or when it would be ambiguous without them.
    pub former: String,
}

impl CodeName {
    /// The code names for the names of one scope.
    pub(crate) fn of_scope(names: &[&str]) -> Vec<Self> {
        let spelt: Vec<_> = names.iter().map(|name| spell_out(name)).collect();
        Self::choose(names, &spelt)
    }

    /// Chooses between two forms of each name. Names that are distinct in their `plain` forms stay
    /// distinct, and none takes the plain form of another.
    pub(crate) fn choose(plain: &[impl AsRef<str>], spelt: &[String]) -> Vec<Self> {
        let pairs = || plain.iter().map(AsRef::as_ref).zip(spelt);
        let mut plain_uses = Uses::default();
        let mut spelt_uses = Uses::default();
        if pairs().any(|(plain, spelt)| plain != spelt) {
            for (plain, spelt) in pairs() {
                plain_uses.add(plain);
                spelt_uses.add(spelt);
            }
        }
        let choose = |(plain, spelt): (&str, &String)| {
            let (current, former) = if plain == spelt {
                (plain, plain)
            } else if plain_uses.count(plain) > 1 {
                (&**spelt, &**spelt)
            } else if plain_uses.count(spelt) > 0 || spelt_uses.count(spelt) > 1 {
                (plain, plain)
            } else {
                (&**spelt, plain)
            };
            Self {
                current: current.into(),
                former: former.into(),
            }
        };
        pairs().map(choose).collect()
    }

    /// The text of its deprecated alias, if it has one.
    pub fn alias(&self) -> Option<&str> {
        (self.former != self.current).then_some(&self.former)
    }
}

/// Counts names by what they become in each case.
#[derive(Default)]
struct Uses([HashMap<String, usize>; 2]);

impl Uses {
    fn add(&mut self, name: &str) {
        for (counts, form) in self.0.iter_mut().zip([snake(name), pascal(name)]) {
            *counts.entry(form).or_default() += 1;
        }
    }

    fn count(&self, name: &str) -> usize {
        let forms = self.0.iter().zip([snake(name), pascal(name)]);
        let counts = forms.filter_map(|(counts, form)| counts.get(&form).copied());
        counts.max().unwrap_or(0)
    }
}
