//! The chip's I2C slave.

use regtwin::model::Device;
use regtwin_power::engine;

use super::analog::Analog;
use super::digital::RegisterSide;
use super::modes::PowerMode;
use super::settings::ChargerRegisters;

#[derive(Clone)]
pub struct ChargerDevice(pub engine::Simulation<Analog, RegisterSide>);

impl ChargerDevice {
    /// Catches up and uses the registers in a way that changes no setting.
    pub fn registers<T>(&self, act: impl FnOnce(&mut ChargerRegisters) -> T) -> T {
        self.0.inspect(|_, digital| act(&mut digital.registers))
    }

    /// Catches up and lets the host write. If a register changes, the analogue side follows at once.
    #[inline]
    fn write_with(&self, write: impl FnOnce(PowerMode, &mut ChargerRegisters) -> bool) -> bool {
        self.0.transfer(|analog, digital| {
            let before = digital.registers.__model().register_changes();
            let result = write(analog.modes.mode, &mut digital.registers);
            let has_changed = digital.registers.__model().register_changes() != before;
            digital.stale |= has_changed;
            (result, has_changed)
        })
    }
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
        self.write_with(|_, registers| registers.write(byte))
    }

    fn read(&mut self) -> u8 {
        self.registers(ChargerRegisters::read)
    }

    fn stop(&mut self) {
        self.registers(ChargerRegisters::stop);
    }

    fn try_write(&mut self, ns: u64, address: u8, bytes: &[u8]) -> bool {
        self.write_with(|mode, registers| {
            mode == PowerMode::Active && registers.try_write(ns, address, bytes)
        })
    }

    fn try_write_read(&mut self, ns: u64, address: u8, bytes: &[u8], reply: &mut [u8]) -> bool {
        self.0.inspect(|analog, digital| {
            analog.modes.mode == PowerMode::Active
                && digital.registers.try_write_read(ns, address, bytes, reply)
        })
    }

    fn own_address(&self) -> Option<u8> {
        Some(self.registers(|registers| registers.address()))
    }

    fn note(&mut self, text: &str) {
        self.registers(|registers| registers.note(text));
    }
}
