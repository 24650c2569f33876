//! The same GD30WS8663 field updates twice: through generated accessors, and with masks.
//!
//! `regtwin-bench same-updates` shows that both send the same bytes and give the same errors.

#![no_std]

#[cfg(feature = "export")]
mod export;

pub mod chip {
    regtwin::device!("gd30ws8663");
}

pub type Done<I> = Result<(), regtwin::Error<<I as embedded_hal::i2c::ErrorType>::Error>>;

pub mod typed {
    use embedded_hal::i2c::I2c;
    use regtwin::units::{Milliamps, Millivolts};

    use crate::Done;
    pub use crate::chip::Driver;
    use crate::chip::{enums::ChgTmr, fields};

    pub fn voltage<I: I2c>(chip: &mut Driver<I>, millivolts: i32) -> Done<I> {
        chip.set(fields::VBAT_REG, Millivolts(millivolts))
    }

    pub fn discharge<I: I2c>(chip: &mut Driver<I>, milliamps: i32) -> Done<I> {
        chip.set(fields::IDSG, Milliamps(milliamps))
    }

    pub fn termination<I: I2c>(chip: &mut Driver<I>, milliamps: i32) -> Done<I> {
        chip.set(fields::ITERM, Milliamps(milliamps))
    }

    pub fn timer<I: I2c>(chip: &mut Driver<I>, timer: ChgTmr) -> Done<I> {
        chip.set(fields::CHG_TMR, timer)
    }

    pub fn hiz<I: I2c>(chip: &mut Driver<I>, on: bool) -> Done<I> {
        chip.set(fields::EN_HIZ, on)
    }
}

pub mod masked {
    use embedded_hal::i2c::I2c;
    use regtwin::{Error, ValueError};

    use crate::Done;
    use crate::chip::enums::ChgTmr;

    /// The address is not a constant, because the chip's ADDR field changes it.
    pub struct Driver<I> {
        pub i2c: I,
        pub address: u8,
    }

    fn update<I: I2c>(chip: &mut Driver<I>, register: u8, mask: u8, bits: u8) -> Done<I> {
        let mut old = [0];
        let read = chip.i2c.write_read(chip.address, &[register], &mut old);
        read.map_err(Error::Bus)?;
        let frame = [register, old[0] & !mask | bits];
        chip.i2c.write(chip.address, &frame).map_err(Error::Bus)
    }

    #[inline(always)]
    fn steps(value: i32, low: i32, high: i32, step: u32) -> Result<u8, ValueError> {
        if !(low..=high).contains(&value) {
            return Err(ValueError::OutOfRange);
        }
        let above = (value - low) as u32;
        if !above.is_multiple_of(step) {
            return Err(ValueError::OffStep);
        }
        Ok((above / step) as u8)
    }

    pub fn voltage<I: I2c>(chip: &mut Driver<I>, millivolts: i32) -> Done<I> {
        update(chip, 0x04, 0xFC, steps(millivolts, 3600, 4545, 15)? << 2)
    }

    pub fn discharge<I: I2c>(chip: &mut Driver<I>, milliamps: i32) -> Done<I> {
        let code = steps(milliamps, 400, 3200, 200)? + 1;
        update(chip, 0x03, 0xF0, code << 4)
    }

    pub fn termination<I: I2c>(chip: &mut Driver<I>, milliamps: i32) -> Done<I> {
        update(chip, 0x03, 0x0F, steps(milliamps, 1, 31, 2)?)
    }

    pub fn timer<I: I2c>(chip: &mut Driver<I>, timer: ChgTmr) -> Done<I> {
        update(chip, 0x05, 0x06, (timer as u8) << 1)
    }

    pub fn hiz<I: I2c>(chip: &mut Driver<I>, on: bool) -> Done<I> {
        update(chip, 0x01, 0x10, u8::from(on) << 4)
    }
}
