//! The chip's I2C slave.

use regtwin::model::Device;
use regtwin_power::engine;

use super::analog::Analog;
use super::digital::RegisterSide;
use super::modes::Mode;
use super::settings::Registers;
use crate::registers::*;

#[derive(Clone)]
pub struct Port(pub engine::Simulation<Analog, RegisterSide>);

impl Port {
    /// Catches up and uses the registers in a way that changes no setting.
    pub fn registers<T>(&self, act: impl FnOnce(&mut Registers) -> T) -> T {
        self.0.inspect(|_, digital| act(&mut digital.registers))
    }
}

/// Every register that holds a setting of the analogue side.
fn snapshot(r: &Registers) -> impl PartialEq + use<> {
    (
        (
            r.peek(REG00H),
            r.peek(REG01H),
            r.peek(REG02H),
            r.peek(REG03H),
        ),
        (
            r.peek(REG04H),
            r.peek(REG05H),
            r.peek(REG06H),
            r.peek(REG07H),
        ),
        (
            r.peek(REG08H),
            r.peek(REG09H),
            r.peek(REG0BH),
            r.peek(REG0CH),
        ),
    )
}

impl Device for Port {
    fn advance_to(&mut self, ns: u64) {
        self.0.bench().clock().advance_to(ns);
    }

    fn start(&mut self, address: u8, read: bool) -> bool {
        self.0.inspect(|analog, digital| {
            let registers = &mut digital.registers;
            let reason = match analog.modes.mode {
                Mode::Active => return registers.start(address, read),
                Mode::Unpowered => "the address is NACKed: the chip has no power",
                Mode::Shipping | Mode::Waking => "the address is NACKed: shipping mode",
            };
            if address == registers.address() {
                registers.note(reason);
            }
            false
        })
    }

    fn write(&mut self, byte: u8) -> bool {
        let (ack, changed) = self.registers(|registers| {
            let before = snapshot(registers);
            (registers.write(byte), snapshot(registers) != before)
        });
        if changed {
            self.0.access(|digital, _| digital.stale = true);
        }
        ack
    }

    fn read(&mut self) -> u8 {
        self.registers(Registers::read)
    }

    fn stop(&mut self) {
        self.registers(Registers::stop);
    }

    fn own_address(&self) -> Option<u8> {
        Some(self.registers(|registers| registers.address()))
    }

    fn note(&mut self, text: &str) {
        self.registers(|registers| registers.note(text));
    }
}
