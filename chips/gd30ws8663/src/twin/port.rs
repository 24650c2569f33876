//! The chip's I2C slave.

use regtwin::model::Device;
use regtwin_power::engine;

use super::analog::Analog;
use super::digital::RegisterSide;
use super::modes::PowerMode;
use super::settings::ChargerRegisters;
use crate::registers::*;

#[derive(Clone)]
pub struct ChargerDevice(pub engine::Simulation<Analog, RegisterSide>);

impl ChargerDevice {
    /// Catches up and uses the registers in a way that changes no setting.
    pub fn registers<T>(&self, act: impl FnOnce(&mut ChargerRegisters) -> T) -> T {
        self.0.inspect(|_, digital| act(&mut digital.registers))
    }
}

/// Every register that holds a setting of the analogue side.
fn snapshot(r: &ChargerRegisters) -> impl PartialEq + use<> {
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

impl Device for ChargerDevice {
    fn advance_to(&mut self, ns: u64) {
        self.0.bench().clock().advance_to(ns);
    }

    fn start(&mut self, address: u8, read: bool) -> bool {
        self.0.inspect(|analog, digital| {
            let registers = &mut digital.registers;
            let reason = match analog.modes.mode {
                PowerMode::Active => return registers.start(address, read),
                PowerMode::Unpowered => "the address is NACKed: the chip has no power",
                PowerMode::Shipping | PowerMode::Waking => "the address is NACKed: shipping mode",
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
        self.registers(ChargerRegisters::read)
    }

    fn stop(&mut self) {
        self.registers(ChargerRegisters::stop);
    }

    fn own_address(&self) -> Option<u8> {
        Some(self.registers(|registers| registers.address()))
    }

    fn note(&mut self, text: &str) {
        self.registers(|registers| registers.note(text));
    }
}
