//! The bench and the charge engine behind regtwin's charger twins.
//!
//! This crate is internal: use its types through `gd30ws8663` or `regtwin-chargers`.
//! [`Bench`] is what a test holds, [`Chip`] is any whole chip, and [`engine`] is what a chip is
//! built from.

mod bench;
mod blocks;
mod chip;
mod error;
mod log;
mod reading;
mod setup;
mod sim;
mod spec;
mod trace;
mod twin;
mod units;

pub use bench::{Bench, Controls, Pin, PinError, Value};
pub use chip::Chip;
pub use error::Error;
pub use log::{Event, EventKind};
pub use reading::Reading;
pub use setup::{Cell, Curve, Supply, Thermistor};
pub use spec::Corner;
pub use trace::Sample;
pub use units::{AmpHours, Amps, Celsius, Farads, Ohms, Percent, Unit, Volts};

/// What a chip's crate exports to its users, as `pub use regtwin_power::prelude::*`.
pub mod prelude {
    pub use regtwin_model::{Clock, block_on};

    pub use crate::{
        AmpHours, Amps, Bench, Cell, Celsius, Controls, Corner, Curve, Error, Event, EventKind,
        Ohms, Percent, Pin, PinError, Reading, Sample, Supply, Thermistor, Unit, Value, Volts,
    };
}

/// What a chip is built from. Numbers here are plain volts, amps, ohms, watts and °C.
///
/// A chip implements [`Logic`](engine::Logic), and [`Digital`](engine::Digital) if it has
/// registers; [`Twin`](engine::Twin) runs them.
pub mod engine {
    pub use crate::blocks::{
        Feed, Flow, Limit, Linear, Lockout, Phase, Point, Profile, Source, Threshold, first_root,
    };
    pub use crate::log::Log;
    pub use crate::setup::Setup;
    pub use crate::sim::{Context, Digital, Logic, Rate};
    pub use crate::spec::{Part, Sensor, Spec};
    pub use crate::twin::Twin;
}
