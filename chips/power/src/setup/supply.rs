//! The input supply.

use crate::error::Result;
use crate::units::{Amps, Ohms, Unit, Volts};

/// A voltage source behind a resistance. At its current limit, its voltage gives way.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Supply {
    pub(crate) volts: f64,
    pub(crate) ohms: f64,
    pub(crate) limit: f64,
}

impl Supply {
    /// An ideal source.
    pub const fn new(voltage: Volts) -> Self {
        Self {
            volts: voltage.0,
            ohms: 0.0,
            limit: f64::INFINITY,
        }
    }

    /// This supply behind the resistance of a source and its cable.
    pub const fn with_resistance(mut self, resistance: Ohms) -> Self {
        self.ohms = resistance.0;
        self
    }

    /// This supply with a current limit.
    pub const fn with_limit(mut self, limit: Amps) -> Self {
        self.limit = limit.0;
        self
    }

    pub(crate) fn check(&self, name: &str, max_volts: f64) -> Result {
        let what = format!("{name} (within the chip's absolute maximum)");
        Unit::Volts.check(&what, self.volts, 0.0, max_volts)?;
        Unit::Ohms.check("the supply's resistance", self.ohms, 0.0, 1e6)?;
        if self.limit == f64::INFINITY {
            return Ok(());
        }
        Unit::Amps.check("the supply's current limit", self.limit, 0.0, 1e3)
    }
}

impl From<Volts> for Supply {
    fn from(voltage: Volts) -> Self {
        Self::new(voltage)
    }
}
