//! Which views hide each other. A view is an address of a register, with its direction and bank.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use regtwin_map::tables::{Direction, WriteKind};
use regtwin_map::{Condition, Map, View};

use super::bits::{CLEAR, READ, SET, STORE};

/// The operations that a view serves. A driver has no use for one that toggles.
pub fn operations(view: &View) -> u8 {
    let write = match view.write {
        WriteKind::Store => STORE,
        WriteKind::Set => SET,
        WriteKind::Clear => CLEAR,
        WriteKind::Toggle => 0,
    };
    match view.direction {
        Direction::Read => READ,
        Direction::Write => write,
        Direction::Both => READ | write,
    }
}

/// A view of a register, with the addresses that it covers.
#[derive(Clone, Copy)]
pub struct ViewRange<'a> {
    register: usize,
    pub view: View<'a>,
    last: u16,
}

/// View ranges, found by the addresses that they cover without a search through all.
struct RangeIndex<'a> {
    ranges: Vec<ViewRange<'a>>,
    /// The first address and position of each range, sorted. The key is the number of tests in the
    /// range's condition, and its length rounded up to a power of two, which bounds a search.
    groups: BTreeMap<(usize, u32), Vec<(u32, usize)>>,
}

impl<'a> RangeIndex<'a> {
    fn new(ranges: Vec<ViewRange<'a>>) -> Self {
        let mut groups: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for (position, range) in ranges.iter().enumerate() {
            let first = u32::from(range.view.address);
            let span = (u32::from(range.last) + 1 - first).next_power_of_two();
            let group = groups.entry((range.view.when.len(), span)).or_default();
            group.push((first, position));
        }
        groups.values_mut().for_each(|group| group.sort_unstable());
        Self { ranges, groups }
    }

    /// The ranges that share an address with `range` and have at least `tests` tests, in map order.
    fn overlapping(&self, range: &ViewRange, tests: usize) -> impl Iterator<Item = &ViewRange<'a>> {
        let (first, last) = (range.view.address, u32::from(range.last));
        let mut found = Vec::new();
        for (&(_, span), group) in self.groups.range((tests, 0)..) {
            let from = group.partition_point(|entry| entry.0 + span <= first.into());
            let near = group[from..].iter().take_while(|entry| entry.0 <= last);
            found.extend(near.map(|entry| entry.1));
        }
        found.sort_unstable();
        let found = found.into_iter().map(|position| &self.ranges[position]);
        found.filter(move |other| first <= other.last)
    }
}

/// The views of a map that can get in the way of others.
pub struct ViewRanges<'a> {
    pub map: &'a Map,
    banked: RangeIndex<'a>,
    commands: RangeIndex<'a>,
}

/// The views of register `index`.
pub fn ranges<'a>(map: &'a Map, index: usize) -> impl Iterator<Item = ViewRange<'a>> {
    let register = &map.registers[index];
    let further = map.last_address(register) - register.address;
    register.views().map(move |view| ViewRange {
        register: index,
        view,
        last: view.address + further,
    })
}

impl<'a> ViewRanges<'a> {
    pub fn new(map: &'a Map) -> Self {
        let all = || (0..map.registers.len()).flat_map(|index| ranges(map, index));
        let is_command = |range: &ViewRange| map.registers[range.register].port.is_command;
        Self {
            map,
            banked: RangeIndex::new(all().filter(|p| !p.view.when.is_empty()).collect()),
            commands: RangeIndex::new(all().filter(is_command).collect()),
        }
    }

    /// The conditions under which another view is reached in the place of this one.
    pub fn shadows(&self, range: &ViewRange, operation: u8) -> Vec<&'a Condition> {
        let direction = if operation == READ {
            Direction::Read
        } else {
            Direction::Write
        };
        let own = range.view.when;
        let longer = self.banked.overlapping(range, own.len() + 1);
        let shadows = longer.filter(|other| {
            let when = other.view.when;
            let adds = own.iter().all(|(id, ours)| {
                when.iter()
                    .any(|(other, theirs)| other == id && theirs.meets(ours))
            });
            adds && other.view.direction.meets(direction)
        });
        shadows.map(|other| other.view.when).collect()
    }

    /// The addresses of a FIFO's view at which a register that is no FIFO can take its place, each
    /// with the view of that register.
    pub fn covering_fifo(
        &self,
        addresses: RangeInclusive<u16>,
        view: View<'a>,
    ) -> Vec<(u16, View<'a>)> {
        let range = ViewRange {
            register: 0,
            view,
            last: *addresses.end(),
        };
        let mut found = Vec::new();
        for other in self.banked.overlapping(&range, view.when.len() + 1) {
            let register = &self.map.registers[other.register];
            // An array can have gaps between its elements.
            let is_there = |&address: &u16| {
                let offset = address.wrapping_sub(other.view.address);
                let within = offset
                    .checked_rem(register.stride)
                    .filter(|_| register.is_array());
                (other.view.address..=other.last).contains(&address)
                    && usize::from(within.unwrap_or(0)) < self.map.addresses_each(register)
            };
            if register.port.fifo.is_none() && other.view.direction.meets(view.direction) {
                found.extend(
                    addresses
                        .clone()
                        .filter(is_there)
                        .map(|at| (at, other.view)),
                );
            }
        }
        found
    }

    /// The command that the pointer of a read would fire.
    pub fn command(&self, range: &ViewRange, operation: u8) -> Option<usize> {
        let first = self.commands.overlapping(range, 0).next();
        first
            .filter(|_| operation == READ)
            .map(|command| command.register)
    }

    /// Whether a register is reached in every mode, with no side effect.
    pub fn is_always_reachable(&self, index: usize, operation: u8) -> bool {
        ranges(self.map, index).any(|range| self.is_open(&range, operation))
    }

    /// Whether a view serves an operation in every bank, and fires no command.
    fn is_open(&self, range: &ViewRange, operation: u8) -> bool {
        operations(&range.view) & operation != 0
            && range.view.when.is_empty()
            && self.shadows(range, operation).is_empty()
            && self.command(range, operation).is_none()
    }
}
