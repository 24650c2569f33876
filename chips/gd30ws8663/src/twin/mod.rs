//! The whole chip on a bench, in virtual time, and all that a test needs around it.
//!
//! docs/chips/gd30ws8663.md lists what is modelled, what is assumed and what is left out.

mod analog;
mod digital;
mod modes;
mod monitors;
mod path;
mod port;
mod report;
mod settings;
mod table;

use std::fmt;
use std::vec::Vec;

pub use regtwin::model::{
    Bus, BusError, Device, Fault, Finding, FindingKind, Log, LogEntry, Pins, Point,
};
use regtwin::{Field, Register, RegisterValue, ValueError};
use regtwin_power::engine;
pub use regtwin_power::prelude::*;

use crate::Chip;
use analog::Analog;
use digital::RegisterSide;
use port::ChargerDevice;
use settings::{ChargerRegisters, Settings};

/// A GD30WS8663 on a virtual bus and a [`PowerBench`], to which it dereferences. Clones are the same
/// chip, on any thread.
///
/// It starts just after power-on, with no supply, no load, 25 °C and the battery pin held at 3.7 V.
/// Looking at it, at its registers too, never changes what it does.
#[derive(Clone)]
pub struct Twin {
    port: ChargerDevice,
    bus: Bus,
}

impl Twin {
    /// A typical chip on a bus of its own.
    pub fn new() -> Self {
        Self::on(&Bus::new())
    }

    /// A chip at the minimum, typical or maximum of every row of its tables.
    pub fn at_corner(corner: Corner) -> Self {
        Self::on_at_corner(&Bus::new(), corner)
    }

    /// A typical chip on a bus, and a clock, that it may share with other devices.
    pub fn on(bus: &Bus) -> Self {
        Self::on_at_corner(bus, Corner::Typ)
    }

    /// [`Twin::on`] and [`Twin::at_corner`] together.
    pub fn on_at_corner(bus: &Bus, corner: Corner) -> Self {
        let (bus, clock) = (bus.clone(), bus.clock());
        let registers = ChargerRegisters::starting_at(clock.now_ns());
        let analog = Analog::new(corner, Settings::read(&registers, corner));
        let port = ChargerDevice(engine::Simulation::new(
            &clock,
            analog,
            RegisterSide::new(registers),
        ));
        bus.connect(port.clone());
        Self { port, bus }
    }

    /// The bus, for a driver to own and for a test to inject faults into.
    pub fn bus(&self) -> Bus {
        self.bus.clone()
    }

    /// The clock, which is also a `DelayNs`.
    pub fn clock(&self) -> Clock {
        self.bus.clock()
    }

    /// The INT pin: an input of the host for interrupts, or an output to play the button.
    pub fn int(&self) -> Pin {
        self.pin("int").expect("the chip's Spec lists the pin")
    }

    /// A supervisor on SYS, low while neither FET feeds it. The chip itself has no such pin.
    pub fn sys_ok(&self) -> Pin {
        self.pin("sys_ok").expect("the chip's Spec lists the pin")
    }

    /// How often SYS has lost its power, for any reason. Each time would reboot the host.
    pub fn sys_cuts(&self) -> u64 {
        self.sys_ok().falling_edges()
    }

    /// The chip's SCL and SDA, for a master that drives them bit by bit.
    pub fn i2c_pins(&self) -> Pins<impl Device + use<>> {
        Pins::new(self.port.clone())
    }

    /// The voltage of the VCC pin.
    pub fn vcc(&self) -> Volts {
        let Reading { vin, vbat, .. } = self.read();
        match self.port.0.inspect(|analog, _| analog.has_vcc()) {
            true => Volts(table::VCC.min(vin.0.max(vbat.0))),
            false => Volts(0.0),
        }
    }

    /// The value of a register, with no bus traffic.
    pub fn peek<R: RegisterValue<Chip = Chip>>(&self, register: Register<R>) -> R {
        self.port.registers(|r| r.peek(register))
    }

    /// The value of a field, with no bus traffic.
    ///
    /// # Panics
    /// If the host has stored an invalid code.
    #[track_caller]
    pub fn get<R: RegisterValue<Chip = Chip>, T: regtwin::Value, A>(
        &self,
        field: Field<R, T, A>,
    ) -> T {
        match self.try_get(field) {
            Ok(value) => value,
            Err(error) => panic!("{field:?}: {error}"),
        }
    }

    /// The value of a field, with no bus traffic.
    ///
    /// # Errors
    /// [`ValueError::InvalidCode`] if the host has stored one.
    pub fn try_get<R: RegisterValue<Chip = Chip>, T: regtwin::Value, A>(
        &self,
        field: Field<R, T, A>,
    ) -> Result<T, ValueError> {
        self.port.registers(|r| r.try_get(field))
    }

    /// The bus address in force.
    pub fn address(&self) -> u8 {
        self.port.registers(|r| r.address())
    }

    /// How often the watchdog has expired.
    pub fn expiries(&self) -> u64 {
        self.port.registers(|r| r.expiries())
    }

    /// The latest traffic, changes of the bench and events of the chip, in the order they came.
    pub fn log(&self) -> Log {
        self.port.registers(|r| r.log())
    }

    /// What the host has done that it probably did not mean. A good test ends by asserting that
    /// this is empty.
    pub fn findings(&self) -> Vec<Finding> {
        self.port.registers(|r| r.findings())
    }

    /// Forgets the findings so far.
    pub fn clear_findings(&self) {
        self.port.registers(ChargerRegisters::clear_findings);
    }

    /// Forgets the finding of this kind at the register with this address, and its repeats to come.
    pub fn allow(&self, kind: FindingKind, register: u16) {
        self.port.registers(|r| r.allow(kind, register));
    }
}

impl Default for Twin {
    fn default() -> Self {
        Self::new()
    }
}

impl std::ops::Deref for Twin {
    type Target = PowerBench;

    fn deref(&self) -> &PowerBench {
        self.port.0.bench()
    }
}

impl fmt::Debug for Twin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Twin").field(&**self).finish()
    }
}

#[doc(hidden)]
impl regtwin_power::Chip for Twin {
    fn bench(&self) -> &PowerBench {
        self
    }

    fn visit_slave(&self, act: &mut dyn FnMut(&mut dyn Device)) {
        act(&mut self.port.clone());
    }

    fn visit_model(&self, look: &mut dyn FnMut(&regtwin_model::Model)) {
        self.port.registers(|r| look(r.__model()));
    }
}
