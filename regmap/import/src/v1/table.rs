//! Typed values out of the tree, with errors that give their place.

use std::collections::HashSet;
use std::ops::RangeInclusive;

use regtwin_map::text::quote;
use regtwin_map::yaml::YamlNode;

use super::V1Reader;
use crate::{Result, manifest};

/// A mapping. Where a key comes twice, the first counts.
pub struct V1Table<'a> {
    node: &'a YamlNode<'a>,
    entries: Vec<(&'a str, &'a YamlNode<'a>, &'a YamlNode<'a>)>,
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

impl<'a> V1Reader<'a> {
    pub(super) fn error<T>(&self, node: &YamlNode, message: String) -> Result<T> {
        Err(self.source.error(node.span(), message).into())
    }

    pub(super) fn table(&self, node: &'a YamlNode<'a>) -> Result<V1Table<'a>> {
        let Some(pairs) = node.entries() else {
            return self.error(node, "a manifest has keys with values here".into());
        };
        let (mut entries, mut seen) = (Vec::new(), HashSet::new());
        for [key, value] in pairs {
            let name = self.text(key)?;
            let size = name.len() + value.text().map_or(value.items().len(), str::len);
            self.budget.spend(&key.span(), size)?;
            if !seen.insert(name) {
                return self.error(key, format!("{} is given twice", quote(name)));
            }
            entries.push((name, key, value));
        }
        Ok(V1Table { node, entries })
    }

    /// A table that has only these keys, which are separated by spaces.
    pub(super) fn table_of(&self, node: &'a YamlNode<'a>, keys: &str) -> Result<V1Table<'a>> {
        let table = self.table(node)?;
        for (name, key, _) in table.entries() {
            if !keys.split(' ').any(|known| known == name) {
                return self.unknown(key, "key", keys.split(' ').collect());
            }
        }
        Ok(table)
    }

    fn unknown<T>(&self, node: &YamlNode, kind: &str, known: Vec<&str>) -> Result<T> {
        let text = self.text(node)?;
        let help = match regtwin_map::suggest(text, known.iter().copied()) {
            Some(near) => format!("did you mean `{near}`?"),
            None => format!("write one of: {}", known.join(", ")),
        };
        let message = format!("a manifest has no {kind} {} here", quote(text));
        let error = self.source.error(node.span(), message);
        Err(error.with_help(help).into())
    }

    pub(super) fn require(&self, table: &V1Table<'a>, key: &str) -> Result<&'a YamlNode<'a>> {
        match table.get(key) {
            Some(value) => Ok(value),
            None => self.error(table.node, format!("`{key}` is missing here")),
        }
    }

    pub(super) fn text<'n>(&self, node: &'n YamlNode) -> Result<&'n str> {
        match node.text() {
            Some(text) => Ok(text),
            None => self.error(node, "a manifest has a single word or number here".into()),
        }
    }

    pub(super) fn description(&self, table: &V1Table) -> Result<String> {
        let text = table.get("description").map(|node| self.text(node));
        Ok(text.transpose()?.unwrap_or_default().into())
    }

    pub(super) fn integer(&self, node: &YamlNode, range: RangeInclusive<i128>) -> Result<i128> {
        manifest::integer_in(self.text(node)?, range).or_else(|cause| self.error(node, cause))
    }

    pub(super) fn keyword<T: Copy>(
        &self,
        node: Option<&YamlNode>,
        words: &[(&str, T)],
    ) -> Result<Option<T>> {
        let Some(node) = node else {
            return Ok(None);
        };
        let text = self.text(node)?;
        match words.iter().find(|(word, _)| *word == text) {
            Some((_, meaning)) => Ok(Some(*meaning)),
            None => self.unknown(node, "value", words.iter().map(|(word, _)| *word).collect()),
        }
    }
}
