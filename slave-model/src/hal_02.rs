//! The traits of embedded-hal 0.2, on top of those of 1.0.

use embedded_hal::delay::DelayNs;
use embedded_hal::digital::OutputPin;
use embedded_hal::i2c::{I2c, Operation};
use embedded_hal_02::blocking::{delay, i2c};
use embedded_hal_02::digital::v2 as digital;

use crate::{Bus, BusError, Clock, Pin, PinError};

impl i2c::Write for Bus {
    type Error = BusError;

    fn write(&mut self, address: u8, bytes: &[u8]) -> Result<(), BusError> {
        I2c::write(self, address, bytes)
    }
}

impl i2c::Read for Bus {
    type Error = BusError;

    fn read(&mut self, address: u8, buffer: &mut [u8]) -> Result<(), BusError> {
        I2c::read(self, address, buffer)
    }
}

impl i2c::WriteRead for Bus {
    type Error = BusError;

    fn write_read(&mut self, address: u8, bytes: &[u8], buffer: &mut [u8]) -> Result<(), BusError> {
        I2c::write_read(self, address, bytes, buffer)
    }
}

impl i2c::WriteIter for Bus {
    type Error = BusError;

    fn write<B: IntoIterator<Item = u8>>(&mut self, address: u8, bytes: B) -> Result<(), BusError> {
        I2c::write(self, address, &Vec::from_iter(bytes))
    }
}

impl i2c::WriteIterRead for Bus {
    type Error = BusError;

    fn write_iter_read<B: IntoIterator<Item = u8>>(
        &mut self,
        address: u8,
        bytes: B,
        buffer: &mut [u8],
    ) -> Result<(), BusError> {
        I2c::write_read(self, address, &Vec::from_iter(bytes), buffer)
    }
}

impl i2c::Transactional for Bus {
    type Error = BusError;

    fn exec(&mut self, address: u8, operations: &mut [i2c::Operation<'_>]) -> Result<(), BusError> {
        let converted = operations.iter_mut().map(|operation| match operation {
            i2c::Operation::Read(buffer) => Operation::Read(buffer),
            i2c::Operation::Write(bytes) => Operation::Write(bytes),
        });
        self.transaction(address, &mut Vec::from_iter(converted))
    }
}

macro_rules! delays {
    ($($count:ty)*) => {$(
        impl delay::DelayMs<$count> for Clock {
            fn delay_ms(&mut self, ms: $count) {
                DelayNs::delay_ms(self, ms.into());
            }
        }

        impl delay::DelayUs<$count> for Clock {
            fn delay_us(&mut self, us: $count) {
                DelayNs::delay_us(self, us.into());
            }
        }
    )*};
}

delays!(u8 u16 u32);

impl digital::InputPin for Pin {
    type Error = PinError;

    fn is_high(&self) -> Result<bool, PinError> {
        Ok(!self.level().low)
    }

    fn is_low(&self) -> Result<bool, PinError> {
        Ok(self.level().low)
    }
}

impl digital::OutputPin for Pin {
    type Error = PinError;

    fn set_low(&mut self) -> Result<(), PinError> {
        OutputPin::set_low(self)
    }

    fn set_high(&mut self) -> Result<(), PinError> {
        OutputPin::set_high(self)
    }
}
