//! The pin-level model under a bit-banged master.

use regtwin::model::Pins;
use regtwin::units::Milliamps;

use crate::charger::{Twin, fields::*};

struct Master(Pins<Twin>);

impl Master {
    fn new() -> (Self, Twin) {
        let twin = Twin::new();
        (Self(Pins::new(twin.clone())), twin)
    }

    /// One clock, with SDA moving as SCL falls. Gives the line while SCL is high.
    fn bit(&mut self, level: bool) -> bool {
        self.0.set(false, level);
        !self.0.set(true, level) && level
    }

    fn start(&mut self) {
        self.bit(true);
        self.0.set(true, false);
    }

    fn stop(&mut self) {
        self.bit(false);
        self.0.set(true, true);
    }

    fn bits(&mut self, byte: u8, count: u8) -> u8 {
        (0..count).fold(0, |all, n| {
            all << 1 | u8::from(self.bit(byte << n & 0x80 != 0))
        })
    }

    fn send(&mut self, byte: u8) -> bool {
        self.bits(byte, 8);
        !self.bit(true)
    }

    fn begin_read(&mut self, register: u8) {
        self.start();
        assert!(self.send(0x0E) && self.send(register));
        self.start();
        assert!(self.send(0x0F));
    }

    fn read(&mut self, register: u8) -> u8 {
        self.begin_read(register);
        let byte = self.bits(0xFF, 8);
        assert!(self.bit(true));
        self.stop();
        byte
    }
}

#[test]
fn a_write_and_a_read_with_a_repeated_start() {
    let (mut master, twin) = Master::new();
    master.start();
    assert!(master.send(0x0E) && master.send(0x02) && master.send(0x1F));
    assert!(!master.send(0x00), "a second data byte");
    master.stop();
    assert_eq!((twin.get(ICC), master.read(0x02)), (Milliamps(256), 0x1F));
}

#[test]
fn foreign_addresses_and_undefined_registers_are_nacked_until_a_start() {
    let (mut master, _) = Master::new();
    master.start();
    assert!(!master.send(0x10) && !master.send(0x0E));
    master.start();
    assert!(master.send(0x0E) && !master.send(0x0D) && !master.send(0x02));
    assert_eq!(master.read(0x00), 0x9F);
}

#[test]
fn a_byte_broken_off_at_any_bit_is_dropped() {
    // START and STOP each begin with a clock of their own, so 7 bits before them make it the 8th.
    for (count, end) in
        (0..8).flat_map(|n| [(n, Master::start as fn(&mut Master)), (n, Master::stop)])
    {
        let (mut master, _) = Master::new();
        master.start();
        assert!(master.send(0x0E) && master.send(0x02));
        master.bits(0x30, count);
        end(&mut master);
        assert_eq!(master.read(0x02), 0x0F, "after {count} bits");
    }
}

#[test]
fn nine_clocks_free_the_bus_from_any_bit_of_a_read() {
    for count in 0..8 {
        let (mut master, _) = Master::new();
        master.begin_read(0x0C);
        master.bits(0xFF, count);
        assert!(master.0.set(false, true), "the slave is sending zeros");
        (0..9).for_each(|_| _ = master.bit(true));
        assert!(!master.0.pulls_sda());
        master.stop();
        assert_eq!(master.read(0x01), 0xAC);
    }
}
