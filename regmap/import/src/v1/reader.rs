//! The reader's state, and typed values out of the tree, with errors that give their place.

use std::collections::{HashMap, HashSet};
use std::ops::RangeInclusive;

use regtwin_map::SourceFile;
use regtwin_map::text::quote;
use regtwin_map::yaml::YamlNode;

use super::table::V1Table;
use crate::limits::Budget;
use crate::{Notes, Result, manifest};

pub struct V1Reader<'a> {
    pub source: &'a SourceFile,
    pub budget: Budget<'a>,
    pub notes: &'a mut Notes,
    /// Every object by its name, as `reference_key` gives it.
    pub targets: HashMap<String, &'a YamlNode<'a>>,
    pub big_endian: Option<bool>,
    pub msb0: bool,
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
