//! Puts the byte-level model on the lines by counting clocks.
//!
//! It shares no code with the pin-level model, so each checks the other. Which byte of which
//! register is on the bus it learns from the model.

use std::sync::Arc;

pub use regtwin_model::engine::ByteRole;
use regtwin_model::engine::{ByteReport, ByteRule, EngineOwner};
use regtwin_model::tables::{Check, Rest};
use regtwin_model::{Device, Model};

use super::op::{SidebandAction, act_on};

/// What a change of the lines meant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LineEvent {
    /// A START or STOP in the given clock, from 1, of a byte.
    Condition {
        start: bool,
        role: ByteRole,
        clock: u8,
    },
    /// An address, pointer or data byte was taken.
    Taken,
    Loaded,
    /// The eighth bit of a loaded byte is over.
    Sent,
}

/// The place of the latest data byte.
#[derive(Clone, Copy, Debug, Default)]
pub struct DataBytePlace {
    pub address: u16,
    /// An index into the map's registers, and the element, if a register is behind the byte.
    pub register: Option<(usize, u32)>,
    /// How far up the register the byte lies, in bits.
    pub shift: u32,
    pub first: bool,
    pub last: bool,
    /// The number of registers before this one in the transfer.
    pub nth: u32,
}

impl From<&ByteReport> for DataBytePlace {
    fn from(byte: &ByteReport) -> Self {
        Self {
            address: byte.pointer,
            register: byte
                .place
                .map(|place| (place.cell.register, place.cell.element)),
            shift: byte.place.map_or(0, |place| place.shift.into()),
            first: byte.place.is_none_or(|place| place.first),
            last: byte.place.is_none_or(|place| place.last),
            nth: byte.nth,
        }
    }
}

#[derive(Clone, Debug)]
pub struct Framer {
    pub model: Model,
    /// For each register, the bits that the model cannot know.
    unknown: Arc<[u64]>,
    scl: bool,
    sda: bool,
    pub role: ByteRole,
    /// Rises of SCL in this byte; the ninth is the ACK.
    pub clock: u8,
    heard: u8,
    /// The byte taken or loaded last.
    pub byte: u8,
    /// The bits of `byte` that the model cannot know.
    pub unknown_bits: u8,
    /// The next check byte covers a bit of `unknown`.
    check_is_unknown: bool,
    /// No byte that is read is compared.
    pub ignores_reads: bool,
    pub pulling: bool,
    /// The model took the current byte as SCL rose.
    taken: bool,
    /// The RTL's busy time is counted in ticks, as the model's is.
    pub times_busy: bool,
    /// The map does not say what the RTL has done with some byte, so its state is not known.
    pub is_unspecified: bool,
    /// The map does not say where the RTL's pointer is, until it is written again.
    pointer_is_open: bool,
    pub slot: DataBytePlace,
    /// How many data bytes and commands have been ACKed so far.
    pub writes: u64,
}

impl Framer {
    pub fn new(model: Model, unknown: Arc<[u64]>) -> Self {
        Self {
            model,
            unknown,
            scl: true,
            sda: true,
            role: ByteRole::Idle,
            clock: 0,
            heard: 0,
            byte: 0,
            unknown_bits: 0,
            check_is_unknown: false,
            ignores_reads: false,
            pulling: false,
            taken: false,
            times_busy: true,
            is_unspecified: false,
            pointer_is_open: false,
            slot: DataBytePlace::default(),
            writes: 0,
        }
    }

    #[inline]
    pub fn set(&mut self, scl: bool, sda: bool) -> Option<LineEvent> {
        let (was_scl, was_sda) = (self.scl, self.sda);
        (self.scl, self.sda) = (scl, sda);
        if scl == was_scl {
            return (scl && sda != was_sda && !self.pulling).then(|| self.condition(!sda));
        }
        if self.role == ByteRole::Idle {
            None
        } else if scl {
            self.heard = self.heard << 1 | u8::from(sda && !self.pulling);
            self.clock += 1;
            self.taken =
                self.clock == 8 && self.role == ByteRole::Write && self.model.takes_on_rise();
            self.taken.then(|| self.take())
        } else if self.clock < 8 {
            self.pulling = self.role == ByteRole::Read && self.byte << self.clock & 0x80 == 0;
            None
        } else {
            self.end_of_byte()
        }
    }

    /// Whether the bit now on SDA is one that the model cannot know.
    #[inline]
    pub fn is_bit_unknown(&self) -> bool {
        let bit = self.clock.wrapping_sub(u8::from(self.scl));
        self.unknown_bits != 0
            && self.role == ByteRole::Read
            && bit < 8
            && self.unknown_bits << bit & 0x80 != 0
    }

    pub fn act(&mut self, action: SidebandAction) {
        act_on(&mut self.model, action);
        if action == SidebandAction::PowerCycle {
            self.condition(false);
            self.pointer_is_open = false;
        }
    }

    fn condition(&mut self, start: bool) -> LineEvent {
        let (role, clock) = (self.role, self.clock);
        // With the map's `habits`, slaves differ in which edge of this clock moves the pointer.
        let habits = self.model.tables().habits;
        self.pointer_is_open |= match (role, clock) {
            (ByteRole::Write, 8) => habits.takes_on_rise,
            (ByteRole::Read, 9) => habits.after_read == Rest::Last && self.heard & 1 == 0,
            _ => false,
        };
        self.role = if start {
            ByteRole::Address
        } else {
            ByteRole::Idle
        };
        (self.clock, self.pulling) = (0, false);
        if !start {
            self.model.stop();
            self.check_is_unknown = false;
        }
        LineEvent::Condition { start, role, clock }
    }

    fn end_of_byte(&mut self) -> Option<LineEvent> {
        self.pulling = false;
        match (self.role, self.clock) {
            (ByteRole::Read, 8) => return Some(LineEvent::Sent),
            (_, 8) => {
                let event = (!self.taken).then(|| self.take());
                self.pulling = self.model.last_byte().ack;
                return event;
            }
            (ByteRole::Read, _) if self.heard & 1 == 1 => self.role = ByteRole::Idle,
            _ => self.role = self.model.next_role(),
        }
        self.clock = 0;
        (self.role == ByteRole::Read).then(|| self.load())
    }

    fn note_rule(&mut self) {
        let ByteReport {
            role, rule, ack, ..
        } = *self.model.last_byte();
        self.pointer_is_open &=
            !(ack && self.model.next_role() == ByteRole::Write && role == ByteRole::Pointer);
        self.is_unspecified |=
            self.pointer_is_open && role == ByteRole::Read && self.model.tables().pointer_bytes > 0;
        self.is_unspecified |=
            rule == Some(ByteRule::LeftOpen) || (rule == Some(ByteRule::Busy) && !self.times_busy);
    }

    fn take(&mut self) -> LineEvent {
        self.byte = self.heard;
        let ack = match self.role {
            ByteRole::Address => self.model.start(self.byte >> 1, self.byte & 1 == 1),
            _ => self.model.write(self.byte),
        };
        self.note_rule();
        if ack && self.role == ByteRole::Address {
            // Only the PEC of a read goes on from before its repeated START.
            self.check_is_unknown &= self.byte & 1 == 1 && self.model.tables().check == Check::Pec;
        }
        if self.role == ByteRole::Write {
            self.slot = self.model.last_byte().into();
        }
        let is_command = self.model.last_byte().is_command;
        self.writes += u64::from(ack && (self.role == ByteRole::Write || is_command));
        LineEvent::Taken
    }

    fn load(&mut self) -> LineEvent {
        self.byte = self.model.read();
        self.note_rule();
        self.slot = self.model.last_byte().into();
        let unknown = self
            .slot
            .register
            .map_or(0, |(index, _)| self.unknown[index]);
        let (unknown, byte) = ((unknown >> self.slot.shift) as u8, self.model.last_byte());
        self.unknown_bits = unknown | byte.unknown;
        self.check_is_unknown |= unknown != 0;
        let is_unknown_check = byte.is_check && std::mem::take(&mut self.check_is_unknown);
        if self.ignores_reads || is_unknown_check {
            self.unknown_bits = 0xFF;
        }
        self.pulling = self.byte & 0x80 == 0;
        LineEvent::Loaded
    }
}
