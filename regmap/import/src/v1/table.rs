//! A mapping of a manifest, with its keys as text.

use regtwin_map::yaml::YamlNode;

/// A mapping. Where a key comes twice, the first counts.
pub struct V1Table<'a> {
    pub node: &'a YamlNode<'a>,
    pub entries: Vec<(&'a str, &'a YamlNode<'a>, &'a YamlNode<'a>)>,
}

impl<'a> V1Table<'a> {
    /// The value of a key, unless it is missing or null.
    pub fn get(&self, name: &str) -> Option<&'a YamlNode<'a>> {
        let mut entries = self.entries();
        let (_, _, value) = entries.find(|(key, ..)| *key == name)?;
        Some(value).filter(|value| !is_null(value))
    }

    /// Each key's text, the key and its value.
    pub fn entries(&self) -> impl Iterator<Item = (&'a str, &'a YamlNode<'a>, &'a YamlNode<'a>)> {
        self.entries.iter().copied()
    }

    /// Adds the keys of another table, for those that this one lacks.
    pub fn before(mut self, other: Self) -> Self {
        self.entries.extend(other.entries);
        self
    }
}

pub fn is_null(node: &YamlNode) -> bool {
    node.is_empty() || node.text() == Some("null")
}
