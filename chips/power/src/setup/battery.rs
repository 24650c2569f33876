//! What is on the battery pin.

use super::curve::Curve;
use crate::error::{Error, Result};
use crate::source::VoltageSource;
use crate::units::{AmpHours, Farads, Ohms, Percent, Unit, Volts};

/// The series resistance of the capacitor that stands in for a missing battery.
const CAPACITOR_OHMS: f64 = 0.05;

/// A Li-ion cell, or a pack of equal cells in series.
#[derive(Clone, Debug, PartialEq)]
pub struct Cell {
    pub(crate) capacity: AmpHours,
    pub(crate) charged: Percent,
    pub(crate) resistance: Ohms,
    pub(crate) curve: Curve,
    pub(crate) series: Option<u8>,
}

impl Cell {
    /// A generic cell at a state of charge. Its resistance drops 50 mV at 1 C.
    pub fn new(capacity: AmpHours, charged: Percent) -> Self {
        Self {
            capacity,
            charged,
            resistance: Ohms(0.05 / capacity.0),
            curve: Curve::default(),
            series: None,
        }
    }

    /// This cell with another series resistance, for each cell in series.
    pub fn with_resistance(self, resistance: Ohms) -> Self {
        Self { resistance, ..self }
    }

    /// This cell with another open-circuit curve.
    pub fn with_curve(self, curve: Curve) -> Self {
        Self { curve, ..self }
    }

    /// So many cells in series, in place of as many as the chip is set up for.
    pub fn in_series(self, cells: u8) -> Self {
        let series = Some(cells);
        Self { series, ..self }
    }

    fn coulombs(&self) -> f64 {
        self.capacity.0 * 3600.0
    }
}

/// What is on the battery pin. Its state is one number, the charge in coulombs.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Battery {
    /// Held at 3.7 V for each cell that the chip is set up for.
    Nominal,
    Held(Volts),
    Cell(Cell),
    /// No battery, only the pin's capacitor.
    Absent(Farads),
}

impl Battery {
    pub fn check(&self, max_volts: f64) -> Result {
        match self {
            Self::Nominal => Ok(()),
            Self::Held(volts) => {
                let what = "vbat (within the chip's absolute maximum)";
                Unit::Volts.check(what, volts.0, 0.0, max_volts)
            }
            Self::Absent(farads) => Unit::Farads.check("the capacitor", farads.0, 1e-7, 1.0),
            Self::Cell(cell) => {
                Unit::AmpHours.check("a cell's capacity", cell.capacity.0, 1e-4, 100.0)?;
                Unit::Percent.check("the state of charge", cell.charged.0, 0.0, 100.0)?;
                Unit::Ohms.check("a cell's resistance", cell.resistance.0, 1e-4, 1e3)?;
                let most = (max_volts / 4.2) as u8;
                match cell.series {
                    Some(cells) if !(1..=most).contains(&cells) => Err(Error::new(format!(
                        "cells in series must be from 1 to {most} on this chip, not {cells}"
                    ))),
                    _ => Ok(()),
                }
            }
        }
    }

    /// Whether its voltage is held, so that no current changes its charge.
    pub fn is_held(&self) -> bool {
        matches!(self, Self::Nominal | Self::Held(_))
    }

    /// The charge that it starts with, on a pin that was at `volts`.
    pub fn first_charge(&self, volts: f64) -> f64 {
        match self {
            Self::Absent(farads) => farads.0 * volts,
            Self::Cell(cell) => cell.coulombs() * cell.charged.0 / 100.0,
            _ => 0.0,
        }
    }

    pub fn state_of_charge(&self, charge: f64) -> Option<Percent> {
        match self {
            Self::Cell(cell) => Some(Percent(charge / cell.coulombs() * 100.0)),
            _ => None,
        }
    }

    pub fn source(&self, charge: f64, cells: u8) -> VoltageSource {
        let (volts, ohms) = match self {
            Self::Nominal => (3.7 * f64::from(cells), 0.0),
            Self::Held(volts) => (volts.0, 0.0),
            Self::Absent(farads) => ((charge / farads.0).max(0.0), CAPACITOR_OHMS),
            Self::Cell(cell) => {
                let cells = f64::from(cell.series.unwrap_or(cells));
                let volts = cell.curve.volts(charge / cell.coulombs());
                (volts * cells, cell.resistance.0 * cells)
            }
        };
        VoltageSource { volts, ohms }
    }

    /// The charge up to which the voltage is a straight line. `None` if the voltage is held.
    pub fn next_bend(&self, charge: f64, rising: bool) -> Option<f64> {
        let direction = if rising { 1.0 } else { -1.0 };
        match self {
            Self::Nominal | Self::Held(_) => None,
            Self::Absent(farads) => Some(charge + direction * farads.0),
            Self::Cell(cell) => {
                let points = &cell.curve.0;
                let at = |point: &(f64, f64)| point.0 * cell.coulombs();
                let bend = match rising {
                    true => points.get(points.partition_point(|p| at(p) <= charge)),
                    false => points[..points.partition_point(|p| at(p) < charge)].last(),
                };
                Some(bend.map_or(charge + direction * 0.1 * cell.coulombs(), at))
            }
        }
    }

    /// A change of charge small enough that no threshold is crossed twice within it.
    pub fn small_charge(&self) -> f64 {
        match self {
            Self::Nominal | Self::Held(_) => f64::INFINITY,
            Self::Absent(farads) => farads.0 * 0.1,
            Self::Cell(cell) => cell.coulombs() * 0.02,
        }
    }
}
