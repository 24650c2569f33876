//! The byte-level I2C slave.
//!
//! On a host, the steps of a byte are inlined by force, so that a caller who wants only the ACK or
//! the value does not pay for the rest of the [`ByteReport`]. Firmware is left to choose small code.

mod reading;
mod writing;

use regtwin_tables::{Check, Direction, Register, Rest, Step, Tables, Undefined};

use super::report::AddressTarget;
use super::state::{TransferPhase, TransferState};
use super::{
    BytePlace, ByteReport, ByteRole, ByteRule, Engine, EngineState, Memory, Observer, RegisterCell,
    RegisterEvent,
};

impl<M: Memory> EngineState<M> {
    /// What the next byte will be to the slave, unless a START or STOP comes first.
    #[inline]
    pub fn next_role(&self) -> ByteRole {
        match self.transfer.phase {
            TransferPhase::Idle => ByteRole::Idle,
            TransferPhase::PointerHigh | TransferPhase::PointerLow => ByteRole::Pointer,
            TransferPhase::Writing | TransferPhase::Written => ByteRole::Write,
            TransferPhase::Reading | TransferPhase::Read => ByteRole::Read,
        }
    }

    /// Whether the next byte is taken as SCL rises in its eighth bit, not as it falls.
    #[inline]
    pub fn takes_on_rise(&self, tables: &Tables<'_>) -> bool {
        tables.habits.takes_on_rise && self.next_role() == ByteRole::Write
    }

    /// The report of a byte that has been NACKed and has reached no register, for callers to fill in.
    #[inline]
    fn new_report(&self, role: ByteRole, value: u8) -> ByteReport {
        ByteReport {
            role,
            value,
            pointer: self.pointer,
            nth: self.transfer.nth,
            ..ByteReport::default()
        }
    }
}

impl<M: Memory, O: Observer> Engine<'_, M, O> {
    /// A START or repeated START, and its address byte.
    #[cfg_attr(feature = "std", inline(always))]
    pub fn start(&mut self, address: u8, read: bool) -> ByteReport {
        self.end_transfer();
        let mut byte = self
            .state
            .new_report(ByteRole::Address, (address << 1) | u8::from(read));
        if address != self.state.address(self.tables) {
            byte.rule = Some(ByteRule::NotAddressed);
            return byte;
        }
        if self.state.now < self.state.busy_until {
            return self.refuse(byte, ByteRule::Busy);
        }
        self.address_was_acked();
        self.state.crc_is_unknown &= read && self.tables.check == Check::Pec;
        if self.tables.check == Check::Pec {
            // A read goes on from the write before its repeated START.
            self.state.crc = Check::Pec.add(if read { self.state.crc } else { 0 }, byte.value);
        } else {
            self.state.crc = self.tables.check.initial();
        }
        if self.tables.pointer_bytes == 0 {
            self.state.pointer = 0;
        }
        self.state.transfer.phase = if read {
            self.sample_at_start();
            TransferPhase::Reading
        } else {
            self.first_phase_of_write()
        };
        ByteReport { ack: true, ..byte }
    }

    /// A byte from the master.
    #[cfg_attr(feature = "std", inline(always))]
    pub fn write(&mut self, value: u8) -> ByteReport {
        let byte = self.state.new_report(self.state.next_role(), value);
        let (mut byte, due) = match self.state.transfer.phase {
            TransferPhase::Idle | TransferPhase::Reading | TransferPhase::Read => {
                let (role, rule) = (ByteRole::Idle, Some(ByteRule::NotAddressed));
                (ByteReport { role, rule, ..byte }, None)
            }
            _ if self.state.transfer.check_due => self.take_check(byte),
            TransferPhase::PointerHigh | TransferPhase::PointerLow => self.take_pointer(byte),
            TransferPhase::Writing => self.take_data(byte),
            TransferPhase::Written => (self.refuse(byte, ByteRule::NoBurst), None),
        };
        if let Some(target) = due {
            byte = self.finish_write(byte, target);
        }
        if !byte.ack {
            self.end_transfer();
        }
        byte
    }

    /// The next byte for the master.
    #[cfg_attr(feature = "std", inline(always))]
    pub fn read(&mut self) -> ByteReport {
        if self.state.next_role() != ByteRole::Read {
            let rule = Some(ByteRule::NotAddressed);
            return ByteReport {
                rule,
                ..self.state.new_report(ByteRole::Idle, 0xFF)
            };
        }
        let byte = loop {
            let loaded = self.load_byte();
            if !self.tables.habits.reads_ahead {
                break loaded;
            }
            // A chip that reads ahead sends the byte before the one that it has just loaded.
            if let Some(earlier) = self.state.transfer.ahead.replace(loaded) {
                break earlier;
            }
        };
        if !byte.is_check {
            self.record_pointer(byte.pointer);
        }
        match byte.rule {
            Some(rule) => self.refuse(byte, rule),
            None => byte,
        }
    }

    /// A STOP.
    #[cfg_attr(feature = "std", inline(always))]
    pub fn stop(&mut self) {
        self.end_transfer();
        let state = &mut *self.state;
        (state.crc, state.crc_is_unknown) = (0, false);
        if self.tables.habits.stop_clears_pointer {
            state.pointer = 0;
        }
        if state.busy_micros != 0 {
            let nanos = 1000 * u64::from(core::mem::take(&mut state.busy_micros));
            state.busy_until = state.now.saturating_add(nanos);
        }
    }

    #[inline]
    fn first_phase_of_write(&self) -> TransferPhase {
        match self.tables.pointer_bytes {
            0 => TransferPhase::Writing,
            1 => TransferPhase::PointerLow,
            _ => TransferPhase::PointerHigh,
        }
    }

    /// Drops what is partly transferred, and puts the pointer where it rests.
    #[cfg_attr(feature = "std", inline(always))]
    fn end_transfer(&mut self) {
        let (transfer, habits) = (&self.state.transfer, &self.tables.habits);
        let rest = match transfer.phase {
            TransferPhase::Idle => return,
            TransferPhase::Reading | TransferPhase::Read => habits.after_read,
            _ => habits.after_write,
        };
        match (rest, transfer.reached, &transfer.ahead) {
            (Rest::First, Some((pointer, _)), _)
            | (Rest::Last, Some((_, pointer)), _)
            | (Rest::Next, _, &Some(ByteReport { pointer, .. })) => self.state.pointer = pointer,
            _ => {}
        }
        if let Some(target) = self.state.transfer.unchecked {
            let (rule, pointer) = (ByteRule::MissingCheck, self.state.pointer);
            self.reborrow()
                .report_refusal(rule, pointer, Some(target.cell()));
        }
        self.state.transfer = TransferState::IDLE;
    }

    /// Reports that a rule has stopped a byte, and adds the rule to the byte's report.
    #[inline(always)]
    fn refuse(&mut self, byte: ByteReport, rule: ByteRule) -> ByteReport {
        let cell = byte.place.map(|place| place.cell);
        self.reborrow().report_refusal(rule, byte.pointer, cell);
        ByteReport {
            rule: Some(rule),
            ..byte
        }
    }

    #[cold]
    fn report_refusal(&mut self, rule: ByteRule, pointer: u16, cell: Option<RegisterCell>) {
        let at_pointer = || self.state.locate(self.tables, pointer, Direction::Both);
        let cell = cell.or_else(at_pointer);
        self.report(RegisterEvent::Refused {
            rule,
            pointer,
            cell,
        });
    }

    fn undefined_rule(&self) -> ByteRule {
        match self.tables.undefined {
            Undefined::Any => ByteRule::LeftOpen,
            Undefined::Nack | Undefined::Reads(_) => ByteRule::Undefined,
        }
    }

    /// Notes the pointer of a data byte, for chips whose pointer goes back after a transfer.
    #[inline]
    fn record_pointer(&mut self, pointer: u16) {
        let reached = &mut self.state.transfer.reached;
        *reached = Some((reached.map_or(pointer, |(first, _)| first), pointer));
    }

    /// The register and byte that the next data byte reaches, and whether it opens that register.
    #[cfg_attr(feature = "std", inline(always))]
    fn next_target(&mut self, direction: Direction) -> Option<(AddressTarget, bool)> {
        let (tables, state) = (self.tables, &mut *self.state);
        let open = state.transfer.partial.take();
        if let Some(open) = open.filter(|_| !tables.byte_addressed) {
            return Some((open, false));
        }
        let mut target = state.cached_target(tables, state.pointer, direction)?;
        if target.is_block {
            // A change of bank may have put a shorter block here.
            let last = tables.registers[target.cell().register].count - 1;
            target.element = state.transfer.element.min(last);
        }
        let continues =
            open.is_some_and(|open| (open.cell(), open.index) == (target.cell(), target.index));
        // A burst that runs into a command does not fire it.
        (tables.registers[target.cell().register].bytes > 0).then_some((target, !continues))
    }

    /// Adds a data byte to the check. Gives whether a check byte follows it.
    #[cfg_attr(feature = "std", inline(always))]
    fn add_to_check(&mut self, value: u8, target: AddressTarget, last: bool) -> bool {
        let state = &mut *self.state;
        state.transfer.check_due = match self.tables.check {
            Check::None => return false,
            Check::Pec if target.is_block => {
                last && target.element + 1 == self.tables.registers[target.cell().register].count
            }
            Check::Pec => last,
            Check::Crc { every, .. } => last || (target.index + 1) % every == 0,
        };
        state.crc = self.tables.check.add(state.crc, value);
        state.transfer.check_due
    }

    /// Gives the check byte that is due, and begins the next check.
    fn end_check(&mut self) -> u8 {
        (self.state.transfer.check_due, self.state.crc_is_unknown) = (false, false);
        core::mem::replace(&mut self.state.crc, self.tables.check.initial())
    }

    /// Moves on from a byte of a register, or from an undefined address.
    #[cfg_attr(feature = "std", inline(always))]
    fn advance_pointer(&mut self, target: Option<AddressTarget>, direction: Direction) {
        let (tables, transfer) = (self.tables, &mut self.state.transfer);
        let register = target.map(|target| (target, &tables.registers[target.cell().register]));
        match register {
            Some((target, register)) if target.index + 1 < register.bytes => {
                transfer.partial = Some(AddressTarget {
                    index: target.index + 1,
                    ..target
                });
                if !tables.byte_addressed {
                    return;
                }
            }
            Some((target, register))
                if target.is_block && transfer.element + 1 < register.count =>
            {
                transfer.element += 1;
                return;
            }
            _ => (transfer.element, transfer.nth) = (0, transfer.nth.saturating_add(1)),
        }
        let step = self
            .state
            .cached_step(tables, target.map(|target| target.cell()), direction);
        self.state.pointer = step.pointer_after(self.state.pointer, tables.pointer_mask);
        self.set_phase_after(step, direction);
    }

    /// Sets what the slave expects after a step of the pointer.
    #[cfg_attr(feature = "std", inline(always))]
    pub(super) fn set_phase_after(&mut self, step: Step, direction: Direction) {
        self.state.transfer.phase = match (step, direction) {
            (Step::Single | Step::Pointer, Direction::Read) => TransferPhase::Read,
            (Step::Single, _) => TransferPhase::Written,
            (Step::Pointer, _) => {
                (self.state.transfer.buffer, self.state.transfer.partial) = (0, None);
                self.first_phase_of_write()
            }
            (_, Direction::Read) => TransferPhase::Reading,
            _ => TransferPhase::Writing,
        };
    }
}

#[inline]
fn place(register: &Register, target: AddressTarget, first: bool) -> BytePlace {
    BytePlace {
        cell: target.cell(),
        shift: register.shift(target.index),
        first,
        last: target.index + 1 == register.bytes,
    }
}
