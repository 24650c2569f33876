//! What is on the battery pin.

use std::rc::Rc;

use crate::blocks::Source;
use crate::error::{Error, Result};
use crate::units::{AmpHours, Farads, Ohms, Percent, Unit, Volts};

/// A generic 4.2 V cobalt-oxide cell: percent and volts.
const LI_ION: [(f64, f64); 12] = [
    (0.0, 2.75),
    (1.0, 3.05),
    (3.0, 3.35),
    (6.0, 3.55),
    (10.0, 3.65),
    (20.0, 3.72),
    (40.0, 3.79),
    (55.0, 3.85),
    (70.0, 3.95),
    (80.0, 4.02),
    (90.0, 4.1),
    (100.0, 4.2),
];

/// The share of its capacity that a cell gives below 0 %, on its way to 0 V.
const RESERVE: f64 = 0.02;

/// The series resistance of the capacitor that stands in for a missing battery.
const CAPACITOR_OHMS: f64 = 0.05;

/// A cell's open-circuit voltage against its state of charge: straight lines between points.
#[derive(Clone, Debug, PartialEq)]
pub struct Curve(Rc<[(f64, f64)]>);

impl Curve {
    /// A curve from 0 % to 100 % whose voltage never falls.
    pub fn new(points: impl IntoIterator<Item = (Percent, Volts)>) -> Result<Self> {
        let points: Vec<_> = points.into_iter().map(|(p, v)| (p.0, v.0)).collect();
        if points.first().map(|p| p.0) != Some(0.0) || points.last().map(|p| p.0) != Some(100.0) {
            return Err(Error::new("a curve must start at 0% and end at 100%"));
        }
        for &(_, volts) in &points {
            Unit::Volts.check("a cell's voltage", volts, 0.0, 5.0)?;
        }
        let rises = |pair: &&[(f64, f64)]| pair[1].0 > pair[0].0 && pair[1].1 >= pair[0].1;
        if let Some(pair) = points.windows(2).find(|pair| !rises(pair)) {
            return Err(Error::new(format!(
                "a curve must rise, but {} at {} follows {} at {}",
                Volts(pair[1].1),
                Percent(pair[1].0),
                Volts(pair[0].1),
                Percent(pair[0].0),
            )));
        }
        Ok(Self::from_percent(&points))
    }

    fn from_percent(points: &[(f64, f64)]) -> Self {
        let shares = points.iter().map(|&(percent, v)| (percent / 100.0, v));
        Self([(-RESERVE, 0.0)].into_iter().chain(shares).collect())
    }

    fn volts(&self, share: f64) -> f64 {
        let above = self.0.partition_point(|point| point.0 <= share);
        let line = above.clamp(1, self.0.len() - 1);
        let (low, high) = (self.0[line - 1], self.0[line]);
        let slope = (high.1 - low.1) / (high.0 - low.0);
        if share > high.0 {
            // An overcharged cell must keep rising, even if its curve ends flat.
            return high.1 + slope.max(1.0) * (share - high.0);
        }
        (low.1 + slope * (share - low.0)).max(0.0)
    }
}

impl Default for Curve {
    /// A generic Li-ion cell, from 2.75 V to 4.2 V.
    fn default() -> Self {
        Self::from_percent(&LI_ION)
    }
}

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

    /// The same with another series resistance for each cell.
    pub fn with_resistance(self, resistance: Ohms) -> Self {
        Self { resistance, ..self }
    }

    /// The same with another open-circuit curve.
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

    pub fn source(&self, charge: f64, cells: u8) -> Source {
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
        Source { volts, ohms }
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
