//! What the map says that the codes of a field mean, and which of them are worth trying.
//!
//! This is the only part of the accessor test that knows the kinds of value. It shares no
//! arithmetic with the drivers.

use std::string::{String, ToString};
use std::vec::Vec;

use regtwin_map::{Field, FieldValues};

use super::{Answer, DriverNumber, Refusal};

/// What a getter must give for a code.
pub fn meaning(field: &Field, code: u64) -> Answer {
    let number = match &field.value {
        FieldValues::Enum { variants, .. } => {
            let position = variants.iter().position(|v| v.codes.contains(code));
            position.map(|position| position as DriverNumber)
        }
        FieldValues::Flag | FieldValues::Number(_) => field.value_of(code),
    };
    number.ok_or(Refusal::InvalidCode)
}

/// A value in the datasheet's terms.
pub fn describe(field: &Field, value: DriverNumber) -> String {
    let text = match &field.value {
        FieldValues::Number(number) => Some(number.format(value)),
        FieldValues::Enum { variants, .. } => {
            let variant = usize::try_from(value).ok().and_then(|at| variants.get(at));
            variant.map(|variant| variant.name.clone())
        }
        FieldValues::Flag => None,
    };
    text.unwrap_or_else(|| value.to_string())
}

/// The codes to try, valid or not: all of them if asked for and few, or else those at the ends of
/// each range and some that tell each bit and each byte from the others.
pub fn codes(field: &Field, all: bool) -> Vec<u64> {
    let top = field.max_code();
    if all && field.width <= 8 {
        return (0..=top).collect();
    }
    let ends: Vec<u64> = match &field.value {
        FieldValues::Flag => [0, 1].into(),
        FieldValues::Number(number) => {
            let ends = number.pieces.iter().flat_map(|p| [p.min, p.max]);
            ends.map(|end| number.encoding.code(end, field.width))
                .collect()
        }
        FieldValues::Enum { variants, .. } if all => {
            let runs = variants.iter().flat_map(|v| v.codes.ranges());
            runs.flat_map(|run| [*run.start(), *run.end()]).collect()
        }
        FieldValues::Enum { variants, .. } => {
            [variants[0].code, variants[variants.len() - 1].code].into()
        }
    };
    let around = |end: u64| [end.wrapping_sub(1), end, end.wrapping_add(1)];
    let mut codes = Vec::from_iter(ends.into_iter().flat_map(around));
    codes.extend([0, top, 0x9081_7263_1234_5678, field.reset]);
    codes.extend((0..field.width).map(|bit| 1 << bit));
    for code in &mut codes {
        *code &= top;
    }
    codes.sort_unstable();
    codes.dedup();
    codes
}

/// Whether some value is written as this code.
pub fn is_written(field: &Field, code: u64) -> bool {
    field.is_valid(code) && field.written_code(code) == code
}

/// The [`codes`] that a setter can write, with their values. There is at least one.
pub fn valid(field: &Field, all: bool) -> Vec<(u64, DriverNumber)> {
    let codes = codes(field, all).into_iter();
    let written = codes.filter(|&code| is_written(field, code));
    written
        .filter_map(|code| Some((code, meaning(field, code).ok()?)))
        .collect()
}

/// A valid code with many bits set. Beside it, a mask that is too wide shows.
pub fn densest(field: &Field) -> (u64, DriverNumber) {
    let codes = valid(field, false).into_iter();
    let densest = codes.max_by_key(|(code, _)| code.count_ones());
    densest.expect("the first code of the first range is written")
}

/// Values that a setter must refuse, each with the reason.
pub fn refused(field: &Field) -> Vec<(DriverNumber, Refusal)> {
    let FieldValues::Number(number) = &field.value else {
        return Vec::new();
    };
    let (low, high) = number.ends();
    let step = DriverNumber::from(number.pieces[0].step).abs().max(1);
    let outside = [low - step, low - 1, high + 1, high + step];
    let between = between_steps(field).into_iter();
    let outside = outside.into_iter().map(|v| (v, Refusal::OutOfRange));
    outside
        .chain(between.map(|(value, _)| (value, Refusal::OffStep)))
        .collect()
}

/// Values just below a step, each with the code that it rounds down to.
pub fn between_steps(field: &Field) -> Vec<(DriverNumber, u64)> {
    let FieldValues::Number(number) = &field.value else {
        return Vec::new();
    };
    let near = number
        .pieces
        .iter()
        .flat_map(|piece| [piece.min, piece.max.min(piece.min + 1)].map(|n| piece.value(n) - 1));
    let between = near.filter_map(|value| {
        let (_, below) = number.at_most(value).filter(|&(found, _)| found < value)?;
        Some((value, number.encoding.code(below, field.width)))
    });
    between.collect()
}

/// The variants of an enum with quantities, and what asking each for its quantity must give.
pub fn quantities(field: &Field) -> Vec<(DriverNumber, Answer)> {
    let FieldValues::Enum {
        variants,
        unit: Some(_),
    } = &field.value
    else {
        return Vec::new();
    };
    let quantities = variants.iter().map(|variant| variant.quantity);
    let answers = quantities.map(|q| q.map(DriverNumber::from).ok_or(Refusal::OutOfRange));
    (0..).zip(answers).collect()
}
