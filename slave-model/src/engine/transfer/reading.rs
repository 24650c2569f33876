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
            byte.unknown = if self.state.crc_is_unknown { 0xFF } else { 0 };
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
            let is_entry = register.fifo.is_some() && byte.rule.is_none();
            let unknown = match is_entry {
                true => register.unknown & !(register.stored | register.live),
                false => self.unknown_in_sample(register, cell),
            };
            (self.state.transfer.buffer, self.state.transfer.buffer_mask) = (value, unknown);
            self.report(RegisterEvent::Read { cell, value });
        }
        let TransferState {
            buffer,
            buffer_mask,
            ..
        } = self.state.transfer;
        let is_bytewise = self.tables.byte_addressed || register.snapshot == Snapshot::None;
        if is_bytewise || samples {
            let reached = if is_bytewise { 0xFF << place.shift } else { !0 };
            self.clear_by_read(register, cell, buffer & reached);
            if buffer_mask != 0 {
                self.reborrow()
                    .forget_flags(register, cell, buffer_mask & reached);
            }
        }
        if place.last {
            self.release_sample(register, cell);
        }
        (byte.value, byte.unknown) = (
            (buffer >> place.shift) as u8,
            (buffer_mask >> place.shift) as u8,
        );
        byte.place = Some(place);
        self.state.crc_is_unknown |= byte.unknown != 0;
        self.add_to_check(byte.value, target, place.last);
        self.advance_pointer(Some(target), Direction::Read);
        byte
    }
}
