//! Which register a pointer reaches, and where the pointer goes next.

use regtwin_tables::{Direction, Step, Tables, Window};

use super::decode_cache::DecodeKey;
use super::report::AddressTarget;
use super::{EngineState, Memory, RegisterCell};

impl<M: Memory> EngineState<M> {
    /// The register that a transfer would reach at an address now.
    pub fn locate(
        &self,
        tables: &Tables<'_>,
        address: u16,
        direction: Direction,
    ) -> Option<RegisterCell> {
        Some(self.target(tables, address, direction)?.cell())
    }

    /// The register and byte that a transfer would reach at an address now.
    #[inline(always)]
    pub(super) fn target(
        &self,
        tables: &Tables<'_>,
        address: u16,
        direction: Direction,
    ) -> Option<AddressTarget> {
        indexed_target(tables, address).unwrap_or_else(|| self.search(tables, address, direction))
    }

    /// [`target`](Self::target), which searches only if the answer is not in the cache.
    #[inline(always)]
    pub(super) fn cached_target(
        &mut self,
        tables: &Tables<'_>,
        address: u16,
        direction: Direction,
    ) -> Option<AddressTarget> {
        if let Some(target) = indexed_target(tables, address) {
            return target;
        }
        let key = DecodeKey::new(address, direction, 0, None);
        if let Some(target) = (self.memory.decode_cache()).and_then(|cache| cache.targets.get(key))
        {
            return target;
        }
        let target = self.search(tables, address, direction);
        if let Some(cache) = self.memory.decode_cache_mut() {
            cache.targets.insert(key, target);
        }
        target
    }

    /// [`step`](Self::step), which tries the burst rules only if the answer is not in the cache.
    #[inline(always)]
    pub(super) fn cached_step(
        &mut self,
        tables: &Tables<'_>,
        cell: Option<RegisterCell>,
        direction: Direction,
    ) -> Step {
        if tables.bursts.is_empty() {
            return tables.step;
        }
        let register = cell.map(|cell| cell.register);
        let key = DecodeKey::new(self.pointer, direction, self.pointer_flags, register);
        if let Some(step) = (self.memory.decode_cache()).and_then(|cache| cache.steps.get(key)) {
            return step;
        }
        let step = self.step(tables, cell, direction);
        if let Some(cache) = self.memory.decode_cache_mut() {
            cache.steps.insert(key, step);
        }
        step
    }

    /// Looks through the windows at an address. Of those that are open, the one whose condition
    /// has the most tests wins.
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
            .filter_map(|window| Some((window.when, target_in(tables, window, address)?)))
            .max_by_key(|(when, _)| when.1 - when.0)
            .map(|(_, target)| target)
    }

    /// How the pointer moves after the last byte at its address: by the first burst rule that
    /// applies, or else by the device's own.
    #[inline(never)]
    pub(super) fn step(
        &self,
        tables: &Tables<'_>,
        cell: Option<RegisterCell>,
        direction: Direction,
    ) -> Step {
        self.step_from(tables, self.pointer, self.pointer_flags, direction, cell)
    }

    /// [`step`](Self::step) for any pointer, with these bits above its address.
    #[inline(always)]
    pub(crate) fn step_from(
        &self,
        tables: &Tables<'_>,
        pointer: u16,
        flags: u16,
        direction: Direction,
        cell: Option<RegisterCell>,
    ) -> Step {
        let register = cell.map(|cell| cell.register);
        let rule = tables.bursts.iter().find(|rule| {
            rule.covers(pointer, flags, direction, register) && self.holds(tables, rule.when)
        });
        rule.map_or(tables.step, |rule| rule.step)
    }
}

/// What an address reaches, if the index says so without a search.
#[inline(always)]
fn indexed_target(tables: &Tables<'_>, address: u16) -> Option<Option<AddressTarget>> {
    match *tables.index.get(usize::from(address))? {
        0 => Some(None),
        Tables::SEARCH => None,
        only => Some(target_in(
            tables,
            &tables.windows[usize::from(only) - 1],
            address,
        )),
    }
}

/// What a window has at an address between its first and last, which may be a gap in an array.
#[inline(always)]
fn target_in(tables: &Tables<'_>, window: &Window, address: u16) -> Option<AddressTarget> {
    let register = window.register as usize;
    let offset = address - window.first;
    let (element, index) = match window.stride {
        _ if offset == 0 => (0, 0),
        0 => (0, offset),
        stride => (offset / stride, offset % stride),
    };
    let is_later_byte = || tables.byte_addressed && index < tables.registers[register].bytes.into();
    (index == 0 || is_later_byte()).then_some(AddressTarget {
        register: window.register,
        element: element.into(),
        index: index as u8,
        write: window.write,
        is_block: window.stride == 0,
    })
}
