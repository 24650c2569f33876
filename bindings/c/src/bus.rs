//! Transfers, and faults in them.

use std::ffi::c_int;
use std::fmt::Display;

use embedded_hal::i2c::{I2c, Operation};
use regtwin_model::{Bus, BusError, Fault, Point};

use crate::boundary::{Buffer, CStatus, CallError, Handle, Instance, Out, Result};

/// `what` names the failed step in the message.
fn failure(what: impl Display, error: BusError) -> CallError {
    let status = match error {
        BusError::AddressNack => CStatus::AddressNack,
        BusError::DataNack => CStatus::DataNack,
        BusError::ArbitrationLoss => CStatus::ArbitrationLost,
        BusError::InvalidAddress => CStatus::Argument,
        _ => CStatus::BusError,
    };
    CallError(status, format!("{what}: {error}"))
}

impl Instance {
    fn bus(&self) -> Result<Bus> {
        Ok(self.board().bus()?)
    }

    fn transact(&self, address: u8, operations: &mut [Operation<'_>]) -> Result {
        let result = self.bus()?.transaction(address, operations);
        result.map_err(|error| failure(format_args!("transfer to 0x{address:02X}"), error))
    }
}

#[unsafe(no_mangle)]
extern "C" fn regtwin_write(twin: Handle, address: u8, bytes: Buffer, count: usize) -> c_int {
    twin.status(|instance| {
        // SAFETY: the count is the buffer's.
        let bytes = unsafe { bytes.load(count) }?;
        instance.transact(address, &mut [Operation::Write(&bytes)])
    })
}

#[unsafe(no_mangle)]
extern "C" fn regtwin_read(twin: Handle, address: u8, reply: Buffer, reply_count: usize) -> c_int {
    twin.status(|instance| {
        let mut read = reply.blank(reply_count)?;
        instance.transact(address, &mut [Operation::Read(&mut read)])?;
        // SAFETY: the bytes were made for this buffer and its count.
        unsafe { reply.store(&read) };
        Ok(())
    })
}

#[unsafe(no_mangle)]
extern "C" fn regtwin_write_read(
    twin: Handle,
    address: u8,
    bytes: Buffer,
    count: usize,
    reply: Buffer,
    reply_count: usize,
) -> c_int {
    twin.status(|instance| {
        // SAFETY: the count is the buffer's.
        let bytes = unsafe { bytes.load(count) }?;
        let mut read = reply.blank(reply_count)?;
        let mut operations = [Operation::Write(&bytes), Operation::Read(&mut read)];
        instance.transact(address, &mut operations)?;
        // SAFETY: the bytes were made for this buffer and its count.
        unsafe { reply.store(&read) };
        Ok(())
    })
}

#[unsafe(no_mangle)]
extern "C" fn regtwin_bus_start(twin: Handle, address: u8, read: bool) -> c_int {
    twin.status(|instance| {
        let result = instance.bus()?.start(address, read);
        result.map_err(|error| failure(format_args!("START for 0x{address:02X}"), error))
    })
}

#[unsafe(no_mangle)]
extern "C" fn regtwin_bus_write(twin: Handle, byte: u8) -> c_int {
    twin.status(|instance| {
        let result = instance.bus()?.write_byte(byte);
        result.map_err(|error| failure(format_args!("writing 0x{byte:02X}"), error))
    })
}

#[unsafe(no_mangle)]
extern "C" fn regtwin_bus_read(twin: Handle, byte: Out<u8>) -> c_int {
    twin.status(|twin| byte.fill(|| (twin.bus()?.read_byte()).map_err(|e| failure("reading", e))))
}

#[unsafe(no_mangle)]
extern "C" fn regtwin_bus_stop(twin: Handle) -> c_int {
    twin.status(|instance| instance.bus().map(|bus| bus.stop()))
}

#[unsafe(no_mangle)]
extern "C" fn regtwin_set_bus_frequency(twin: Handle, hertz: u32) -> c_int {
    twin.status(|instance| instance.bus().map(|bus| bus.set_frequency(hertz)))
}

#[unsafe(no_mangle)]
extern "C" fn regtwin_inject(twin: Handle, fault: c_int, transaction: u32, byte: u32) -> c_int {
    twin.status(|instance| {
        let fault = match fault {
            1 => Fault::Nack,
            2 => Fault::ArbitrationLoss,
            3 => Fault::BusError,
            4 => Fault::DeviceGone,
            8..16 => Fault::FlipBit(fault as u8 - 8),
            _ => return Err(format!("{fault} is no regtwin_fault").into()),
        };
        let point = Point::transaction(transaction.into()).byte(byte);
        instance.bus().map(|bus| bus.inject(fault, point))
    })
}

#[unsafe(no_mangle)]
extern "C" fn regtwin_reconnect(twin: Handle) -> c_int {
    twin.status(|instance| instance.bus().map(|bus| bus.reconnect()))
}
