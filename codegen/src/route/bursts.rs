//! The burst rules, as a driver follows them.

use regtwin_map::tables::Direction;
use regtwin_map::{BurstMode, Map, Register};

use super::bits::{CLEAR, READ, SET, STORE};
use super::selectors::{SelectorPattern, Selectors};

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

/// The map's rules, those of its FIFOs, and then one or two that apply everywhere.
pub fn rules(map: &Map, selectors: &Selectors) -> Vec<PlannedBurst> {
    let mut rules = Vec::new();
    let mut add = |addresses, direction: Direction, flags, condition: &[_], burst| {
        let (patterns, is_testable) = selectors.when(condition);
        // If the driver cannot tell whether a rule applies, it does not go on from there.
        let burst = if is_testable {
            burst
        } else {
            BurstMode::Single
        };
        let (read, write) = (step(burst, READ), step(burst, WRITE));
        let steps = match direction {
            Direction::Read => vec![(READ, read)],
            Direction::Write => vec![(WRITE, write)],
            Direction::Both if read == write => vec![(READ | WRITE, read)],
            Direction::Both => vec![(READ, read), (WRITE, write)],
        };
        for when in patterns {
            rules.extend(steps.iter().map(|&(operations, step)| PlannedBurst {
                addresses,
                operations,
                flags,
                when,
                step,
            }));
        }
    };
    for rule in &map.burst_rules {
        add(
            rule.addresses,
            rule.direction,
            rule.pointer_flags,
            &rule.when,
            rule.burst,
        );
    }
    let fifos = map
        .registers
        .iter()
        .filter(|r| r.port.fifo.is_some() && map.burst != BurstMode::Single);
    for register in fifos {
        for view in register.views() {
            let (wrap_to, wrap_after) = (
                view.address,
                view.address + (map.addresses_each(register) as u16 - 1),
            );
            let burst = BurstMode::Increment {
                wrap_after,
                wrap_to,
                write_page: None,
                read_page: None,
            };
            add((wrap_to, wrap_after), view.direction, 0, view.when, burst);
        }
    }
    add((0, u16::MAX), Direction::Both, 0, &[], map.burst);
    rules
}

fn step(burst: BurstMode, operations: u8) -> PlannedStep {
    match burst {
        BurstMode::Single => PlannedStep::End,
        BurstMode::Hold => PlannedStep::Hold,
        BurstMode::Pairs if operations == READ => PlannedStep::End,
        BurstMode::Pairs => PlannedStep::Pointer,
        BurstMode::Increment {
            wrap_after,
            wrap_to,
            write_page,
            read_page,
        } => match if operations == READ {
            read_page
        } else {
            write_page
        } {
            Some(size) => PlannedStep::Page((size - 1) as u16),
            None => PlannedStep::Increment(wrap_after, wrap_to),
        },
    }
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
    let increments = |address: u16, operation: u8, flags: u16| {
        for rule in rules {
            let (first, last) = rule.addresses;
            if (first..=last).contains(&address)
                && rule.operations & operation != 0
                && flags & rule.flags == rule.flags
            {
                let goes_on = match rule.step {
                    PlannedStep::Increment(after, _) => address != after,
                    PlannedStep::Page(within) => address & within != within,
                    PlannedStep::End | PlannedStep::Hold | PlannedStep::Pointer => false,
                };
                if !goes_on || rule.when == SelectorPattern::ALWAYS {
                    return goes_on;
                }
            }
        }
        false
    };
    let mut choices = [0].into_iter().chain(rules.iter().map(|rule| rule.flags));
    choices.find(|&flags| {
        let firsts = (0..register.count).map(|element| register.address_of(element));
        let mut addresses = firsts.flat_map(|first| first..first + steps);
        addresses.all(|at| {
            [READ, STORE]
                .iter()
                .all(|&operation| operations & operation == 0 || increments(at, operation, flags))
        })
    })
}
