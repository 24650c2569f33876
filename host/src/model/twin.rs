//! The handle that a test keeps.

use core::fmt;
use core::time::Duration;
use std::sync::Arc;
use std::vec::Vec;

use regtwin_model::behaviour::LiveModel;
use regtwin_model::{Guard, Shared};

use super::hardware::known;
use super::{
    Behaviour, Bus, Clock, Device, Domain, Finding, FindingKind, Log, Modelled, Pin, Registers,
};
use crate::access::{Driven, HardwareClear, Pulse};
use crate::slave::Slave;
use crate::{Field, Register, RegisterValue, Value, ValueError};

/// The register-level model of chip `C` on a virtual bus. Clones are the same chip, on any thread.
///
/// The test plays the hardware: it drives inputs and looks at fields, which clears nothing. For a
/// bit-banged master, put a clone behind [`Pins`](super::Pins).
pub struct Twin<C> {
    registers: Arc<Shared<Slave<C, LiveModel>>>,
    bus: Bus,
    clock: Clock,
}

impl<C: Modelled> Twin<C> {
    /// A chip just after power-on, on a bus of its own.
    pub fn new() -> Self {
        Self::on(&Bus::new())
    }

    /// A chip just after power-on, on a bus that it may share.
    pub fn on(bus: &Bus) -> Self {
        let clock = bus.clock();
        let model = Registers::<C>::starting_at(clock.now_ns()).holder;
        let registers = bus.connect(Slave::on(LiveModel::new(model, &clock)));
        LiveModel::join_clock(&registers);
        Self {
            registers,
            bus: bus.clone(),
            clock,
        }
    }

    /// A chip on a shared bus at another 7-bit address, as its address pins would set it.
    pub fn on_at(bus: &Bus, address: u8) -> Self {
        let twin = Self::on(bus);
        twin.registers().set_address(address);
        twin
    }

    /// Gives the chip a behaviour, which runs after any that it has.
    pub fn add_behaviour(&self, behaviour: Behaviour<C>) {
        (self.registers().holder).add_behaviour(behaviour.into_untyped());
    }

    /// Gives the chip a behaviour and returns the twin, for a chain of calls.
    #[must_use]
    pub fn with(self, behaviour: Behaviour<C>) -> Self {
        self.add_behaviour(behaviour);
        self
    }

    /// A pin of its behaviour, for the host to read, wait for or drive.
    ///
    /// # Panics
    /// If it has no such pin.
    #[track_caller]
    pub fn pin(&self, name: &str) -> Pin {
        known(LiveModel::pin_of(&self.registers, name))
    }

    /// Sets an input of its behaviour, in that input's unit.
    ///
    /// # Panics
    /// If it has no such input, or the value is not finite or is outside the input's range.
    #[track_caller]
    pub fn set_input(&self, name: &str, value: f64) {
        known(self.registers().holder.set_input(name, value));
    }

    /// An output of its behaviour.
    ///
    /// # Panics
    /// If it has no such output.
    #[track_caller]
    pub fn output(&self, name: &str) -> f64 {
        known(self.registers().holder.circuit().input(name))
    }

    /// The bus, for a driver to own.
    pub fn bus(&self) -> Bus {
        self.bus.clone()
    }

    /// The clock, which is also a `DelayNs`.
    pub fn clock(&self) -> Clock {
        self.clock.clone()
    }

    /// Lets virtual time pass.
    pub fn advance(&self, by: Duration) {
        self.clock.advance(by);
    }

    /// The value of a register, write-only fields included.
    pub fn peek<R: RegisterValue<Chip = C>>(&self, register: Register<R>) -> R {
        self.registers().peek(register)
    }

    /// The value of a field.
    ///
    /// # Panics
    /// If the host has stored an invalid code.
    #[track_caller]
    pub fn get<R: RegisterValue<Chip = C>, T: Value, A>(&self, field: Field<R, T, A>) -> T {
        self.registers().get(field)
    }

    /// The value of a field.
    ///
    /// # Errors
    /// [`ValueError::InvalidCode`] if the host has stored one.
    pub fn try_get<R: RegisterValue<Chip = C>, T: Value, A>(
        &self,
        field: Field<R, T, A>,
    ) -> Result<T, ValueError> {
        self.registers().try_get(field)
    }

    /// Drives a hardware input, as [`Registers::drive`] does.
    #[track_caller]
    pub fn drive<R: RegisterValue<Chip = C>, T: Value>(
        &self,
        field: Field<R, T, impl Driven>,
        value: T,
    ) {
        self.registers().drive(field, value);
        self.clock.settle();
    }

    /// Clears a field as the hardware would when it has done its work.
    pub fn hardware_clear<R: RegisterValue<Chip = C>, T: Value>(
        &self,
        field: Field<R, T, HardwareClear>,
    ) {
        self.registers().hardware_clear(field);
    }

    /// What the host has fired since the last call, if anything. Several firings are ORed.
    pub fn take_pulse<R: RegisterValue<Chip = C>, T: Value>(
        &self,
        field: Field<R, T, Pulse>,
    ) -> Option<T> {
        self.registers().take_pulse(field)
    }

    /// Triggers a reset domain.
    pub fn reset(&self, domain: Domain<C>) {
        self.registers().reset(domain);
        self.clock.settle();
    }

    /// Removes and restores power. Driven levels, the log and the findings carry on.
    pub fn power_cycle(&self) {
        self.registers().power_cycle();
        self.clock.settle();
    }

    /// The bus address in force.
    pub fn address(&self) -> u8 {
        self.registers().address()
    }

    /// How often the watchdog has expired.
    pub fn expiries(&self) -> u64 {
        self.registers().expiries()
    }

    /// The latest traffic and events.
    pub fn log(&self) -> Log {
        self.registers().holder.log()
    }

    /// What the host has done that it probably did not mean. A good test ends by asserting that
    /// this is empty, and [`Bus::findings`] too.
    pub fn findings(&self) -> Vec<Finding> {
        self.registers().holder.findings()
    }

    /// Forgets the findings so far.
    pub fn clear_findings(&self) {
        self.registers().holder.clear_findings();
    }

    /// Forgets the finding of this kind at the register with this address, and its repeats to come.
    pub fn allow(&self, kind: FindingKind, register: u16) {
        self.registers().holder.allow(kind, register);
    }
}

impl<C> Twin<C> {
    /// The registers, caught up with the clock.
    fn registers(&self) -> Guard<'_, Slave<C, LiveModel>> {
        LiveModel::caught_up(&self.registers)
    }
}

impl<C: Modelled> Default for Twin<C> {
    fn default() -> Self {
        Self::new()
    }
}

impl<C> Clone for Twin<C> {
    fn clone(&self) -> Self {
        Self {
            registers: self.registers.clone(),
            bus: self.bus.clone(),
            clock: self.clock.clone(),
        }
    }
}

impl<C> fmt::Debug for Twin<C> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Twin").field(&*self.registers()).finish()
    }
}

impl<C> Device for Twin<C> {
    fn advance_to(&mut self, ns: u64) {
        self.clock.advance_to(ns);
    }

    fn start(&mut self, address: u8, read: bool) -> bool {
        let scl_released = self.registers().prepare_start(address, read);
        self.clock.advance_to(scl_released.unwrap_or(0));
        self.registers().start(address, read)
    }

    fn write(&mut self, byte: u8) -> bool {
        self.registers().write(byte)
    }

    fn read(&mut self) -> u8 {
        self.registers().read()
    }

    fn stop(&mut self) {
        self.registers().stop();
    }

    fn own_address(&self) -> Option<u8> {
        self.registers().own_address()
    }

    fn takes_on_rise(&self) -> bool {
        self.registers().takes_on_rise()
    }

    fn note(&mut self, text: &str) {
        self.registers().note(text);
    }
}
