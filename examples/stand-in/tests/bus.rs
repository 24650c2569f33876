//! The stand-in on two wires, with a master that sets each edge.

use std::cell::Cell;
use std::convert::Infallible;

use embedded_hal::digital::{ErrorType, InputPin, OutputPin};
use regtwin::units::Millicelsius;
use stand_in::StandIn;

/// Whether the master and the slave pull a line low.
#[derive(Default)]
struct Line {
    master: Cell<bool>,
    slave: Cell<bool>,
}

impl ErrorType for &Line {
    type Error = Infallible;
}

impl InputPin for &Line {
    fn is_high(&mut self) -> Result<bool, Infallible> {
        Ok(!self.is_low()?)
    }

    fn is_low(&mut self) -> Result<bool, Infallible> {
        Ok(self.master.get() || self.slave.get())
    }
}

impl OutputPin for &Line {
    fn set_low(&mut self) -> Result<(), Infallible> {
        self.slave.set(true);
        Ok(())
    }

    fn set_high(&mut self) -> Result<(), Infallible> {
        self.slave.set(false);
        Ok(())
    }
}

#[test]
fn a_master_starts_a_conversion_and_reads_it() {
    let (scl, sda) = (Line::default(), Line::default());
    let mut chip = StandIn::new(&scl, &sda);
    let mut lines = |clock: bool, data: bool| {
        scl.master.set(!clock);
        sda.master.set(!data);
        for _ in 0..2 {
            chip.poll(|| Millicelsius(25_125)).unwrap();
        }
        (&sda).is_high().unwrap()
    };
    // A START, then nine bits for each byte. Gives what was on the line.
    let mut transfer = |bytes: &[u16]| {
        for (clock, data) in [(false, true), (true, true), (true, false)] {
            lines(clock, data);
        }
        let byte = |bits: &u16| {
            (0..9).rev().fold(0, |seen, bit| {
                let data = (bits >> bit) & 1 == 1;
                lines(false, data);
                (seen << 1) | u16::from(lines(true, data))
            })
        };
        bytes.iter().map(byte).collect::<Vec<u16>>()
    };
    let (sent, acked) = (|byte: u16| (byte << 1) | 1, |byte: u16| byte << 1);
    assert_eq!(
        transfer(&[0x90, 0x01, 0x40].map(sent)),
        [0x90, 0x01, 0x40].map(acked)
    );
    assert_eq!(transfer(&[0x90, 0x00].map(sent)), [0x90, 0x00].map(acked));
    // 25.125 °C is 201 steps, in bits 15:4.
    let reply = transfer(&[sent(0x91), acked(0xFF), sent(0xFF)]);
    assert_eq!(reply, [acked(0x91), acked(0x0C), sent(0x90)]);
}
