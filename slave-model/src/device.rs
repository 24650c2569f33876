//! The byte-level view of an I2C slave, and embedded-hal's transaction contract on top of it.

use std::cell::RefCell;
use std::fmt;
use std::rc::Rc;

use embedded_hal::i2c::{ErrorKind, NoAcknowledgeSource, Operation};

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

    /// A whole transaction at time `ns`, as embedded-hal specifies it: adjacent operations of one
    /// direction share a transfer, and a STOP ends it even after a NACK.
    #[inline]
    fn transaction(
        &mut self,
        ns: u64,
        address: u8,
        operations: &mut [Operation<'_>],
    ) -> Result<(), BusError> {
        byte_by_byte(self, ns, address, operations)
    }
}

/// What [`Device::transaction`] means. A device that has a shorter way must give the same.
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

#[inline]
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
            Operation::Read(buffer) => buffer.fill_with(|| device.read()),
            Operation::Write(bytes) => {
                if !bytes.iter().all(|&byte| device.write(byte)) {
                    return Err(BusError::DataNack);
                }
            }
        }
    }
    Ok(())
}

/// A device that others hold too. Knowing its type spares each call the search for the cell within
/// an `Rc<RefCell<dyn Device>>`.
pub(crate) struct Shared<D: ?Sized>(pub Rc<RefCell<D>>);

impl<D: Device + ?Sized> Device for Shared<D> {
    fn advance_to(&mut self, ns: u64) {
        self.0.borrow_mut().advance_to(ns);
    }

    fn start(&mut self, address: u8, read: bool) -> bool {
        self.0.borrow_mut().start(address, read)
    }

    fn write(&mut self, byte: u8) -> bool {
        self.0.borrow_mut().write(byte)
    }

    fn read(&mut self) -> u8 {
        self.0.borrow_mut().read()
    }

    fn stop(&mut self) {
        self.0.borrow_mut().stop();
    }

    fn note(&mut self, text: &str) {
        self.0.borrow_mut().note(text);
    }

    fn transaction(
        &mut self,
        ns: u64,
        address: u8,
        operations: &mut [Operation<'_>],
    ) -> Result<(), BusError> {
        self.0.borrow_mut().transaction(ns, address, operations)
    }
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

impl std::error::Error for BusError {}
