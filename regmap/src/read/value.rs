//! What the codes of a field mean: ranges, scales and enums.

use std::collections::HashMap;

use super::Reader;
use super::naming::Scope;
use super::reader::Table;
use crate::literal::{self, Quantity};
use crate::yaml::Node;
use crate::{Dimension, Field, Scale, Unit, Value, Variant};

pub const VARIANT_KEYS: [&str; 3] = ["name", "value", "description"];

/// A variant before the unit of its enum is known.
struct Draft<'n> {
    code: u32,
    name: Option<&'n str>,
    description: String,
    quantity: Option<(Quantity, &'n Node<'n>)>,
    place: &'n Node<'n>,
}

impl Reader<'_> {
    /// Sets `field.value`.
    pub fn value(&mut self, field: &mut Field, keys: Table<6>) -> Option<()> {
        let [signed_node, offset, step, min_node, max_node, values] = keys;
        let signed = self.flag(signed_node);
        if let Some(values) = values {
            let others = [
                signed_node.filter(|_| signed),
                offset,
                step,
                min_node,
                max_node,
            ];
            if let Some(other) = others.into_iter().flatten().next() {
                let message = format!("{} has `values`, so it is not a number", field.name);
                let help = "use either `values`, or `signed`, `offset`, `step`, `min` and `max`";
                return self.error(other, message, help);
            }
            field.value = self.variants(field, values)?;
            return Some(());
        }
        let low = if signed { -1 << (field.width - 1) } else { 0 };
        let high = low + i64::from(field.max_code());
        let scale = match (offset, step) {
            (_, Some(step)) => Some(self.scale(offset, step, [low, high])?),
            (Some(offset), None) => {
                let help = "add `step`: a code means offset + step × code";
                return self.error(offset, "an offset needs a step".into(), help);
            }
            (None, None) => None,
        };
        let number = |min, max| Value::Number {
            signed,
            min,
            max,
            scale,
        };
        field.value = number(low, high);
        let mut bound = |node: Option<&Node>, default| match node {
            Some(node) => Some(field.number(self.parsed(node, |text| field.parse_value(text))?)),
            None => Some(default),
        };
        let (min, max) = (bound(min_node, low), bound(max_node, high));
        let (min, max) = (min?, max?);
        if min > max {
            return self.error(min_node?, "`min` is above `max`".into(), "swap them");
        }
        let is_flag = field.width == 1 && (min, max, scale) == (0, 1, None);
        field.value = if is_flag {
            Value::Flag
        } else {
            number(min, max)
        };
        Some(())
    }

    fn scale(&mut self, offset: Option<&Node>, step_node: &Node, codes: [i64; 2]) -> Option<Scale> {
        let offset = offset.filter(|node| node.text() != Some("0"));
        let offset = offset.map(|node| Some((self.parsed(node, literal::quantity)?, node)));
        let step = self.parsed(step_node, literal::quantity)?;
        if step.nanos <= 0 {
            let help = "list codes whose quantities fall under `values` instead";
            return self.error(step_node, "a step must be above zero".into(), help);
        }
        let offset = offset.unwrap_or(Some((Quantity { nanos: 0, ..step }, step_node)))?;
        let unit = self.common_unit(&[(step, step_node), offset])?;
        let (offset, step) = (offset.0.in_unit(unit)?, step.in_unit(unit)?);
        let (offset, step) = (
            self.fit(offset, unit, step_node)?,
            self.fit(step, unit, step_node)?,
        );
        let scale = Scale { offset, step, unit };
        for code in codes {
            self.fit(scale.quantity(code).into(), unit, step_node)?;
        }
        Some(scale)
    }

    fn fit(&mut self, count: i128, unit: Unit, at: &Node) -> Option<i32> {
        i32::try_from(count).ok().or_else(|| {
            let message = format!("{count} {} does not fit a 32-bit quantity", unit.symbol());
            let help = "use a coarser resolution, or give the meaning in `description` instead";
            self.error(at, message, help)
        })
    }

    /// The coarsest unit in which all of some quantities, at least one, are whole numbers.
    fn common_unit(&mut self, all: &[(Quantity, &Node)]) -> Option<Unit> {
        let dimension = all[0].0.dimension;
        if let Some((other, node)) = all.iter().find(|(q, _)| q.dimension != dimension) {
            let (one, other) = (dimension.symbol(), other.dimension.symbol());
            let message = format!("this field mixes {one} and {other}");
            return self.error(node, message, "give all its quantities in one kind of unit");
        }
        let mut failure = None;
        for unit in Unit::ALL.into_iter().filter(|u| u.dimension == dimension) {
            match all.iter().find(|(q, _)| q.in_unit(unit).is_none()) {
                Some((_, node)) => failure = Some((unit, node)),
                None => return Some(unit),
            }
        }
        let (finest, node) = failure?;
        let message = format!("this is finer than 1 {}", finest.symbol());
        self.error(node, message, "round it")
    }

    fn variants(&mut self, field: &Field, node: &Node) -> Option<Value> {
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

        let mut scope = Scope::default();
        for draft in &drafts {
            if let Some(name) = draft.name {
                self.claim(&mut scope, "value", name, draft.place);
            }
        }
        let mut variants = Vec::with_capacity(drafts.len());
        for draft in drafts {
            let mut name = draft.name.map(String::from);
            let mut quantity = None;
            if let Some(((given, node), unit)) = draft.quantity.zip(unit) {
                quantity = self.fit(given.in_unit(unit)?, unit, node);
                if name.is_none() {
                    // Datasheets often give several codes the same quantity.
                    let mut derived = name_of(given);
                    if scope.add(&derived, node).is_err() {
                        derived += &format!("Code{}", draft.code);
                        self.claim(&mut scope, "value", &derived, node);
                    }
                    name = Some(derived);
                }
            }
            variants.push(Variant {
                code: draft.code,
                name: name.unwrap_or_default(),
                description: draft.description,
                quantity,
            });
        }
        (self.diagnostics.errors() == errors).then_some(Value::Enum { variants, unit })
    }

    fn variant<'n>(&mut self, code: u32, node: &'n Node) -> Option<Draft<'n>> {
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
            description,
            quantity: quantity.flatten(),
            place,
        })
    }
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
