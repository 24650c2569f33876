//! Finds quantities in text that is not one as a whole: `40s (default)`, `2 mins`, `-6dB`.

use crate::literal::{self, Quantity};

/// Units in words, without a plural `s`, and their symbols.
const UNIT_WORDS: [(&str, &str); 16] = [
    ("second", "s"),
    ("sec", "s"),
    ("msec", "ms"),
    ("usec", "us"),
    ("minute", "min"),
    ("min", "min"),
    ("hour", "h"),
    ("volt", "V"),
    ("amp", "A"),
    ("ampere", "A"),
    ("watt", "W"),
    ("hertz", "Hz"),
    ("ohm", "ohm"),
    ("percent", "%"),
    ("celsius", "°C"),
    ("degc", "°C"),
];
const PREFIX_WORDS: [(&str, &str); 6] = [
    ("nano", "n"),
    ("micro", "u"),
    ("milli", "m"),
    ("kilo", "k"),
    ("mega", "M"),
    ("", ""),
];
/// Units and lone prefixes that datasheets use and that are not built in, in lower case.
const OTHER_UNITS: &str = "db dbm dbfs g mg dps mdps pa hpa kpa bar mbar ah mah wh mwh lux lx sps ksps \
    ppm ppb rpm k m ° °f f uf µf μf nf pf uh µh μh mh mt ut µt μt gauss mm cm ghz ps vdc vac vpp vrms %rh \
    deg degree degrees day days";

/// Words that make a quantity beside them mean another one.
const ARITHMETIC_WORDS: [&str; 12] = [
    "minus", "neg", "negative", "half", "twice", "times", "x", "per", "below", "under", "above",
    "over",
];

/// Each number in the text, with the word that follows it and the text before it.
fn numbers(text: &str) -> impl Iterator<Item = [&str; 3]> {
    let in_number = |c: char| c.is_ascii_digit() || ".,".contains(c);
    let in_unit = |c: char| c.is_alphabetic() || "%°℃".contains(c);
    let mut end = 0;
    std::iter::from_fn(move || {
        let digit = end + text[end..].find(|c: char| c.is_ascii_digit())?;
        let start = digit - usize::from(text[end..digit].ends_with('.'));
        end = text.len() - text[start..].trim_start_matches(in_number).len();
        let rest = text[end..].trim_start_matches([' ', '-']);
        let word = &rest[..rest.len() - rest.trim_start_matches(in_unit).len()];
        Some([&text[..start], &text[start..end], word])
    })
}

/// A number and a unit in symbols or words, as text that [`literal::quantity`] knows.
pub fn with_symbol(number: &str, word: &str) -> Option<String> {
    if literal::unit(word).is_some() {
        return Some(format!("{number}{word}"));
    }
    let lower = word.to_lowercase();
    PREFIX_WORDS.iter().find_map(|(prefix_word, prefix)| {
        let unit = lower.strip_prefix(prefix_word)?;
        let is_it = |word: &str| unit == word || unit.strip_suffix('s') == Some(word);
        let (_, symbol) = UNIT_WORDS.iter().find(|(word, _)| is_it(word))?;
        Some(format!("{number}{prefix}{symbol}"))
    })
}

/// Whether the text holds a number with a unit. Digits inside a word, as in `CH1A`, are no number.
pub fn holds_quantity(text: &str) -> bool {
    numbers(text).any(|[before, number, word]| {
        let is_other = OTHER_UNITS
            .split(' ')
            .any(|unit| unit == word.to_lowercase());
        // The `3` of `1e3 Hz` counts.
        let in_word = before.ends_with(char::is_alphabetic) && !text.starts_with(char::is_numeric);
        !in_word && (is_other || with_symbol(number, word).is_some())
    })
}

/// The one quantity in the text, if no other number, sign or unit could change its meaning.
pub fn only_quantity(text: &str) -> Option<Quantity> {
    literal::quantity(&only_quantity_text(text)?).ok()
}

/// [`only_quantity`] as a map would have it: `2min` for `2 mins (default)`.
pub fn only_quantity_text(text: &str) -> Option<String> {
    let mut all = numbers(text);
    let [before, number, word] = all.next()?;
    let is_plain = |c: char| c.is_alphanumeric() || " _.,()[]*~≈°℃%".contains(c);
    let stands_alone = all.next().is_none() && !before.ends_with(char::is_alphabetic);
    let mut words = text.split(|c: char| !c.is_alphabetic());
    if words.any(|word| {
        ARITHMETIC_WORDS
            .iter()
            .any(|w| w.eq_ignore_ascii_case(word))
    }) {
        return None;
    }
    let found = with_symbol(number, word).filter(|found| literal::quantity(found).is_ok());
    found.filter(|_| stands_alone && text.chars().all(is_plain))
}
