//! The `derived` section.

use regtwin_tables::Direction;

use super::enumeration::SeenCodes;
use super::links::Links;
use super::naming::Scope;
use super::reader::{KeyValues, MapReader};
use crate::names::{CodeName, snake};
use crate::yaml::YamlNode;
use crate::{
    Access, CodeSet, Derived, Encoding, Field, FieldValues, Number, ScaleCase, Slice, literal,
};

pub const KEYS: [&str; 10] = [
    "fields",
    "by",
    "description",
    "signed",
    "encoding",
    "offset",
    "step",
    "min",
    "max",
    "ranges",
];

/// The fields that can be read, and that a read does not change.
const KINDS: [Access; 4] = [
    Access::ReadWrite,
    Access::ReadOnly,
    Access::HardwareClear,
    Access::Constant,
];

impl MapReader<'_> {
    /// The derived values, sorted by name.
    pub fn derived(&mut self, node: &YamlNode, links: Links) -> Vec<Derived> {
        let mut scope = Scope::default();
        let mut all = Vec::new();
        for [key, node] in self.entries(node, "`derived`").unwrap_or_default() {
            let Some(name) = self.part_name(key) else {
                continue;
            };
            self.claim(&mut scope, "derived value", name, key);
            // The drivers have `set_address`, and a second setter for a value with a unit.
            let is_taken = snake(name) == "address" || snake(name).ends_with("round_down");
            if is_taken || links.index.has_field(name) {
                let message = format!("a field or a method of the drivers is called {name} too");
                self.report(key, message, "give the derived value a name of its own");
            }
            let Some(derived) = self.one_derived(name, key, node, links) else {
                continue;
            };
            let count = derived.registers().len();
            if count > 1 && derived.run(links.map, Direction::Read).is_none() {
                let message = format!(
                    "no burst reaches all of {name}, so it is read in {count} transactions"
                );
                let help = "the value can be wrong if the chip changes it between them";
                self.warn(key, message, help);
            }
            all.push(derived);
        }
        all.sort_by(|a, b| a.field().ident.cmp(&b.field().ident));
        all
    }

    fn one_derived(
        &mut self,
        name: &str,
        key: &YamlNode,
        node: &YamlNode,
        links: Links,
    ) -> Option<Derived> {
        let [fields, by, description, keys @ ..] = self.table(node, "a derived value", &KEYS)?;
        let help = "list them from the highest bits down, as in `fields: [HIGH, LOW]`";
        let fields = self.require(fields, key, name, "fields", help)?;
        let slices = self.slices(fields, links)?;
        let (top, map) = (slices[0], links.map);
        let is_setting = |s: &Slice| map.field(s.field).access.is_setting();
        let mut field = Field {
            name: name.into(),
            ident: snake(name),
            code_name: CodeName {
                current: name.into(),
                former: name.into(),
            },
            code_ident: snake(name),
            description: self.description(description),
            lsb: 0,
            width: top.shift + top.width,
            access: match slices.iter().all(is_setting) {
                true => Access::ReadWrite,
                false => Access::ReadOnly,
            },
            reset: 0,
            unknown: 0,
            reset_by: Vec::new(),
            volatile: false,
            keep: false,
            masks: false,
            mode: None,
            value: FieldValues::Flag,
        };
        let holder = map.field(top.field);
        let encoding = match top.lsb + top.width == holder.width {
            true => holder.encoding(),
            false => Encoding::Unsigned,
        };
        let (chosen_by, cases) = if let Some(by) = by {
            let text = self.text(by)?;
            let id = self.link_to(text, by, "the field that chooses a scale", &KINDS, links)?;
            (
                Some(id),
                self.cases(&field, map.field(id), by, keys, encoding)?,
            )
        } else {
            let [signed, other, offset, step, min, max, ranges] = keys;
            let keys = [signed, other, offset, step, min, max, ranges, None];
            self.value(&mut field, keys, encoding)?;
            if field.value == FieldValues::Flag {
                field.value = FieldValues::Number(Number::plain(Encoding::Unsigned, 1));
            }
            let codes = CodeSet::one(0);
            (None, vec![ScaleCase { codes, field }])
        };
        Some(Derived {
            slices,
            chosen_by,
            cases,
        })
    }

    /// At least one.
    fn slices(&mut self, node: &YamlNode, links: Links) -> Option<Vec<Slice>> {
        let each = node.items().iter().map(|item| self.slice(item, links));
        let slices: Vec<_> = each.collect();
        let mut slices: Vec<_> = slices.into_iter().collect::<Option<_>>()?;
        let width: usize = slices.iter().map(|slice| usize::from(slice.width)).sum();
        if !(1..=64).contains(&width) {
            return self.error(node, format!("this has {width} bits"), "list from 1 to 64");
        }
        let mut shift = width as u8;
        for at in 0..slices.len() {
            let slice = slices[at];
            let mask = |slice: &Slice| slice.max_code() << slice.lsb;
            if slices[..at]
                .iter()
                .any(|s| s.field == slice.field && mask(s) & mask(&slice) != 0)
            {
                let message = "these bits are listed twice".into();
                return self.error(&node.items()[at], message, "name each bit once");
            }
            shift -= slice.width;
            slices[at].shift = shift;
        }
        Some(slices)
    }

    /// `NAME`, or `NAME 7:4`.
    fn slice(&mut self, node: &YamlNode, links: Links) -> Option<Slice> {
        let text = self.text(node)?;
        let split = text.rsplit_once(' ');
        let split = split.and_then(|(name, bits)| Some((name, literal::bits(bits).ok()?)));
        // A field may itself be called `CH 1`.
        let is_whole =
            |id| snake(&links.map.field(id).name) == snake(text.rsplit('.').next().unwrap_or(text));
        let has_colon = text.contains(':');
        let split = split
            .filter(|_| has_colon || !links.index.field(text).is_ok_and(|(id, _)| is_whole(id)));
        let name = split.map_or(text, |(name, _)| name);
        let field = self.link_to(name, node, "part of a derived value", &KINDS, links)?;
        let width = links.map.field(field).width;
        let (msb, lsb) = split.map_or((width - 1, 0), |(_, bits)| bits);
        if msb >= width {
            let message = format!("the {width}-bit field {name} has no bit {msb}");
            return self.error(node, message, "count the bits of a field from 0");
        }
        Some(Slice {
            field,
            lsb,
            width: msb - lsb + 1,
            shift: 0,
        })
    }

    /// A case for each entry of `step`.
    fn cases(
        &mut self,
        field: &Field,
        chooser: &Field,
        by: &YamlNode,
        [signed, other, offset, step, min, max, ranges]: KeyValues<7>,
        default: Encoding,
    ) -> Option<Vec<ScaleCase>> {
        if let Some(node) = min.or(max).or(ranges) {
            return self.error(node, "this cannot be used with `by`".into(), "remove it");
        }
        let encoding = self.encoding([signed, other], default)?;
        let help = "add one for each code of that field, as in `step: {0: 1 mg, 1: 2 mg}`";
        let step = self.require(step, by, &field.name, "step", help)?;
        let steps = self.by_choice(chooser, step)?;
        let offsets = match offset.filter(|node| node.entries().is_some()) {
            Some(node) => Some(self.by_choice(chooser, node)?),
            None => None,
        };
        let (whole, mut drafts) = (encoding.range(field.width), Vec::new());
        for (codes, step) in &steps {
            let own = offsets
                .as_ref()
                .map(|all| all.iter().find(|(each, _)| each == codes));
            if own.is_some_and(|own| own.is_none())
                || offsets.as_ref().is_some_and(|all| all.len() != steps.len())
            {
                let message = "`offset` and `step` list different codes".into();
                return self.error(offset?, message, "give both the same keys");
            }
            let offset = own.flatten().map(|&(_, node)| node).or(offset);
            drafts.extend(self.line_of(offset, Some(step), whole)?);
        }
        let (pieces, unit) = self.pieces(&drafts, None)?;
        let cases = steps.into_iter().zip(pieces).map(|((codes, step), piece)| {
            let number = Number {
                encoding,
                pieces: vec![piece],
                unit: Some(unit),
            };
            self.require_fit(&number, step)?;
            let field = Field {
                value: FieldValues::Number(number),
                ..field.clone()
            };
            Some(ScaleCase { codes, field })
        });
        cases.collect()
    }

    /// The entries of a mapping whose keys are values of `chooser`, ascending. There is at least one.
    fn by_choice<'n>(
        &mut self,
        chooser: &Field,
        node: &'n YamlNode<'n>,
    ) -> Option<Vec<(CodeSet, &'n YamlNode<'n>)>> {
        let what = format!(
            "the choices of {}, as in `{{0: 1 mg, 1..3: 2 mg}}`",
            chooser.name
        );
        let entries = self.entries(node, &what)?;
        if entries.is_empty() {
            return self.error(node, "this is empty".into(), "list at least one code");
        }
        let (errors, mut seen, mut all) = (self.diagnostics.errors(), SeenCodes::new(), Vec::new());
        for [key, node] in entries {
            let text = self.text(key)?;
            let codes = match chooser.parse_value(text) {
                Err(_) if CodeSet::is_several(text) => self.codes(chooser, key)?,
                code => {
                    let code = self.accept(key, code)?;
                    let named = chooser
                        .variant(code)
                        .filter(|_| literal::wide_integer(text).is_err());
                    named.map_or(CodeSet::one(code), |variant| variant.codes.clone())
                }
            };
            self.refuse_repeats(&mut seen, &codes, key);
            all.push((codes, node));
        }
        all.sort_by_key(|(codes, _)| codes.first());
        (self.diagnostics.errors() == errors).then_some(all)
    }
}
