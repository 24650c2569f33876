//! The pointer, bursts, and the addresses of registers.

use regtwin_tables::{self as tables, Direction, Step, Tables, Window};

use super::{Lowered, bits};
use crate::{Map, StepOrigin, StepRule};

/// How many of the lowest addresses are found without a search.
const INDEXED: usize = 256;

impl Lowered {
    pub(super) fn add_transfers(&mut self, map: &Map) {
        let mut step = Step::Single;
        for StepRule {
            burst,
            when,
            origin,
        } in map.step_rules()
        {
            if matches!(origin, StepOrigin::Device) && burst.direction.meets(Direction::Read) {
                step = burst.step;
            } else {
                let when = self.condition(map, when);
                self.bursts.push(tables::Burst { when, ..burst });
            }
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
            step,
            ..self.scalars
        };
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
