//! The fields of one register.

use std::collections::HashMap;

use super::field::EnclosingRegister;
use super::naming::{Scope, is_reserved};
use super::reader::{KeyValues, MapReader};
use crate::names::{CodeName, snake};
use crate::yaml::YamlNode;
use crate::{Access, Field, literal};

impl MapReader<'_> {
    /// The field of a register without `fields`: it has the register's name and all its bits.
    pub fn only_field(
        &mut self,
        key: &YamlNode,
        [reset, reset_by]: KeyValues<2>,
        [
            volatile,
            mode,
            signed,
            encoding,
            offset,
            step,
            min,
            max,
            ranges,
            values,
        ]: KeyValues<10>,
        holder: &mut EnclosingRegister,
    ) -> Option<Field> {
        let name = holder.name;
        if holder.access.is_none() {
            let access = reset.map_or(Access::ReadOnly, |_| Access::ReadWrite);
            let message = format!(
                "{name} has no `fields` or `access`, and is taken as `{}`",
                access.keyword()
            );
            self.warn(
                key,
                message,
                "add who changes it, as in `access: rw` or `access: ro`",
            );
            holder.access = Some(Some(access));
        }
        let keys = [
            None, reset, reset_by, volatile, None, None, mode, None, signed, encoding, offset,
            step, min, max, ranges, values,
        ];
        let mut field = self.field_at(name, key, Some((holder.bits - 1, 0)), keys, holder)?;
        field.code_name = CodeName::of_scope(&[name]).remove(0);
        Some(field)
    }

    /// The name of each field. Where several are called `RESERVED`, each ends in its lowest bit.
    fn field_names(&mut self, entries: &[[YamlNode; 2]]) -> Vec<Option<String>> {
        let mut uses: HashMap<String, usize> = HashMap::new();
        let names: Vec<_> = entries.iter().map(|[key, _]| self.part_name(key)).collect();
        for name in names.iter().flatten().filter(|name| is_reserved(name)) {
            *uses.entry(snake(name)).or_default() += 1;
        }
        let lowest_bit = |node: &YamlNode| {
            let is_bits =
                |key: &YamlNode| key.text().is_some_and(|k| k.eq_ignore_ascii_case("bits"));
            let [_, bits] = node.entries()?.iter().find(|[key, _]| is_bits(key))?;
            Some(literal::bits(bits.items().first()?.text()?).ok()?.1)
        };
        let numbered = names.into_iter().zip(entries).map(|(name, [_, node])| {
            let name = name?;
            let repeats = !uses.is_empty() && uses.get(&snake(name)) > Some(&1);
            match repeats.then(|| lowest_bit(node)).flatten() {
                Some(bit) => Some(format!("{name}_{bit}")),
                None => Some(name.to_owned()),
            }
        });
        numbered.collect()
    }

    /// The fields from the highest bit down, and the key of each.
    pub fn fields<'n>(
        &mut self,
        node: &'n YamlNode,
        holder: &EnclosingRegister,
    ) -> (Vec<Field>, Vec<&'n YamlNode<'n>>) {
        let entries = self.entries(node, "`fields`");
        if entries.is_some_and(<[_]>::is_empty) {
            let message = format!("{} has no fields", holder.name);
            self.report(node, message, "add at least one");
        }
        let entries = entries.unwrap_or_default();
        let names = self.field_names(entries);
        let shown: Vec<_> = names
            .iter()
            .map(|name| name.as_deref().unwrap_or("?"))
            .collect();
        let mut scope = Scope::default();
        let mut fields: Vec<(Field, &YamlNode)> = Vec::new();
        for (([key, node], name), code_name) in
            entries.iter().zip(&names).zip(CodeName::of_scope(&shown))
        {
            let errors = self.diagnostics.errors();
            let name = name.as_deref();
            let is_new =
                name.and_then(|_| self.claim(&mut scope, "field", &code_name.current, key));
            if let Some((mut field, bits)) = self.field(name.unwrap_or("?"), key, node, holder) {
                field.ident = snake(&code_name.former);
                field.code_name = code_name;
                match fields.iter().find(|(f, _)| f.mask() & field.mask() != 0) {
                    Some((other, other_key)) => {
                        let show = |f: &Field| format!("{} [{}]", f.name, f.position());
                        let message = format!("{} overlaps {}", show(&field), show(other));
                        let line = self.line(other_key);
                        let help = format!("correct these bits or those on line {line}");
                        self.report(bits, message, help);
                    }
                    None if is_new.is_some() => fields.push((field, key)),
                    None => {}
                }
            }
            if self.diagnostics.errors() > errors {
                self.broken.extend(name.map(snake));
            }
        }
        fields.sort_by_key(|(field, _)| std::cmp::Reverse(field.lsb));
        fields.into_iter().unzip()
    }
}
