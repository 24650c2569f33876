//! The byte-level I2C slave.

mod reading;
mod writing;

use regtwin_tables::{Check, Direction, Register, Rest, Step, Tables, Undefined};

use super::addressing::{AddressTarget, moved};
use super::{
    BytePlace, ByteReport, ByteRole, ByteRule, Engine, EngineState, Memory, Observer, RegisterEvent,
};

/// What the slave expects next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum TransferPhase {
    Idle,
    PointerHigh,
    PointerLow,
    Writing,
    Reading,
    /// The one register or command of a transfer has been written, or read.
    Written,
    Read,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct TransferState {
    phase: TransferPhase,
    /// The register that is partly transferred, with the index of its next byte.
    open: Option<AddressTarget>,
    /// The pointer or register being received, or the sample being sent.
    buffer: u64,
    /// The bits of `buffer` that have been received, or whose value is unknown.
    marked: u64,
    /// A check byte comes next.
    check_due: bool,
    /// The write that the check byte will complete.
    unchecked: Option<AddressTarget>,
    /// The next element of a block.
    element: u32,
    /// The registers and undefined addresses passed so far.
    nth: u32,
    /// The pointer at the first data byte, and at the latest.
    reached: Option<(u16, u16)>,
    /// A byte that has been loaded and not yet sent.
    ahead: Option<ByteReport>,
}

impl TransferState {
    pub const IDLE: Self = Self {
        phase: TransferPhase::Idle,
        open: None,
        buffer: 0,
        marked: 0,
        check_due: false,
        unchecked: None,
        element: 0,
        nth: 0,
        reached: None,
        ahead: None,
    };
}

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

    #[inline]
    fn byte(&self, role: ByteRole, value: u8) -> ByteReport {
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
    #[inline]
    pub fn start(&mut self, address: u8, read: bool) -> ByteReport {
        self.end_transfer();
        let mut byte = self
            .state
            .byte(ByteRole::Address, (address << 1) | u8::from(read));
        if address != self.state.address(self.tables) {
            byte.rule = Some(ByteRule::NotAddressed);
            return byte;
        }
        if self.state.now < self.state.busy_until {
            return self.refuse(byte, ByteRule::Busy);
        }
        self.address_was_acked();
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
    #[inline]
    pub fn write(&mut self, value: u8) -> ByteReport {
        let byte = self.state.byte(self.state.next_role(), value);
        let byte = match self.state.transfer.phase {
            TransferPhase::Idle | TransferPhase::Reading | TransferPhase::Read => ByteReport {
                role: ByteRole::Idle,
                rule: Some(ByteRule::NotAddressed),
                ..byte
            },
            _ if self.state.transfer.check_due => self.take_check(byte),
            TransferPhase::PointerHigh | TransferPhase::PointerLow => self.take_pointer(byte),
            TransferPhase::Writing => self.take_data(byte),
            TransferPhase::Written => self.refuse(byte, ByteRule::NoBurst),
        };
        if !byte.ack {
            self.end_transfer();
        }
        byte
    }

    /// The next byte for the master.
    #[inline]
    pub fn read(&mut self) -> ByteReport {
        if self.state.next_role() != ByteRole::Read {
            let rule = Some(ByteRule::NotAddressed);
            return ByteReport {
                rule,
                ..self.state.byte(ByteRole::Idle, 0xFF)
            };
        }
        let byte = match self.tables.habits.reads_ahead {
            true => self.load_ahead(),
            false => self.load_byte(),
        };
        if !byte.is_check {
            self.reach(byte.pointer);
        }
        match byte.rule {
            Some(rule) => self.refuse(byte, rule),
            None => byte,
        }
    }

    /// A STOP.
    #[inline]
    pub fn stop(&mut self) {
        self.end_transfer();
        let state = &mut *self.state;
        state.crc = 0;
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
    #[inline]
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
            self.report(RegisterEvent::Refused {
                rule,
                pointer,
                cell: Some(target.cell),
            });
        }
        self.state.transfer = TransferState::IDLE;
    }

    #[cold]
    fn refuse(&mut self, byte: ByteReport, rule: ByteRule) -> ByteReport {
        let pointer = byte.pointer;
        let at_pointer = || self.state.locate(self.tables, pointer, Direction::Both);
        let cell = byte.place.map(|place| place.cell).or_else(at_pointer);
        self.report(RegisterEvent::Refused {
            rule,
            pointer,
            cell,
        });
        ByteReport {
            rule: Some(rule),
            ..byte
        }
    }

    fn undefined_rule(&self) -> ByteRule {
        match self.tables.undefined {
            Undefined::Any => ByteRule::LeftOpen,
            Undefined::Nack | Undefined::Reads(_) => ByteRule::Undefined,
        }
    }

    #[inline]
    fn reach(&mut self, pointer: u16) {
        let reached = &mut self.state.transfer.reached;
        *reached = Some((reached.map_or(pointer, |(first, _)| first), pointer));
    }

    /// The register and byte that the next data byte reaches, and whether it opens that register.
    #[inline]
    fn next_target(&mut self, direction: Direction) -> Option<(AddressTarget, bool)> {
        let (tables, state) = (self.tables, &mut *self.state);
        let open = state.transfer.open.take();
        if let Some(open) = open.filter(|_| !tables.byte_addressed) {
            return Some((open, false));
        }
        let mut target = state.target(tables, state.pointer, direction)?;
        if target.is_block {
            // A change of bank may have put a shorter block here.
            let last = tables.registers[target.cell.register].count - 1;
            target.cell.element = state.transfer.element.min(last);
        }
        let goes_on =
            open.is_some_and(|open| (open.cell, open.index) == (target.cell, target.index));
        // A burst that runs into a command does not fire it.
        (tables.registers[target.cell.register].bytes > 0).then_some((target, !goes_on))
    }

    /// Adds a data byte to the check. Gives whether a check byte follows it.
    #[inline]
    fn add_to_check(&mut self, value: u8, target: AddressTarget, last: bool) -> bool {
        let state = &mut *self.state;
        state.transfer.check_due = match self.tables.check {
            Check::None => return false,
            Check::Pec if target.is_block => {
                last && target.cell.element + 1 == self.tables.registers[target.cell.register].count
            }
            Check::Pec => last,
            Check::Crc { every, .. } => last || (target.index + 1) % every == 0,
        };
        state.crc = self.tables.check.add(state.crc, value);
        state.transfer.check_due
    }

    /// Gives the check byte that is due, and begins the next check.
    fn end_check(&mut self) -> u8 {
        self.state.transfer.check_due = false;
        core::mem::replace(&mut self.state.crc, self.tables.check.initial())
    }

    /// Moves on from a byte of a register, or from an undefined address.
    #[inline]
    fn leave(&mut self, target: Option<AddressTarget>, direction: Direction) {
        let (tables, transfer) = (self.tables, &mut self.state.transfer);
        let register = target.map(|target| (target, &tables.registers[target.cell.register]));
        match register {
            Some((target, register)) if target.index + 1 < register.bytes => {
                transfer.open = Some(AddressTarget {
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
            .step(tables, target.map(|target| target.cell), direction);
        self.state.pointer = moved(tables, self.state.pointer, step);
        self.resume(step, direction);
    }

    /// Sets what the slave expects after a step of the pointer.
    #[inline]
    pub(super) fn resume(&mut self, step: Step, direction: Direction) {
        self.state.transfer.phase = match (step, direction) {
            (Step::Single | Step::Pointer, Direction::Read) => TransferPhase::Read,
            (Step::Single, _) => TransferPhase::Written,
            (Step::Pointer, _) => {
                (self.state.transfer.buffer, self.state.transfer.open) = (0, None);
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
        cell: target.cell,
        shift: register.shift(target.index),
        first,
        last: target.index + 1 == register.bytes,
    }
}
