//! The routes of a register: its addresses, each with the condition under which a driver may use it.

use regtwin_map::{CodeSet, Condition, FieldId, Map, Register};

use super::bits::{CLEAR, READ, SET, STORE};
use super::selectors::{SelectorPattern, Selectors};
use super::views::{ViewRange, ViewRanges, operations, ranges};

/// An entry in the list of a register's routes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PlannedRoute {
    pub operations: u8,
    pub when: SelectorPattern,
    pub kind: RouteKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RouteKind {
    /// The register is at this address.
    At(u16),
    /// The register is read without a pointer, straight after the command at this address.
    After(u16),
    /// Another register takes the place of the next `At` or `After`.
    Hidden,
    /// If there is no route, the driver may make the condition hold.
    Select,
}

impl PlannedRoute {
    pub fn at(operations: u8, address: u16) -> Self {
        Self {
            operations,
            when: SelectorPattern::ALWAYS,
            kind: RouteKind::At(address),
        }
    }
}

impl ViewRanges<'_> {
    /// The routes of a register. Operations that have the same routes share their entries.
    pub fn routes(&self, index: usize, selectors: &Selectors) -> Vec<PlannedRoute> {
        let mut lists: Vec<(u8, Vec<(SelectorPattern, RouteKind)>)> = Vec::new();
        for operation in [READ, STORE, SET, CLEAR] {
            let list = self.list(index, operation, selectors);
            match lists.iter_mut().find(|(_, other)| *other == list) {
                Some((operations, _)) => *operations |= operation,
                None => lists.push((operation, list)),
            }
        }
        let routes = lists.into_iter().flat_map(|(operations, list)| {
            list.into_iter().map(move |(when, kind)| PlannedRoute {
                operations,
                when,
                kind,
            })
        });
        routes.collect()
    }

    /// The routes of a register for one operation.
    fn list(
        &self,
        index: usize,
        operation: u8,
        selectors: &Selectors,
    ) -> Vec<(SelectorPattern, RouteKind)> {
        let (map, is_always_reachable) = (self.map, self.is_always_reachable(index, operation));
        let register = &map.registers[index];
        // The driver tries them in this order: a read that follows its command, a plain address, an
        // address whose pointer also fires a command, and last a change of bank.
        let [mut after, mut plain, mut firing, mut selects] = [const { Vec::new() }; 4];
        for range in ranges(map, index).filter(|range| operations(&range.view) & operation != 0) {
            let (shadows, address) = (self.shadows(&range, operation), range.view.address);
            let (patterns, is_testable) = selectors.when(range.view.when);
            let is_banked = !range.view.when.is_empty() || !shadows.is_empty();
            if !is_testable
                || (is_banked && is_always_reachable)
                || (operation != READ && moves_itself(map, index, &range))
            {
                continue;
            }
            let entries = |kind| {
                let hidden = shadows.iter().flat_map(|shadow| selectors.when(shadow).0);
                let hidden = hidden.map(|when| (when, RouteKind::Hidden));
                let each = patterns
                    .iter()
                    .map(|&when| hidden.clone().chain([(when, kind)]));
                Vec::from_iter(each.flatten())
            };
            match self.command(&range, operation) {
                None => plain.extend(entries(RouteKind::At(address))),
                Some(command) => {
                    if is_read_after(map, register, &map.registers[command], address) {
                        after.extend(entries(RouteKind::After(address)));
                    }
                    let resets = map
                        .domains
                        .iter()
                        .any(|d| d.field.is_some_and(|id| id.register == command));
                    if !is_always_reachable
                        && !resets
                        && map.registers[command].port.busy_micros == 0
                    {
                        firing.extend(entries(RouteKind::At(address)));
                    }
                }
            }
            // A field that has one of several right codes keeps it, if the others can be selected.
            let mut choices = [false, true]
                .into_iter()
                .map(|writes_all| selection(map, selectors, range.view.when, &shadows, writes_all))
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
fn moves_itself(map: &Map, index: usize, range: &ViewRange) -> bool {
    let register = &map.registers[index];
    let holds_selector = range.view.when.iter().any(|(id, _)| id.register == index);
    holds_selector && register.port.byte_writes && map.addresses_each(register) > 1
}

/// What the driver can write so that `wanted` holds and none of `shadows` does. Where `wanted`
/// allows a field several codes, that field is written only with `writes_all`.
fn selection(
    map: &Map,
    selectors: &Selectors,
    wanted: &Condition,
    shadows: &[&Condition],
    writes_all: bool,
) -> SelectorPattern {
    let is_settable = |id| {
        selectors
            .selector(id)
            .is_some_and(|selector| selector.is_settable)
    };
    let mut codes: Condition = wanted
        .iter()
        .filter(|(id, codes)| is_settable(*id) && (writes_all || codes.only().is_some()))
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
    selectors.when(&codes).0[0]
}
