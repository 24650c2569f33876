//! The bus controller: a plain 7-bit I2C master. Its errno values are those that the kernel's
//! `fault-codes.rst` asks of adapters, and `i2c-algo-bit`'s where that leaves a choice.

use regtwin_model::{Bus, BusError};

use crate::Errno;

/// The most data bytes in an SMBus block.
pub(crate) const BLOCK_MAX: usize = 32;

/// The slave that an open file talks to.
#[derive(Clone, Copy, Default)]
pub struct Client {
    /// The address of the slave.
    pub address: u16,
    /// The address has 10 bits, which the adapter refuses.
    pub ten_bit: bool,
    /// SMBus commands carry a packet error code.
    pub pec: bool,
}

impl Client {
    /// A message for it.
    pub fn message(self, direction: Direction, bytes: Vec<u8>) -> Message {
        Message {
            address: self.address,
            ten_bit: self.ten_bit,
            direction,
            bytes,
        }
    }
}

/// One transfer: a START or repeated START, the address, and bytes in one direction.
pub struct Message {
    /// The address of the slave.
    pub address: u16,
    /// The address has 10 bits, which the adapter refuses.
    pub ten_bit: bool,
    /// Which way the bytes go.
    pub direction: Direction,
    /// What to write, or room for what is read.
    pub bytes: Vec<u8>,
}

/// Which way the bytes of a message go.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Direction {
    /// To the slave.
    Write,
    /// From the slave.
    Read,
    /// The first byte read is a count, and the message grows by that much.
    ReadCounted,
}

impl Message {
    /// The byte after the START. Like the kernel, it drops address bits that do not fit.
    pub fn address_byte(&self) -> u8 {
        (self.address << 1) as u8 | u8::from(self.direction != Direction::Write)
    }

    fn carry(&mut self, bus: &Bus) -> Result<(), Errno> {
        let byte = self.address_byte();
        let start = match self.bytes[..] {
            [] => Bus::start_probe,
            _ => Bus::start,
        };
        start(bus, byte >> 1, byte & 1 == 1).map_err(errno)?;
        let mut done = 0;
        if self.direction == Direction::ReadCounted {
            let count = bus.read_byte().map_err(errno)?;
            if !(1..=BLOCK_MAX).contains(&count.into()) {
                return Err(Errno::EPROTO);
            }
            self.bytes.resize(self.bytes.len() + usize::from(count), 0);
            (self.bytes[0], done) = (count, 1);
        }
        for byte in &mut self.bytes[done..] {
            match self.direction {
                Direction::Write => bus.write_byte(*byte).map_err(errno)?,
                _ => *byte = bus.read_byte().map_err(errno)?,
            }
        }
        Ok(())
    }
}

fn errno(error: BusError) -> Errno {
    match error {
        BusError::AddressNack => Errno::ENXIO,
        BusError::ArbitrationLoss => Errno::EAGAIN,
        _ => Errno::EIO,
    }
}

/// Carries the messages as one transaction. A STOP ends it, even after an error.
pub fn transfer(bus: &Bus, messages: &mut [Message]) -> Result<(), Errno> {
    if messages.iter().any(|message| message.ten_bit) {
        return Err(Errno::EAFNOSUPPORT);
    }
    let result = messages.iter_mut().try_for_each(|m| m.carry(bus));
    bus.stop();
    result
}
