//! What the codes of a field mean: encodings, ranges and scales.

use super::reader::{KeyValues, MapReader};
use crate::amount::Amount;
use crate::fraction::Fraction;
use crate::yaml::YamlNode;
use crate::{
    CodeSet, Dimension, Encoding, Field, FieldUnit, FieldValues, Number, ScalePiece, code_set,
    literal,
};

pub const RANGE_KEYS: [&str; 2] = ["from", "step"];
pub const ENCODINGS: [(&str, Encoding); 2] = [
    ("bcd", Encoding::Bcd),
    ("sign_magnitude", Encoding::SignMagnitude),
];

/// A quantity and its place in the map.
pub type PlacedAmount<'n> = (Amount, &'n YamlNode<'n>);

/// A piece before its unit is known.
#[derive(Clone, Copy)]
pub struct DraftPiece<'n> {
    pub numbers: (i128, i128),
    /// A number and its quantity.
    pub origin: (i128, PlacedAmount<'n>),
    pub step: PlacedAmount<'n>,
}

impl DraftPiece<'_> {
    fn in_unit(&self, unit: FieldUnit) -> Option<ScalePiece> {
        let ((min, max), (origin, (quantity, _))) = (self.numbers, self.origin);
        let step = unit.whole_count(self.step.0)?;
        let offset = i128::from(unit.whole_count(quantity)?) - i128::from(step) * origin;
        Some(ScalePiece {
            min,
            max,
            offset: offset.try_into().ok()?,
            step,
        })
    }
}

impl MapReader<'_> {
    /// Sets `field.value`. The encoding is `default` unless the keys give one.
    pub fn value(
        &mut self,
        field: &mut Field,
        keys: KeyValues<8>,
        default: Encoding,
    ) -> Option<()> {
        let [signed, encoding, offset, step, min, max, ranges, values] = keys;
        let chosen = self.encoding([signed, encoding], default)?;
        if let Some(values) = values {
            let signed = signed.filter(|_| chosen.is_signed());
            let others = [signed, encoding, offset, step, min, max, ranges];
            if let Some(other) = others.into_iter().flatten().next() {
                let message = format!("{} has `values`, so it is not a number", field.name);
                let help = "use either `values`, or `signed`, `offset`, `step`, `min` and `max`";
                return self.error(other, message, help);
            }
            field.value = self.variants(field, values)?;
            return Some(());
        }
        let mut number = Number::plain(chosen, field.width);
        field.value = FieldValues::Number(number.clone());
        let whole = chosen.range(field.width);
        let drafts = match (ranges, offset.or(step).or(min).or(max)) {
            (Some(_), Some(other)) => {
                let message = format!("{} has `ranges`, which say this already", field.name);
                return self.error(other, message, "remove this, or `ranges`");
            }
            (Some(ranges), None) => self.ranges(field, ranges)?,
            (None, _) => Vec::from_iter(self.line_of(offset, step, whole)?),
        };
        // A signed field holds no charge rate.
        if let ([only], false) = (&drafts[..], chosen.is_signed()) {
            self.warn_of_c_rate(field, &[only.step, only.origin.1]);
        }
        if !drafts.is_empty() {
            // A change of `min` or `max` must not change the type of the field.
            let is_line = drafts.len() == 1 && drafts[0].step.0.size.numerator != 0;
            let (pieces, unit) = self.pieces(&drafts, is_line.then_some(whole))?;
            (number.pieces, number.unit) = (pieces, Some(unit));
            field.value = FieldValues::Number(number.clone());
        }
        self.narrow(field, &mut number.pieces[0], [min, max])?;
        if let Some(draft) = drafts.first() {
            self.require_fit(&number, draft.step.1)?;
        }
        let is_flag = field.width == 1 && number == Number::plain(Encoding::Unsigned, 1);
        field.value = match is_flag {
            true => FieldValues::Flag,
            false => FieldValues::Number(number),
        };
        Some(())
    }

    pub fn encoding(
        &mut self,
        [signed, other]: KeyValues<2>,
        default: Encoding,
    ) -> Option<Encoding> {
        let is_signed = self.flag(signed);
        let Some(other) = other else {
            return Some(match (signed, is_signed) {
                (None, _) => default,
                (_, true) => Encoding::Signed,
                (_, false) => Encoding::Unsigned,
            });
        };
        let encoding = self.keyword(other, "an encoding", &ENCODINGS)?;
        match signed.filter(|_| is_signed != encoding.is_signed()) {
            Some(node) => self.error(node, "this contradicts `encoding`".into(), "remove it"),
            None => Some(encoding),
        }
    }

    pub fn amount<'n>(&mut self, node: &'n YamlNode<'n>) -> Option<PlacedAmount<'n>> {
        Some((self.parsed(node, Amount::parse)?, node))
    }

    /// The piece that `offset` and `step` give, if there is a step.
    pub fn line_of<'n>(
        &mut self,
        offset: Option<&'n YamlNode<'n>>,
        step: Option<&'n YamlNode<'n>>,
        numbers: (i128, i128),
    ) -> Option<Option<DraftPiece<'n>>> {
        let Some(step) = step else {
            let Some(offset) = offset else {
                return Some(None);
            };
            let help = "add `step`: a code means offset + step × code";
            return self.error(offset, "an offset needs a step".into(), help);
        };
        let offset = offset.filter(|node| node.text() != Some("0"));
        let offset = offset.map(|node| self.amount(node));
        let step = self.amount(step)?;
        if step.0.size.numerator == 0 {
            let help = "give codes that share a quantity under `values` or `ranges`";
            return self.error(step.1, "a step cannot be zero".into(), help);
        }
        let origin = (0, offset.unwrap_or(Some(zero_like(step)))?);
        Some(Some(DraftPiece {
            numbers,
            origin,
            step,
        }))
    }

    /// The pieces of `ranges`, ascending.
    fn ranges<'n>(&mut self, field: &Field, node: &'n YamlNode<'n>) -> Option<Vec<DraftPiece<'n>>> {
        let what = "`ranges`, as in `{0..15: {from: 0.5V, step: 10mV}, 16..31: 0.7V}`";
        let entries = self.entries(node, what)?;
        if entries.is_empty() {
            let help = "list at least one range, or remove `ranges`";
            return self.error(node, "`ranges` is empty".into(), help);
        }
        let each = |[key, node]: &'n [YamlNode<'n>; 2]| Some((self.range(field, key, node)?, key));
        let drafts: Vec<_> = entries.iter().map(each).collect();
        let mut drafts: Vec<_> = drafts.into_iter().collect::<Option<_>>()?;
        drafts.sort_by_key(|(draft, _)| draft.numbers);
        for ((before, other), (draft, key)) in drafts.iter().zip(&drafts[1..]) {
            if draft.numbers.0 <= before.numbers.1 {
                let help = format!("correct this range or that on line {}", self.line(other));
                let message = format!("code {} is given twice", draft.numbers.0);
                return self.error(key, message, help);
            }
        }
        Some(drafts.into_iter().map(|(draft, _)| draft).collect())
    }

    fn range<'n>(
        &mut self,
        field: &Field,
        key: &YamlNode,
        node: &'n YamlNode<'n>,
    ) -> Option<DraftPiece<'n>> {
        let numbers = self.parsed(key, |text| numbers_of(field, text));
        let [from, step] = match node.entries() {
            Some(_) => self.table(node, "a range", &RANGE_KEYS)?,
            None => [Some(node), None],
        };
        let help = "add the quantity of its first code, as in `from: 500mV`";
        let from = self.require(from, node, "this range", "from", help)?;
        if node.entries().is_some() {
            let help = "add it, or give the one quantity of all these codes without `from`";
            self.require(step, node, "this range", "step", help)?;
        }
        let (from, step) = (self.amount(from), step.map(|node| self.amount(node)));
        Some(DraftPiece {
            numbers: numbers?,
            origin: (numbers?.0, from?),
            step: step.unwrap_or(Some(zero_like(from?)))?,
        })
    }

    /// The pieces in one unit. That has 32 bits if they can hold the values of `whole`, or without
    /// it those of each piece.
    pub fn pieces(
        &mut self,
        drafts: &[DraftPiece],
        whole: Option<(i128, i128)>,
    ) -> Option<(Vec<ScalePiece>, FieldUnit)> {
        let all: Vec<_> = drafts.iter().flat_map(|d| [d.step, d.origin.1]).collect();
        let in_unit = |unit| drafts.iter().map(move |draft| draft.in_unit(unit));
        let is_small = |piece: ScalePiece| {
            let (min, max) = whole.unwrap_or((piece.min, piece.max));
            let counts = [piece.offset.into(), piece.step.into()];
            let mut counts = counts.into_iter().chain([min, max].map(|n| piece.value(n)));
            counts.all(|count| i32::try_from(count).is_ok())
        };
        let fits = |unit| in_unit(unit).all(|piece| piece.is_some_and(is_small));
        let unit = self.common_unit(&all, fits)?;
        match in_unit(unit).collect() {
            Some(pieces) => Some((pieces, unit)),
            None => self.too_large(unit, all[0].1),
        }
    }

    /// Applies `min` and `max`.
    fn narrow(
        &mut self,
        field: &Field,
        piece: &mut ScalePiece,
        bounds: KeyValues<2>,
    ) -> Option<()> {
        let mut is_read = true;
        for (node, is_min) in bounds.into_iter().zip([true, false]) {
            let Some(node) = node else { continue };
            let code = self.field_value(field, node);
            is_read &= code.is_some();
            let Some(code) = code else { continue };
            let Some(number) = field.encoding().number(code, field.width) else {
                return self.error(node, "this is not BCD".into(), "give a decimal number");
            };
            // Where values fall, the lowest quantity has the highest code.
            let is_swapped = piece.step < 0 && literal::wide_integer(node.text()?).is_err();
            match is_min != is_swapped {
                true => piece.min = piece.min.max(number),
                false => piece.max = piece.max.min(number),
            }
        }
        if is_read && piece.min > piece.max {
            return self.error(bounds[0]?, "`min` is above `max`".into(), "swap them");
        }
        is_read.then_some(())
    }

    pub fn require_fit(&mut self, number: &Number, at: &YamlNode) -> Option<()> {
        let (low, high) = number.ends();
        match i64::try_from(low).and(i64::try_from(high)) {
            Ok(_) => Some(()),
            Err(_) => self.too_large(number.unit?, at),
        }
    }

    pub fn too_large<T>(&mut self, unit: FieldUnit, at: &YamlNode) -> Option<T> {
        let message = format!("in counts of {}, this passes 64 bits", unit.exact(1));
        self.error(at, message, literal::KEEP_AS_CODE)
    }

    /// The unit for some quantities, at least one. It is the coarsest built-in one that makes them
    /// all whole, if that `fits`, or else an exact one.
    pub fn common_unit(
        &mut self,
        all: &[PlacedAmount],
        fits: impl Fn(FieldUnit) -> bool,
    ) -> Option<FieldUnit> {
        let dimension = all[0].0.dimension;
        if let Some((other, node)) = all.iter().find(|(q, _)| q.size_in(dimension).is_none()) {
            let (one, other) = (dimension.symbol(), other.dimension.symbol());
            let message = format!("this field mixes {one} and {other}");
            return self.error(node, message, "give all its quantities in one kind of unit");
        }
        let mut built_in = FieldUnit::ALL
            .into_iter()
            .filter(|u| u.dimension == dimension);
        let whole = built_in.find(|u| all.iter().all(|&(q, _)| u.whole_count(q).is_some()));
        if let Some(unit) = whole.filter(|&unit| fits(unit)) {
            return Some(unit);
        }
        let mut unit = FieldUnit::exact_of(dimension);
        for &(amount, node) in all {
            let Some(finer) = unit.divided_for(amount) else {
                let symbol = FieldUnit::exact_of(dimension).symbol();
                let message = format!("this needs more than 2^32 parts of 1 {symbol}");
                return self.error(node, message, literal::KEEP_AS_CODE);
            };
            unit = finer;
        }
        if let Dimension::Other(symbol) = dimension {
            let first = *self.own_units.entry(unit.base_name()).or_insert(symbol);
            if first != symbol {
                let (first, symbol) = (first.as_str(), symbol.as_str());
                let message = format!("the units {first} and {symbol} get one name in code");
                let help = "write one of them as a word, as `gauss` for `G`";
                return self.error(all[0].1, message, help);
            }
        }
        Some(unit)
    }
}

fn zero_like((amount, node): PlacedAmount) -> PlacedAmount {
    let size = Fraction::new(0, 1);
    (Amount { size, ..amount }, node)
}

/// The first and the last number of a key of `ranges`.
fn numbers_of(field: &Field, text: &str) -> Result<(i128, i128), String> {
    if field.encoding() == Encoding::Unsigned {
        return match CodeSet::parse(text, field.width)?.ranges() {
            [only] => Ok(((*only.start()).into(), (*only.end()).into())),
            _ => Err("these codes have gaps; give each run of them its own range".into()),
        };
    }
    let number = |text| {
        let number = field
            .encoding()
            .number(field.parse_value(text)?, field.width);
        number.ok_or_else(|| "this is not BCD; give a decimal number".to_owned())
    };
    let (first, last) = code_set::ends(text).unwrap_or((text, text));
    match (number(first)?, number(last)?) {
        (first, last) if first > last => Err(format!("this falls; write `{last}..{first}`")),
        ends => Ok(ends),
    }
}
