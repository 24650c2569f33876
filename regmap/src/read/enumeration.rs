//! The `values` of a field.

use std::collections::HashMap;

use super::naming::{Scope, is_reserved};
use super::reader::Reader;
use crate::literal::{self, Quantity};
use crate::names::{CodeName, pascal};
use crate::yaml::Node;
use crate::{Dimension, Field, Unit, Value, Variant};

pub const VARIANT_KEYS: [&str; 3] = ["name", "value", "description"];

/// A variant before the unit of its enum is known.
struct Draft<'n> {
    code: u64,
    name: Option<&'n str>,
    /// Whether it is only text, without `name:` before it.
    is_plain_name: bool,
    description: String,
    quantity: Option<(Quantity, &'n Node<'n>)>,
    place: &'n Node<'n>,
}

impl Reader<'_> {
    pub fn variants(&mut self, field: &Field, node: &Node) -> Option<Value> {
        let errors = self.diagnostics.errors();
        let entries = self.entries(node, "`values`, as in `{0: Off, 1: On}`")?;
        if entries.is_empty() {
            let help = "list at least one code, or remove `values`";
            return self.error(node, "`values` is empty".into(), help);
        }
        let what = format!("the {}-bit field {}", field.width, field.name);
        let mut seen = HashMap::new();
        let mut drafts = Vec::with_capacity(entries.len());
        for [key, node] in entries {
            let code = self.integer(key, &what, 0..=field.max_code());
            if let Some((code, first)) = code.and_then(|c| Some((c, seen.insert(c, key)?))) {
                let help = format!("keep either this one or that on line {}", self.line(first));
                self.report(key, format!("code {code} is given twice"), help);
            }
            drafts.extend(self.variant(code.unwrap_or(0), node));
        }
        drafts.sort_by_key(|draft| draft.code);
        let quantities: Vec<_> = drafts.iter().filter_map(|draft| draft.quantity).collect();
        let unit = match quantities[..] {
            [] => None,
            _ => Some(self.common_unit(&quantities)?),
        };

        self.warn_of_c_rate(field, &quantities);

        let names = names_of(&drafts);
        let code_names = CodeName::of_scope(&names.iter().map(String::as_str).collect::<Vec<_>>());
        let mut scope = Scope::default();
        let mut variants = Vec::with_capacity(drafts.len());
        for ((draft, name), code_name) in drafts.into_iter().zip(names).zip(code_names) {
            self.claim(&mut scope, "value", &code_name.current, draft.place);
            if draft.is_plain_name {
                self.warn_of_unread_quantity(draft.place, &name, unit);
            }
            let mut quantity = None;
            if let Some(((given, node), unit)) = draft.quantity.zip(unit) {
                quantity = self.fit(given.in_unit(unit)?, unit, node);
            }
            variants.push(Variant {
                code: draft.code,
                name,
                code_name,
                description: draft.description,
                quantity,
            });
        }
        (self.diagnostics.errors() == errors).then_some(Value::Enum { variants, unit })
    }

    fn variant<'n>(&mut self, code: u64, node: &'n Node) -> Option<Draft<'n>> {
        let [name, value, description] = match node.text() {
            Some(text) if literal::is_quantity(text) => [None, Some(node), None],
            _ if node.entries().is_none() => [Some(node), None, None],
            _ => self.table(node, "a value", &VARIANT_KEYS)?,
        };
        let help = "add a `name`, a `value` with its unit, or both";
        let place = self.require(name.or(value), node, "this code", "name", help)?;
        let description = self.description(description);
        let name = name.map(|node| self.name(node));
        let quantity = value.map(|node| Some((self.parsed(node, literal::quantity)?, node)));
        if matches!(name, Some(None)) || matches!(quantity, Some(None)) {
            return None;
        }
        Some(Draft {
            code,
            name: name.flatten(),
            is_plain_name: name.is_some() && node.text().is_some(),
            description,
            quantity: quantity.flatten(),
            place,
        })
    }
}

/// The name of each variant. Datasheets often give several codes the same quantity, or call them
/// all `Reserved`: the later ones end in their code.
fn names_of(drafts: &[Draft]) -> Vec<String> {
    let mut taken = Scope::default();
    let mut repeats = Vec::with_capacity(drafts.len());
    for draft in drafts {
        repeats.push(
            draft
                .name
                .is_some_and(|name| taken.add(name, draft.place).is_err()),
        );
    }
    let mut names = Vec::with_capacity(drafts.len());
    for (draft, repeats) in drafts.iter().zip(repeats) {
        names.push(match (draft.name, draft.quantity) {
            (Some(name), _) if repeats && is_reserved(name) => {
                format!("{}Code{}", pascal(name), draft.code)
            }
            (None, Some((quantity, _))) => match name_of(quantity) {
                name if taken.add(&name, draft.place).is_ok() => name,
                name => format!("{name}Code{}", draft.code),
            },
            (name, _) => name.unwrap_or_default().to_owned(),
        });
    }
    names
}

/// `S160`, `Us2560`, `Mv2800`, `H5`, `MinusC40`: it depends on the quantity alone.
fn name_of(quantity: Quantity) -> String {
    let mut units = Unit::ALL.into_iter();
    let whole = units.find_map(|unit| Some((unit, quantity.in_unit(unit)?)));
    let (exponent, count) = whole.map_or((-9, quantity.nanos), |(u, n)| (u.exponent, n));
    let (sign, count) = (if count < 0 { "Minus" } else { "" }, count.abs());
    let symbols = match quantity.dimension {
        Dimension::Time if exponent == 0 && count > 0 && count % 3600 == 0 => {
            return format!("{sign}H{}", count / 3600);
        }
        Dimension::Time => ["S", "Ms", "Us", "Ns"],
        Dimension::Voltage => ["V", "Mv", "Uv", "Nv"],
        Dimension::Current => ["A", "Ma", "Ua", "Na"],
        Dimension::Power => ["W", "Mw", "Uw", "Nw"],
        Dimension::Temperature => ["C", "Mc", "Uc", "Nc"],
        // `Mhz` and `Mohm` would be read as mega.
        Dimension::Resistance => ["Ohm", "Milliohm", "Microohm", "Nanoohm"],
        Dimension::Frequency => ["Hz", "Millihz", "Microhz", "Nanohz"],
        Dimension::Ratio => ["Percent", "Millipercent", "Micropercent", "Nanopercent"],
    };
    format!("{sign}{}{count}", symbols[(-exponent / 3) as usize])
}
