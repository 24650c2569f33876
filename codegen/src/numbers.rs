//! How the Rust and C drivers hold the numbers of a field.

use regtwin_map::{Derived, Encoding, Field, FieldUnit, Map, Number, ScalePiece};

/// The one rising piece of a number for which 32-bit arithmetic is enough.
pub fn small_line(number: &Number, width: u8) -> Option<ScalePiece> {
    let is_binary = matches!(number.encoding, Encoding::Unsigned | Encoding::Signed);
    let is_small = width <= 32 && number.unit.is_none_or(|unit| unit.per.is_none());
    match number.pieces[..] {
        [only] if is_binary && is_small && only.step > 0 => Some(only),
        _ => None,
    }
}

/// A piece as the drivers' tables have it. A number above `i64::MAX` wraps, as their sums do.
pub struct PieceRow {
    pub first: i64,
    pub span: u64,
    pub low: i64,
    pub step: u64,
    pub falls: bool,
}

pub fn rows(number: &Number) -> impl Iterator<Item = PieceRow> {
    number.pieces.iter().map(|piece| PieceRow {
        first: piece.min as i64,
        span: (piece.max - piece.min) as u64,
        low: piece.ends().0 as i64,
        step: piece.step.unsigned_abs(),
        falls: piece.step < 0,
    })
}

/// Everything in a map that has values.
pub fn holders(map: &Map) -> impl Iterator<Item = &Field> {
    let derived = map.derived.iter().map(Derived::field);
    map.fields().map(|(_, field)| field).chain(derived)
}

/// The units that a map uses, each once: the built-in ones in their order, then the exact ones.
pub fn units(map: &Map) -> Vec<FieldUnit> {
    let mut units: Vec<_> = holders(map).filter_map(Field::unit).collect();
    let place = |unit: &FieldUnit| FieldUnit::ALL.iter().position(|known| known == unit);
    units.sort_by_cached_key(|unit| (unit.per, place(unit), unit.base_name()));
    units.dedup();
    units
}
