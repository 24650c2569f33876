//! The one list of rules for the pointer's next step. The engine's tables, the drivers' plan and the
//! bursts of derived values are all made from it.

use std::ops::Range;

use regtwin_tables::{Burst, Direction, Step};

use crate::{BurstMode, CodeSet, FieldId, Map, View};

/// How the pointer moves in some transfers.
#[doc(hidden)]
#[derive(Clone, Copy, Debug)]
pub struct StepRule<'a> {
    /// Its entry in the tables, without a condition.
    pub burst: Burst,
    /// It applies while this holds.
    pub when: &'a [(FieldId, CodeSet)],
    /// Where it comes from.
    pub origin: StepOrigin<'a>,
}

/// The part of a map that gives a [`StepRule`].
#[doc(hidden)]
#[derive(Clone, Copy, Debug)]
pub enum StepOrigin<'a> {
    /// An entry of `bursts`.
    Rule,
    /// This view of a FIFO, which holds the pointer.
    Fifo(View<'a>),
    /// The device's `burst`, which applies where nothing else does.
    Device,
}

#[doc(hidden)]
impl Map {
    /// All rules. The first that applies is taken, and one always does.
    pub fn step_rules(&self) -> impl Iterator<Item = StepRule<'_>> {
        self.step_rules_of(0..self.registers.len())
    }

    /// The rules that may be taken, in some mode, by a transfer that leaves `register` at `pointer`.
    /// `flags` are the bits that the master has set above the address.
    pub fn steps_from(
        &self,
        register: usize,
        pointer: u16,
        flags: u16,
        direction: Direction,
    ) -> Vec<StepRule<'_>> {
        let rules = self.step_rules_of(register..register + 1);
        let mut found = Vec::from_iter(
            rules.filter(|rule| rule.burst.covers(pointer, flags, direction, Some(register))),
        );
        let certain = found.iter().position(|rule| rule.when.is_empty());
        found.truncate(certain.map_or(found.len(), |at| at + 1));
        found
    }

    /// The bits above the address that a master may choose to set: none, or those of a rule.
    pub fn pointer_flag_choices(&self) -> impl Iterator<Item = u16> {
        let flags = self.burst_rules.iter().map(|rule| rule.pointer_flags);
        [0].into_iter().chain(flags.filter(|&flags| flags != 0))
    }

    /// The rules, with those of the FIFOs among these registers only.
    fn step_rules_of(&self, registers: Range<usize>) -> impl Iterator<Item = StepRule<'_>> {
        let stated = self.burst_rules.iter().flat_map(|rule| {
            let burst = Burst {
                first: rule.addresses.0,
                last: rule.addresses.1,
                direction: rule.direction,
                pointer_bits: rule.pointer_flags,
                ..Burst::DEFAULT
            };
            by_direction(burst, rule.burst).map(|burst| StepRule {
                burst,
                when: &rule.when,
                origin: StepOrigin::Rule,
            })
        });
        // With `single`, a FIFO gives one entry in a transfer, as any register does.
        let holds = |&index: &usize| {
            self.registers[index].port.fifo.is_some() && self.burst != BurstMode::Single
        };
        let fifos = registers.filter(holds).flat_map(move |index| {
            let register = &self.registers[index];
            register.views().map(move |view| {
                let last = view.address + (self.addresses_each(register) as u16 - 1);
                let burst = Burst {
                    first: view.address,
                    last,
                    register: Some(index as u32),
                    step: Step::Increment(last, view.address),
                    ..Burst::DEFAULT
                };
                StepRule {
                    burst,
                    when: &[],
                    origin: StepOrigin::Fifo(view),
                }
            })
        });
        let device = by_direction(Burst::DEFAULT, self.burst).map(|burst| StepRule {
            burst,
            when: &[],
            origin: StepOrigin::Device,
        });
        stated.chain(fifos).chain(device)
    }
}

/// `burst` with the step of `mode`, or one for each direction if their steps differ.
fn by_direction(burst: Burst, mode: BurstMode) -> impl Iterator<Item = Burst> {
    let differ = step(mode, Direction::Read) != step(mode, Direction::Write);
    let directions = match burst.direction {
        Direction::Both if differ => [Some(Direction::Read), Some(Direction::Write)],
        direction => [Some(direction), None],
    };
    directions
        .into_iter()
        .flatten()
        .map(move |direction| Burst {
            direction,
            step: step(mode, direction),
            ..burst
        })
}

fn step(burst: BurstMode, direction: Direction) -> Step {
    match burst {
        BurstMode::Single => Step::Single,
        BurstMode::Hold => Step::Hold,
        BurstMode::Pairs => Step::Pointer,
        BurstMode::Increment {
            wrap_after,
            wrap_to,
            write_page,
            read_page,
        } => {
            match if direction == Direction::Read {
                read_page
            } else {
                write_page
            } {
                Some(size) => Step::Page((size - 1) as u16),
                None => Step::Increment(wrap_after, wrap_to),
            }
        }
    }
}
