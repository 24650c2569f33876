//! The pin-level I2C slave.

use crate::Device;

/// What the slave is doing in the current clock.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum BitPhase {
    Idle,
    Address,
    Receiving,
    /// The byte was taken as SCL rose, and this is the answer.
    Taken {
        ack: bool,
    },
    /// Holding SDA low for an ACK, after which it sends if `read`.
    Acking {
        read: bool,
    },
    Sending,
    AwaitingAck,
}

/// Puts a [`Device`] behind SCL and SDA, for real pins, bit-banged masters and co-simulation.
#[derive(Clone, Debug)]
pub struct Pins<D> {
    device: D,
    phase: BitPhase,
    scl: bool,
    /// SDA as the rest of the bus leaves it.
    sda: bool,
    pulling: bool,
    shift: u8,
    /// Rising edges of SCL in the current byte.
    bits: u8,
}

impl<D: Device> Pins<D> {
    /// A slave on an idle bus.
    pub fn new(device: D) -> Self {
        Self {
            device,
            phase: BitPhase::Idle,
            scl: true,
            sda: true,
            pulling: false,
            shift: 0,
            bits: 0,
        }
    }

    /// The device behind the pins.
    pub fn device(&self) -> &D {
        &self.device
    }

    /// The device behind the pins, to drive its inputs or its time.
    pub fn device_mut(&mut self) -> &mut D {
        &mut self.device
    }

    /// Whether the slave pulls SDA low.
    pub fn pulls_sda(&self) -> bool {
        self.pulling
    }

    /// Drops any transfer and releases SDA, as a loss of power does.
    pub fn abort(&mut self) {
        self.enter(BitPhase::Idle);
        self.device.stop();
    }

    /// Sets both lines as the master leaves them (`true` is released), and gives whether the slave
    /// now pulls SDA low.
    #[inline]
    pub fn set(&mut self, scl: bool, sda: bool) -> bool {
        let (was_scl, was_sda) = (self.scl, self.sda);
        (self.scl, self.sda) = (scl, sda);
        match (was_scl, scl) {
            (false, true) => self.rise(sda && !self.pulling),
            (true, false) => self.fall(),
            // While the slave holds SDA low, the master cannot move it.
            (true, true) if sda != was_sda && !self.pulling => {
                if sda {
                    self.abort();
                } else {
                    self.enter(BitPhase::Address);
                }
            }
            _ => {}
        }
        self.pulling
    }

    fn enter(&mut self, phase: BitPhase) {
        self.phase = phase;
        self.bits = 0;
        self.pulling = matches!(phase, BitPhase::Acking { .. });
    }

    fn answer(&mut self, ack: bool, read: bool) {
        self.enter(if ack {
            BitPhase::Acking { read }
        } else {
            BitPhase::Idle
        });
    }

    #[inline]
    fn rise(&mut self, line: bool) {
        if self.phase != BitPhase::Idle {
            self.shift = self.shift << 1 | u8::from(line);
            self.bits += 1;
        }
        if (self.phase, self.bits) == (BitPhase::Receiving, 8) && self.device.takes_on_rise() {
            let ack = self.device.write(self.shift);
            self.phase = BitPhase::Taken { ack };
        }
    }

    #[inline]
    fn fall(&mut self) {
        match (self.phase, self.bits) {
            (BitPhase::Address, 8) => {
                let read = self.shift & 1 == 1;
                let ack = self.device.start(self.shift >> 1, read);
                self.answer(ack, read);
            }
            (BitPhase::Receiving, 8) => {
                let ack = self.device.write(self.shift);
                self.answer(ack, false);
            }
            (BitPhase::Taken { ack }, _) => self.answer(ack, false),
            (BitPhase::Acking { read: false }, _) => self.enter(BitPhase::Receiving),
            (BitPhase::AwaitingAck, _) if self.shift & 1 == 1 => self.enter(BitPhase::Idle),
            (BitPhase::Acking { read: true } | BitPhase::AwaitingAck, _) => {
                self.enter(BitPhase::Sending);
                self.shift = self.device.read();
                self.pulling = self.shift & 0x80 == 0;
            }
            (BitPhase::Sending, 8) => self.enter(BitPhase::AwaitingAck),
            (BitPhase::Sending, _) => self.pulling = self.shift & 0x80 == 0,
            (BitPhase::Idle | BitPhase::Address | BitPhase::Receiving, _) => {}
        }
    }
}
