//! A spare microcontroller answers on a real I2C bus in place of a thermometer.
//!
//! It needs neither `std` nor an allocator. Call [`StandIn::poll`] on every edge of SCL and SDA, or
//! in a loop that sees each of them. It does not stretch the clock, so the core must be fast enough
//! for the bus. With an I2C peripheral in target mode, call the slave's `start`, `write`, `read` and
//! `stop` from its interrupt instead.

#![no_std]

use embedded_hal::digital::{InputPin, OutputPin, PinState};
use regtwin::slave::{Pins, Slave};
use regtwin::units::Millicelsius;

/// The chip that it stands in for.
pub mod thermometer {
    regtwin::device!("../thermometer.yaml");
}

use thermometer::fields::{ALERT, HIGH, START, TEMP};

/// The slave, behind an input for SCL and an open-drain pin for SDA.
pub struct StandIn<Scl, Sda> {
    pins: Pins<Slave<thermometer::Chip>>,
    scl: Scl,
    sda: Sda,
}

impl<Scl: InputPin, Sda: InputPin<Error = Scl::Error> + OutputPin> StandIn<Scl, Sda> {
    /// A thermometer just after power-on.
    pub fn new(scl: Scl, sda: Sda) -> Self {
        let pins = Pins::new(Slave::<thermometer::Chip>::new());
        Self { pins, scl, sda }
    }

    /// Follows the lines. If the host has started a conversion, `measure` gives its result, in whole
    /// steps of 0.125 °C.
    ///
    /// # Errors
    /// Any error of the two pins.
    pub fn poll(&mut self, measure: impl FnOnce() -> Millicelsius) -> Result<(), Scl::Error> {
        let pulls_sda = self.pins.set(self.scl.is_high()?, self.sda.is_high()?);
        self.sda.set_state(PinState::from(!pulls_sda))?;

        let chip = self.pins.device_mut();
        if chip.take_pulse(START).is_some() {
            let temperature = measure();
            chip.drive(TEMP, temperature);
            chip.drive(
                ALERT,
                chip.try_get(HIGH)
                    .is_ok_and(|limit| temperature.0 > 1000 * limit.0),
            );
        }
        Ok(())
    }
}
