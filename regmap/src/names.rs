//! Case conversion of a map's names.
//!
//! A converted name holds ASCII letters, digits and single inner underscores. It may start with a
//! digit or be a keyword. It never starts or ends with an underscore, so an emitter can add one on
//! either side without meeting another name.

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
