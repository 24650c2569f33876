//! What a scenario runs on.

use std::time::Duration;

use regtwin_map::FieldId;
use regtwin_model::engine::BytePlace;

use crate::{RegisterRef, StepError};

/// A board, RTL or a real bus, as a [`Runner`](crate::Runner) uses it. Each `chip` is an index into
/// the chips that the runner was given. A bus method gives an error if the bus itself fails.
pub trait Backend {
    /// A step that this back end does in its own way, with its names looked up.
    type Action;

    /// Does one of its own steps.
    fn perform(&mut self, chip: usize, action: &Self::Action) -> Result<(), StepError>;

    /// Whether later steps may run, now that one has failed.
    fn goes_on_after_failure(&self) -> bool {
        true
    }

    /// Lets time pass.
    fn wait(&mut self, time: Duration) -> Result<(), StepError>;

    /// How long `wait until` may wait before it looks again at a field, or at the condition that is
    /// `action`. A back end that knows when something changes next gives that time.
    fn time_to_next_look(
        &mut self,
        chip: usize,
        action: Option<&Self::Action>,
        timeout: Duration,
    ) -> Duration;

    /// The code of a field, with no side effect.
    fn field(&mut self, chip: usize, id: FieldId) -> Result<u64, StepError>;

    /// Drives the hardware input of a field, for `drive` of a derived value.
    fn drive(&mut self, _chip: usize, _id: FieldId, _code: u64) -> Result<(), StepError> {
        Err(StepError::new("hardware inputs cannot be driven here"))
    }

    /// The bits of a pulse field that have fired since the last call.
    fn take_pulses(&mut self, chip: usize, id: FieldId) -> Result<u64, StepError>;

    /// A START or repeated START.
    fn start(&mut self) -> Result<(), StepError>;

    /// Sends a byte, an address byte too, and tells whether it was ACKed.
    fn send(&mut self, byte: u8) -> Result<bool, StepError>;

    /// Reads a byte and answers it.
    fn recv(&mut self, chip: usize, ack: bool) -> Result<Received, StepError>;

    /// One clock with the master's SDA at `level`. Gives the level of the line.
    fn bit(&mut self, _level: bool) -> Result<bool, StepError> {
        Err(StepError::new("single bits cannot be sent here"))
    }

    /// A STOP.
    fn stop(&mut self) -> Result<(), StepError>;

    /// A whole transaction. A bus that has no access to single bytes replaces this.
    fn transact(&mut self, chip: usize, transaction: &Transaction<'_>) -> Result<Reply, StepError> {
        let reply = transaction.byte_by_byte(self, chip)?;
        self.stop()?;
        Ok(reply)
    }
}

/// What `write`, `read` and `probe` put on the bus.
#[derive(Clone, Copy, Debug)]
pub struct Transaction<'a> {
    /// The 7-bit address.
    pub address: u8,
    /// The register pointer to write first, and its length in bytes.
    pub pointer: Option<(u16, usize)>,
    /// The bytes to write after the pointer.
    pub data: &'a [u8],
    /// How many bytes to read after that.
    pub reads: usize,
}

/// How a transaction ended.
#[derive(Clone, Debug)]
pub enum Reply {
    /// Every byte was ACKed, and these were read.
    Acked(Vec<Received>),
    /// The byte that was NACKed, in words.
    Nacked(String),
    /// A bus fault broke it off; this says which.
    Broken(String),
}

/// A byte that was read.
#[derive(Clone, Copy, Debug)]
pub struct Received {
    /// The byte on the line.
    pub byte: u8,
    /// Where in the chip it came from, if that is known. Only messages use this.
    pub from: Option<RegisterByte>,
}

/// One byte of one register.
#[derive(Clone, Copy, Debug)]
pub struct RegisterByte {
    /// An index into the map's registers.
    pub register: usize,
    /// The element of an array.
    pub element: u32,
    /// How far up the register the byte lies, in bits.
    pub shift: u32,
}

impl From<BytePlace> for RegisterByte {
    fn from(place: BytePlace) -> Self {
        Self {
            register: place.cell.register,
            element: place.cell.element,
            shift: place.shift.into(),
        }
    }
}

impl Transaction<'_> {
    /// Goes as far as the first NACK, and makes no STOP.
    pub fn byte_by_byte<B: Backend + ?Sized>(
        &self,
        bus: &mut B,
        chip: usize,
    ) -> Result<Reply, StepError> {
        let select = |bus: &mut B, read: bool| {
            bus.start()?;
            bus.send((self.address << 1) | u8::from(read))
        };
        let no_answer = || Ok(Reply::Nacked(format!("address 0x{:02X}", self.address)));
        if (self.pointer.is_some() || self.reads == 0) && !select(bus, false)? {
            return no_answer();
        }
        if let Some((pointer, length)) = self.pointer {
            for &byte in &pointer.to_be_bytes()[2 - length..] {
                if !bus.send(byte)? {
                    let pointer = RegisterRef::Address(pointer);
                    return Ok(Reply::Nacked(format!("pointer {pointer}")));
                }
            }
        }
        for (number, &byte) in (1..).zip(self.data) {
            if !bus.send(byte)? {
                return Ok(Reply::Nacked(format!("data byte {number} (0x{byte:02X})")));
            }
        }
        if self.reads > 0 && !select(bus, true)? {
            return no_answer();
        }
        let bytes = (0..self.reads).rev().map(|left| bus.recv(chip, left > 0));
        bytes.collect::<Result<_, _>>().map(Reply::Acked)
    }
}
