//! Which properties and children each kind of part has, and their typed values.

use std::collections::HashSet;
use std::ops::RangeInclusive;

use regtwin_map::text::quote;

use super::syntax::{DdslNode, DdslToken, DdslValue};
use super::{ACCESS, DdslReader, Defaults};
use crate::Result;
use crate::manifest::ManifestAccess;

const SETTINGS: &str = "default-byte-order register-address-type command-address-type \
    buffer-address-type word-boundaries register-address-mode default-access address-offset";
const OBJECTS: &str = "block register command buffer fieldset enum extern";

impl<'a> DdslNode<'a> {
    pub fn get(&self, name: &str) -> Option<&DdslValue<'a>> {
        let mut properties = self.properties.iter();
        let property = properties.find(|property| property.name.text == name)?;
        Some(&property.value)
    }
}

impl<'a> DdslReader<'a> {
    pub(super) fn error<T>(&self, token: DdslToken, message: String) -> Result<T> {
        Err(self.source.error(token.span(), message).into())
    }

    /// `known` is separated by spaces.
    fn check_among(&self, token: DdslToken, known: &str) -> Result<()> {
        if known.split(' ').any(|word| word == token.text) {
            return Ok(());
        }
        let message = format!("DDSL has no {} here", quote(token.text));
        let error = self.source.error(token.span(), message);
        Err(Box::new(
            match regtwin_map::suggest(token.text, known.split(' ')) {
                Some(near) => error.with_help(format!("did you mean `{near}`?")),
                None if known.is_empty() => error,
                None => error.with_help(format!("write one of: {}", known.replace(' ', ", "))),
            },
        ))
    }

    pub(super) fn check_shape(&self, node: &DdslNode) -> Result<()> {
        let (properties, children) = match node.kind.text {
            "manifest" => (SETTINGS, "device fieldset enum extern"),
            "device" => (SETTINGS, OBJECTS),
            "block" => ("address-offset default-access", OBJECTS),
            "register" => ("address access address-overlap reset fields", ""),
            "command" => ("address address-overlap fields-in fields-out", ""),
            "buffer" => ("address access", ""),
            "fieldset" => ("size-bytes byte-order bit-overlap default-access", "field"),
            "extern" => ("infallible size-bits", ""),
            _ => ("", ""),
        };
        let mut seen = HashSet::new();
        for name in node.properties.iter().map(|property| property.name) {
            // The properties of an enum are its variants.
            if node.kind.text != "enum" {
                self.check_among(name, properties)?;
            }
            if !seen.insert(name.text) {
                return self.error(name, format!("{} is given twice", quote(name.text)));
            }
        }
        (node.children.iter()).try_for_each(|child| self.check_among(child.kind, children))
    }

    pub(super) fn require<'n>(&self, node: &'n DdslNode, key: &str) -> Result<&'n DdslValue<'n>> {
        match node.get(key) {
            Some(value) => Ok(value),
            None => self.error(node.name, format!("`{key}` is missing here")),
        }
    }

    pub(super) fn single<'v>(&self, value: &DdslValue<'v>) -> Result<DdslToken<'v>> {
        match value {
            DdslValue::Single(token) => Ok(*token),
            _ => self.error(
                value.first(),
                "DDSL has a single word or number here".into(),
            ),
        }
    }

    pub(super) fn integer(&self, token: DdslToken, range: RangeInclusive<i128>) -> Result<i128> {
        crate::manifest::integer_in(token.text, range).or_else(|cause| self.error(token, cause))
    }

    pub(super) fn keyword<T: Copy>(
        &self,
        value: Option<&DdslValue>,
        words: &[(&str, T)],
    ) -> Result<Option<T>> {
        let Some(token) = value.map(|value| self.single(value)).transpose()? else {
            return Ok(None);
        };
        let known: Vec<_> = words.iter().map(|(word, _)| *word).collect();
        self.check_among(token, &known.join(" "))?;
        let found = words.iter().find(|(word, _)| *word == token.text);
        Ok(found.map(|(_, meaning)| *meaning))
    }

    pub(super) fn access(
        &self,
        value: Option<&DdslValue>,
        defaults: Defaults,
    ) -> Result<ManifestAccess> {
        let access = self.keyword(value, &ACCESS)?.or(defaults.access);
        self.lacks_access.update(|lacks| lacks || access.is_none());
        Ok(access.unwrap_or(ManifestAccess::RW))
    }

    /// The type of one of these kinds that a name refers to.
    pub(super) fn named_type(
        &self,
        name: DdslToken,
        kinds: &[&str],
    ) -> Result<(&'a DdslNode<'a>, Defaults)> {
        match self.types.get(name.text) {
            Some(&(node, defaults)) if kinds.contains(&node.kind.text) => Ok((node, defaults)),
            _ => {
                let message = format!("there is no {} {}", kinds.join(" or "), quote(name.text));
                self.error(name, message)
            }
        }
    }

    /// A type that is written in place or named, with the defaults that apply to it.
    pub(super) fn type_of(
        &self,
        value: &'a DdslValue<'a>,
        kinds: &[&str],
        defaults: Defaults,
    ) -> Result<(&'a DdslNode<'a>, Defaults)> {
        let DdslValue::Node(node) = value else {
            return self.named_type(self.single(value)?, kinds);
        };
        self.check_among(node.kind, &kinds.join(" "))?;
        Ok((node, defaults))
    }
}
