//! Where each byte for the master comes from.

use regtwin_tables::{Direction, Snapshot, Undefined};

use super::place;
use crate::engine::state::{TransferPhase, TransferState};
use crate::engine::{ByteReport, ByteRole, ByteRule, Engine, Memory, Observer, RegisterEvent};

impl<M: Memory, O: Observer> Engine<'_, M, O> {
    /// Takes the byte at the pointer, with the side effects of reading it, and moves on.
    #[cfg_attr(feature = "std", inline(always))]
    pub(super) fn load_byte(&mut self) -> ByteReport {
        let mut byte = self.state.new_report(ByteRole::Read, 0xFF);
        if self.state.transfer.check_due {
            // A check byte is as unknown as anything in its register.
            byte.unknown = if self.state.transfer.buffer_mask == 0 {
                0
            } else {
                0xFF
            };
            (byte.value, byte.is_check) = (self.end_check(), true);
            return byte;
        }
        if self.state.transfer.phase == TransferPhase::Read {
            byte.rule = Some(ByteRule::NoBurst);
            return byte;
        }
        let Some((target, first)) = self.next_target(Direction::Read) else {
            match self.tables.undefined {
                Undefined::Nack => {}
                Undefined::Reads(fill) => byte.value = fill,
                Undefined::Any => byte.unknown = 0xFF,
            }
            byte.rule = Some(self.undefined_rule());
            self.advance_pointer(None, Direction::Read);
            return byte;
        };
        let (register, cell) = (
            &self.tables.registers[target.cell().register],
            target.cell(),
        );
        let place = place(register, target, first);
        let samples = first || register.snapshot == Snapshot::None;
        if samples {
            let mut value = self.sample(register, cell);
            if register.fifo.is_some() && register.stored & register.hidden == 0 {
                let entry = self.pop(cell);
                byte.rule = entry.is_none().then_some(ByteRule::FifoEmpty);
                value = entry.unwrap_or(value);
            }
            let unknown = self
                .state
                .side_word(register.word_of(cell.element), register.unknown_at);
            let is_entry = register.fifo.is_some() && byte.rule.is_none();
            let transfer = &mut self.state.transfer;
            transfer.buffer = value;
            transfer.buffer_mask = if is_entry {
                0
            } else {
                unknown & !register.hidden
            };
            self.report(RegisterEvent::Read { cell, value });
        }
        let TransferState {
            buffer,
            buffer_mask,
            ..
        } = self.state.transfer;
        if self.tables.byte_addressed || register.snapshot == Snapshot::None {
            self.clear_by_read(register, cell, buffer & (0xFF << place.shift));
        } else if samples {
            self.clear_by_read(register, cell, buffer);
        }
        if place.last {
            self.release_sample(register, cell);
        }
        (byte.value, byte.unknown) = (
            (buffer >> place.shift) as u8,
            (buffer_mask >> place.shift) as u8,
        );
        byte.place = Some(place);
        self.add_to_check(byte.value, target, place.last);
        self.advance_pointer(Some(target), Direction::Read);
        byte
    }
}
