//! What the bench's meters show.

use crate::point::OperatingPoint;
use crate::setup::Setup;
use crate::units::{AmpHours, Amps, DegreesCelsius, Percent, Volts};

/// Every meter at one instant.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Reading {
    /// At the supply pin; of two, at the one that gives more current.
    pub vin: Volts,
    /// Drawn from all supplies.
    pub iin: Amps,
    /// At the battery pin.
    pub vbat: Volts,
    /// Positive into the battery.
    pub ibat: Amps,
    /// At the load. On a chip with no system pin, the load is on the battery pin.
    pub vsys: Volts,
    /// What the load gets.
    pub isys: Amps,
    /// The state of charge, if there is a cell. It passes 100 % when the cell is overcharged.
    pub soc: Option<Percent>,
    /// The die's temperature.
    pub tj: DegreesCelsius,
    pub(crate) supply_pins: [f64; 2],
}

impl Reading {
    pub(crate) fn new(point: &OperatingPoint, setup: &Setup, charge: f64) -> Self {
        let second = (point.iin[1], point.vin[1]) > (point.iin[0], point.vin[0]);
        Self {
            vin: Volts(point.vin[usize::from(second)]),
            iin: Amps(point.iin[0] + point.iin[1]),
            vbat: Volts(point.vbat),
            ibat: Amps(point.ibat),
            vsys: Volts(point.vsys),
            isys: Amps(point.isys),
            soc: setup.battery.state_of_charge(charge),
            tj: DegreesCelsius(point.tj),
            supply_pins: point.vin,
        }
    }
}

/// The charge that has flowed since the bench was made. Jumps in time leave none of it out, so the
/// difference between two of these gives a mean current.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct ChargeTotals {
    /// Drawn from all supplies.
    pub qin: AmpHours,
    /// Into the battery, less what came out of it.
    pub qbat: AmpHours,
    /// Into the load.
    pub qsys: AmpHours,
}
