//! What the system draws.

use std::fmt;
use std::time::Duration;

use crate::error::{Error, Result};
use crate::point::OperatingPoint;
use crate::source::first_root;
use crate::units::{Amps, Unit, Watts};

/// The most that a load can ask for. No cell delivers it, so it is a short circuit.
const SHORT_AMPS: f64 = 1000.0;

/// Below this voltage, a constant-power load draws the current that it would draw at this voltage.
const LOWEST_VOLTS: f64 = 1.0;

/// The load between two edges of its pulses.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Demand {
    Current(f64),
    Power(f64),
}

impl Demand {
    fn check(self) -> Result {
        match self {
            Self::Current(amps) => Unit::Amps.check("the load", amps, 0.0, SHORT_AMPS),
            Self::Power(watts) => Unit::Watts.check("the load", watts, 0.0, 1000.0),
        }
    }
}

impl fmt::Display for Demand {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Current(SHORT_AMPS) => f.write_str("short"),
            Self::Current(amps) => Amps(amps).fmt(f),
            Self::Power(watts) => Watts(watts).fmt(f),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
struct Pulses {
    peak: Demand,
    width: Duration,
    period: Duration,
}

/// What the system draws: a constant current or a constant power, with or without pulses.
///
/// Any current or power converts to it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Load {
    base: Demand,
    pulses: Option<Pulses>,
}

impl Load {
    /// A short circuit to ground.
    pub const SHORT: Self = Self::steady(Demand::Current(SHORT_AMPS));

    const fn steady(base: Demand) -> Self {
        Self { base, pulses: None }
    }

    /// Draws `peak` for the first `width` of every `period`, and `base` for the rest. The first
    /// pulse starts when the load is set. Pulses that `base` or `peak` had are dropped.
    pub fn pulsed(
        base: impl Into<Self>,
        peak: impl Into<Self>,
        width: Duration,
        period: Duration,
    ) -> Self {
        let (base, peak) = (base.into().base, peak.into().base);
        let pulses = Some(Pulses {
            peak,
            width,
            period,
        });
        Self { base, pulses }
    }

    pub(crate) fn check(&self) -> Result {
        self.base.check()?;
        let Some(pulses) = self.pulses else {
            return Ok(());
        };
        pulses.peak.check()?;
        let [width, period] = [pulses.width, pulses.period].map(|time| time.as_secs_f64());
        Unit::Seconds.check("the width of a pulse", width, 1e-6, 1e7)?;
        Unit::Seconds.check("the period of the pulses", period, 1e-6, 1e7)?;
        if pulses.width >= pulses.period {
            return Err(Error::new("a pulse must be shorter than its period"));
        }
        Ok(())
    }

    pub(crate) fn period(&self) -> Option<Duration> {
        self.pulses.map(|pulses| pulses.period)
    }

    /// The length of a pulse, or of the gap between two, if the load has pulses.
    pub(crate) fn phase_length(&self, in_pulse: bool) -> Option<Duration> {
        self.pulses.map(|pulses| match in_pulse {
            true => pulses.width,
            false => pulses.period - pulses.width,
        })
    }

    /// The operating point, given the chip's for any constant current.
    pub(crate) fn solve(
        &self,
        in_pulse: bool,
        point_at: impl Fn(f64) -> OperatingPoint,
    ) -> OperatingPoint {
        let pulse = self.pulses.filter(|_| in_pulse);
        match pulse.map_or(self.base, |pulses| pulses.peak) {
            Demand::Current(amps) => point_at(amps),
            Demand::Power(watts) => solve_power(watts, point_at),
        }
    }
}

/// Two currents can give a power. Starting from zero finds the lower, which is the stable one.
fn solve_power(watts: f64, point_at: impl Fn(f64) -> OperatingPoint) -> OperatingPoint {
    let needed = |point: &OperatingPoint| watts / point.vsys.max(LOWEST_VOLTS);
    let (mut amps, mut point) = (0.0, point_at(0.0));
    for _ in 0..50 {
        let next = needed(&point);
        if (next - amps).abs() <= 1e-13 * next {
            break;
        }
        let there = point_at(next);
        let ohms = (point.vsys - there.vsys) / (next - amps);
        let is_line = there.equations() == point.equations() && there.vsys > LOWEST_VOLTS;
        (amps, point) = (next, there);
        if is_line && ohms > 0.0 {
            // While the same equations hold, the load sees a voltage behind a resistance.
            let volts = there.vsys + ohms * next;
            let guess = first_root(volts, ohms, watts).min((volts - LOWEST_VOLTS) / ohms);
            let there = point_at(guess);
            if there.equations() == point.equations() {
                (amps, point) = (guess, there);
            }
        }
    }
    point.starved = point.vsys < LOWEST_VOLTS;
    point
}

impl From<Amps> for Load {
    fn from(current: Amps) -> Self {
        Self::steady(Demand::Current(current.0))
    }
}

impl From<Watts> for Load {
    fn from(power: Watts) -> Self {
        Self::steady(Demand::Power(power.0))
    }
}

impl fmt::Display for Load {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.base)?;
        let Some(pulses) = self.pulses else {
            return Ok(());
        };
        let [width, period] =
            [pulses.width, pulses.period].map(|time| Unit::Seconds.show(time.as_secs_f64()));
        write!(f, " pulse {} for {width} every {period}", pulses.peak)
    }
}
