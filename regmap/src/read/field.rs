//! One field: its bits, access and power-on value.

use super::reader::{KeyValues, MapReader};
use crate::names::{CodeName, snake};
use crate::suggest::hint;
use crate::text::quote;
use crate::yaml::YamlNode;
use crate::{Access, Encoding, Field, FieldValues, literal};

pub const KEYS: [&str; 17] = [
    "bits",
    "access",
    "reset",
    "reset_by",
    "volatile",
    "keep",
    "masks",
    "mode",
    "description",
    "signed",
    "encoding",
    "offset",
    "step",
    "min",
    "max",
    "ranges",
    "values",
];

/// What a field needs to know of its register.
pub struct EnclosingRegister<'a> {
    pub name: &'a str,
    pub bits: u8,
    /// Whether it has a `reset`, even a wrong one.
    pub has_reset: bool,
    /// The value of the register's `reset`, and the bits that it leaves unknown.
    pub reset: Option<(u64, u64)>,
    /// The `access` of fields that give none: `Some(None)` if it is wrong.
    pub access: Option<Option<Access>>,
    /// The domains of fields that can be reset and give none.
    pub reset_by: Vec<usize>,
    /// A reset empties a FIFO, even one that only hardware fills.
    pub is_fifo: bool,
}

impl MapReader<'_> {
    /// The field and the place of its bits, if those at least are usable.
    pub fn field<'n>(
        &mut self,
        name: &str,
        key: &YamlNode,
        node: &'n YamlNode,
        holder: &EnclosingRegister,
    ) -> Option<(Field, &'n YamlNode<'n>)> {
        let [bits, keys @ ..] = self.table(node, "a field", &KEYS)?;
        let bits = self.require(bits, key, name, "bits", "add them, as in `bits: 7:4`");
        let place = bits.and_then(|bits| self.field_bits(bits, holder));
        Some((self.field_at(name, key, place, keys, holder)?, bits?))
    }

    fn field_bits(&mut self, bits: &YamlNode, holder: &EnclosingRegister) -> Option<(u8, u8)> {
        let (msb, lsb) = self.bits(bits)?;
        if msb >= holder.bits {
            let message = format!("the {}-bit {} has no bit {msb}", holder.bits, holder.name);
            let help = "correct the bits, or give the register a `width` of up to 64";
            return self.error(bits, message, help);
        }
        Some((msb, lsb))
    }

    /// A field from its highest and lowest bit, and the values of all its [`KEYS`] after `bits`.
    pub fn field_at(
        &mut self,
        name: &str,
        key: &YamlNode,
        place: Option<(u8, u8)>,
        keys: KeyValues<{ KEYS.len() - 1 }>,
        holder: &EnclosingRegister,
    ) -> Option<Field> {
        let [
            access,
            reset,
            reset_by,
            volatile,
            keep,
            masks,
            mode,
            description,
            meaning @ ..,
        ] = keys;
        let access = match (access, holder.access) {
            (None, Some(inherited)) => inherited,
            _ => {
                let help = "add who changes it, as in `access: rw` or `access: ro`";
                let node = self.require(access, key, name, "access", help);
                node.and_then(|node| self.access(node))
            }
        };
        let is_entry = holder.is_fifo && access == Some(Access::ReadOnly);
        let reset_by = match reset_by {
            Some(node) => self.reset_by(node, access.filter(|_| !is_entry)),
            None if is_entry || access.is_some_and(can_be_reset) => holder.reset_by.clone(),
            None => Vec::new(),
        };
        let (volatile, description) = (self.flag(volatile), self.description(description));
        let mode = mode.map(|node| self.flag(Some(node)));
        let (msb, lsb) = place?;
        let mut flag_for = |node, fits: bool, what: &str| {
            let is_set = self.flag(node);
            if let Some(node) = node.filter(|_| is_set && !fits && access.is_some()) {
                self.report(node, format!("only {what}"), "remove this key");
            }
            is_set
        };
        let is_reserved = access == Some(Access::Reserved);
        let keep = flag_for(keep, is_reserved, "a `reserved` field takes `keep`");
        let is_switch = access == Some(Access::ReadWrite) && msb == lsb;
        let masks = flag_for(masks, is_switch, "a one-bit `rw` field takes `masks`");
        let mut field = Field {
            name: name.into(),
            ident: snake(name),
            code_name: CodeName::default(),
            code_ident: String::new(),
            description,
            lsb,
            width: msb - lsb + 1,
            access: access.unwrap_or(Access::ReadOnly),
            reset: 0,
            unknown: 0,
            reset_by,
            volatile,
            keep,
            masks,
            mode,
            value: FieldValues::Flag,
        };
        if self
            .value(&mut field, meaning, Encoding::Unsigned)
            .is_some()
        {
            (field.reset, field.unknown) =
                self.reset(&field, key, reset, holder).unwrap_or_default();
        }
        Some(field)
    }

    pub fn reset_by(&mut self, node: &YamlNode, access: Option<Access>) -> Vec<usize> {
        if let Some(kind) = access.filter(|&kind| !can_be_reset(kind) && !node.items().is_empty()) {
            let message = format!("a reset cannot change a `{}` field", kind.keyword());
            self.report(node, message, "remove `reset_by`, or change the access");
        }
        let items = node.items().iter();
        let mut domains: Vec<_> = items.filter_map(|item| self.domain_number(item)).collect();
        domains.sort_unstable();
        domains.dedup();
        domains
    }

    fn domain_number(&mut self, node: &YamlNode) -> Option<usize> {
        let name = self.text(node)?;
        let number = self.domain_numbers.get(&snake(name)).copied();
        if number.is_none() {
            self.diagnostics.push_error_with(|| {
                let help = if self.domain_names.is_empty() {
                    "declare it in a `resets:` section".into()
                } else {
                    hint(name, self.domain_names.iter().map(String::as_str))
                };
                let message = format!("there is no reset domain {}", quote(name));
                self.source.error(node.span(), message).with_help(help)
            });
        }
        number
    }

    fn reset(
        &mut self,
        field: &Field,
        key: &YamlNode,
        node: Option<&YamlNode>,
        holder: &EnclosingRegister,
    ) -> Option<(u64, u64)> {
        let (name, at) = (&field.name, node.unwrap_or(key));
        let inherited = holder
            .reset
            .map(|(value, unknown)| (field.extract(value), field.extract(unknown)));
        // A named code may be called `X`.
        let pattern = node
            .and_then(YamlNode::text)
            .filter(|text| field.parse_value(text).is_err());
        let (code, unknown) = match (
            node,
            pattern.and_then(|text| literal::with_unknown_bits(text, field.width)),
        ) {
            (Some(node), Some(pattern)) => self.accept(node, pattern)?,
            (Some(node), None) => (self.field_value(field, node)?, 0),
            (None, _) if holder.has_reset => inherited?,
            (None, _) if field.access.is_setting() || field.access == Access::Constant => {
                let help = "add `reset` to the field, or to its register";
                return self.error(key, format!("{name} has no power-on value"), help);
            }
            (None, _) => (0, 0),
        };
        let differs = |&(other, open): &(u64, u64)| (other ^ code) & !(open | unknown) != 0;
        if let Some((other, _)) = inherited.filter(differs) {
            let show = |code: u64| match field.describe(code) {
                plain if plain == code.to_string() || !field.is_valid(code) => plain,
                meaning => format!("{meaning} (code {code})"),
            };
            let message = format!(
                "{name} powers on as {} here, but as {} in the `reset` of {}",
                show(code),
                show(other),
                holder.name
            );
            return self.error(at, message, "check both against the datasheet");
        }
        if field.access == Access::Pulse && code != 0 {
            let message = format!("the `pulse` field {name} cannot power on as {code}");
            let help = "it always reads 0; a bit that holds until the chip clears it is `hw_clear`";
            return self.error(at, message, help);
        }
        if unknown == 0 && !field.is_valid(code) {
            let code = field.number(code);
            let message = format!("{name} powers on as code {code}, which is not a valid one");
            let help =
                "give a valid `reset`, or make that code valid with `values`, `min` or `max`";
            return self.error(at, message, help);
        }
        Some((
            code,
            if field.access == Access::Pulse {
                0
            } else {
                unknown
            },
        ))
    }
}

fn can_be_reset(access: Access) -> bool {
    !matches!(
        access,
        Access::ReadOnly | Access::Constant | Access::Reserved
    )
}
