//! The pointer, bursts, and the addresses of registers.

use regtwin_tables::{self as tables, Direction, Step, Tables, Window};

use super::{Lowered, bits};
use crate::{Burst, Map, Undefined};

/// How many of the lowest addresses are found without a search.
const INDEXED: usize = 256;

impl Lowered {
    pub(super) fn add_transfers(&mut self, map: &Map) {
        let [read, write] = [Direction::Read, Direction::Write].map(|way| step(map.burst, way));
        if write != read {
            self.bursts.push(tables::Burst {
                direction: Direction::Write,
                step: write,
                ..tables::Burst::DEFAULT
            });
        }
        self.scalars = Tables {
            address: map.address,
            address_field: map
                .address_field
                .map(|part| (bits(map, part.field), part.lsb)),
            pointer_bytes: map.pointer_bits / 8,
            pointer_mask: map.last_pointer(),
            undefined: match map.undefined {
                Undefined::Nack => tables::Undefined::Nack,
                Undefined::Reads(fill) => tables::Undefined::Reads(fill),
            },
            step: read,
            ..self.scalars
        };
    }

    pub(super) fn add_windows(&mut self, map: &Map) {
        for (index, register) in map.registers.iter().enumerate() {
            self.windows.push(Window {
                last: register.address_of(register.count - 1),
                stride: register.stride,
                register: index as u32,
                first: register.address,
                ..Window::DEFAULT
            });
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

fn step(burst: Burst, direction: Direction) -> Step {
    match burst {
        Burst::Single => Step::Single,
        Burst::Hold => Step::Hold,
        Burst::Increment {
            wrap_after,
            write_page,
            read_page,
        } => {
            match if direction == Direction::Read {
                read_page
            } else {
                write_page
            } {
                Some(size) => Step::Page((size - 1) as u16),
                None => Step::Increment(wrap_after, 0),
            }
        }
    }
}
