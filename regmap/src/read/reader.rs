//! Reads typed values out of YAML nodes. `None` always means that an error has been reported.

use std::collections::{HashMap, HashSet};
use std::fmt::{Display, UpperHex};
use std::ops::RangeInclusive;

use crate::suggest::{hint, suggest};
use crate::text::quote;
use crate::yaml::{NodeKind, YamlNode};
use crate::{CustomSymbol, Diagnostics, SourceFile, literal};

pub struct MapReader<'s> {
    pub source: &'s SourceFile,
    pub diagnostics: Diagnostics,
    /// The names of the reset domains, sorted.
    pub domain_names: Vec<String>,
    /// Indexes into `domain_names`, by snake-case name.
    pub domain_numbers: HashMap<String, usize>,
    /// Snake-case names of registers and fields with errors. References to them are not checked,
    /// since that would report one mistake twice.
    pub broken: HashSet<String>,
    /// The units that the map brings, by their names in code.
    pub own_units: HashMap<String, CustomSymbol>,
}

/// The value of each known key of a mapping.
pub type KeyValues<'n, const N: usize> = [Option<&'n YamlNode<'n>>; N];

impl<'s> MapReader<'s> {
    pub fn new(source: &'s SourceFile) -> Self {
        Self {
            source,
            diagnostics: Diagnostics::new(),
            domain_names: Vec::new(),
            domain_numbers: HashMap::new(),
            broken: HashSet::new(),
            own_units: HashMap::new(),
        }
    }

    /// Reports an error and gives `None`.
    pub fn error<T>(
        &mut self,
        at: &YamlNode,
        message: String,
        help: impl Into<String>,
    ) -> Option<T> {
        self.report(at, message, help);
        None
    }

    pub fn report(&mut self, at: &YamlNode, message: String, help: impl Into<String>) {
        let error = || self.source.error(at.span(), message).with_help(help);
        self.diagnostics.push_error_with(error);
    }

    pub fn warn(&mut self, at: &YamlNode, message: String, help: &str) {
        let warning = self.source.warning(at.span(), message).with_help(help);
        self.diagnostics.push(warning);
    }

    pub fn line(&self, node: &YamlNode) -> usize {
        self.source.line(node.span().start)
    }

    /// Reports the error of a parser, whose advice follows its last `; `.
    pub fn accept<T>(&mut self, at: &YamlNode, result: Result<T, String>) -> Option<T> {
        let error = match result {
            Ok(value) => return Some(value),
            Err(error) => error,
        };
        match error.rsplit_once("; ") {
            Some((message, help)) => self.error(at, message.into(), help),
            None => self.error(at, error, "check it against the datasheet"),
        }
    }

    pub fn text<'n>(&mut self, node: &'n YamlNode) -> Option<&'n str> {
        let found = match &node.kind {
            NodeKind::Empty => return self.error(node, "a value is missing".into(), "add one"),
            NodeKind::List(_) => "a list",
            NodeKind::Mapping(_) => "a mapping",
            _ => return node.text().map(str::trim),
        };
        let help = "give one value, and put text that holds `: `, `[` or `{` in quotes";
        self.error(node, format!("expected one value, found {found}"), help)
    }

    pub fn description(&mut self, node: Option<&YamlNode>) -> String {
        let text = node.filter(|n| !n.is_empty()).and_then(|n| self.text(n));
        text.unwrap_or_default().to_owned()
    }

    pub fn parsed<T>(
        &mut self,
        node: &YamlNode,
        parse: impl FnOnce(&str) -> Result<T, String>,
    ) -> Option<T> {
        let text = self.text(node)?;
        self.accept(node, parse(text))
    }

    pub fn integer<T>(&mut self, node: &YamlNode, what: &str, range: RangeInclusive<T>) -> Option<T>
    where
        T: TryFrom<i128> + PartialOrd + Display + UpperHex,
    {
        let number = self.parsed(node, literal::wide_integer)?;
        let found = T::try_from(number).ok().filter(|n| range.contains(n));
        found.or_else(|| {
            let (text, (low, high)) = (node.text()?, range.into_inner());
            let help = if literal::is_decimal(text) {
                format!("give a number from {low} to {high}")
            } else {
                format!("give a number from {low:#04X} to {high:#04X}")
            };
            self.error(node, format!("{} does not fit {what}", quote(text)), help)
        })
    }

    /// The highest and the lowest bit of `3`, `7:4` or `[7:4]`, which YAML reads as a list.
    pub fn bits(&mut self, node: &YamlNode) -> Option<(u8, u8)> {
        match node.items() {
            [only] if only.entries().is_none() => self.parsed(only, literal::bits),
            _ => {
                let written = &self.source.text()[node.span()];
                self.accept(node, literal::bits(written))
            }
        }
    }

    pub fn keyword<T: Copy>(
        &mut self,
        node: &YamlNode,
        what: &str,
        known: &[(&str, T)],
    ) -> Option<T> {
        let text = self.text(node)?;
        let found = known.iter().find(|(k, _)| k.eq_ignore_ascii_case(text));
        found.map(|&(_, value)| value).or_else(|| {
            // A near miss such as `w2c` could be either of two kinds, so all are listed.
            let words: Vec<_> = known.iter().map(|&(word, _)| word).collect();
            let help = format!("use one of: {}", words.join(", "));
            self.error(node, format!("{} is not {what}", quote(text)), help)
        })
    }

    /// False if it is absent.
    pub fn flag(&mut self, node: Option<&YamlNode>) -> bool {
        let known = [("true", true), ("false", false)];
        node.and_then(|node| self.keyword(node, "a truth value", &known)) == Some(true)
    }

    pub fn require<'n>(
        &mut self,
        value: Option<&'n YamlNode<'n>>,
        owner: &YamlNode,
        owner_name: &str,
        key: &str,
        help: &str,
    ) -> Option<&'n YamlNode<'n>> {
        value.or_else(|| self.error(owner, format!("{owner_name} has no `{key}`"), help))
    }

    pub fn entries<'n>(
        &mut self,
        node: &'n YamlNode,
        what: &str,
    ) -> Option<&'n [[YamlNode<'n>; 2]]> {
        node.entries().or_else(|| {
            let help = match node.kind {
                NodeKind::List(_) => "write `name: ...` entries, with no `-` before them",
                _ => "write `key: value` entries, indented below or inside `{ }`",
            };
            self.error(node, format!("expected the entries of {what}"), help)
        })
    }

    /// Sorts the entries of a mapping by key, and reports unknown and repeated keys.
    pub fn table<'n, const N: usize>(
        &mut self,
        node: &'n YamlNode,
        what: &str,
        keys: &[&str; N],
    ) -> Option<KeyValues<'n, N>> {
        let entries = self.entries(node, what)?;
        Some(self.sort_entries(entries.iter(), what, keys))
    }

    /// Like `table`, but skips keys that start with `x-`: a place to keep anchors.
    pub fn table_with_extras<'n, const N: usize>(
        &mut self,
        node: &'n YamlNode,
        what: &str,
        keys: &[&str; N],
    ) -> Option<KeyValues<'n, N>> {
        let is_extra = |key: &str| key.starts_with("x-") || key.starts_with("X-");
        let entries = self.entries(node, what)?.iter();
        let entries = entries.filter(|[key, _]| !key.text().is_some_and(is_extra));
        Some(self.sort_entries(entries, what, keys))
    }

    fn sort_entries<'n, const N: usize>(
        &mut self,
        entries: impl Iterator<Item = &'n [YamlNode<'n>; 2]>,
        what: &str,
        keys: &[&str; N],
    ) -> KeyValues<'n, N> {
        let mut table: KeyValues<N> = [None; N];
        let mut misspelt = Vec::new();
        let slot = |name: &str| keys.iter().position(|key| key.eq_ignore_ascii_case(name));
        for [key, value] in entries {
            let Some(name) = self.text(key) else { continue };
            let Some(slot) = slot(name) else {
                if !self.diagnostics.is_full() {
                    let meant = suggest(name, keys.iter().copied()).and_then(slot);
                    misspelt.extend(meant.filter(|_| !value.is_empty()).zip(Some(value)));
                }
                self.unknown_key([key, value], what, keys);
                continue;
            };
            if let Some(first) = table[slot] {
                let help = format!("keep either this one or that on line {}", self.line(first));
                self.report(key, format!("`{}` is given twice", keys[slot]), help);
            }
            table[slot].get_or_insert(value);
        }
        // Otherwise a misspelt key would be reported again as a missing one.
        for (slot, value) in misspelt {
            table[slot].get_or_insert(value);
        }
        table
    }

    fn unknown_key(&mut self, [key, value]: [&YamlNode; 2], what: &str, keys: &[&str]) {
        let name = key.text().unwrap_or_default();
        self.diagnostics.push_error_with(|| {
            let help = if value.is_empty() && name.contains(':') {
                "put a space after the colon".into()
            } else if value.is_empty() && !self.source.text()[key.span().end..].starts_with(':') {
                "inside `{ }` a comma ends a value: put text that holds one in quotes, \
                 and a list in `[ ]`"
                    .into()
            } else {
                hint(name, keys.iter().copied())
            };
            let message = format!("unknown key {} in {what}", quote(name));
            self.source.error(key.span(), message).with_help(help)
        });
    }
}
