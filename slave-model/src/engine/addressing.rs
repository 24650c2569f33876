//! Which register a pointer reaches, and where the pointer goes next.

use regtwin_tables::{Direction, Step, Tables, Window, WriteKind};

use super::{EngineState, Memory, RegisterCell};

/// What stands at an address.
#[derive(Clone, Copy, Debug)]
pub(super) struct AddressTarget {
    pub cell: RegisterCell,
    /// Which of its bytes the address names; 0 unless bytes have addresses.
    pub index: u8,
    pub write: WriteKind,
    /// The elements of the array follow each other at this one address.
    pub is_block: bool,
}

impl<M: Memory> EngineState<M> {
    /// The register that a transfer would reach at an address now.
    pub fn locate(
        &self,
        tables: &Tables<'_>,
        address: u16,
        direction: Direction,
    ) -> Option<RegisterCell> {
        Some(self.target(tables, address, direction)?.cell)
    }

    #[inline]
    pub(super) fn target(
        &self,
        tables: &Tables<'_>,
        address: u16,
        direction: Direction,
    ) -> Option<AddressTarget> {
        match tables.index.get(usize::from(address)) {
            Some(0) => None,
            Some(&Tables::SEARCH) | None => self.search(tables, address, direction),
            Some(&only) => within(tables, &tables.windows[usize::from(only) - 1], address),
        }
    }

    #[inline(never)]
    fn search(
        &self,
        tables: &Tables<'_>,
        address: u16,
        direction: Direction,
    ) -> Option<AddressTarget> {
        let below = tables.windows.partition_point(|w| w.first <= address);
        let nearest_first = tables.windows[..below].iter().rev();
        nearest_first
            .take_while(|window| window.furthest >= address)
            .filter(|window| window.last >= address && window.direction.meets(direction))
            .filter(|window| self.holds(tables, window.when))
            .filter_map(|window| Some((window.when, within(tables, window, address)?)))
            .max_by_key(|(when, _)| when.1 - when.0)
            .map(|(_, target)| target)
    }

    /// What follows the last byte at the pointer.
    #[inline]
    pub(super) fn step(
        &self,
        tables: &Tables<'_>,
        cell: Option<RegisterCell>,
        direction: Direction,
    ) -> Step {
        let mut rules = tables.bursts.iter();
        let rule = rules.find(|rule| {
            (rule.first..=rule.last).contains(&self.pointer)
                && rule.direction.meets(direction)
                && self.pointer_flags & rule.pointer_bits == rule.pointer_bits
                && rule
                    .register
                    .is_none_or(|own| cell.is_some_and(|cell| cell.register == own as usize))
                && self.holds(tables, rule.when)
        });
        rule.map_or(tables.step, |rule| rule.step)
    }
}

/// What a window has at an address between its first and last, which may be a gap in an array.
#[inline]
fn within(tables: &Tables<'_>, window: &Window, address: u16) -> Option<AddressTarget> {
    let register = window.register as usize;
    let offset = address - window.first;
    let (element, index) = match window.stride {
        _ if offset == 0 => (0, 0),
        0 => (0, offset),
        stride => (offset / stride, offset % stride),
    };
    let is_later_byte = || tables.byte_addressed && index < tables.registers[register].bytes.into();
    (index == 0 || is_later_byte()).then_some(AddressTarget {
        cell: RegisterCell {
            register,
            element: element.into(),
        },
        index: index as u8,
        write: window.write,
        is_block: window.stride == 0,
    })
}

/// The pointer after a step.
#[inline]
pub(super) fn moved(tables: &Tables<'_>, pointer: u16, step: Step) -> u16 {
    let next = pointer.wrapping_add(1) & tables.pointer_mask;
    match step {
        Step::Single | Step::Hold | Step::Pointer => pointer,
        Step::Increment(after, to) if pointer == after => to,
        Step::Increment(..) => next,
        Step::Page(within) => (pointer & !within) | (next & within),
    }
}
