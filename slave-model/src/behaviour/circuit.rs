//! The timers, pins and quantities of a chip with behaviour.

use std::ops::RangeInclusive;
use std::time::Duration;

use super::pin_state::{Drive, PinState};
use super::timers::{TimerKind, Timers};
use crate::nanos;

/// Something analogue that a chip measures or puts out.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct AnalogSignal {
    /// The quantity's name.
    pub name: String,
    /// The symbol of its unit, without a prefix; empty for a plain number.
    pub unit: String,
    /// The quantity's value, in `unit`.
    pub value: f64,
    /// The test sets it, not the behaviour.
    pub is_input: bool,
    /// The values that it can have.
    pub(super) range: RangeInclusive<f64>,
}

impl AnalogSignal {
    /// A quantity that can have any value that its unit allows.
    pub(super) fn new(name: &str, unit: &str, value: f64, is_input: bool) -> Self {
        let least = match unit {
            "C" | "°C" => -273.15,
            "K" | "ohm" | "\u{3a9}" | "F" => 0.0,
            _ => f64::NEG_INFINITY,
        };
        Self {
            name: name.into(),
            unit: unit.into(),
            value,
            is_input,
            range: least..=f64::INFINITY,
        }
    }

    /// Whether the test can set it to `value`, or why not.
    #[doc(hidden)]
    pub fn check(&self, value: f64) -> Result<(), String> {
        let (name, unit) = (&self.name, &self.unit);
        let (low, high) = (self.range.start(), self.range.end());
        Err(match () {
            () if !self.is_input => format!("{name} is an output of the chip"),
            () if !value.is_finite() => format!("{name} cannot be {value}"),
            () if self.range.contains(&value) => return Ok(()),
            () if high.is_infinite() => {
                format!("{name} must be at least {low}{unit}, not {value}{unit}")
            }
            () => format!("{name} must be from {low}{unit} to {high}{unit}, not {value}{unit}"),
        })
    }
}

/// All of a chip but its registers, as its behaviour sees it. The names of pins and quantities
/// match in any letter case, and an unknown one gives an error that lists them.
#[derive(Clone, Debug, Default)]
pub struct Circuit {
    pub(super) now: u64,
    pub(super) timers: Timers,
    pub(super) pins: Vec<PinState>,
    pub(super) quantities: Vec<AnalogSignal>,
    /// Changes of pins that are not yet in the log.
    pub(super) edges: Vec<(usize, bool)>,
    pub(super) refused: bool,
    pub(super) stretch_until: u64,
}

impl Circuit {
    /// The virtual time.
    pub fn now(&self) -> Duration {
        Duration::from_nanos(self.now)
    }

    /// Triggers once, after this time. It replaces any timer or counter of that name.
    pub fn start_timer(&mut self, name: &str, after: Duration) {
        self.timers
            .start(name, TimerKind::Once, self.now, nanos(after));
    }

    /// Triggers at the end of each period.
    pub fn repeat_timer(&mut self, name: &str, period: Duration) {
        (self.timers).start(name, TimerKind::Repeating, self.now, nanos(period));
    }

    /// Counts periods, and reports them in one trigger before anything else uses the chip. So a
    /// long wait costs nothing, but only a timer can move a pin at the right time.
    pub fn start_counter(&mut self, name: &str, period: Duration) {
        (self.timers).start(name, TimerKind::Counter, self.now, nanos(period));
    }

    /// Stops a timer or a counter, if it runs.
    pub fn stop_timer(&mut self, name: &str) {
        self.timers.stop(name);
    }

    /// The time to the end of a timer's or a counter's period, if it runs.
    pub fn time_left(&self, name: &str) -> Option<Duration> {
        self.timers.left(name, self.now).map(Duration::from_nanos)
    }

    /// NACKs the address of the transfer that is starting. It has no effect in other triggers.
    pub fn refuse(&mut self) {
        self.refused = true;
    }

    /// Holds SCL low in the transfer that is starting, so that this time passes before its first
    /// data byte. It has no effect in other triggers.
    pub fn stretch_clock(&mut self, time: Duration) {
        self.stretch_until = self.now.saturating_add(nanos(time));
    }

    /// Adds a pin, unless it is there.
    pub fn add_pin(&mut self, name: &str) {
        if self.find_pin(name).is_err() {
            self.pins.push(PinState::new(name));
        }
    }

    /// The names of the pins.
    pub fn pins(&self) -> impl Iterator<Item = &str> + Clone {
        self.pins.iter().map(|pin| &*pin.name)
    }

    /// Whether a pin is high.
    pub fn pin(&self, name: &str) -> Result<bool, String> {
        Ok(!self.pins[self.find_pin(name)?].level(self.now).low)
    }

    /// Drives a pin high or low, whatever the test does with it.
    pub fn set_pin(&mut self, name: &str, high: bool) -> Result<(), String> {
        self.drive(name, Drive::Level(high))
    }

    /// Lets go of a pin. It has the level `idle_high` unless the test drives it.
    pub fn release_pin(&mut self, name: &str, idle_high: bool) -> Result<(), String> {
        self.drive(name, Drive::Released(idle_high))
    }

    /// Puts out a square wave that begins with its low half, unless that wave is running. Its
    /// edges are no triggers, and cost nothing.
    pub fn set_square_wave(&mut self, name: &str, hertz: u32) -> Result<(), String> {
        match self.pins[self.find_pin(name)?].chip {
            Drive::Wave { hertz: running, .. } if running == hertz => Ok(()),
            _ => self.set_square_wave_from(name, hertz, self.now()),
        }
    }

    /// Puts out a square wave that has had a falling edge at the time `fell`, which is not in the
    /// future.
    pub fn set_square_wave_from(
        &mut self,
        name: &str,
        hertz: u32,
        fell: Duration,
    ) -> Result<(), String> {
        let fell = nanos(fell).min(self.now);
        self.drive(name, Drive::Wave { hertz, fell })
    }

    /// Pulls a pin low for `length` in each `period`, the first of which began at the past time
    /// `fell`. The edges are no triggers, and cost nothing.
    pub fn set_pulses(
        &mut self,
        name: &str,
        period: Duration,
        length: Duration,
        fell: Duration,
    ) -> Result<(), String> {
        let (period, length, fell) = (nanos(period), nanos(length), nanos(fell).min(self.now));
        let drive = match (1..period).contains(&length) {
            true => Drive::Pulses {
                period,
                length,
                fell,
            },
            false => Drive::Level(length == 0),
        };
        self.drive(name, drive)
    }

    /// Adds a quantity that the test sets, unless one of that name is there.
    pub fn add_input(&mut self, name: &str, unit: &str, value: f64) {
        self.add_quantity(AnalogSignal::new(name, unit, value, true));
    }

    /// Adds an input as [`add_input`](Self::add_input) does, but refuses an impossible first value.
    #[doc(hidden)]
    pub fn try_add_input(&mut self, name: &str, unit: &str, value: f64) -> Result<(), String> {
        let input = AnalogSignal::new(name, unit, value, true);
        input.check(value).map(|()| self.add_quantity(input))
    }

    /// Adds a quantity that the behaviour sets, unless one of that name is there.
    pub fn add_output(&mut self, name: &str, unit: &str) {
        self.add_quantity(AnalogSignal::new(name, unit, 0.0, false));
    }

    /// The inputs and outputs.
    pub fn quantities(&self) -> &[AnalogSignal] {
        &self.quantities
    }

    /// The input or output of that name.
    pub fn quantity(&self, name: &str) -> Option<&AnalogSignal> {
        (self.quantities.iter()).find(|quantity| quantity.name.eq_ignore_ascii_case(name))
    }

    /// The value of an input or an output.
    pub fn input(&self, name: &str) -> Result<f64, String> {
        Ok(self.quantities[self.find_quantity(name)?].value)
    }

    /// Sets an output.
    pub fn set_output(&mut self, name: &str, value: f64) -> Result<(), String> {
        let index = self.find_quantity(name)?;
        self.quantities[index].value = value;
        Ok(())
    }

    pub(super) fn add_quantity(&mut self, quantity: AnalogSignal) {
        if self.quantity(&quantity.name).is_none() {
            self.quantities.push(quantity);
        }
    }

    pub(super) fn find_pin(&self, name: &str) -> Result<usize, String> {
        find("pin", name, self.pins())
    }

    pub(super) fn find_quantity(&self, name: &str) -> Result<usize, String> {
        find("quantity", name, self.quantities.iter().map(|q| &*q.name))
    }

    fn drive(&mut self, name: &str, drive: Drive) -> Result<(), String> {
        let index = self.find_pin(name)?;
        self.change_pin(index, drive, self.pins[index].test);
        Ok(())
    }

    pub(super) fn change_pin(&mut self, index: usize, chip: Drive, test: Option<bool>) {
        let edge = self.pins[index].change(self.now, chip, test);
        self.edges.extend(edge.map(|high| (index, high)));
    }

    pub(super) fn power_off(&mut self) {
        self.timers = Timers::default();
        for index in 0..self.pins.len() {
            let released = match self.pins[index].chip {
                Drive::Released(idle) => Drive::Released(idle),
                _ => Drive::Released(true),
            };
            self.change_pin(index, released, self.pins[index].test);
        }
    }
}

fn find<'a>(
    what: &str,
    name: &str,
    names: impl Iterator<Item = &'a str> + Clone,
) -> Result<usize, String> {
    let found = names.clone().position(|n| n.eq_ignore_ascii_case(name));
    found.ok_or_else(|| {
        let advice = match &names.collect::<Vec<_>>()[..] {
            [] => "the chip has none".into(),
            names => format!("use one of: {}", names.join(", ")),
        };
        format!("there is no {what} `{}`; {advice}", name.escape_debug())
    })
}
