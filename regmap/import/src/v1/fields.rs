//! The data of a register or a command: its size, fields and enums.

use regtwin_map::yaml::YamlNode;

use super::table::{V1Table, is_null};
use super::{ACCESS, BIG_ENDIAN, MSB0, V1Reader};
use crate::manifest::{
    Conversion, DataLayout, Fallback, ManifestAccess, ManifestField, ManifestVariant, next_code,
};
use crate::{Result, limits};

const FIELD_KEYS: &str = "cfg description access base conversion try_conversion start end";

impl<'a> V1Reader<'a> {
    pub(super) fn layout(
        &mut self,
        owner: &str,
        table: &V1Table<'a>,
        size: &YamlNode,
        fields_key: &str,
    ) -> Result<DataLayout> {
        let bits = self.integer(size, 0..=8 * limits::REGISTER_BYTES)?;
        let order = self.keyword(table.get("byte_order"), &BIG_ENDIAN)?;
        let Some(big_endian) = order.or(self.big_endian).or((bits <= 8).then_some(false)) else {
            let message = "more than 8 bits need `byte_order`, or `default_byte_order` in `config`";
            return self.error(size, message.into());
        };
        let mut fields = Vec::new();
        if let Some(node) = table.get(fields_key) {
            for (name, _, node) in self.table(node)?.entries() {
                let field = self.table_of(node, FIELD_KEYS)?;
                let part = format!("{owner}.{name}");
                self.budget.spend(&node.span(), part.len())?;
                self.note_cfg(&part, &field);
                fields.push(self.field(name, &field, bits)?);
            }
        }
        let msb0 = self.keyword(table.get("bit_order"), &MSB0)?;
        Ok(DataLayout {
            bytes: (bits as u32).div_ceil(8),
            big_endian,
            msb0: msb0.unwrap_or(self.msb0),
            fields,
        })
    }

    fn field(&mut self, name: &str, table: &V1Table<'a>, size: i128) -> Result<ManifestField> {
        let bases = ["bool", "uint", "int"].map(|base| (base, base));
        let base = self.keyword(Some(self.require(table, "base")?), &bases)?;
        let start = self.integer(self.require(table, "start")?, 0..=size - 1)?;
        // A flag may end where it starts.
        let lowest_end = start + i128::from(base != Some("bool"));
        let end = table.get("end").map(|n| self.integer(n, lowest_end..=size));
        let end = end.transpose()?.unwrap_or(0).max(start + 1);
        let access = self.keyword(table.get("access"), &ACCESS)?;
        let conversion = match table.get("conversion").or(table.get("try_conversion")) {
            None => Conversion::None,
            Some(node) => match node.text() {
                Some(path) => Conversion::External(path.into()),
                None => Conversion::Enum(self.variants(node)?),
            },
        };
        Ok(ManifestField {
            name: name.into(),
            description: self.description(table)?,
            bits: start as u32..end as u32,
            access: access.unwrap_or(ManifestAccess::RW),
            signed: base == Some("int"),
            conversion,
        })
    }

    fn variants(&mut self, node: &'a YamlNode<'a>) -> Result<Vec<ManifestVariant>> {
        let mut variants = Vec::new();
        for (name, _, node) in self.table(node)?.entries() {
            let (value, description) = match node.entries() {
                _ if matches!(name, "name" | "description") => continue,
                None => (Some(node).filter(|node| !is_null(node)), String::new()),
                Some(_) => {
                    let table = self.table(node)?;
                    self.note_cfg(name, &table);
                    (table.get("value"), self.description(&table)?)
                }
            };
            let fallback = match value.and_then(YamlNode::text) {
                Some("default") => Some(Fallback::Default),
                Some("catch_all") => Some(Fallback::CatchAll),
                _ => None,
            };
            let code = match value.filter(|_| fallback.is_none()) {
                Some(node) => self.integer(node, i64::MIN.into()..=u64::MAX.into())?,
                None => next_code(&variants),
            };
            variants.push(ManifestVariant {
                name: name.into(),
                description,
                code,
                fallback,
            });
        }
        Ok(variants)
    }
}
