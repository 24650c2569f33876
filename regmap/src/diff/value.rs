//! Changes to what the codes of a field mean.

use super::change::Impact;
use super::comparison::{Diff, list, same_in_code};
use super::pairing::Pairing;
use crate::names::snake;
use crate::{Encoding, Field, FieldUnit, FieldValues, Number, ScalePiece, Variant};

impl Diff<'_> {
    pub(super) fn value(&mut self, old: &Field, new: &Field) {
        if kind(old) != kind(new) {
            self.changed(Impact::Build, "type", kind(old), kind(new));
        }
        match (&old.value, &new.value) {
            (FieldValues::Number(a), FieldValues::Number(b)) => self.number((a, old), (b, new)),
            (
                FieldValues::Enum { variants, unit },
                FieldValues::Enum {
                    variants: new_variants,
                    unit: new_unit,
                },
            ) => {
                self.variants((variants, *unit), (new_variants, *new_unit));
                // A variant that comes or goes is reported as that.
                let keeps_variants = variants.len() == new_variants.len();
                if keeps_variants && old.width == new.width {
                    self.validity(old, new);
                }
            }
            _ => {}
        }
    }

    /// A getter returns a `Result` only if some codes are invalid.
    fn validity(&mut self, old: &Field, new: &Field) {
        let show = |field: &Field| {
            if field.has_invalid_codes() {
                "some"
            } else {
                "all"
            }
        };
        if show(old) != show(new) {
            let what = "valid codes, and with them the type of its getter,";
            self.changed(Impact::Build, what, show(old), show(new));
        }
    }

    fn number(&mut self, (a, old): (&Number, &Field), (b, new): (&Number, &Field)) {
        let is_binary = |n: &Number| matches!(n.encoding, Encoding::Unsigned | Encoding::Signed);
        if !(is_binary(a) && is_binary(b)) {
            // Without a scale, the setter of such a field may be the only one that can fail.
            let is_plain = a.unit.is_none() && (is_binary(a) || is_binary(b));
            let impact = if is_plain {
                Impact::Build
            } else {
                Impact::Behaviour
            };
            if a.encoding != b.encoding {
                self.changed(impact, "encoding", a.encoding.name(), b.encoding.name());
            }
        } else if a.unit.is_some() && b.unit.is_some() {
            // With a scale the type is that of the unit, so the compiler sees no sign.
            self.fact("signed", a.encoding.is_signed(), b.encoding.is_signed());
        }
        let (&[was], &[now]) = (&a.pieces[..], &b.pieces[..]) else {
            self.fact("ranges", pieces(a), pieces(b));
            return self.validity(old, new);
        };
        if let Some((from, to)) = a.unit.zip(b.unit) {
            self.fact("offset", from.exact(was.offset), to.exact(now.offset));
            self.fact("step", from.exact(was.step), to.exact(now.step));
        }
        if (was.min, was.max) != (now.min, now.max) {
            // Even a wider range changes the values of the C constants for its ends.
            let (impact, effect) = match old.has_invalid_codes() == new.has_invalid_codes() {
                true => (Impact::Behaviour, ""),
                false => (
                    Impact::Build,
                    ", and with it the type of its getter or setter",
                ),
            };
            let (old, new) = (range(a, was), range(b, now));
            self.note(
                impact,
                format!("valid range changed from {old} to {new}{effect}"),
            );
        }
    }

    fn variants(
        &mut self,
        old: (&[Variant], Option<FieldUnit>),
        new: (&[Variant], Option<FieldUnit>),
    ) {
        let ((a, old_unit), (b, new_unit)) = (old, new);
        match (old_unit, new_unit) {
            (None, Some(unit)) => self.note(Impact::Harmless, format!("now in {}", unit.label())),
            (Some(unit), _) if old_unit != new_unit => {
                let now = list(new_unit.map(FieldUnit::label));
                self.changed(Impact::Build, "unit", unit.label(), now);
            }
            _ => {}
        }
        let all_have = |variants: &[Variant]| variants.iter().all(|v| v.quantity.is_some());
        if old_unit.is_some() && new_unit.is_some() && all_have(a) != all_have(b) {
            let show = |variants| if all_have(variants) { "all" } else { "some" };
            self.changed(Impact::Build, "values with a quantity", show(a), show(b));
        }
        let pairing = Pairing::new(a.len(), b.len())
            .by(
                |i| snake(&a[i].code_name.current),
                |i| snake(&b[i].code_name.current),
            )
            .by(|i| a[i].code, |i| b[i].code);
        let show = |unit: Option<FieldUnit>, count: Option<i64>| Some(unit?.exact(count?));
        for (at, old) in a.iter().enumerate() {
            let Variant {
                code,
                codes,
                name,
                code_name: _,
                description,
                quantity,
            } = old;
            let Some(new) = pairing.get(at).map(|at| &b[at]) else {
                self.note(Impact::Build, format!("value {name} (code {code}) removed"));
                continue;
            };
            if *name != new.name {
                let impact = if same_in_code(name, &new.name) {
                    Impact::Harmless
                } else {
                    Impact::Build
                };
                self.note(impact, format!("value {name} renamed to {}", new.name));
            }
            if *codes != new.codes {
                self.fact(&format!("code of {name}"), codes, &new.codes);
            }
            let (was, now) = (show(old_unit, *quantity), show(new_unit, new.quantity));
            if was != now {
                let impact = old_unit.map_or(Impact::Harmless, |_| Impact::Behaviour);
                let what = format!("quantity of code {code}");
                self.changed(impact, &what, list(was), list(now));
            }
            if *description != new.description {
                self.note(Impact::Harmless, format!("description of {name} changed"));
            }
        }
        for Variant { name, code, .. } in pairing.added().map(|at| &b[at]) {
            let message = format!("value {name} (code {code}) added: a `match` needs another arm");
            self.note(Impact::Build, message);
        }
    }
}

/// What decides a field's type in generated code.
fn kind(field: &Field) -> String {
    match &field.value {
        FieldValues::Flag => "flag".into(),
        FieldValues::Number(Number {
            unit: Some(unit), ..
        }) => format!("quantity in {}", unit.label()),
        FieldValues::Number(number) => {
            let sign = if number.encoding.is_signed() {
                "signed"
            } else {
                "unsigned"
            };
            format!(
                "{sign} {}-bit integer",
                field.width.next_power_of_two().max(8)
            )
        }
        FieldValues::Enum { .. } => "enum".into(),
    }
}

fn range(number: &Number, piece: ScalePiece) -> String {
    let ScalePiece { min, max, .. } = piece;
    let Some(unit) = number.unit else {
        return format!("{min}…{max}");
    };
    let [first, last] = [min, max].map(|code| unit.exact(piece.value(code)));
    format!("{first}…{last} (codes {min}…{max})")
}

fn pieces(number: &Number) -> String {
    list(number.pieces.iter().map(|&piece| match number.unit {
        Some(unit) => format!("{} by {}", range(number, piece), unit.exact(piece.step)),
        None => range(number, piece),
    }))
}
