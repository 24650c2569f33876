//! A cell's open-circuit voltage.

use std::sync::Arc;

use crate::error::{Error, Result};
use crate::units::{Percent, Unit, Volts};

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

/// A cell's open-circuit voltage against its state of charge: straight lines between points.
#[derive(Clone, Debug, PartialEq)]
pub struct Curve(pub(super) Arc<[(f64, f64)]>);

impl Curve {
    /// A curve from 0 % to 100 % whose voltage never falls.
    pub fn new(points: impl IntoIterator<Item = (Percent, Volts)>) -> Result<Self> {
        Self::checked(
            points
                .into_iter()
                .map(|(p, v)| (None, (p.0, v.0)))
                .collect(),
        )
    }

    /// From points in percent and volts, each with its line if it comes from a file.
    pub(super) fn checked(lines: Vec<(Option<u64>, (f64, f64))>) -> Result<Self> {
        let points: Vec<_> = lines.iter().map(|line| line.1).collect();
        let located = |place: usize, error: Error| match lines[place].0 {
            Some(line) => error.about(&format!("line {line}")),
            None => error,
        };
        for (place, share) in [(0, 0.0), (points.len().saturating_sub(1), 100.0)] {
            let rule = "a curve must start at 0% and end at 100%";
            let found = points.get(place).ok_or_else(|| Error::new(rule))?.0;
            if found != share {
                let error = Error::new(format!("{rule}, not at {}", Percent(found)));
                return Err(located(place, error));
            }
        }
        for (place, &(_, volts)) in points.iter().enumerate() {
            let checked = Unit::Volts.check("a cell's voltage", volts, 0.0, 5.0);
            checked.map_err(|error| located(place, error))?;
        }
        let rises = |pair: &[(f64, f64)]| pair[1].0 > pair[0].0 && pair[1].1 >= pair[0].1;
        if let Some(place) = points.windows(2).position(|pair| !rises(pair)) {
            let [before, after] = [place, place + 1]
                .map(|place| format!("{} at {}", Volts(points[place].1), Percent(points[place].0)));
            let error = Error::new(format!("a curve must rise, but {after} follows {before}"));
            return Err(located(place + 1, error));
        }
        Ok(Self::from_percent(&points))
    }

    fn from_percent(points: &[(f64, f64)]) -> Self {
        let shares = points.iter().map(|&(percent, v)| (percent / 100.0, v));
        Self([(-RESERVE, 0.0)].into_iter().chain(shares).collect())
    }

    pub(super) fn volts(&self, share: f64) -> f64 {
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
