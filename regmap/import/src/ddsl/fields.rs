//! Fieldsets, fields and enums.

use regtwin_map::text::quote;

use super::syntax::{DdslNode, DdslValue};
use super::{DdslReader, Defaults};
use crate::manifest::{
    Conversion, DataLayout, Fallback, ManifestField, ManifestVariant, next_code,
};
use crate::{Result, limits};

impl<'a> DdslReader<'a> {
    pub(super) fn layout(&self, value: &'a DdslValue<'a>, outer: Defaults) -> Result<DataLayout> {
        let (node, outer) = self.type_of(value, &["fieldset"], outer)?;
        let defaults = self.defaults(node, outer)?;
        let size = self.single(self.require(node, "size-bytes")?)?;
        let bytes = self.integer(size, 0..=limits::REGISTER_BYTES)?;
        let Some(big_endian) = defaults.big_endian.or((bytes <= 1).then_some(false)) else {
            let message = "more than one byte needs `byte-order`, or `default-byte-order`";
            return self.error(size, message.into());
        };
        let mut fields = Vec::new();
        for node in &node.children {
            let field = self.field(node, 8 * bytes, defaults)?;
            self.budget.spend(&node.name.span(), field.size())?;
            let Some(repeat) = self.repeat(node)? else {
                fields.push(field);
                continue;
            };
            for (index, offset) in repeat.copies() {
                (self.budget).spend(&node.name.span(), field.size() + index.len())?;
                let moved = |bit: u32| offset.saturating_add(bit.into());
                let (start, end) = (moved(field.bits.start), moved(field.bits.end));
                if start < 0 || end > 8 * bytes {
                    let message = format!("copy {} is outside its fieldset", quote(&index));
                    return self.error(node.name, message);
                }
                fields.push(ManifestField {
                    name: format!("{}_{index}", field.name),
                    bits: start as u32..end as u32,
                    ..field.clone()
                });
            }
        }
        Ok(DataLayout {
            bytes: bytes as u32,
            big_endian,
            msb0: false,
            fields,
        })
    }

    fn field(
        &self,
        node: &'a DdslNode<'a>,
        size: i128,
        defaults: Defaults,
    ) -> Result<ManifestField> {
        let is_bits = |value: &&DdslValue| value.first().number().is_some();
        let (places, accesses): (Vec<_>, Vec<_>) = node.values.iter().partition(is_bits);
        let [high, low] = match places[..] {
            [DdslValue::Bits(ends)] => *ends,
            [DdslValue::Single(bit)] => [*bit, *bit],
            _ => return self.error(node.name, "a field needs its bits once, as in `7:4`".into()),
        };
        let low = self.integer(low, 0..=size - 1)?;
        let high = self.integer(high, low..=size - 1)?;
        let mut base = node.base.filter(|base| base.text != "_");
        let mut conversion = Conversion::None;
        if let Some(value) = &node.conversion {
            let (target, _) = self.type_of(value, &["enum", "extern"], defaults)?;
            base = base.or(target.base);
            conversion = match target.kind.text {
                "enum" => Conversion::Enum(self.variants(target)?),
                _ => Conversion::External(target.name.text.into()),
            };
        }
        // Without a base type, a negative variant shows that the field is signed.
        let is_negative = base.is_none_or(|base| base.text == "_")
            && matches!(&conversion, Conversion::Enum(all) if all.iter().any(|v| v.code < 0));
        let bases = "_ bool uint u8 u16 u32 u64 int i8 i16 i32 i64".split(' ');
        let bases: Vec<_> = bases.map(|base| (base, base.starts_with('i'))).collect();
        Ok(ManifestField {
            name: node.name.text.into(),
            description: node.docs.clone(),
            bits: low as u32..high as u32 + 1,
            access: self.access(accesses.first().copied(), defaults)?,
            signed: self.keyword(base.map(DdslValue::Single).as_ref(), &bases)? == Some(true)
                || is_negative,
            conversion,
        })
    }

    pub(super) fn variants(&self, node: &DdslNode) -> Result<Vec<ManifestVariant>> {
        let mut variants = Vec::new();
        for property in &node.properties {
            let (code, fallback) = match &property.value {
                DdslValue::Fallback([word, code]) if word.text == "default" => {
                    (*code, Some(Fallback::Default))
                }
                DdslValue::Fallback([_, code]) => (*code, Some(Fallback::CatchAll)),
                value => (self.single(value)?, None),
            };
            let variant = ManifestVariant {
                name: property.name.text.into(),
                description: property.docs.clone(),
                code: match code.text {
                    "_" => next_code(&variants),
                    _ => self.integer(code, i64::MIN.into()..=u64::MAX.into())?,
                },
                fallback,
            };
            self.budget.spend(&property.name.span(), variant.size())?;
            variants.push(variant);
        }
        Ok(variants)
    }
}
