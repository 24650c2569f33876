//! What the map says that the codes of a field mean, and which of them are worth trying.
//!
//! This is the only part of the walk that knows the kinds of value. It shares no arithmetic with
//! the drivers.

use std::string::{String, ToString};
use std::vec::Vec;

use regtwin_map::{Field, Value};

use super::{Answer, Number, Refusal};

/// What a getter must give for a code.
pub fn meaning(field: &Field, code: u64) -> Answer {
    let number = match &field.value {
        Value::Enum { variants, .. } => {
            let position = variants.binary_search_by_key(&code, |variant| variant.code);
            position.ok().map(|position| position as i64)
        }
        _ if !field.is_valid(code) => None,
        Value::Flag | Value::Number { scale: None, .. } => Some(field.number(code)),
        Value::Number {
            scale: Some(scale), ..
        } => Some(scale.quantity(field.number(code))),
    };
    number.map(Number::from).ok_or(Refusal::InvalidCode)
}

/// A value in the datasheet's terms.
pub fn describe(field: &Field, value: Number) -> String {
    let text = match &field.value {
        Value::Number {
            scale: Some(scale), ..
        } => i64::try_from(value).ok().map(|v| scale.unit.format(v)),
        Value::Enum { variants, .. } => {
            let variant = usize::try_from(value).ok().and_then(|at| variants.get(at));
            variant.map(|variant| variant.name.clone())
        }
        Value::Flag | Value::Number { .. } => None,
    };
    text.unwrap_or_else(|| value.to_string())
}

/// The codes to try, valid or not: all of them if asked for and few, or else those at the ends of
/// the range and some that tell each bit and each byte from the others.
pub fn codes(field: &Field, all: bool) -> Vec<u64> {
    let top = field.max_code();
    if all && field.width <= 8 {
        return (0..=top).collect();
    }
    let ends = match &field.value {
        Value::Flag => [0, 1],
        Value::Number { min, max, .. } => [*min as u64, *max as u64],
        Value::Enum { variants, .. } => [variants[0].code, variants[variants.len() - 1].code],
    };
    let around = |end: u64| [end.wrapping_sub(1), end, end.wrapping_add(1)];
    let mut codes = Vec::from_iter(ends.into_iter().flat_map(around));
    codes.extend([0, top, 0x1234_5678, field.reset]);
    codes.extend((0..field.width).map(|bit| 1 << bit));
    if let (Value::Enum { variants, .. }, true) = (&field.value, all) {
        codes.extend(variants.iter().map(|variant| variant.code));
    }
    for code in &mut codes {
        *code &= top;
    }
    codes.sort_unstable();
    codes.dedup();
    codes
}

/// The valid ones of [`codes`], with their values. There is at least one.
pub fn valid(field: &Field, all: bool) -> Vec<(u64, Number)> {
    let with_value = |code| Some((code, meaning(field, code).ok()?));
    codes(field, all)
        .into_iter()
        .filter_map(with_value)
        .collect()
}

/// A valid code with many bits set. Beside it, a mask that is too wide shows.
pub fn densest(field: &Field) -> (u64, Number) {
    let codes = valid(field, false).into_iter();
    let densest = codes.max_by_key(|(code, _)| code.count_ones());
    densest.expect("the ends of a range are valid")
}

/// Values that a setter must refuse, each with the reason.
pub fn refused(field: &Field) -> Vec<(Number, Refusal)> {
    let Value::Number {
        min, max, scale, ..
    } = field.value
    else {
        return Vec::new();
    };
    let value = |n: i64| Number::from(scale.map_or(n, |scale| scale.quantity(n)));
    let outside = [
        value(min - 1),
        value(min) - 1,
        value(max) + 1,
        value(max + 1),
    ];
    let between = between_steps(field).map(|(value, _)| (value, Refusal::OffStep));
    let outside = outside.into_iter().map(|v| (v, Refusal::OutOfRange));
    outside.chain(between).collect()
}

/// A value just below a step, and the code that it rounds down to.
pub fn between_steps(field: &Field) -> Option<(Number, u64)> {
    match field.value {
        Value::Number {
            min,
            max,
            scale: Some(scale),
            ..
        } if scale.step > 1 && min < max => {
            let value = Number::from(scale.quantity(min + 1)) - 1;
            Some((value, min as u64 & field.max_code()))
        }
        _ => None,
    }
}

/// The variants of an enum with quantities, and what asking each for its quantity must give.
pub fn quantities(field: &Field) -> Vec<(Number, Answer)> {
    let Value::Enum {
        variants,
        unit: Some(_),
    } = &field.value
    else {
        return Vec::new();
    };
    let quantities = variants.iter().map(|variant| variant.quantity);
    let answers = quantities.map(|q| q.map(Number::from).ok_or(Refusal::OutOfRange));
    (0..).zip(answers).collect()
}
