//! The values of an enum.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use super::names::{self, UniqueNames};
use crate::Notes;
use crate::imported::{ImportedField, ImportedVariant};
use crate::manifest::{self, Fallback};

pub fn convert<'a>(
    field: &ImportedField,
    variants: &'a [manifest::ManifestVariant],
    reset: Option<u64>,
    part: &str,
    notes: &mut Notes,
) -> Vec<ImportedVariant<'a>> {
    let highest = field.all_ones();
    let lowest = if field.signed {
        -1 << (field.width - 1)
    } else {
        0
    };
    let (mut by_code, mut fallback, mut names) = (BTreeMap::new(), None, UniqueNames::default());
    for source in variants {
        let code = source.code as u64 & highest;
        let variant = ImportedVariant {
            name: names.unique(&names::plain(&source.name), ""),
            description: &source.description,
            codes: vec![code..=code],
        };
        let fits = (lowest..=highest.into()).contains(&source.code) && !by_code.contains_key(&code);
        let is_the_fallback = source.fallback.is_some() && fallback.is_none();
        if is_the_fallback {
            fallback = Some((source, variant));
        } else if fits {
            by_code.insert(code, variant);
        } else {
            let cause = "Values whose code is taken, or does not fit their field";
            notes.left_out(cause, &format!("{part}.{}", variant.name));
        }
    }
    if let Some((source, variant)) = fallback {
        let part = format!("{part}.{}", variant.name);
        let own_code = source.code as u64 & highest;
        // A map writes the lowest code of a value, so codes below the one to write get another value.
        let is_written =
            source.fallback == Some(Fallback::Default) && !by_code.contains_key(&own_code);
        let first = if is_written { own_code } else { 0 };
        let taken = || by_code.keys().copied();
        let codes = free_codes(taken(), first..=highest);
        let below = first
            .checked_sub(1)
            .map(|last| free_codes(taken(), 0..=last));
        if codes.is_empty() {
            notes.left_out("Values for all other codes, where there are none", &part);
        } else if !is_written && (codes.len() > 1 || codes[0].start() != codes[0].end()) {
            notes.left_out(
                "Which of its codes a value stands for; the lowest is written",
                &part,
            );
        }
        let lower = ImportedVariant {
            name: names.unique(&variant.name, ""),
            description: variant.description,
            codes: below.unwrap_or_default(),
        };
        for variant in [lower, ImportedVariant { codes, ..variant }] {
            if let Some(codes) = variant.codes.first() {
                by_code.insert(*codes.start(), variant);
            }
        }
    } else if let Some(code) = reset.filter(|c| !by_code.is_empty() && !by_code.contains_key(c)) {
        notes.unsaid("A name for the power-on value of", Some(part));
        let variant = ImportedVariant {
            name: names.unique("Unnamed", ""),
            description: "",
            codes: vec![code..=code],
        };
        by_code.insert(code, variant);
    }
    by_code.into_values().collect()
}

/// The codes in a range that are not among these, which rise.
fn free_codes(
    taken: impl Iterator<Item = u64>,
    within: RangeInclusive<u64>,
) -> Vec<RangeInclusive<u64>> {
    let (mut free, mut next, last) = (Vec::new(), Some(*within.start()), *within.end());
    for code in taken.filter(|code| within.contains(code)) {
        free.extend(next.filter(|&next| next < code).map(|next| next..=code - 1));
        next = code.checked_add(1);
    }
    free.extend(next.filter(|&next| next <= last).map(|next| next..=last));
    free
}
