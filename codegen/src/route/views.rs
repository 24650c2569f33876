//! The addresses at which a register can be reached, and when.

use std::collections::BTreeMap;

use regtwin_map::tables::{Direction, WriteKind};
use regtwin_map::{CodeSet, Condition, FieldId, Map, Register, View};

use super::{CLEAR, READ, SET, STORE, SelectorPattern, Selectors};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PlannedRoute {
    pub ways: u8,
    pub when: SelectorPattern,
    pub kind: RouteKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RouteKind {
    /// The register is at this address.
    At(u16),
    /// It is read without a pointer, straight after the command at this address.
    After(u16),
    /// Another register takes the place of the next `At` or `After`.
    Hidden,
    /// If there is no route, the driver may make the condition hold.
    Select,
}

impl PlannedRoute {
    pub fn at(ways: u8, address: u16) -> Self {
        Self {
            ways,
            when: SelectorPattern::ALWAYS,
            kind: RouteKind::At(address),
        }
    }
}

/// The ways that a view serves. A driver has no use for one that toggles.
pub fn ways(view: &View) -> u8 {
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
struct ViewRange<'a> {
    register: usize,
    view: View<'a>,
    last: u16,
}

/// Places, found by the addresses that they cover without a search through all.
struct PlaceIndex<'a> {
    places: Vec<ViewRange<'a>>,
    /// The first address and position of each place, sorted. A group has places with one number of
    /// tests in their conditions, that each cover no more addresses than the key's power of two.
    groups: BTreeMap<(usize, u32), Vec<(u32, usize)>>,
}

impl<'a> PlaceIndex<'a> {
    fn new(places: Vec<ViewRange<'a>>) -> Self {
        let mut groups: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for (position, place) in places.iter().enumerate() {
            let first = u32::from(place.view.address);
            let span = (u32::from(place.last) + 1 - first).next_power_of_two();
            let group = groups.entry((place.view.when.len(), span)).or_default();
            group.push((first, position));
        }
        groups.values_mut().for_each(|group| group.sort_unstable());
        Self { places, groups }
    }

    /// The places that share an address with `place` and have at least `tests` tests, in map order.
    fn overlapping(&self, place: &ViewRange, tests: usize) -> impl Iterator<Item = &ViewRange<'a>> {
        let (first, last) = (place.view.address, u32::from(place.last));
        let mut found = Vec::new();
        for (&(_, span), group) in self.groups.range((tests, 0)..) {
            let from = group.partition_point(|entry| entry.0 + span <= first.into());
            let near = group[from..].iter().take_while(|entry| entry.0 <= last);
            found.extend(near.map(|entry| entry.1));
        }
        found.sort_unstable();
        let found = found.into_iter().map(|position| &self.places[position]);
        found.filter(move |other| first <= other.last)
    }
}

/// The views of a map that can get in the way of others.
pub struct ViewRanges<'a> {
    map: &'a Map,
    banked: PlaceIndex<'a>,
    commands: PlaceIndex<'a>,
}

fn places<'a>(map: &'a Map, index: usize) -> impl Iterator<Item = ViewRange<'a>> {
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
        let all = || (0..map.registers.len()).flat_map(|index| places(map, index));
        let is_command = |place: &ViewRange| map.registers[place.register].port.is_command;
        Self {
            map,
            banked: PlaceIndex::new(all().filter(|p| !p.view.when.is_empty()).collect()),
            commands: PlaceIndex::new(all().filter(is_command).collect()),
        }
    }

    /// The conditions under which another view is reached in the place of this one.
    fn shadows(&self, place: &ViewRange, way: u8) -> Vec<&'a Condition> {
        let direction = if way == READ {
            Direction::Read
        } else {
            Direction::Write
        };
        let own = place.view.when;
        let longer = self.banked.overlapping(place, own.len() + 1);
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

    /// The command that the pointer of a read would fire.
    fn command(&self, place: &ViewRange, way: u8) -> Option<usize> {
        let first = self.commands.overlapping(place, 0).next();
        first
            .filter(|_| way == READ)
            .map(|command| command.register)
    }

    /// Whether a register is reached in every mode, with no side effect.
    pub fn is_free(&self, index: usize, way: u8) -> bool {
        places(self.map, index).any(|place| self.is_open(&place, way))
    }

    fn is_open(&self, place: &ViewRange, way: u8) -> bool {
        ways(&place.view) & way != 0
            && place.view.when.is_empty()
            && self.shadows(place, way).is_empty()
            && self.command(place, way).is_none()
    }

    /// The routes of a register. Ways with equal lists share one.
    pub fn routes(&self, index: usize, modes: &Selectors) -> Vec<PlannedRoute> {
        let mut lists: Vec<(u8, Vec<(SelectorPattern, RouteKind)>)> = Vec::new();
        for way in [READ, STORE, SET, CLEAR] {
            let list = self.list(index, way, modes);
            match lists.iter_mut().find(|(_, other)| *other == list) {
                Some((ways, _)) => *ways |= way,
                None => lists.push((way, list)),
            }
        }
        let routes = lists.into_iter().flat_map(|(ways, list)| {
            list.into_iter()
                .map(move |(when, kind)| PlannedRoute { ways, when, kind })
        });
        routes.collect()
    }

    fn list(&self, index: usize, way: u8, modes: &Selectors) -> Vec<(SelectorPattern, RouteKind)> {
        let (map, is_free) = (self.map, self.is_free(index, way));
        let register = &map.registers[index];
        // In the order in which the driver tries them.
        let [mut after, mut plain, mut firing, mut selects] = [const { Vec::new() }; 4];
        for place in places(map, index).filter(|place| ways(&place.view) & way != 0) {
            let (shadows, address) = (self.shadows(&place, way), place.view.address);
            let (patterns, is_testable) = modes.when(place.view.when);
            let is_modal = !place.view.when.is_empty() || !shadows.is_empty();
            if !is_testable
                || (is_modal && is_free)
                || (way != READ && moves_itself(map, index, &place))
            {
                continue;
            }
            let entries = |kind| {
                let hidden = shadows.iter().flat_map(|shadow| modes.when(shadow).0);
                let hidden = hidden.map(|when| (when, RouteKind::Hidden));
                let each = patterns
                    .iter()
                    .map(|&when| hidden.clone().chain([(when, kind)]));
                Vec::from_iter(each.flatten())
            };
            match self.command(&place, way) {
                None => plain.extend(entries(RouteKind::At(address))),
                Some(command) => {
                    if is_read_after(map, register, &map.registers[command], address) {
                        after.extend(entries(RouteKind::After(address)));
                    }
                    let resets = map
                        .domains
                        .iter()
                        .any(|d| d.field.is_some_and(|id| id.register == command));
                    if !is_free && !resets && map.registers[command].port.busy_micros == 0 {
                        firing.extend(entries(RouteKind::At(address)));
                    }
                }
            }
            // A field that has one of several right codes keeps it, if the others can be selected.
            let mut choices = [false, true]
                .into_iter()
                .map(|groups| selection(map, modes, place.view.when, &shadows, groups))
                .collect::<Vec<_>>();
            choices.dedup();
            choices.retain(|&choice| choice != SelectorPattern::ALWAYS);
            selects.extend(
                choices
                    .into_iter()
                    .map(|choice| (choice, RouteKind::Select)),
            );
        }
        [after, plain, firing, selects].concat()
    }
}

/// Whether the pointer that fired a command still names the register when a read follows.
fn is_read_after(map: &Map, register: &Register, command: &Register, address: u16) -> bool {
    !register.is_array()
        && !map.habits.stop_clears_pointer
        && command.views().any(|view| view.address == address)
}

/// Whether one byte of a write could take the later ones to another register.
fn moves_itself(map: &Map, index: usize, place: &ViewRange) -> bool {
    let register = &map.registers[index];
    let holds_selector = place.view.when.iter().any(|(id, _)| id.register == index);
    holds_selector && register.port.byte_writes && map.addresses_each(register) > 1
}

/// What the driver can write so that `wanted` holds and none of `shadows` does. Without `groups`, it
/// leaves alone the fields of which several codes are wanted.
fn selection(
    map: &Map,
    modes: &Selectors,
    wanted: &Condition,
    shadows: &[&Condition],
    groups: bool,
) -> SelectorPattern {
    let is_settable = |id| {
        modes
            .selector(id)
            .is_some_and(|selector| selector.is_settable)
    };
    let mut codes: Condition = wanted
        .iter()
        .filter(|(id, codes)| is_settable(*id) && (groups || codes.only().is_some()))
        .map(|(id, codes)| (*id, CodeSet::one(codes.first())))
        .collect();
    let tests = || shadows.iter().copied().flatten();
    for &(id, _) in tests() {
        let field = map.field(id);
        let is_open = |&code: &u64| {
            field.is_valid(code) && !tests().any(|test| test.0 == id && test.1.contains(code))
        };
        let is_chosen = |test: &(FieldId, CodeSet)| test.0 == id;
        if is_settable(id) && !wanted.iter().chain(&codes).any(is_chosen) {
            let mut choices = [field.reset]
                .into_iter()
                .chain(0..=field.max_code().min(0xFF));
            codes.extend(choices.find(is_open).map(|code| (id, CodeSet::one(code))));
        }
    }
    modes.when(&codes).0[0]
}
