//! What reads, writes and resets do to the register file.

use super::{Cell, State, Transfer};
use crate::FindingKind;
use crate::layout::{Layout, Masks, Place, addresses};
use crate::log::Event;

impl State {
    /// Restores the power-on state, except for the bits that `kept` chooses.
    pub(super) fn power_on(&mut self, layout: &Layout, kept: impl Fn(&Masks) -> u32) {
        self.stop_watchdog(layout);
        for (register, masks) in layout.map.registers.iter().zip(&layout.masks) {
            for address in addresses(register) {
                self.cells[address].restore(masks, !kept(masks));
            }
        }
        self.pointer = 0;
        self.transfer = Transfer::default();
    }

    pub(super) fn reset_domain(&mut self, layout: &Layout, domain: usize) {
        self.record(Event::Reset {
            domain: domain as u32,
        });
        if layout.map.domains[domain].stops_watchdog {
            self.stop_watchdog(layout);
        }
        for &(register, mask) in &layout.domains[domain] {
            for address in addresses(&layout.map.registers[register]) {
                self.cells[address].restore(&layout.masks[register], mask);
            }
        }
    }

    #[inline(always)]
    pub(super) fn read_register(&mut self, masks: &Masks, address: u16) -> u32 {
        let cell = &mut self.cells[usize::from(address)];
        let value = cell.value & masks.readable;
        cell.value = cell.value & !masks.cleared_by_read | cell.condition;
        self.record(Event::Read { address, value });
        value
    }

    #[inline(always)]
    pub(super) fn write_register(
        &mut self,
        layout: &Layout,
        masks: &Masks,
        address: u16,
        value: u32,
    ) {
        let cell = &mut self.cells[usize::from(address)];
        let cleared = value & masks.cleared_by_one | !value & masks.cleared_by_zero;
        cell.value = cell.value & !(masks.stored | cleared) | value & masks.stored;
        let fired = value & masks.pulse;
        cell.fired |= fired;
        self.record(Event::Write { address, value });
        if (value ^ masks.reset) & masks.reserved != 0 {
            self.findings
                .add(self.now, FindingKind::ReservedBitChanged, address, value);
        }
        for field in &masks.limited {
            if !field.is_valid(field.extract(value)) {
                self.findings
                    .add(self.now, FindingKind::InvalidCode, address, value);
                break;
            }
        }
        if fired != 0 {
            self.fire(layout, address, fired);
        }
    }

    fn fire(&mut self, layout: &Layout, address: u16, fired: u32) {
        let has_fired =
            |place: Place| place.address == usize::from(address) && fired & place.mask != 0;
        if layout.kick.is_some_and(has_fired) {
            self.timer.restart();
        }
        for &(place, domain) in &layout.triggers {
            if has_fired(place) {
                self.reset_domain(layout, domain);
            }
        }
    }
}

impl Cell {
    /// Returns some bits to their power-on value. A condition that holds sets its latch again.
    fn restore(&mut self, masks: &Masks, bits: u32) {
        self.value = self.value & !bits | masks.reset & bits | self.condition;
    }
}
