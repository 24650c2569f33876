//! The `values` of a field.

use std::collections::BTreeMap;

use super::naming::{Scope, is_reserved};
use super::reader::MapReader;
use super::value::PlacedAmount;
use crate::names::{CodeName, pascal};
use crate::yaml::YamlNode;
use crate::{Amount, CodeSet, Dimension, Field, FieldUnit, FieldValues, Variant, literal};

pub const VARIANT_KEYS: [&str; 3] = ["name", "value", "description"];

/// The runs of codes so far, by their first: the last of each, and its key.
pub type SeenCodes<'n> = BTreeMap<u64, (u64, &'n YamlNode<'n>)>;

/// A variant before the unit of its enum is known.
struct DraftVariant<'n> {
    codes: CodeSet,
    name: Option<&'n str>,
    /// Whether it is only text, without `name:` before it.
    is_plain_name: bool,
    description: String,
    quantity: Option<PlacedAmount<'n>>,
    place: &'n YamlNode<'n>,
}

impl MapReader<'_> {
    pub fn variants(&mut self, field: &Field, node: &YamlNode) -> Option<FieldValues> {
        let errors = self.diagnostics.errors();
        let entries = self.entries(node, "`values`, as in `{0: Off, 1: On}`")?;
        if entries.is_empty() {
            let help = "list at least one code, or remove `values`";
            return self.error(node, "`values` is empty".into(), help);
        }
        let mut seen = SeenCodes::new();
        let mut drafts = Vec::with_capacity(entries.len());
        for [key, node] in entries {
            let codes = self.codes(field, key);
            if let Some(codes) = &codes {
                self.refuse_repeats(&mut seen, codes, key);
            }
            drafts.extend(self.variant(codes.unwrap_or(CodeSet::one(0)), node));
        }
        drafts.sort_by_key(|draft| draft.codes.first());
        let quantities: Vec<_> = drafts.iter().filter_map(|draft| draft.quantity).collect();
        let fits = |unit: FieldUnit| {
            let mut counts = quantities.iter().map(|&(q, _)| unit.whole_count(q));
            counts.all(|count| count.is_some_and(|count| i32::try_from(count).is_ok()))
        };
        let unit = match quantities[..] {
            [] => None,
            _ => Some(self.common_unit(&quantities, fits)?),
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
                quantity = unit
                    .whole_count(given)
                    .or_else(|| self.too_large(unit, node));
            }
            variants.push(Variant {
                code: draft.codes.first(),
                codes: draft.codes,
                name,
                code_name,
                description: draft.description,
                quantity,
            });
        }
        (self.diagnostics.errors() == errors).then_some(FieldValues::Enum { variants, unit })
    }

    /// The codes that a key names.
    pub fn codes(&mut self, field: &Field, key: &YamlNode) -> Option<CodeSet> {
        if key.text().is_some_and(CodeSet::is_several) {
            return self.parsed(key, |text| CodeSet::parse(text, field.width));
        }
        let what = format!("the {}-bit field {}", field.width, field.name);
        Some(CodeSet::one(self.integer(
            key,
            &what,
            0..=field.max_code(),
        )?))
    }

    pub fn refuse_repeats<'n>(
        &mut self,
        seen: &mut SeenCodes<'n>,
        codes: &CodeSet,
        key: &'n YamlNode<'n>,
    ) {
        for (&first, &last) in codes.ranges().iter().map(|run| (run.start(), run.end())) {
            let before = seen.range(..=last).next_back();
            if let Some((&start, &(_, other))) = before.filter(|(_, (end, _))| *end >= first) {
                let help = format!("keep either this one or that on line {}", self.line(other));
                let code = start.max(first);
                return self.report(key, format!("code {code} is given twice"), help);
            }
            seen.insert(first, (last, key));
        }
    }

    fn variant<'n>(&mut self, codes: CodeSet, node: &'n YamlNode) -> Option<DraftVariant<'n>> {
        let [name, value, description] = match node.text() {
            Some(text) if literal::is_quantity(text) => [None, Some(node), None],
            _ if node.entries().is_none() => [Some(node), None, None],
            _ => self.table(node, "a value", &VARIANT_KEYS)?,
        };
        let help = "add a `name`, a `value` with its unit, or both";
        let place = self.require(name.or(value), node, "this code", "name", help)?;
        let description = self.description(description);
        let name = name.map(|node| self.name(node));
        let quantity = value.map(|node| self.amount(node));
        if matches!(name, Some(None)) || matches!(quantity, Some(None)) {
            return None;
        }
        Some(DraftVariant {
            codes,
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
fn names_of(drafts: &[DraftVariant]) -> Vec<String> {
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
                format!("{}Code{}", pascal(name), draft.codes.first())
            }
            (None, Some((quantity, _))) => match name_of(quantity) {
                name if taken.add(&name, draft.place).is_ok() => name,
                name => format!("{name}Code{}", draft.codes.first()),
            },
            (name, _) => name.unwrap_or_default().to_owned(),
        });
    }
    names
}

/// `S160`, `Us2560`, `Mv2800`, `H5`, `MinusC40`, `Dps62p5`: it depends on the quantity alone.
fn name_of(quantity: Amount) -> String {
    let mut units = FieldUnit::ALL.into_iter();
    let whole = units.find_map(|unit| Some((unit.exponent, unit.whole_count(quantity)?)));
    let sign = if quantity.size.numerator < 0 {
        "Minus"
    } else {
        ""
    };
    let in_figures = || {
        let size = quantity.size.to_string().replace('-', "");
        let unit = match quantity.dimension {
            Dimension::Other(_) => FieldUnit::exact_of(quantity.dimension).base_name(),
            _ => symbols(quantity.dimension)[0].into(),
        };
        format!(
            "{sign}{unit}{}",
            size.replace('.', "p").replace('/', "Over")
        )
    };
    let Some((exponent, count)) = whole.map(|(exponent, count)| (exponent, count.unsigned_abs()))
    else {
        return in_figures();
    };
    if quantity.dimension == Dimension::Time && exponent == 0 && count > 0 && count % 3600 == 0 {
        return format!("{sign}H{}", count / 3600);
    }
    let symbol = symbols(quantity.dimension)[(-exponent / 3) as usize];
    format!("{sign}{symbol}{count}")
}

/// The start of a name in the plain unit, and in its thousandths, millionths and billionths.
fn symbols(dimension: Dimension) -> [&'static str; 4] {
    match dimension {
        Dimension::Time => ["S", "Ms", "Us", "Ns"],
        Dimension::Voltage => ["V", "Mv", "Uv", "Nv"],
        Dimension::Current => ["A", "Ma", "Ua", "Na"],
        Dimension::Power => ["W", "Mw", "Uw", "Nw"],
        Dimension::Temperature => ["C", "Mc", "Uc", "Nc"],
        // `Mhz` and `Mohm` would be read as mega.
        Dimension::Resistance => ["Ohm", "Milliohm", "Microohm", "Nanoohm"],
        Dimension::Frequency => ["Hz", "Millihz", "Microhz", "Nanohz"],
        Dimension::Ratio => ["Percent", "Millipercent", "Micropercent", "Nanopercent"],
        Dimension::Other(_) => [""; 4],
    }
}
