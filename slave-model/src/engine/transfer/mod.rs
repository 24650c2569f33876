//! The byte-level I2C slave.

mod reading;
mod writing;

use regtwin_tables::{Check, Direction, Register, Rest, Step, Tables, Undefined};

use super::addressing::{Target, moved};
use super::{Byte, Engine, Event, Memory, Observer, Place, Role, Rule, State};

/// What the slave expects next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Phase {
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
pub(super) struct Transfer {
    phase: Phase,
    /// The register that is partly transferred, with the index of its next byte.
    open: Option<Target>,
    /// The pointer or register being received, or the sample being sent.
    buffer: u64,
    /// The bits of `buffer` that have been received, or whose value is unknown.
    marked: u64,
    /// A check byte comes next.
    check_due: bool,
    /// The write that the check byte will complete.
    unchecked: Option<Target>,
    /// The next element of a block.
    element: u32,
    /// The registers and undefined addresses passed so far.
    nth: u32,
    /// The pointer at the first data byte, and at the latest.
    reached: Option<(u16, u16)>,
    /// A byte that has been loaded and not yet sent.
    ahead: Option<Byte>,
}

impl Transfer {
    pub const IDLE: Self = Self {
        phase: Phase::Idle,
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

impl<M: Memory> State<M> {
    /// What the next byte will be to the slave, unless a START or STOP comes first.
    #[inline]
    pub fn next_role(&self) -> Role {
        match self.transfer.phase {
            Phase::Idle => Role::Idle,
            Phase::PointerHigh | Phase::PointerLow => Role::Pointer,
            Phase::Writing | Phase::Written => Role::Write,
            Phase::Reading | Phase::Read => Role::Read,
        }
    }

    /// Whether the next byte is taken as SCL rises in its eighth bit, not as it falls.
    #[inline]
    pub fn takes_on_rise(&self, tables: &Tables<'_>) -> bool {
        tables.habits.takes_on_rise && self.next_role() == Role::Write
    }

    #[inline]
    fn byte(&self, role: Role, value: u8) -> Byte {
        Byte {
            role,
            value,
            pointer: self.pointer,
            nth: self.transfer.nth,
            ..Byte::default()
        }
    }
}

impl<M: Memory, O: Observer> Engine<'_, M, O> {
    /// A START or repeated START, and its address byte.
    #[inline]
    pub fn start(&mut self, address: u8, read: bool) -> Byte {
        self.end_transfer();
        let mut byte = self
            .state
            .byte(Role::Address, (address << 1) | u8::from(read));
        if address != self.state.address(self.tables) {
            byte.rule = Some(Rule::NotAddressed);
            return byte;
        }
        if self.state.now < self.state.busy_until {
            return self.refuse(byte, Rule::Busy);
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
            Phase::Reading
        } else {
            self.first_phase_of_write()
        };
        Byte { ack: true, ..byte }
    }

    /// A byte from the master.
    #[inline]
    pub fn write(&mut self, value: u8) -> Byte {
        let byte = self.state.byte(self.state.next_role(), value);
        let byte = match self.state.transfer.phase {
            Phase::Idle | Phase::Reading | Phase::Read => Byte {
                role: Role::Idle,
                rule: Some(Rule::NotAddressed),
                ..byte
            },
            _ if self.state.transfer.check_due => self.take_check(byte),
            Phase::PointerHigh | Phase::PointerLow => self.take_pointer(byte),
            Phase::Writing => self.take_data(byte),
            Phase::Written => self.refuse(byte, Rule::NoBurst),
        };
        if !byte.ack {
            self.end_transfer();
        }
        byte
    }

    /// The next byte for the master.
    #[inline]
    pub fn read(&mut self) -> Byte {
        if self.state.next_role() != Role::Read {
            let rule = Some(Rule::NotAddressed);
            return Byte {
                rule,
                ..self.state.byte(Role::Idle, 0xFF)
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
    fn first_phase_of_write(&self) -> Phase {
        match self.tables.pointer_bytes {
            0 => Phase::Writing,
            1 => Phase::PointerLow,
            _ => Phase::PointerHigh,
        }
    }

    /// Drops what is partly transferred, and puts the pointer where it rests.
    #[inline]
    fn end_transfer(&mut self) {
        let (transfer, habits) = (&self.state.transfer, &self.tables.habits);
        let rest = match transfer.phase {
            Phase::Idle => return,
            Phase::Reading | Phase::Read => habits.after_read,
            _ => habits.after_write,
        };
        match (rest, transfer.reached, &transfer.ahead) {
            (Rest::First, Some((pointer, _)), _)
            | (Rest::Last, Some((_, pointer)), _)
            | (Rest::Next, _, &Some(Byte { pointer, .. })) => self.state.pointer = pointer,
            _ => {}
        }
        if let Some(target) = self.state.transfer.unchecked {
            let (rule, pointer) = (Rule::MissingCheck, self.state.pointer);
            self.report(Event::Refused {
                rule,
                pointer,
                cell: Some(target.cell),
            });
        }
        self.state.transfer = Transfer::IDLE;
    }

    #[cold]
    fn refuse(&mut self, byte: Byte, rule: Rule) -> Byte {
        let pointer = byte.pointer;
        let at_pointer = || self.state.locate(self.tables, pointer, Direction::Both);
        let cell = byte.place.map(|place| place.cell).or_else(at_pointer);
        self.report(Event::Refused {
            rule,
            pointer,
            cell,
        });
        Byte {
            rule: Some(rule),
            ..byte
        }
    }

    fn undefined_rule(&self) -> Rule {
        match self.tables.undefined {
            Undefined::Any => Rule::LeftOpen,
            Undefined::Nack | Undefined::Reads(_) => Rule::Undefined,
        }
    }

    #[inline]
    fn reach(&mut self, pointer: u16) {
        let reached = &mut self.state.transfer.reached;
        *reached = Some((reached.map_or(pointer, |(first, _)| first), pointer));
    }

    /// The register and byte that the next data byte reaches, and whether it opens that register.
    #[inline]
    fn next_target(&mut self, direction: Direction) -> Option<(Target, bool)> {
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
    fn add_to_check(&mut self, value: u8, target: Target, last: bool) -> bool {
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
    fn leave(&mut self, target: Option<Target>, direction: Direction) {
        let (tables, transfer) = (self.tables, &mut self.state.transfer);
        let register = target.map(|target| (target, &tables.registers[target.cell.register]));
        match register {
            Some((target, register)) if target.index + 1 < register.bytes => {
                transfer.open = Some(Target {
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
            (Step::Single | Step::Pointer, Direction::Read) => Phase::Read,
            (Step::Single, _) => Phase::Written,
            (Step::Pointer, _) => {
                (self.state.transfer.buffer, self.state.transfer.open) = (0, None);
                self.first_phase_of_write()
            }
            (_, Direction::Read) => Phase::Reading,
            _ => Phase::Writing,
        };
    }
}

#[inline]
fn place(register: &Register, target: Target, first: bool) -> Place {
    Place {
        cell: target.cell,
        shift: register.shift(target.index),
        first,
        last: target.index + 1 == register.bytes,
    }
}
