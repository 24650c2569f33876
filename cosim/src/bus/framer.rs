//! Puts the byte-level model on the lines by counting clocks.
//!
//! It shares no code with the pin-level model, so each checks the other. It also knows which bit
//! of which register is on the bus, for messages and coverage.

use std::sync::Arc;

use regtwin_map::Burst;
use regtwin_model::{Device, Model};
use regtwin_scenario::shift_of;

use super::{Action, act_on};

/// What the current byte is to the slave.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Idle,
    Address,
    Pointer,
    Write,
    Read,
}

/// What a change of the lines meant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Event {
    /// A START or STOP in the given clock, from 1, of a byte.
    Condition {
        start: bool,
        role: Role,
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
pub struct Slot {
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

#[derive(Clone, Debug)]
pub struct Framer {
    pub model: Model,
    /// For each register, the bits that the model cannot know.
    unknown: Arc<[u32]>,
    scl: bool,
    sda: bool,
    pub role: Role,
    /// The role of the byte after the ACK.
    next: Role,
    /// Rises of SCL in this byte; the ninth is the ACK.
    pub clock: u8,
    heard: u8,
    /// The byte taken or loaded last.
    pub byte: u8,
    /// Its unknown bits.
    pub blind: u8,
    pub pulling: bool,
    pub pointer_bytes_left: u8,
    /// Bytes of the current register so far.
    index: usize,
    registers_done: u32,
    pub slot: Slot,
    /// Data bytes ACKed since it was made.
    pub writes: u64,
}

impl Framer {
    pub fn new(model: Model, unknown: Arc<[u32]>) -> Self {
        Self {
            model,
            unknown,
            scl: true,
            sda: true,
            role: Role::Idle,
            next: Role::Idle,
            clock: 0,
            heard: 0,
            byte: 0,
            blind: 0,
            pulling: false,
            pointer_bytes_left: 0,
            index: 0,
            registers_done: 0,
            slot: Slot::default(),
            writes: 0,
        }
    }

    #[inline]
    pub fn set(&mut self, scl: bool, sda: bool) -> Option<Event> {
        let (was_scl, was_sda) = (self.scl, self.sda);
        (self.scl, self.sda) = (scl, sda);
        if scl == was_scl {
            return (scl && sda != was_sda && !self.pulling).then(|| self.condition(!sda));
        }
        if self.role == Role::Idle {
            None
        } else if scl {
            self.heard = self.heard << 1 | u8::from(sda && !self.pulling);
            self.clock += 1;
            None
        } else if self.clock < 8 {
            self.pulling = self.role == Role::Read && self.byte << self.clock & 0x80 == 0;
            None
        } else {
            self.end_of_byte()
        }
    }

    /// Whether the bit now on SDA is one that the model cannot know.
    #[inline]
    pub fn is_blind(&self) -> bool {
        let bit = self.clock.wrapping_sub(u8::from(self.scl));
        self.blind != 0 && self.role == Role::Read && bit < 8 && self.blind << bit & 0x80 != 0
    }

    pub fn act(&mut self, action: Action) {
        act_on(&mut self.model, action);
        if action == Action::PowerCycle {
            self.condition(false);
        }
    }

    fn condition(&mut self, start: bool) -> Event {
        let (role, clock) = (self.role, self.clock);
        self.role = if start { Role::Address } else { Role::Idle };
        (self.clock, self.index, self.registers_done, self.pulling) = (0, 0, 0, false);
        self.model.stop();
        Event::Condition { start, role, clock }
    }

    fn end_of_byte(&mut self) -> Option<Event> {
        self.pulling = false;
        match (self.role, self.clock) {
            (Role::Read, 8) => return Some(Event::Sent),
            (_, 8) => return Some(self.take()),
            (Role::Read, _) if self.heard & 1 == 1 => self.role = Role::Idle,
            _ => self.role = self.next,
        }
        self.clock = 0;
        (self.role == Role::Read).then(|| self.load())
    }

    fn take(&mut self) -> Event {
        self.byte = self.heard;
        let (ack, next) = match self.role {
            Role::Address => {
                let read = self.byte & 1 == 1;
                self.pointer_bytes_left = self.model.map().pointer_bits / 8;
                let next = if read { Role::Read } else { Role::Pointer };
                (self.model.start(self.byte >> 1, read), next)
            }
            Role::Pointer => {
                self.pointer_bytes_left -= 1;
                let more = self.pointer_bytes_left > 0;
                let next = if more { Role::Pointer } else { Role::Write };
                (self.model.write(self.byte), next)
            }
            _ => {
                self.locate();
                let ack = self.model.write(self.byte);
                self.writes += u64::from(ack);
                (ack, Role::Write)
            }
        };
        self.pulling = ack;
        self.next = if ack { next } else { Role::Idle };
        Event::Taken
    }

    fn load(&mut self) -> Event {
        self.locate();
        let unknown = self
            .slot
            .register
            .map_or(0, |(index, _)| self.unknown[index]);
        self.blind = (unknown >> self.slot.shift) as u8;
        self.byte = self.model.read();
        self.pulling = self.byte & 0x80 == 0;
        Event::Loaded
    }

    fn locate(&mut self) {
        let (map, address) = (self.model.map(), self.model.pointer());
        let spent = map.burst == Burst::Single && self.registers_done > 0;
        let place = self.model.locate(address).filter(|_| !spent);
        let register = place.map(|(index, _)| &map.registers[index]);
        self.slot = Slot {
            address,
            register: place,
            shift: register.map_or(0, |r| shift_of(r, self.index)),
            first: self.index == 0,
            last: self.index + 1 == register.map_or(1, |r| r.bytes()),
            nth: self.registers_done,
        };
        self.index = if self.slot.last { 0 } else { self.index + 1 };
        self.registers_done += u32::from(self.slot.last);
    }
}
