//! An open `/dev/i2c-N`: what the kernel's i2c-dev driver does with each call.

use std::ffi::{c_int, c_ulong};

use nix::libc::{O_RDONLY, O_RDWR, O_WRONLY};
use regtwin_model::Bus;

use super::wire::{self, Request, Success, SystemCall};
use crate::adapter::{self, Client, Message, MessageDirection};
use crate::{Errno, Input, smbus};

// From <linux/i2c-dev.h>.
const I2C_RETRIES: u32 = 0x0701;
const I2C_TIMEOUT: u32 = 0x0702;
const I2C_SLAVE: u32 = 0x0703;
const I2C_TENBIT: u32 = 0x0704;
const I2C_FUNCS: u32 = 0x0705;
const I2C_SLAVE_FORCE: u32 = 0x0706;
const I2C_RDWR: u32 = 0x0707;
const I2C_PEC: u32 = 0x0708;
const I2C_SMBUS: u32 = 0x0720;

// From <linux/i2c.h>.
/// `I2C_M_NO_RD_ACK`, `IGNORE_NAK`, `REV_DIR_ADDR`, `NOSTART` and `STOP`, which the adapter lacks.
const MANGLING: u16 = 0xF800;
/// `I2C_FUNC_I2C | I2C_FUNC_SMBUS_EMUL_ALL`.
const FUNCTIONS: c_ulong = 0x0FFF_8009;

/// The longest message.
const MAX_BYTES: usize = 8192;

/// What belongs to an open file. The shim keeps it, packed, between calls.
#[derive(Clone, Copy, Default)]
struct OpenFile {
    client: Client,
    access_mode: c_int,
    /// False if the descriptor was opened or moved behind the shim's back.
    opened: bool,
}

/// The reply to a request.
pub fn answer(request: Request<'_>, bus: &Bus) -> Vec<u8> {
    let mut file = OpenFile::unpack(request.state);
    let outcome = file.call(request, bus);
    wire::reply(outcome, file.pack())
}

impl OpenFile {
    fn unpack(state: u32) -> Self {
        Self {
            client: Client {
                address: state as u16 & 0x3FF,
                ten_bit: state >> 10 & 1 == 1,
                pec: state >> 11 & 1 == 1,
            },
            access_mode: (state >> 12 & 3) as c_int,
            opened: state >> 14 == 1,
        }
    }

    fn pack(self) -> u32 {
        u32::from(self.client.address)
            | u32::from(self.client.ten_bit) << 10
            | u32::from(self.client.pec) << 11
            | (self.access_mode as u32) << 12
            | u32::from(self.opened) << 14
    }

    fn call(&mut self, request: Request<'_>, bus: &Bus) -> Result<Success, Errno> {
        let allows = |mode| [mode, O_RDWR].contains(&self.access_mode);
        let (direction, bytes) = match request.call {
            SystemCall::Open => {
                (self.opened, self.access_mode) = (true, request.argument as c_int);
                return Ok(Success::default());
            }
            _ if !self.opened => return Err(Errno::EBADF),
            SystemCall::AccessMode => {
                let (result, outputs) = (self.access_mode as usize, Vec::new());
                return Ok(Success { result, outputs });
            }
            SystemCall::Ioctl(command) => return self.ioctl(command, request, bus),
            SystemCall::Read if allows(O_RDONLY) => {
                let count = request.argument.min(MAX_BYTES as u64);
                (MessageDirection::Read, vec![0; count as usize])
            }
            SystemCall::Write if allows(O_WRONLY) => {
                (MessageDirection::Write, request.input.0.to_vec())
            }
            SystemCall::Read | SystemCall::Write => return Err(Errno::EBADF),
        };
        let result = bytes.len();
        let outputs = transfer(bus, vec![self.client.message(direction, bytes)])?;
        Ok(Success { result, outputs })
    }

    fn ioctl(&mut self, command: u32, request: Request<'_>, bus: &Bus) -> Result<Success, Errno> {
        let (argument, mut success) = (request.argument, Success::default());
        let last_address = if self.client.ten_bit { 0x3FF } else { 0x7F };
        match command {
            // No kernel driver is bound to the twin, so there is nothing to force.
            I2C_SLAVE | I2C_SLAVE_FORCE if argument <= last_address => {
                self.client.address = argument as u16;
            }
            // The adapter never retries, and waits out a clock stretch of any length.
            I2C_RETRIES | I2C_TIMEOUT if c_int::try_from(argument).is_ok() => {}
            I2C_SLAVE | I2C_SLAVE_FORCE | I2C_RETRIES | I2C_TIMEOUT => return Err(Errno::EINVAL),
            I2C_TENBIT => self.client.ten_bit = argument != 0,
            I2C_PEC => self.client.pec = argument != 0,
            I2C_FUNCS => success.outputs.push(FUNCTIONS.to_ne_bytes().into()),
            I2C_RDWR => {
                let messages = messages(request.input)?;
                success.result = messages.len();
                success.outputs = transfer(bus, messages)?;
            }
            I2C_SMBUS => {
                let data = smbus::run(self.client, argument, request.input, bus)?;
                success.outputs.push(data);
            }
            _ => return Err(Errno::ENOTTY),
        }
        Ok(success)
    }
}

/// Gives the bytes of each message that reads.
fn transfer(bus: &Bus, mut messages: Vec<Message>) -> Result<Vec<Vec<u8>>, Errno> {
    adapter::transfer(bus, &mut messages)?;
    messages.retain(|message| message.direction != MessageDirection::Write);
    Ok(messages.into_iter().map(|message| message.bytes).collect())
}

/// Checks the messages of an `I2C_RDWR`. The shim sends none if there are more than 42.
fn messages(mut input: Input<'_>) -> Result<Vec<Message>, Errno> {
    let (mut messages, mut all_flags) = (Vec::new(), 0);
    while !input.0.is_empty() {
        let (address, flags) = (input.word()?, input.word()?);
        let (length, sent) = (usize::from(input.word()?), usize::from(input.word()?));
        let sent = input.take(sent)?;
        if length > MAX_BYTES {
            return Err(Errno::EINVAL);
        }
        all_flags |= flags;
        messages.push(Message::from_i2c_msg(address, flags, length, sent)?);
    }
    match all_flags & MANGLING {
        _ if messages.is_empty() => Err(Errno::EINVAL),
        0 => Ok(messages),
        _ => Err(Errno::EOPNOTSUPP),
    }
}
