//! Where a write to an array is split, because the chip's pointer wraps at the end of a page.

use core::slice::from_ref;

use super::transfer::{RegisterSpan, SpanTransfer};
use super::{Addressing, AddressingState, Item, STORE};

/// The parts of a write of `count` elements, each as long as one transaction allows. A part is its
/// first element and its length. They end early at an element that no transaction can write.
pub fn parts(
    chip: &Addressing,
    known: AddressingState,
    mut first: Item,
    mut count: usize,
) -> impl Iterator<Item = (Item, usize)> {
    core::iter::from_fn(move || {
        let item = first;
        let fits = |&length: &usize| {
            let span = RegisterSpan::of(from_ref(&item), length, STORE);
            SpanTransfer::new(chip, span, known).is_some()
        };
        let length = (1..=count).take_while(fits).last()?;
        first.element = first.element.wrapping_add(length as u16);
        count = count.saturating_sub(length);
        Some((item, length))
    })
}
