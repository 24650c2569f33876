//! Reads a manifest of device-driver 1.x from its tree of keys and values.

mod fields;
mod reader;
mod table;
mod toml;

use std::collections::HashMap;

use regtwin_map::SourceFile;
use regtwin_map::text::quote;
use regtwin_map::yaml::{self, YamlNode};

use crate::limits::{self, Budget};
use crate::manifest::{
    Indices, Manifest, ManifestAccess, Object, ObjectKind, Repetition, ResetValue,
};
use crate::{Notes, Result};

pub use self::toml::toml_tree;
use reader::V1Reader;
use table::V1Table;

const ACCESS: [(&str, ManifestAccess); 6] = [
    ("RW", ManifestAccess::RW),
    ("RO", ManifestAccess::RO),
    ("WO", ManifestAccess::WO),
    ("ReadWrite", ManifestAccess::RW),
    ("ReadOnly", ManifestAccess::RO),
    ("WriteOnly", ManifestAccess::WO),
];
const BIG_ENDIAN: [(&str, bool); 2] = [("LE", false), ("BE", true)];
const MSB0: [(&str, bool); 2] = [("LSB0", false), ("MSB0", true)];

const CONFIG_KEYS: &str = "default_register_access default_field_access default_buffer_access \
    default_byte_order default_bit_order register_address_type command_address_type \
    buffer_address_type name_word_boundaries defmt_feature";

#[derive(Clone, Copy, PartialEq)]
enum Type {
    Block,
    Register,
    Command,
    Buffer,
    Ref,
}

impl Type {
    const NAMES: [(&str, Self); 5] = [
        ("block", Self::Block),
        ("register", Self::Register),
        ("command", Self::Command),
        ("buffer", Self::Buffer),
        ("ref", Self::Ref),
    ];

    fn keys(self) -> &'static str {
        match self {
            Self::Block => "type cfg description address_offset repeat objects",
            Self::Register => {
                "type cfg description access byte_order bit_order address size_bits reset_value \
                 repeat allow_bit_overlap allow_address_overlap fields"
            }
            Self::Command => {
                "type cfg description byte_order bit_order address size_bits_in size_bits_out \
                 repeat allow_bit_overlap allow_address_overlap fields_in fields_out"
            }
            Self::Buffer => "type cfg description access address",
            Self::Ref => "type cfg description target override",
        }
    }
}

pub fn read<'a>(
    source: &'a SourceFile,
    root: &'a YamlNode<'a>,
    notes: &'a mut Notes,
) -> Result<Manifest> {
    let mut reader = V1Reader {
        source,
        budget: Budget::new(source),
        notes,
        targets: HashMap::new(),
        big_endian: None,
        msb0: false,
    };
    let root = reader.table(root)?;
    if let Some(format) = root.get("format").filter(|node| node.text().is_some()) {
        return reader.error(
            format,
            "this is a regtwin map already, not a manifest".into(),
        );
    }
    let mut manifest = Manifest::default();
    if let Some(config) = root.get("config") {
        reader.config(config, &mut manifest)?;
    }
    let objects = || root.entries().filter(|(name, ..)| *name != "config");
    for (name, _, node) in objects() {
        reader.add_target(name, node);
    }
    for (name, key, node) in objects() {
        manifest.objects.push(reader.object(name, key, node, 1)?);
    }
    Ok(manifest)
}

/// device-driver changes the letter case of names before it compares them.
fn reference_key(name: &str) -> String {
    name.replace(['_', '-', ' '], "").to_lowercase()
}

impl<'a> V1Reader<'a> {
    fn config(&mut self, node: &'a YamlNode<'a>, manifest: &mut Manifest) -> Result<()> {
        let config = self.table_of(node, CONFIG_KEYS)?;
        for (key, parts) in [
            ("default_register_access", "registers"),
            ("default_field_access", "fields"),
        ] {
            let access = self.keyword(config.get(key), &ACCESS)?;
            if access.is_some_and(|access| access != ManifestAccess::RW) {
                let cause = format!(
                    "What device-driver 1.0.9 ignores in a manifest, so that {parts} without \
                     `access` are `rw`"
                );
                self.notes.left_out(&cause, &format!("`{key}`"));
            }
        }
        self.big_endian = self.keyword(config.get("default_byte_order"), &BIG_ENDIAN)?;
        self.msb0 = self.keyword(config.get("default_bit_order"), &MSB0)? == Some(true);
        if self.msb0 {
            self.notes.unsaid(
                "Whether `default_bit_order: MSB0` is meant: the map obeys it, but device-driver \
                 1.0.9 ignores it in a manifest",
                None,
            );
        }
        let types = ["u8", "u16", "u32", "i8", "i16", "i32", "i64"].map(|name| (name, name));
        let address_type = |key| self.keyword(config.get(key), &types);
        manifest.register_address_type = address_type("register_address_type")?.map(String::from);
        manifest.command_address_type = address_type("command_address_type")?.map(String::from);
        Ok(())
    }

    fn add_target(&mut self, name: &str, node: &'a YamlNode<'a>) {
        self.targets.entry(reference_key(name)).or_insert(node);
        let entries = node.entries().unwrap_or_default().iter();
        for [_, objects] in entries.filter(|[key, _]| key.text() == Some("objects")) {
            for [key, node] in objects.entries().unwrap_or_default() {
                self.add_target(key.text().unwrap_or_default(), node);
            }
        }
    }

    fn typed_table(&self, node: &'a YamlNode<'a>) -> Result<(Type, V1Table<'a>)> {
        let kind = self.require(&self.table(node)?, "type")?;
        let kind = self.keyword(Some(kind), &Type::NAMES)?.unwrap_or(Type::Ref);
        Ok((kind, self.table_of(node, kind.keys())?))
    }

    /// The keys of a `ref`'s target, with its own and those of its `override` before them.
    fn follow(&self, reference: V1Table<'a>) -> Result<(Type, V1Table<'a>)> {
        let target = self.require(&reference, "target")?;
        let name = self.text(target)?;
        let Some(node) = self.targets.get(&reference_key(name)) else {
            return self.error(target, format!("there is no object {}", quote(name)));
        };
        let (kind, table) = self.typed_table(node)?;
        let changes = self.require(&reference, "override")?;
        let (changed_kind, changed) = self.typed_table(changes)?;
        if kind != changed_kind || matches!(kind, Type::Ref | Type::Buffer) {
            let message = "a `ref` and its target must both be a block, a register or a command";
            return self.error(changes, message.into());
        }
        Ok((kind, changed.before(reference).before(table)))
    }

    fn object(
        &mut self,
        name: &str,
        key: &YamlNode,
        node: &'a YamlNode<'a>,
        depth: usize,
    ) -> Result<Object> {
        limits::check_depth(self.source, &key.span(), depth)?;
        let (mut kind, mut table) = self.typed_table(node)?;
        if kind == Type::Ref {
            (kind, table) = self.follow(table)?;
        }
        self.note_cfg(name, &table);
        let address = match kind {
            Type::Block => table.get("address_offset"),
            _ => Some(self.require(&table, "address")?),
        };
        let any = i64::MIN.into()..=i64::MAX.into();
        Ok(Object {
            name: name.into(),
            description: self.description(&table)?,
            span: key.span(),
            address: address.map_or(Ok(0), |node| self.integer(node, any))?,
            repeat: table.get("repeat").map(|n| self.repeat(n)).transpose()?,
            kind: self.contents(name, kind, &table, depth)?,
        })
    }

    fn contents(
        &mut self,
        name: &str,
        kind: Type,
        table: &V1Table<'a>,
        depth: usize,
    ) -> Result<ObjectKind> {
        Ok(match kind {
            Type::Block => {
                let mut objects = Vec::new();
                if let Some(node) = table.get("objects") {
                    for (name, key, node) in self.table(node)?.entries() {
                        objects.push(self.object(name, key, node, depth + 1)?);
                    }
                }
                ObjectKind::Block(objects)
            }
            Type::Register => {
                let size = self.require(table, "size_bits")?;
                let access = self.keyword(table.get("access"), &ACCESS)?;
                let reset = table.get("reset_value").map(|node| self.reset(node));
                ObjectKind::Register {
                    access: access.unwrap_or(ManifestAccess::RW),
                    reset: reset.transpose()?,
                    layout: self.layout(name, table, size, "fields")?,
                }
            }
            Type::Command => {
                let mut data = |size, fields| match table.get(size) {
                    Some(size) => self.layout(name, table, size, fields).map(Some),
                    None if table.get(fields).is_some() => self.require(table, size).map(|_| None),
                    None => Ok(None),
                };
                ObjectKind::Command {
                    input: data("size_bits_in", "fields_in")?,
                    output: data("size_bits_out", "fields_out")?,
                }
            }
            Type::Buffer | Type::Ref => ObjectKind::Buffer,
        })
    }

    fn repeat(&self, node: &'a YamlNode<'a>) -> Result<Repetition> {
        let table = self.table_of(node, "count stride")?;
        let count = self.integer(self.require(&table, "count")?, 1..=u32::MAX.into())?;
        let strides = i32::MIN.into()..=i32::MAX.into();
        Ok(Repetition {
            indices: Indices::Count(count as u32),
            stride: self.integer(self.require(&table, "stride")?, strides)?,
        })
    }

    fn reset(&self, node: &YamlNode) -> Result<ResetValue> {
        let yaml::NodeKind::List(items) = &node.kind else {
            return Ok(ResetValue::Number(
                self.integer(node, 0..=i128::MAX)? as u128
            ));
        };
        let bytes = items.iter().map(|n| Ok(self.integer(n, 0..=255)? as u8));
        bytes.collect::<Result<_>>().map(ResetValue::Bytes)
    }

    fn note_cfg(&mut self, name: &str, table: &V1Table) {
        if let Some(condition) = table.get("cfg").and_then(YamlNode::text) {
            let cause = format!(
                "The condition {}; the map has these whether or not it holds",
                quote(condition)
            );
            self.notes.left_out(&cause, name);
        }
    }
}
