//! Changes to the supply, battery, load, temperatures and pins.

use std::fmt;
use std::path::{Path, PathBuf};

use super::shared::SharedSimulation;
use crate::driver_units::HeldDie;
use crate::error::Result;
use crate::setup::{
    Battery, Cell, Load, SetupChange, Supply, Thermistor, curve_file, find, setting_names,
};
use crate::units::{DegreesCelsius, Farads, Ohms, Unit, Volts};

/// The settings of a [`PowerBench`](crate::PowerBench), which act at once or at a time ahead.
///
/// A bad name or value is refused when it is given, and changes nothing.
#[derive(Clone)]
pub struct Controls {
    pub(super) shared: SharedSimulation,
    pub(super) at: u64,
    pub(super) folder: PathBuf,
}

impl Controls {
    pub(super) fn new(shared: SharedSimulation) -> Self {
        Self {
            shared,
            at: 0,
            folder: PathBuf::new(),
        }
    }

    /// A copy of these controls that looks in `folder` for a file that a setting names.
    pub fn in_folder(&self, folder: impl AsRef<Path>) -> Self {
        Self {
            folder: folder.as_ref().into(),
            ..self.clone()
        }
    }

    /// The file that [`Controls::set`] would read for this setting, if any.
    pub fn file_of_setting(&self, name: &str, value: &str) -> Option<PathBuf> {
        curve_file(name, value, &self.folder)
    }

    pub(super) fn change(&self, change: SetupChange) -> Result {
        change.check(self.shared.spec)?;
        let mut simulator = self.shared.caught_up();
        if self.at <= self.shared.clock.now_ns() {
            simulator.apply(&change);
        } else {
            let schedule = &mut simulator.bench().schedule;
            let place = schedule.partition_point(|entry| entry.0 <= self.at);
            schedule.insert(place, (self.at, change));
        }
        Ok(())
    }

    /// Sets anything by name, as a scenario's `set` does: `set("battery", "200mAh 20%")`.
    pub fn set(&self, name: &str, value: &str) -> Result {
        self.change(SetupChange::parse(
            self.shared.spec,
            name,
            value,
            &self.folder,
        )?)
    }

    /// Sets a number in volts, amps, ohms or °C. A setting with no single unit reads it as text.
    #[doc(hidden)]
    pub fn set_number(&self, name: &str, number: f64) -> Result {
        match SetupChange::from_number(self.shared.spec, name, number) {
            Some(change) => self.change(change),
            None => self.set(name, &number.to_string()),
        }
    }

    /// Refuses what [`Controls::set`] would refuse, and sets nothing.
    pub fn check_setting(&self, name: &str, value: &str) -> Result {
        SetupChange::parse(self.shared.spec, name, value, &self.folder)?.check(self.shared.spec)
    }

    /// The names that [`Controls::set`] takes.
    pub fn settings(&self) -> Vec<&'static str> {
        setting_names(self.shared.spec)
    }

    /// Connects a supply, or a plain voltage, to the chip's first input.
    pub fn plug(&self, supply: impl Into<Supply>) -> Result {
        self.change(SetupChange::Supply(0, supply.into()))
    }

    /// Connects a supply to the input of that name, such as `usbpwr`.
    pub fn plug_into(&self, input: &str, supply: impl Into<Supply>) -> Result {
        let spec = self.shared.spec;
        let input = find(spec, "supply input", input, spec.supplies.iter().copied())?;
        self.change(SetupChange::Supply(input, supply.into()))
    }

    /// Takes every supply away.
    pub fn unplug(&self) -> Result {
        let mut inputs = 0..self.shared.spec.supplies.len();
        inputs.try_for_each(|input| self.change(SetupChange::SupplyVolts(input, Volts(0.0))))
    }

    /// Attaches a cell.
    pub fn attach(&self, cell: Cell) -> Result {
        self.change(SetupChange::Battery(Battery::Cell(cell)))
    }

    /// Holds the battery pin at a voltage, as a source that can also sink would.
    pub fn hold_battery(&self, voltage: impl Into<Volts>) -> Result {
        self.change(SetupChange::Battery(Battery::Held(voltage.into())))
    }

    /// Takes the battery away, which leaves 10 µF on the pin.
    pub fn remove_battery(&self) -> Result {
        self.change(SetupChange::Battery(Battery::Absent(Farads::micro(10.0))))
    }

    /// Sets what the system draws: a current, a power, or a [`Load`] with pulses.
    pub fn set_load(&self, load: impl Into<Load>) -> Result {
        self.change(SetupChange::Load(load.into()))
    }

    /// Shorts the system to ground, until the next [`Controls::set_load`].
    pub fn short_load(&self) -> Result {
        self.set_load(Load::SHORT)
    }

    /// Sets the temperature around the chip. The thermistor has its own.
    pub fn set_ambient(&self, temperature: impl Into<DegreesCelsius>) -> Result {
        self.change(SetupChange::Ambient(temperature.into()))
    }

    /// Holds the die at a temperature, or with `None` lets it follow its dissipation again.
    pub fn hold_die(&self, temperature: impl Into<HeldDie>) -> Result {
        self.change(SetupChange::Die(temperature.into().0))
    }

    /// Sets the thermistor's temperature, or its pin's voltage or share of the reference.
    pub fn set_thermistor(&self, thermistor: impl Into<Thermistor>) -> Result {
        self.change(SetupChange::Thermistor(thermistor.into()))
    }

    /// Fits a set-up resistor such as `rprog`, or with `None` removes it.
    pub fn set_resistor(&self, name: &str, value: impl Into<Option<Ohms>>) -> Result {
        let spec = self.shared.spec;
        let resistors = || (spec.parts.iter().enumerate()).filter(|p| p.1.unit == Unit::Ohms);
        let found = find(spec, "resistor", name, resistors().map(|p| p.1.name))?;
        let place = resistors().nth(found).map_or(found, |part| part.0);
        self.change(SetupChange::Part(place, value.into().map(|ohms| ohms.0)))
    }

    /// Drives an input pin such as `ce`.
    pub fn set_pin(&self, name: &str, high: bool) -> Result {
        let spec = self.shared.spec;
        let place = find(spec, "input pin", name, spec.inputs.iter().map(|i| i.0))?;
        self.change(SetupChange::Input(place, high))
    }
}

impl fmt::Debug for Controls {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Controls({})", self.shared.spec.name)
    }
}
