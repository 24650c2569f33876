//! The data of a register or a command: its size, fields and enums.

use regtwin_map::yaml::Node;

use super::table::{Table, is_null};
use super::{ACCESS, BIG_ENDIAN, MSB0, Reader};
use crate::manifest::{Access, Conversion, Fallback, Field, Layout, Variant, next_code};
use crate::{Result, limits};

const FIELD_KEYS: &str = "cfg description access base conversion try_conversion start end";

impl<'a> Reader<'a> {
    pub(super) fn layout(
        &mut self,
        owner: &str,
        table: &Table<'a>,
        size: &Node,
        fields_key: &str,
    ) -> Result<Layout> {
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
        Ok(Layout {
            bytes: (bits as u32).div_ceil(8),
            big_endian,
            msb0: msb0.unwrap_or(self.msb0),
            fields,
        })
    }

    fn field(&mut self, name: &str, table: &Table<'a>, size: i128) -> Result<Field> {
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
        Ok(Field {
            name: name.into(),
            description: self.description(table)?,
            bits: start as u32..end as u32,
            access: access.unwrap_or(Access::RW),
            signed: base == Some("int"),
            conversion,
        })
    }

    fn variants(&mut self, node: &'a Node<'a>) -> Result<Vec<Variant>> {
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
            let fallback = match value.and_then(Node::text) {
                Some("default") => Some(Fallback::Default),
                Some("catch_all") => Some(Fallback::CatchAll),
                _ => None,
            };
            let code = match value.filter(|_| fallback.is_none()) {
                Some(node) => self.integer(node, i64::MIN.into()..=u64::MAX.into())?,
                None => next_code(&variants),
            };
            variants.push(Variant {
                name: name.into(),
                description,
                code,
                fallback,
            });
        }
        Ok(variants)
    }
}
