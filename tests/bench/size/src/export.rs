//! Each update as machine code. The bus is left undefined, so none of its code is counted.

use embedded_hal::i2c::{ErrorKind, ErrorType, I2c, Operation};
use regtwin::slave::{Device, Pins, Slave};

use crate::chip::{Chip, enums::ChgTmr};
use crate::{Done, masked, typed};

pub struct Bus;

type Sent = Result<(), ErrorKind>;

// SAFETY: the object file is only measured, so nothing ever calls these.
unsafe extern "Rust" {
    safe fn bus_write(address: u8, bytes: &[u8]) -> Sent;
    safe fn bus_write_read(address: u8, bytes: &[u8], reply: &mut [u8]) -> Sent;
    safe fn bus_transaction(address: u8, operations: &mut [Operation<'_>]) -> Sent;
}

impl ErrorType for Bus {
    type Error = ErrorKind;
}

impl I2c for Bus {
    fn write(&mut self, address: u8, bytes: &[u8]) -> Sent {
        bus_write(address, bytes)
    }

    fn write_read(&mut self, address: u8, bytes: &[u8], reply: &mut [u8]) -> Sent {
        bus_write_read(address, bytes, reply)
    }

    fn transaction(&mut self, address: u8, operations: &mut [Operation<'_>]) -> Sent {
        bus_transaction(address, operations)
    }
}

macro_rules! export {
    ($side:ident: $($update:ident($type:ty))*) => {$(
        const _: () = {
            // SAFETY: each name is used once.
            #[unsafe(export_name = concat!(stringify!($side), "_", stringify!($update)))]
            fn exported(chip: &mut $side::Driver<Bus>, value: $type) -> Done<Bus> {
                $side::$update(chip, value)
            }
        };
    )*};
}

export!(typed: voltage(i32) discharge(i32) termination(i32) timer(ChgTmr) hiz(bool));
export!(masked: voltage(i32) discharge(i32) termination(i32) timer(ChgTmr) hiz(bool));

/// The whole `no_std` slave: power-on, the lines and time.
// SAFETY: the name is used once.
#[unsafe(no_mangle)]
fn slave_pins(next: fn(pulls_sda: bool) -> (u64, bool, bool)) -> ! {
    let mut pins = Pins::new(Slave::<Chip>::new());
    loop {
        let (ns, scl, sda) = next(pins.pulls_sda());
        pins.device_mut().advance_to(ns);
        pins.set(scl, sda);
    }
}
