//! What each byte from the master does.

use regtwin_tables::{Check, Direction, Undefined};

use super::place;
use crate::engine::report::AddressTarget;
use crate::engine::state::{TransferPhase, TransferState};
use crate::engine::{ByteReport, ByteRule, Engine, Memory, Observer};

/// The report of a byte, and the register whose write it lets go ahead, if any.
type TakenByte = (ByteReport, Option<AddressTarget>);

impl<M: Memory, O: Observer> Engine<'_, M, O> {
    #[cfg_attr(feature = "std", inline(always))]
    pub(super) fn take_pointer(&mut self, mut byte: ByteReport) -> TakenByte {
        let (tables, state) = (self.tables, &mut *self.state);
        if tables.check == Check::Pec {
            state.crc = Check::Pec.add(state.crc, byte.value);
        }
        if state.transfer.phase == TransferPhase::PointerHigh {
            state.transfer.buffer = u64::from(byte.value) << 8;
            state.transfer.phase = TransferPhase::PointerLow;
            return (ByteReport { ack: true, ..byte }, None);
        }
        let sent = core::mem::take(&mut state.transfer.buffer) as u16 | u16::from(byte.value);
        byte.pointer = sent & tables.pointer_mask;
        let target = state.cached_target(tables, byte.pointer, Direction::Write);
        if target.is_none()
            && state
                .cached_target(tables, byte.pointer, Direction::Read)
                .is_none()
        {
            byte.rule = Some(self.undefined_rule());
            if tables.undefined == Undefined::Nack {
                return (self.refuse(byte, ByteRule::Undefined), None);
            }
        }
        let state = &mut *self.state;
        (state.pointer, state.pointer_flags) = (byte.pointer, sent & !tables.pointer_mask);
        state.transfer.phase = TransferPhase::Writing;
        byte.ack = true;
        match target.filter(|target| tables.registers[target.cell().register].bytes == 0) {
            Some(command) => self.take_command(
                ByteReport {
                    is_command: true,
                    ..byte
                },
                command,
            ),
            None => (byte, None),
        }
    }

    #[cfg_attr(feature = "std", inline(always))]
    fn take_command(&mut self, byte: ByteReport, command: AddressTarget) -> TakenByte {
        let transfer = &mut self.state.transfer;
        (transfer.buffer, transfer.buffer_mask) =
            (!0, self.tables.registers[command.cell().register].pulse);
        if self.tables.check == Check::Pec {
            (transfer.check_due, transfer.unchecked) = (true, Some(command));
            return (byte, None);
        }
        self.data_was_acked();
        (byte, Some(command))
    }

    #[cfg_attr(feature = "std", inline(always))]
    pub(super) fn take_data(&mut self, mut byte: ByteReport) -> TakenByte {
        self.record_pointer(byte.pointer);
        let Some((target, first)) = self.next_target(Direction::Write) else {
            byte = self.refuse(byte, self.undefined_rule());
            byte.ack = self.tables.undefined != Undefined::Nack;
            if byte.ack {
                self.data_was_acked();
                self.advance_pointer(None, Direction::Write);
            }
            return (byte, None);
        };
        self.data_was_acked();
        let register = &self.tables.registers[target.cell().register];
        let place = place(register, target, first);
        let transfer = &mut self.state.transfer;
        if first || register.byte_writes {
            (transfer.buffer, transfer.buffer_mask) = (0, 0);
        }
        transfer.buffer |= u64::from(byte.value) << place.shift;
        transfer.buffer_mask |= 0xFF << place.shift;
        (byte.ack, byte.place) = (true, Some(place));
        if self.add_to_check(byte.value, target, place.last) {
            self.state.transfer.unchecked = Some(target);
            return (byte, None);
        }
        (byte, Some(target))
    }

    /// Stores what has been received, if that is due, and moves on.
    #[cfg_attr(feature = "std", inline(always))]
    pub(super) fn finish_write(&mut self, byte: ByteReport, target: AddressTarget) -> ByteReport {
        let register = &self.tables.registers[target.cell().register];
        let TransferState {
            buffer,
            buffer_mask,
            ..
        } = self.state.transfer;
        let is_whole = buffer_mask.trailing_ones() >= 8 * u32::from(register.bytes);
        let rule = match is_whole || register.byte_writes {
            true => self.store(target.cell(), target.write, buffer_mask, buffer),
            false => None,
        };
        if register.bytes == 0 {
            (self.state.transfer.phase, self.state.transfer.buffer) = (TransferPhase::Written, 0);
        } else {
            self.advance_pointer(Some(target), Direction::Write);
        }
        rule.map_or(byte, |rule| self.refuse(byte, rule))
    }

    #[cfg_attr(feature = "std", inline(always))]
    pub(super) fn take_check(&mut self, mut byte: ByteReport) -> TakenByte {
        byte.is_check = true;
        let is_right = self.end_check() == byte.value;
        match self.state.transfer.unchecked.take() {
            Some(target) if is_right => {
                self.data_was_acked();
                (ByteReport { ack: true, ..byte }, Some(target))
            }
            _ => (self.refuse(byte, ByteRule::WrongCheck), None),
        }
    }
}
