//! The charge cycle: trickle, constant current, constant voltage, termination and recharge.

use std::time::Duration;

use super::comparator::Threshold;
use crate::point::{LimitingLoop, OperatingPoint};
use crate::sim::Context;

/// The numbers of a charge cycle, in volts and amps.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Profile {
    /// The current into a depleted battery.
    pub trickle_current: f64,
    /// The battery voltage between trickle and fast charge.
    pub fast_above: Threshold,
    /// How long a crossing of it must last, either way.
    pub fast_deglitch: Duration,
    /// The programmed current.
    pub fast_current: f64,
    /// The float voltage.
    pub voltage: f64,
    /// The cycle ends below this current, at the float voltage only. With 0 it never ends.
    pub end_current: f64,
    /// How long that must last.
    pub end_deglitch: Duration,
    /// A new cycle starts below this battery voltage.
    pub recharge_below: f64,
    /// How long that must last.
    pub recharge_deglitch: Duration,
}

/// Where a charge cycle is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum ChargePhase {
    /// Not allowed to charge.
    #[default]
    Off,
    /// Trickle, pre-charge or pre-qualification.
    Trickle,
    /// Constant current, then constant voltage.
    Fast,
    /// Terminated, and watching for the recharge threshold.
    Done,
}

impl ChargePhase {
    /// Moves the cycle on. While not `allowed` it is off; once allowed, a new cycle starts.
    pub fn react(&mut self, cx: &mut Context<'_>, allowed: bool, profile: &Profile) {
        let OperatingPoint { vbat, icharge, .. } = *cx.point;
        let fast = profile.fast_above.above(*self == Self::Fast, vbat);
        let first = match fast && profile.fast_deglitch.is_zero() {
            true => Self::Fast,
            false => Self::Trickle,
        };
        let tapered = cx.point.limit == LimitingLoop::Voltage && icharge < profile.end_current;
        let sagged = vbat < profile.recharge_below;
        *self = match *self {
            _ if !allowed => Self::Off,
            Self::Off => first,
            Self::Trickle if cx.after("to fast", fast, profile.fast_deglitch) => Self::Fast,
            Self::Fast if cx.after("to trickle", !fast, profile.fast_deglitch) => Self::Trickle,
            Self::Fast if cx.after("termination", tapered, profile.end_deglitch) => Self::Done,
            Self::Done if cx.after("recharge", sagged, profile.recharge_deglitch) => first,
            same => same,
        };
    }

    /// Turns the charger off for a fault that will pass. A finished cycle stays finished, because
    /// the end of a fault is no reason to start a new one.
    pub fn suspend(&mut self) {
        if *self != Self::Done {
            *self = Self::Off;
        }
    }

    /// The programmed current, if the charger is on.
    pub fn current(self, profile: &Profile) -> Option<f64> {
        match self {
            Self::Trickle => Some(profile.trickle_current),
            Self::Fast => Some(profile.fast_current),
            Self::Off | Self::Done => None,
        }
    }

    /// Whether the charger is on.
    pub fn is_charging(self) -> bool {
        matches!(self, Self::Trickle | Self::Fast)
    }

    /// The usual name of the state: `off`, `trickle`, `cc`, `cv`, `done`, and in fast charge
    /// `thermal-limit` or `input-limit` when another loop has cut the current.
    pub fn name(self, limit: LimitingLoop) -> &'static str {
        match (self, limit) {
            (Self::Off, _) => "off",
            (Self::Trickle, _) => "trickle",
            (Self::Done, _) => "done",
            (Self::Fast, LimitingLoop::Off | LimitingLoop::Current) => "cc",
            (Self::Fast, LimitingLoop::Voltage) => "cv",
            (Self::Fast, LimitingLoop::Thermal) => "thermal-limit",
            (Self::Fast, _) => "input-limit",
        }
    }
}
