//! Changes to what the codes of a field mean.

use super::change::Impact;
use super::comparison::{Diff, list, same_in_code};
use super::pairing::Pairing;
use crate::names::snake;
use crate::{Field, Scale, Unit, Value, Variant};

impl Diff<'_> {
    pub(super) fn value(&mut self, old: &Field, new: &Field) {
        if kind(old) != kind(new) {
            self.changed(Impact::Build, "type", kind(old), kind(new));
        }
        match (&old.value, &new.value) {
            (
                &Value::Number {
                    signed,
                    min,
                    max,
                    scale,
                },
                &Value::Number {
                    signed: new_signed,
                    min: new_min,
                    max: new_max,
                    scale: new_scale,
                },
            ) => {
                if let Some((a, b)) = scale.zip(new_scale) {
                    // With a scale the type is that of the unit, so the compiler sees no sign.
                    self.fact("signed", signed, new_signed);
                    let show = |Scale { offset, step, unit }| {
                        [offset, step].map(|count| unit.format(count.into()))
                    };
                    let ([old_offset, old_step], [new_offset, new_step]) = (show(a), show(b));
                    self.fact("offset", old_offset, new_offset);
                    self.fact("step", old_step, new_step);
                }
                if (min, max) != (new_min, new_max) {
                    // A getter returns a `Result` only if some codes are invalid. Even a wider
                    // range changes the values of the C constants for its ends.
                    let keeps_type = old.has_invalid_codes() == new.has_invalid_codes();
                    let impact = if keeps_type {
                        Impact::Behaviour
                    } else {
                        Impact::Build
                    };
                    let (old, new) = (range(min, max, scale), range(new_min, new_max, new_scale));
                    let effect = if keeps_type {
                        ""
                    } else {
                        ", and with it the type of its getter or setter"
                    };
                    self.note(
                        impact,
                        format!("valid range changed from {old} to {new}{effect}"),
                    );
                }
            }
            (
                Value::Enum { variants, unit },
                Value::Enum {
                    variants: new_variants,
                    unit: new_unit,
                },
            ) => self.variants((variants, *unit), (new_variants, *new_unit)),
            _ => {}
        }
    }

    fn variants(&mut self, old: (&[Variant], Option<Unit>), new: (&[Variant], Option<Unit>)) {
        let ((a, old_unit), (b, new_unit)) = (old, new);
        match (old_unit, new_unit) {
            (None, Some(unit)) => self.note(Impact::Harmless, format!("now in {}", unit.symbol())),
            (Some(unit), _) if old_unit != new_unit => {
                let now = list(new_unit.map(Unit::symbol));
                self.changed(Impact::Build, "unit", unit.symbol(), now);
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
        let show = |unit: Option<Unit>, count: Option<i32>| Some(unit?.format(count?.into()));
        for (at, old) in a.iter().enumerate() {
            let Variant {
                code,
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
            if *code != new.code {
                self.fact(&format!("code of {name}"), *code, new.code);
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
    match field.value {
        Value::Flag => "flag".into(),
        Value::Number {
            scale: Some(scale), ..
        } => format!("quantity in {}", scale.unit.symbol()),
        Value::Number { signed, .. } => {
            let sign = if signed { "signed" } else { "unsigned" };
            format!(
                "{sign} {}-bit integer",
                field.width.next_power_of_two().max(8)
            )
        }
        Value::Enum { .. } => "enum".into(),
    }
}

fn range(min: i64, max: i64, scale: Option<Scale>) -> String {
    let Some(scale) = scale else {
        return format!("{min}…{max}");
    };
    let [low, high] = [min, max].map(|code| scale.unit.format(scale.quantity(code)));
    format!("{low}…{high} (codes {min}…{max})")
}
