//! The bus controller: a plain 7-bit I2C master. Its errno values are those that the kernel's
//! `fault-codes.rst` asks of adapters, and `i2c-algo-bit`'s where that leaves a choice.

use nix::errno::Errno;
use regtwin_model::Device;

/// The most data bytes in an SMBus block.
pub const BLOCK_MAX: usize = 32;

/// The slave that an open file talks to.
#[derive(Clone, Copy, Default)]
pub struct Client {
    pub address: u16,
    pub ten_bit: bool,
    /// SMBus commands carry a packet error code.
    pub pec: bool,
}

impl Client {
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
    pub address: u16,
    pub ten_bit: bool,
    pub direction: Direction,
    /// What to write, or room for what is read.
    pub bytes: Vec<u8>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Direction {
    Write,
    Read,
    /// The first byte read is a count, and the message grows by that much.
    ReadCounted,
}

impl Message {
    /// The byte after the START. Like the kernel, it drops address bits that do not fit.
    pub fn address_byte(&self) -> u8 {
        (self.address << 1) as u8 | u8::from(self.direction != Direction::Write)
    }

    fn carry(&mut self, slave: &mut dyn Device) -> Result<(), Errno> {
        let byte = self.address_byte();
        if !slave.start(byte >> 1, byte & 1 == 1) {
            return Err(Errno::ENXIO);
        }
        match self.direction {
            Direction::Write if self.bytes.iter().all(|&byte| slave.write(byte)) => {}
            Direction::Write => return Err(Errno::EIO),
            Direction::Read => self.bytes.fill_with(|| slave.read()),
            Direction::ReadCounted => {
                let count = slave.read();
                if !(1..=BLOCK_MAX).contains(&count.into()) {
                    return Err(Errno::EPROTO);
                }
                let length = self.bytes.len() + usize::from(count);
                self.bytes = vec![count];
                self.bytes.resize_with(length, || slave.read());
            }
        }
        Ok(())
    }
}

/// Carries the messages as one transaction. A STOP ends it, even after an error.
pub fn transfer(slave: &mut dyn Device, messages: &mut [Message]) -> Result<(), Errno> {
    if messages.iter().any(|message| message.ten_bit) {
        return Err(Errno::EAFNOSUPPORT);
    }
    let result = messages.iter_mut().try_for_each(|m| m.carry(slave));
    slave.stop();
    result
}
