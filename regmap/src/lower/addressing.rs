//! The pointer, bursts, and the addresses of registers.

use regtwin_tables::{self as tables, Direction, Step, Tables, Window};

use super::{Lowered, bits};
use crate::{BurstMode, Map};

/// How many of the lowest addresses are found without a search.
const INDEXED: usize = 256;

impl Lowered {
    pub(super) fn add_transfers(&mut self, map: &Map) {
        for rule in &map.burst_rules {
            let entry = tables::Burst {
                first: rule.addresses.0,
                last: rule.addresses.1,
                direction: rule.direction,
                register: None,
                pointer_bits: rule.pointer_flags,
                when: self.condition(map, &rule.when),
                step: Step::Single,
            };
            self.add_burst(entry, rule.burst);
        }
        // With `single`, a FIFO gives one entry in a transfer, as any register does.
        for (index, register) in map.registers.iter().enumerate() {
            let holds = register.port.fifo.is_some() && map.burst != BurstMode::Single;
            for view in register.views().filter(|_| holds) {
                let last = view.address + (map.addresses_each(register) as u16 - 1);
                self.bursts.push(tables::Burst {
                    first: view.address,
                    last,
                    register: Some(index as u32),
                    step: Step::Increment(last, view.address),
                    ..tables::Burst::DEFAULT
                });
            }
        }
        let [read, write] = [Direction::Read, Direction::Write].map(|way| step(map.burst, way));
        if write != read {
            self.add_burst(
                tables::Burst {
                    direction: Direction::Write,
                    ..tables::Burst::DEFAULT
                },
                map.burst,
            );
        }
        self.scalars = Tables {
            address: map.address,
            address_field: map
                .address_field
                .map(|part| (bits(map, part.field), part.lsb)),
            pointer_bytes: map.pointer_bits / 8,
            pointer_mask: map.last_pointer(),
            byte_addressed: map.byte_addressed,
            undefined: map.undefined,
            habits: map.habits,
            check: map.check,
            step: read,
            ..self.scalars
        };
    }

    /// Adds an entry, or one for each direction if they differ.
    fn add_burst(&mut self, entry: tables::Burst, burst: BurstMode) {
        let directions = [Direction::Read, Direction::Write];
        let differ = entry.direction == Direction::Both
            && step(burst, directions[0]) != step(burst, directions[1]);
        for &direction in if differ {
            &directions[..]
        } else {
            std::slice::from_ref(&entry.direction)
        } {
            self.bursts.push(tables::Burst {
                direction,
                step: step(burst, direction),
                ..entry
            });
        }
    }

    pub(super) fn add_windows(&mut self, map: &Map) {
        for (index, register) in map.registers.iter().enumerate() {
            for view in register.views() {
                let window = Window {
                    register: index as u32,
                    first: view.address,
                    last: view.address + (map.last_address(register) - register.address),
                    furthest: 0,
                    // A single register is never a block, and may take several addresses.
                    stride: if register.is_array() {
                        register.stride
                    } else {
                        map.addresses_each(register) as u16
                    },
                    direction: view.direction,
                    write: view.write,
                    when: self.condition(map, view.when),
                };
                self.windows.push(window);
            }
        }
        self.windows.sort_by_key(|window| window.first);
        let mut furthest = 0;
        for window in &mut self.windows {
            furthest = window.last.max(furthest);
            window.furthest = furthest;
        }
        self.index = vec![0; INDEXED.min(usize::from(furthest) + 1)];
        for (number, window) in self.windows.iter().enumerate() {
            let register = &self.registers[window.register as usize];
            let bytes = if self.scalars.byte_addressed {
                register.bytes.max(1)
            } else {
                1
            };
            let is_plain = window.when.is_empty() && window.direction == Direction::Both;
            let covered = self.index.iter_mut().skip(window.first.into());
            for (offset, entry) in (0..=window.last - window.first).zip(covered) {
                if offset.checked_rem(window.stride).unwrap_or(offset) < bytes.into() {
                    *entry = match u16::try_from(number + 1) {
                        Ok(only) if *entry == 0 && is_plain => only,
                        _ => Tables::SEARCH,
                    };
                }
            }
        }
    }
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
