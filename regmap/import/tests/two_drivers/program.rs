//! Makes the same calls on each driver of the lamp, and prints the transfers and the results.

use core::convert::Infallible;

use embedded_hal::i2c::{ErrorType, I2c, Operation};

/// Answers a read with bytes that depend on the pointer.
struct Bus;

impl Bus {
    fn transfer(&self, written: &[u8], read: &mut [u8]) {
        println!("write {written:02X?}, read {}", read.len());
        for (byte, at) in read.iter_mut().zip(0u8..) {
            *byte = 0xD9 ^ written[0].wrapping_mul(0x35).wrapping_add(at * 0x4B);
        }
    }
}

impl ErrorType for Bus {
    type Error = Infallible;
}

impl I2c for Bus {
    fn transaction(&mut self, _: u8, operations: &mut [Operation<'_>]) -> Result<(), Infallible> {
        let (mut written, mut read) = (Vec::new(), &mut [][..]);
        for operation in operations {
            match operation {
                Operation::Write(bytes) => written.extend(*bytes),
                Operation::Read(bytes) => read = bytes,
            }
        }
        Ok(self.transfer(&written, read))
    }
}

impl device_driver::RegisterInterface for Bus {
    type Error = Infallible;
    type AddressType = u8;

    fn write_register(&mut self, address: u8, _: u32, data: &[u8]) -> Result<(), Infallible> {
        Ok(self.transfer(&[&[address], data].concat(), &mut []))
    }

    fn read_register(&mut self, address: u8, _: u32, data: &mut [u8]) -> Result<(), Infallible> {
        Ok(self.transfer(&[address], data))
    }
}

impl device_driver::CommandInterface for Bus {
    type Error = Infallible;
    type AddressType = u8;

    fn dispatch_command(
        &mut self,
        address: u8,
        _: u32,
        input: &[u8],
        _: u32,
        output: &mut [u8],
    ) -> Result<(), Infallible> {
        Ok(self.transfer(&[&[address], input].concat(), output))
    }
}

device_driver::create_device!(device_name: Lamp, manifest: "lamp.yaml");

fn theirs() -> Result<(), Infallible> {
    let mut chip = Lamp::new(Bus);
    chip.control().write(|_| ())?;
    chip.control().modify(|r| r.set_mode(Mode::Fade))?;
    chip.control().modify(|r| r.set_mode(Mode::Other))?;
    chip.level().write(|r| {
        r.set_brightness(0x2A5);
        r.set_tint(-3);
    })?;
    chip.night_level().write(|r| r.set_tint(7))?;
    println!("{}", chip.level().read()?.tint());
    chip.timing().modify(|r| r.set_rise(6))?;
    chip.timing().write(|r| {
        r.set_fall(0x13);
        r.set_hold(0x1234);
    })?;
    println!("{}", chip.heat().read()?.degrees());
    chip.key().write(|r| r.set_code(0x5A))?;
    chip.channel(2).current().modify(|r| r.set_amount(9))?;
    chip.restart().dispatch()?;
    chip.flash().dispatch(|r| r.set_times(3))
}

macro_rules! ours {
    ($name:ident, $map:tt) => {
        mod $name {
            regtwin::device!($map);
        }

        fn $name() -> Result<(), regtwin::Error<Infallible>> {
            use $name::{Driver, enums, fields::*, registers};
            let mut chip = Driver::new(Bus);
            chip.write(registers::CONTROL, Default::default())?;
            chip.set(MODE, enums::Mode::Fade)?;
            chip.set(MODE, enums::Mode::Other)?;
            let mut level = registers::Level::default();
            level.set_brightness(0x2A5)?;
            level.set_tint(-3)?;
            chip.write(registers::LEVEL, level)?;
            let mut night = registers::NightLevel::default();
            night.set_tint(7)?;
            chip.write(registers::NIGHT_LEVEL, night)?;
            println!("{}", chip.read(registers::LEVEL)?.tint());
            chip.set(RISE, 6)?;
            let mut timing = registers::Timing::from_bits(0);
            timing.set_fall(0x13)?;
            timing.set_hold(0x1234);
            chip.write(registers::TIMING, timing)?;
            println!("{}", chip.get(DEGREES)?);
            chip.set(CODE, 0x5A)?;
            chip.set(AMOUNT.at(2)?, 9)?;
            chip.fire(RESTART)?;
            chip.set(TIMES, 3)
        }
    };
}

ours!(imported, "map.yaml");
ours!(wrong, "wrong.yaml");

fn main() {
    theirs().unwrap();
    println!();
    imported().unwrap();
    println!();
    wrong().unwrap();
}
