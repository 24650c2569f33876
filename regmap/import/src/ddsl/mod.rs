//! Reads DDSL, the language of device-driver 2.x.

mod fields;
mod properties;
mod syntax;

use std::cell::Cell;
use std::collections::HashMap;

use regtwin_map::SourceFile;
use regtwin_map::text::quote;

use crate::limits::Budget;
use crate::manifest::{
    AddressMode, Indices, Manifest, ManifestAccess, Object, ObjectKind, Repetition, ResetValue,
};
use crate::{Notes, Result};

use syntax::{DdslNode, DdslValue};

const ACCESS: [(&str, ManifestAccess); 3] = [
    ("RW", ManifestAccess::RW),
    ("RO", ManifestAccess::RO),
    ("WO", ManifestAccess::WO),
];
const MODES: [(&str, AddressMode); 2] = [
    ("mapped", AddressMode::Mapped),
    ("indexed", AddressMode::Indexed),
];

/// What a part takes from the nearest one around it that says it.
#[derive(Clone, Copy)]
struct Defaults {
    access: Option<ManifestAccess>,
    big_endian: Option<bool>,
}

struct DdslReader<'a> {
    source: &'a SourceFile,
    budget: Budget<'a>,
    /// Some register or field has no access, not even by default.
    lacks_access: Cell<bool>,
    /// Every fieldset, enum and extern by its name, with the defaults where it stands.
    types: HashMap<&'a str, (&'a DdslNode<'a>, Defaults)>,
}

pub fn read(source: &SourceFile, name: Option<&str>, notes: &mut Notes) -> Result<Manifest> {
    let root = syntax::parse(source)?;
    let mut reader = DdslReader {
        source,
        budget: Budget::new(source),
        lacks_access: Cell::new(false),
        types: HashMap::new(),
    };
    let outermost = Defaults {
        access: None,
        big_endian: None,
    };
    reader.declare(&root, "_", outermost)?;
    let device = reader.device(&root, name)?;
    let defaults = reader.defaults(device, reader.defaults(&root, outermost)?)?;
    let setting = |key| device.get(key).or(root.get(key));
    let address_type = |key| setting(key).map(|value| value.first().text.to_owned());
    let mut objects = reader.objects(device, defaults)?;
    if let Some(offset) = device.get("address-offset") {
        let offset = reader.address(offset)?;
        for object in &mut objects {
            object.address += offset;
        }
    }
    if reader.lacks_access.get() {
        notes.unsaid(
            "The access of some registers or fields: they are `rw`",
            None,
        );
    }
    Ok(Manifest {
        name: Some(device.name.text.into()),
        description: device.docs.clone(),
        register_address_type: address_type("register-address-type"),
        command_address_type: address_type("command-address-type"),
        address_mode: reader.keyword(setting("register-address-mode"), &MODES)?,
        objects,
    })
}

impl<'a> DdslReader<'a> {
    /// Checks the shape of a part and of all within it, and records the types among them. One that
    /// is called `_` has the name of its owner.
    fn declare(&mut self, node: &'a DdslNode<'a>, owner: &'a str, outer: Defaults) -> Result<()> {
        self.check_shape(node)?;
        let name = Some(node.name.text).filter(|name| *name != "_");
        let name = name.unwrap_or(owner);
        if matches!(node.kind.text, "fieldset" | "enum" | "extern") {
            let earlier = self.types.insert(name, (node, outer));
            if earlier.is_some_and(|(other, _)| other.name.text == node.name.text && name != owner)
            {
                return self.error(node.name, format!("{} is given twice", quote(name)));
            }
        }
        let defaults = self.defaults(node, outer)?;
        let values = node.properties.iter().map(|property| &property.value);
        for value in values.chain(node.conversion.as_deref()) {
            if let DdslValue::Node(inner) = value {
                self.declare(inner, name, defaults)?;
            }
        }
        (node.children.iter()).try_for_each(|child| self.declare(child, name, defaults))
    }

    fn defaults(&self, node: &DdslNode, outer: Defaults) -> Result<Defaults> {
        if node.kind.text == "enum" {
            return Ok(outer);
        }
        let order = node.get("default-byte-order").or(node.get("byte-order"));
        let big_endian = self.keyword(order, &[("LE", false), ("BE", true)])?;
        Ok(Defaults {
            access: self
                .keyword(node.get("default-access"), &ACCESS)?
                .or(outer.access),
            big_endian: big_endian.or(outer.big_endian),
        })
    }

    fn device(&self, root: &'a DdslNode<'a>, name: Option<&str>) -> Result<&'a DdslNode<'a>> {
        let parts = std::iter::once(root).chain(&root.children);
        let devices: Vec<_> = parts.filter(|node| node.kind.text == "device").collect();
        let is_named =
            |node: &&&DdslNode| name.is_some_and(|n| n.eq_ignore_ascii_case(node.name.text));
        match (&devices[..], devices.iter().find(is_named)) {
            ([device], _) | (_, Some(device)) => Ok(device),
            ([], _) => self.error(root.kind, "this manifest has no device".into()),
            _ => {
                let names: Vec<_> = devices.iter().map(|node| node.name.text).collect();
                let message = format!("choose one device with `--name`: {}", names.join(", "));
                self.error(root.kind, message)
            }
        }
    }

    fn objects(&self, parent: &'a DdslNode<'a>, defaults: Defaults) -> Result<Vec<Object>> {
        let mut objects = Vec::new();
        for node in &parent.children {
            let data = |key| node.get(key).map(|value| self.layout(value, defaults));
            let kind = match node.kind.text {
                "block" => ObjectKind::Block(self.objects(node, self.defaults(node, defaults)?)?),
                "register" => ObjectKind::Register {
                    access: self.access(node.get("access"), defaults)?,
                    reset: node.get("reset").map(|v| self.reset(v)).transpose()?,
                    layout: self.layout(self.require(node, "fields")?, defaults)?,
                },
                "command" => ObjectKind::Command {
                    input: data("fields-in").transpose()?,
                    output: data("fields-out").transpose()?,
                },
                "buffer" => ObjectKind::Buffer,
                _ => continue,
            };
            let is_block = matches!(kind, ObjectKind::Block(_));
            let address = self.require(
                node,
                if is_block {
                    "address-offset"
                } else {
                    "address"
                },
            )?;
            objects.push(Object {
                name: node.name.text.into(),
                description: node.docs.clone(),
                span: node.name.span(),
                address: self.address(address)?,
                repeat: self.repeat(node)?,
                kind,
            });
        }
        Ok(objects)
    }

    fn address(&self, value: &DdslValue) -> Result<i128> {
        self.integer(self.single(value)?, i64::MIN.into()..=u64::MAX.into())
    }

    fn repeat(&self, node: &DdslNode) -> Result<Option<Repetition>> {
        let Some([count, stride]) = node.repeat else {
            return Ok(None);
        };
        let indices = match count.number() {
            Some(_) => Indices::Count(self.integer(count, 1..=u32::MAX.into())? as u32),
            None => Indices::Named(self.variants(self.named_type(count, &["enum"])?.0)?),
        };
        let stride = self.integer(stride, i32::MIN.into()..=i32::MAX.into())?;
        Ok(Some(Repetition { indices, stride }))
    }

    fn reset(&self, value: &DdslValue) -> Result<ResetValue> {
        let DdslValue::List(_, items) = value else {
            let number = self.integer(self.single(value)?, 0..=i128::MAX)?;
            return Ok(ResetValue::Number(number as u128));
        };
        let bytes = items.iter().map(|&n| Ok(self.integer(n, 0..=255)? as u8));
        bytes.collect::<Result<_>>().map(ResetValue::Bytes)
    }
}
