//! The bench and the charge engine behind regtwin's charger twins.
//!
//! This crate is internal: use its types through `gd30ws8663` or `regtwin-chargers`.
//! [`PowerBench`] is what a test holds, [`Chip`] is any whole chip, and [`engine`] is what a chip is
//! built from.

mod bench;
mod blocks;
mod chip;
mod driver_units;
mod error;
mod log;
mod point;
mod reading;
mod setup;
mod sim;
mod simulation;
mod source;
mod spec;
mod trace;
mod units;

pub use bench::{Controls, PowerBench, Value};
pub use chip::Chip;
pub use driver_units::HeldDie;
pub use error::Error;
pub use log::{Event, EventKind};
pub use reading::{ChargeTotals, Reading};
pub use regtwin_model::{Pin, PinError};
pub use setup::{Cell, Curve, Load, Supply, Thermistor};
pub use spec::Corner;
pub use trace::Sample;
pub use units::{AmpHours, Amps, DegreesCelsius, Farads, Ohms, Percent, Unit, Volts, Watts};
/// The other names of [`PowerBench`] and [`DegreesCelsius`].
pub use {bench::PowerBench as Bench, units::DegreesCelsius as Celsius};

/// What a chip's crate exports to its users, as `pub use regtwin_power::prelude::*`.
pub mod prelude {
    pub use regtwin::units::{self, Milliamps, Millivolts};
    pub use regtwin_model::{Clock, block_on};

    pub use crate::{
        AmpHours, Amps, Bench, Cell, Celsius, ChargeTotals, Controls, Corner, Curve,
        DegreesCelsius, Error, Event, EventKind, HeldDie, Load, Ohms, Percent, Pin, PinError,
        PowerBench, Reading, Sample, Supply, Thermistor, Unit, Value, Volts, Watts,
    };
}

/// What a chip is built from. Numbers here are plain volts, amps, ohms, watts and °C.
///
/// A chip implements [`ChargerLogic`](engine::ChargerLogic), and [`Digital`](engine::Digital) if it has
/// registers; [`Simulation`](engine::Simulation) runs them.
pub mod engine {
    pub use crate::blocks::{ChargeFlow, ChargePhase, Linear, Lockout, Profile, Threshold};
    pub use crate::log::EventLog;
    pub use crate::point::{LimitingLoop, OperatingPoint};
    pub use crate::setup::Setup;
    pub use crate::sim::{ChargerLogic, Context, Digital, Rate};
    pub use crate::simulation::Simulation;
    pub use crate::source::{LimitedSource, VoltageSource, first_root};
    pub use crate::spec::{Component, Spec, ThermistorCircuit};
}
