//! The byte-level view of an I2C slave, and embedded-hal's transaction contract on top of it.

use core::fmt;

use embedded_hal::i2c::{ErrorKind, NoAcknowledgeSource, Operation};

use crate::engine::{Engine, Memory, Observer};

/// An I2C slave, byte by byte. Every device on a bus sees every byte, so one that is not being
/// addressed must NACK what is written and read as 0xFF.
pub trait Device {
    /// Lets virtual time pass until `ns`. An earlier time changes nothing.
    fn advance_to(&mut self, ns: u64);

    /// A START or repeated START, and its address byte. Gives the ACK.
    fn start(&mut self, address: u8, read: bool) -> bool;

    /// A byte from the master. Gives the ACK.
    fn write(&mut self, byte: u8) -> bool;

    /// The next byte for the master.
    fn read(&mut self) -> u8;

    /// A STOP.
    fn stop(&mut self);

    /// Something happened on the bus that belongs in the device's log.
    fn note(&mut self, _text: &str) {}

    /// The address that it has, even while it does not answer, if it can tell. The bus uses this
    /// for its findings.
    fn own_address(&self) -> Option<u8> {
        None
    }

    /// May be called before [`start`](Self::start), with its arguments. Gives the time until which
    /// the device holds SCL low, so that the caller can move the clock while the device is unlocked.
    #[doc(hidden)]
    fn prepare_start(&mut self, _address: u8, _read: bool) -> Option<u64> {
        None
    }

    /// Whether the next written byte is taken as SCL rises in its eighth bit, not as it falls.
    #[doc(hidden)]
    fn takes_on_rise(&self) -> bool {
        false
    }

    /// A transaction of one write, if the device can do it in a single step and ACKs it all. Otherwise
    /// it does nothing and gives `false`.
    #[doc(hidden)]
    fn try_write(&mut self, _ns: u64, _address: u8, _bytes: &[u8]) -> bool {
        false
    }

    /// Like [`try_write`](Self::try_write), for a write and then a read.
    #[doc(hidden)]
    fn try_write_read(&mut self, _ns: u64, _address: u8, _bytes: &[u8], _: &mut [u8]) -> bool {
        false
    }

    /// A whole transaction at time `ns`, as embedded-hal specifies it: adjacent operations of one
    /// direction share a transfer, and a STOP ends it even after a NACK.
    #[inline]
    fn transaction(
        &mut self,
        ns: u64,
        address: u8,
        operations: &mut [Operation<'_>],
    ) -> Result<(), BusError> {
        match try_single_step(self, ns, address, operations) {
            true => Ok(()),
            false => byte_by_byte(self, ns, address, operations),
        }
    }
}

/// Offers a transaction to the device's `try_write` or `try_write_read`. Gives whether it was done.
#[inline(always)]
pub(crate) fn try_single_step<D: Device + ?Sized>(
    device: &mut D,
    ns: u64,
    address: u8,
    operations: &mut [Operation<'_>],
) -> bool {
    match operations {
        _ if address > 0x7F => false,
        [Operation::Write(bytes)] => device.try_write(ns, address, bytes),
        [Operation::Write(bytes), Operation::Read(reply)] => {
            device.try_write_read(ns, address, bytes, reply)
        }
        _ => false,
    }
}

/// Runs a transaction through the device's `start`, `write`, `read` and `stop`.
#[inline(never)]
pub(crate) fn byte_by_byte<D: Device + ?Sized>(
    device: &mut D,
    ns: u64,
    address: u8,
    operations: &mut [Operation<'_>],
) -> Result<(), BusError> {
    if address > 0x7F {
        return Err(BusError::InvalidAddress);
    }
    device.advance_to(ns);
    let result = transfers(device, address, operations);
    device.stop();
    result
}

#[inline(always)]
fn transfers<D: Device + ?Sized>(
    device: &mut D,
    address: u8,
    operations: &mut [Operation<'_>],
) -> Result<(), BusError> {
    let mut direction = None;
    for operation in operations {
        let read = matches!(operation, Operation::Read(_));
        if direction.replace(read) != Some(read) && !device.start(address, read) {
            return Err(BusError::AddressNack);
        }
        match operation {
            Operation::Read(buffer) => {
                for byte in buffer.iter_mut() {
                    *byte = device.read();
                }
            }
            Operation::Write(bytes) => {
                for &byte in *bytes {
                    if !device.write(byte) {
                        return Err(BusError::DataNack);
                    }
                }
            }
        }
    }
    Ok(())
}

/// Why a transaction on a virtual bus failed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum BusError {
    /// No device ACKed the address.
    AddressNack,
    /// No device ACKed a written byte.
    DataNack,
    /// Another master won the bus.
    ArbitrationLoss,
    /// A misplaced START or STOP.
    Bus,
    /// The address does not fit 7 bits; nothing was sent.
    InvalidAddress,
}

impl embedded_hal::i2c::Error for BusError {
    fn kind(&self) -> ErrorKind {
        match self {
            Self::AddressNack => ErrorKind::NoAcknowledge(NoAcknowledgeSource::Address),
            Self::DataNack => ErrorKind::NoAcknowledge(NoAcknowledgeSource::Data),
            Self::ArbitrationLoss => ErrorKind::ArbitrationLoss,
            Self::Bus => ErrorKind::Bus,
            Self::InvalidAddress => ErrorKind::Other,
        }
    }
}

impl fmt::Display for BusError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::AddressNack => "the address was NACKed",
            Self::DataNack => "a written byte was NACKed",
            Self::ArbitrationLoss => "arbitration was lost",
            Self::Bus => "bus error",
            Self::InvalidAddress => "the address does not fit 7 bits (leave out the R/W bit)",
        })
    }
}

impl core::error::Error for BusError {}

/// The slave alone. It says nothing about the bytes beyond the ACK.
impl<M: Memory, O: Observer> Device for Engine<'_, M, O> {
    #[inline(always)]
    fn advance_to(&mut self, ns: u64) {
        Engine::advance_to(self, ns);
    }

    #[inline(always)]
    fn start(&mut self, address: u8, read: bool) -> bool {
        Engine::start(self, address, read).ack
    }

    #[inline(always)]
    fn write(&mut self, byte: u8) -> bool {
        Engine::write(self, byte).ack
    }

    #[inline(always)]
    fn read(&mut self) -> u8 {
        Engine::read(self).value
    }

    #[inline(always)]
    fn stop(&mut self) {
        Engine::stop(self);
    }
}
