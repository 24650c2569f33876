//! Comparators.

use std::time::Duration;

use crate::sim::Context;
use crate::spec::Corner;

/// A threshold with hysteresis.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Threshold {
    /// A rising value is above from here on.
    pub rising: f64,
    /// A falling value is above down to here.
    pub falling: f64,
}

impl Threshold {
    /// From the rising threshold and the hysteresis below it.
    pub const fn rising(rising: f64, hysteresis: f64) -> Self {
        let falling = rising - hysteresis;
        Self { rising, falling }
    }

    /// From the falling threshold and the hysteresis above it.
    pub const fn falling(falling: f64, hysteresis: f64) -> Self {
        let rising = falling + hysteresis;
        Self { rising, falling }
    }

    /// From a table's rows for the rising and the falling threshold.
    pub const fn at(corner: Corner, [rising, falling]: [[f64; 3]; 2]) -> Self {
        let (rising, falling) = (corner.of(rising), corner.of(falling));
        Self { rising, falling }
    }

    /// Whether `value` is above, given whether it `was`.
    pub fn above(self, was: bool, value: f64) -> bool {
        value >= if was { self.falling } else { self.rising }
    }
}

/// A protection that can be tripped by the current which it then cuts off.
///
/// An outside cause trips and releases it at once. When the chip's own current is the cause, the
/// capacitors and thermal mass that are not modelled set the pace, so fixed delays stand for them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Lockout {
    tripped: bool,
    self_caused: bool,
}

impl Lockout {
    /// One that starts tripped, as an under-voltage lock-out does.
    pub const TRIPPED: Self = Self {
        tripped: true,
        self_caused: false,
    };

    /// Whether it is in force.
    pub fn tripped(self) -> bool {
        self.tripped
    }

    /// Follows `fault`. `idle_fault` is whether it would hold with no current flowing.
    /// `delays` are those to trip and to release when the current is the cause.
    pub fn react(
        &mut self,
        cx: &mut Context<'_>,
        name: &'static str,
        (fault, idle_fault): (bool, bool),
        delays: [Duration; 2],
    ) {
        self.self_caused = !idle_fault
            && if self.tripped {
                self.self_caused
            } else {
                fault
            };
        let delays = match self.self_caused {
            true => delays,
            false => [Duration::ZERO; 2],
        };
        cx.deglitch(name, &mut self.tripped, fault, delays);
    }

    /// An input lock-out: 50 µs to trip on a supply that sags under load, and 100 µs to release.
    pub fn watch_input(&mut self, cx: &mut Context<'_>, name: &'static str, faults: (bool, bool)) {
        let delays = [50, 100].map(Duration::from_micros);
        self.react(cx, name, faults, delays);
    }

    /// Under-voltage lock-out of the supply at this place of the chip's list.
    pub fn watch_supply(
        &mut self,
        cx: &mut Context<'_>,
        name: &'static str,
        input: usize,
        threshold: Threshold,
    ) {
        let low = |vin| !threshold.above(!self.tripped, vin);
        let unloaded = cx.setup.supply(input).source.volts;
        self.watch_input(cx, name, (low(cx.point.vin[input]), low(unloaded)));
    }

    /// Lock-out of a supply that is too little above the battery.
    pub fn watch_headroom(
        &mut self,
        cx: &mut Context<'_>,
        name: &'static str,
        input: usize,
        threshold: Threshold,
    ) {
        let low = |vin: f64| !threshold.above(!self.tripped, vin - cx.point.vbat);
        let unloaded = cx.setup.supply(input).source.volts;
        let idle_fault = match self.tripped {
            true => low(unloaded),
            // The charge current may be what has lifted the battery pin.
            false => low(unloaded) && cx.point.icharge == 0.0,
        };
        self.watch_input(cx, name, (low(cx.point.vin[input]), idle_fault));
    }

    /// Thermal shutdown: 100 ms for the die to heat itself, and 1 s to cool.
    pub fn watch_die(&mut self, cx: &mut Context<'_>, threshold: Threshold) {
        let hot = |die| threshold.above(self.tripped, die);
        let faults = (hot(cx.point.tj), hot(cx.setup.die(0.0)));
        let delays = [100, 1000].map(Duration::from_millis);
        self.react(cx, "thermal shutdown", faults, delays);
    }
}
