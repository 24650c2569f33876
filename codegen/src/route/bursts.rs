//! The burst rules, as a driver follows them.

use regtwin_map::tables::Direction;
use regtwin_map::{BurstMode, Map, Register};

use super::{CLEAR, READ, SET, STORE, SelectorPattern, Selectors};

const WRITE: u8 = STORE | SET | CLEAR;

#[derive(Clone, Copy, Debug)]
pub struct PlannedBurst {
    pub addresses: (u16, u16),
    pub ways: u8,
    pub flags: u16,
    pub when: SelectorPattern,
    pub step: PlannedStep,
}

/// What follows the last byte at an address.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PlannedStep {
    End,
    Hold,
    /// The next address; but after the first of these, the second.
    Increment(u16, u16),
    /// The next address, of which only these bits change.
    Page(u16),
    Pointer,
}

/// The map's rules, those of its FIFOs, and then one or two that apply everywhere.
pub fn rules(map: &Map, modes: &Selectors) -> Vec<PlannedBurst> {
    let mut rules = Vec::new();
    let mut add = |addresses, direction: Direction, flags, condition: &[_], burst| {
        let (patterns, is_testable) = modes.when(condition);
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
            rules.extend(steps.iter().map(|&(ways, step)| PlannedBurst {
                addresses,
                ways,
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

fn step(burst: BurstMode, ways: u8) -> PlannedStep {
    match burst {
        BurstMode::Single => PlannedStep::End,
        BurstMode::Hold => PlannedStep::Hold,
        BurstMode::Pairs if ways == READ => PlannedStep::End,
        BurstMode::Pairs => PlannedStep::Pointer,
        BurstMode::Increment {
            wrap_after,
            wrap_to,
            write_page,
            read_page,
        } => match if ways == READ { read_page } else { write_page } {
            Some(size) => PlannedStep::Page((size - 1) as u16),
            None => PlannedStep::Increment(wrap_after, wrap_to),
        },
    }
}

/// The pointer flags with which these ways pass all bytes of a register, in every mode.
pub fn flags(map: &Map, register: &Register, ways: u8, rules: &[PlannedBurst]) -> Option<u16> {
    let steps = map.addresses_each(register) as u16 - 1;
    let increments = |address: u16, way: u8, flags: u16| {
        for rule in rules {
            let (first, last) = rule.addresses;
            if (first..=last).contains(&address)
                && rule.ways & way != 0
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
                .all(|&way| ways & way == 0 || increments(at, way, flags))
        })
    })
}
