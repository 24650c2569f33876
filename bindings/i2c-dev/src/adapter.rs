//! The bus controller: a plain 7-bit I2C master. Its errno values are those that the kernel's
//! `fault-codes.rst` asks of adapters, and `i2c-algo-bit`'s where that leaves a choice.

use regtwin_model::{Bus, BusError};

use crate::Errno;

/// The most data bytes in an SMBus block.
pub(crate) const BLOCK_MAX: usize = 32;

// From <linux/i2c.h>.
const I2C_M_RD: u16 = 0x0001;
const I2C_M_TEN: u16 = 0x0010;
const I2C_M_RECV_LEN: u16 = 0x0400;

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
    pub fn message(self, direction: MessageDirection, bytes: Vec<u8>) -> Message {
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
    pub direction: MessageDirection,
    /// What to write, or room for what is read.
    pub bytes: Vec<u8>,
}

/// Which way the bytes of a message go.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum MessageDirection {
    /// To the slave.
    Write,
    /// From the slave.
    Read,
    /// The first byte read is a count, and the message grows by that much.
    ReadCounted,
}

impl Message {
    /// The message that a `struct i2c_msg` describes. Of the buffer of a read, only the first byte
    /// matters, and only with `I2C_M_RECV_LEN`.
    pub fn from_i2c_msg(
        address: u16,
        flags: u16,
        length: usize,
        buffer: &[u8],
    ) -> Result<Self, Errno> {
        let (direction, bytes) = match (flags & I2C_M_RD != 0, flags & I2C_M_RECV_LEN != 0, buffer)
        {
            (false, false, _) => (MessageDirection::Write, buffer.to_vec()),
            (true, false, _) => (MessageDirection::Read, vec![0; length]),
            // The buffer's first byte says how many bytes come besides the block, its count too.
            (true, true, &[besides @ 1..=255, ..])
                if length >= usize::from(besides) + BLOCK_MAX =>
            {
                (MessageDirection::ReadCounted, vec![0; besides.into()])
            }
            (_, true, _) => return Err(Errno::EINVAL),
        };
        Ok(Self {
            address,
            ten_bit: flags & I2C_M_TEN != 0,
            direction,
            bytes,
        })
    }

    /// The byte after the START. Like the kernel, it drops address bits that do not fit.
    pub fn address_byte(&self) -> u8 {
        (self.address << 1) as u8 | u8::from(self.direction != MessageDirection::Write)
    }

    fn carry(&mut self, bus: &Bus) -> Result<(), Errno> {
        let byte = self.address_byte();
        let start = match self.bytes[..] {
            [] => Bus::start_probe,
            _ => Bus::start,
        };
        start(bus, byte >> 1, byte & 1 == 1).map_err(errno)?;
        let mut done = 0;
        if self.direction == MessageDirection::ReadCounted {
            let count = bus.read_byte().map_err(errno)?;
            if !(1..=BLOCK_MAX).contains(&count.into()) {
                return Err(Errno::EPROTO);
            }
            self.bytes.resize(self.bytes.len() + usize::from(count), 0);
            (self.bytes[0], done) = (count, 1);
        }
        for byte in &mut self.bytes[done..] {
            match self.direction {
                MessageDirection::Write => bus.write_byte(*byte).map_err(errno)?,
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
