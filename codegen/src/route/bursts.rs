//! The burst rules, as a driver follows them.

use std::cmp::Reverse;
use std::mem::replace;

use regtwin_map::tables::{Burst, Direction, Step};
use regtwin_map::{Access, Map, Register, StepOrigin, StepRule};

use super::bits::{CLEAR, READ, SET, STORE};
use super::selectors::{SelectorPattern, Selectors};
use super::views::ViewRanges;

const WRITE: u8 = STORE | SET | CLEAR;

/// Where the pointer goes after some addresses.
#[derive(Clone, Copy, Debug)]
pub struct PlannedBurst {
    /// The lowest and the highest address.
    pub addresses: (u16, u16),
    pub operations: u8,
    /// The bits above the address that the pointer must have, such as an auto-increment bit.
    pub flags: u16,
    pub when: SelectorPattern,
    pub step: PlannedStep,
}

/// What follows the last byte at an address.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PlannedStep {
    /// The transaction must end.
    End,
    /// The pointer stays.
    Hold,
    /// The next address. The members are `wrap_after` and `wrap_to`.
    Increment(u16, u16),
    /// The next address, of which only these bits change.
    Page(u16),
    /// The master sends a new pointer.
    Pointer,
}

impl PlannedStep {
    fn of(step: Step, operations: u8) -> Self {
        match step {
            Step::Pointer if operations != READ => Self::Pointer,
            Step::Pointer | Step::Single => Self::End,
            Step::Hold => Self::Hold,
            Step::Increment(after, to) => Self::Increment(after, to),
            Step::Page(within) => Self::Page(within),
        }
    }

    /// The address of the transaction's next byte, unless that must end or send a new pointer.
    pub fn next_address(self, map: &Map, pointer: u16) -> Option<u16> {
        let step = match self {
            Self::End => Step::Single,
            Self::Pointer => Step::Pointer,
            Self::Hold => Step::Hold,
            Self::Increment(after, to) => Step::Increment(after, to),
            Self::Page(within) => Step::Page(within),
        };
        step.next_address(pointer, map.pointer_mask)
    }
}

impl PlannedBurst {
    /// Whether it applies as long as `when` holds.
    pub fn covers(&self, pointer: u16, flags: u16, operation: u8) -> bool {
        (self.addresses.0..=self.addresses.1).contains(&pointer)
            && self.operations & operation != 0
            && flags & self.flags == self.flags
    }
}

/// The engine's rules, as tests of the mode word. The last one or two apply everywhere.
pub fn rules(map: &Map, ranges: &ViewRanges, selectors: &Selectors) -> Vec<PlannedBurst> {
    let (mut stated, mut fifos, mut device) = (Vec::new(), Vec::new(), Vec::new());
    for StepRule {
        burst,
        when,
        origin,
    } in map.step_rules()
    {
        match origin {
            StepOrigin::Rule => stated.push((burst, when)),
            StepOrigin::Fifo(view) => fifos.push((burst, view)),
            StepOrigin::Device => device.push((burst, when)),
        }
    }
    // The engine holds the pointer on leaving a FIFO, and a driver's rules know only addresses and
    // modes. So each register that can hide a FIFO gets a rule too, and they are tried in the order
    // in which the engine picks a register: the longest condition first.
    let mut at_fifos = Vec::new();
    for (burst, view) in fifos {
        let direction = view.direction;
        at_fifos.push((Burst { direction, ..burst }, &view.when[..]));
        for (address, other) in ranges.covering_fifo(burst.first..=burst.last, view) {
            let shared = device
                .iter()
                .filter(|(own, _)| own.direction.meets(other.direction));
            at_fifos.extend(shared.map(|&(own, _)| {
                let direction = match own.direction {
                    Direction::Both => other.direction,
                    one => one,
                };
                (
                    Burst {
                        first: address,
                        last: address,
                        direction,
                        ..own
                    },
                    &other.when[..],
                )
            }));
        }
    }
    at_fifos.sort_by_key(|(_, when)| Reverse(when.len()));
    let all = [stated, at_fifos, device].concat().into_iter();
    all.flat_map(|(burst, when)| planned(burst, selectors.when(when)))
        .collect()
}

/// One rule for each pattern, or two if reads and writes differ.
fn planned(
    burst: Burst,
    (patterns, is_testable): (Vec<SelectorPattern>, bool),
) -> Vec<PlannedBurst> {
    // If the driver cannot tell whether a rule applies, it does not go on from there.
    let step = if is_testable {
        burst.step
    } else {
        Step::Single
    };
    let [read, write] = [READ, WRITE].map(|operations| PlannedStep::of(step, operations));
    let steps = match burst.direction {
        Direction::Read => vec![(READ, read)],
        Direction::Write => vec![(WRITE, write)],
        Direction::Both if read == write => vec![(READ | WRITE, read)],
        Direction::Both => vec![(READ, read), (WRITE, write)],
    };
    let each = patterns.into_iter().flat_map(|when| {
        steps.iter().map(move |&(operations, step)| PlannedBurst {
            addresses: (burst.first, burst.last),
            operations,
            flags: burst.pointer_bits,
            when,
            step,
        })
    });
    each.collect()
}

/// For each rule that may be taken at an address, in some mode: whether it leads to the address above.
pub fn increments(
    map: &Map,
    rules: &[PlannedBurst],
    (pointer, flags, operation): (u16, u16, u8),
) -> impl Iterator<Item = bool> {
    let mut is_settled = false;
    let rules = rules
        .iter()
        .filter(move |rule| rule.covers(pointer, flags, operation));
    rules
        .take_while(move |rule| !replace(&mut is_settled, rule.when == SelectorPattern::ALWAYS))
        .map(move |rule| {
            rule.step
                .next_address(map, pointer)
                .is_some_and(|next| next.checked_sub(1) == Some(pointer))
        })
}

/// The addresses of which a chip that reads ahead may load a byte when a read of a register ends.
pub fn read_ahead(map: &Map, index: usize) -> Vec<u16> {
    let register = &map.registers[index];
    let views = register.views();
    let views =
        views.filter(|view| map.habits.reads_ahead && view.direction.meets(Direction::Read));
    let mut found = Vec::new();
    for view in views {
        let last = view.address + (map.last_address(register) - register.address);
        let rules = map
            .pointer_flag_choices()
            .flat_map(|flags| map.steps_from(index, last, flags, Direction::Read));
        found.extend(rules.filter_map(|rule| rule.burst.step.next_address(last, map.pointer_mask)));
    }
    found
}

/// Whether a register is a FIFO of which each read takes an entry more than it sends.
pub fn loses_entries(map: &Map, index: usize) -> bool {
    let register = &map.registers[index];
    let is_own = |&next: &u16| {
        let mut views = register.views();
        views.any(|view| view.address == next && view.direction.meets(Direction::Read))
    };
    register.port.fifo.is_some()
        && register.mask(|access| access == Access::WriteOnly) == 0
        && read_ahead(map, index).iter().any(is_own)
}

/// The pointer flags with which these operations pass all bytes of a register, whatever the
/// selectors hold.
pub fn flags(
    map: &Map,
    register: &Register,
    operations: u8,
    rules: &[PlannedBurst],
) -> Option<u16> {
    let steps = map.addresses_each(register) as u16 - 1;
    let mut choices = map.pointer_flag_choices();
    choices.find(|&flags| {
        let firsts = (0..register.count).map(|element| register.address_of(element));
        let mut addresses = firsts.flat_map(|first| first..first + steps);
        addresses.all(|at| {
            [READ, STORE].iter().all(|&operation| {
                operations & operation == 0
                    || increments(map, rules, (at, flags, operation)).all(|does| does)
            })
        })
    })
}
