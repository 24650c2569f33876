//! Names from a manifest as names in a map.

use std::collections::HashMap;

use heck::ToShoutySnakeCase;

/// Leaves room below a map's limit for a block's name and for indices.
const LENGTH: usize = 56;

/// Only letters, digits and `_`, which mean nothing to YAML and are no signs to a map.
pub fn plain(name: &str) -> String {
    let keep = |c: char| if c.is_ascii_alphanumeric() { c } else { '_' };
    let name: String = name.chars().take(LENGTH).map(keep).collect();
    match name.bytes().all(|c| c == b'_') {
        true => "UNNAMED".into(),
        false => name,
    }
}

/// `PowerStatus` and `power-status` give `POWER_STATUS`.
pub fn upper(name: &str) -> String {
    let name = plain(name);
    match name.contains('_') || !name.bytes().any(|c| c.is_ascii_lowercase()) {
        true => name.to_ascii_uppercase(),
        false => name.to_shouty_snake_case(),
    }
}

/// The names of one scope, which must differ in more than letter case and `_`.
#[derive(Default)]
pub struct UniqueNames {
    /// How often each has been asked for.
    uses: HashMap<String, u32>,
}

impl UniqueNames {
    /// The name or, if that is taken, the name after a prefix, and then with a number too.
    pub fn unique(&mut self, name: &str, prefix: &str) -> String {
        let mut name = String::from(name);
        if !prefix.is_empty() && self.uses.contains_key(&key(&name)) {
            name = format!("{prefix}_{name}");
        }
        loop {
            match *self
                .uses
                .entry(key(&name))
                .and_modify(|n| *n += 1)
                .or_insert(1)
            {
                1 => return name,
                uses => name += &format!("_ALT{uses}"),
            }
        }
    }
}

fn key(name: &str) -> String {
    name.replace('_', "").to_ascii_lowercase()
}
